// "Copy link" and "Copy embed code", for a lab as it stands.

import { namesIn } from "../api/files.ts";
import { formatLink } from "../api/link.ts";
import type { Tree } from "../api/paths.ts";
import type { BlackboxLab } from "../browser.ts";
import { button, make, save } from "../element/dom.ts";

/** Where the site is published, if the build was told. It is otherwise empty. */
declare const PUBLIC_ADDRESS: string;

const LOOPBACK = /^(127(\.\d+){3}|0\.0\.0\.0|\[::1\]|(.*\.)?localhost)$/;

/** Mail and chat programs cut links that are much longer. */
const MAX_SHARED_LINK_LENGTH = 8000;

/** For an attribute in single quotes, in which JSON stays readable. */
const quoted = (text: string): string => `'${text.replace(/[&'<>]/g, (letter) => `&#${letter.charCodeAt(0)};`)}'`;

export class Share {
  readonly dialog = make("dialog", { "aria-label": "Share" });
  readonly buttons = [button("Copy link", () => this.#link()), button("Copy embed code", () => this.#embed())];
  readonly #lab: BlackboxLab;

  constructor(lab: BlackboxLab) {
    this.#lab = lab;
  }

  #savedName(): string {
    return `${this.#lab.spec.lab ?? "gp"}.experiment.json`;
  }

  /** Whether a link can hold the experiment: it uses none of the user's files, and is short enough. */
  #fits(): boolean {
    const { spec, files } = this.#lab;
    return (
      formatLink(spec).length <= MAX_SHARED_LINK_LENGTH &&
      !namesIn(spec as Tree).some((name) => Object.hasOwn(files, name))
    );
  }

  #link(): void {
    const link = `${location.href.replace(/#.*/, "")}#${formatLink({ lab: "gp", ...this.#lab.spec })}`;
    if (this.#fits()) void this.#copy(link, 0);
    else
      this.#open(
        "Your data do not fit in a link. Send the saved experiment instead: it opens when it is dropped on this page.",
        "",
        true,
      );
  }

  #embed(): void {
    const isServed = location.protocol.startsWith("http") && !location.pathname.endsWith("blackbox-lab.html");
    const site = PUBLIC_ADDRESS || (isServed ? location.href : undefined);
    const script = site ? new URL("blackbox-lab.js", site).href : "blackbox-lab.js";
    const source = this.#fits() ? `spec=${quoted(JSON.stringify(this.#lab.spec))}` : `src="${this.#savedName()}"`;
    const code = `<script type="module" src="${script}"></script>\n<blackbox-lab ${source} style="display:block;min-height:480px"></blackbox-lab>`;
    const needs = [
      ...(this.#fits() ? [] : ["the saved experiment, which holds your data"]),
      ...(site ? [] : ["the files of the package's dist folder"]),
    ];
    const warning =
      site && LOOPBACK.test(new URL(site).hostname)
        ? ` It will work only on this computer, because ${new URL(site).host} is a loopback address. For other readers, publish the lab's files, and put their address in place of it.`
        : "";
    if (needs.length > 0)
      this.#open(
        `Paste this into your page. Beside the page, put ${needs.join(", and ")}.${warning}`,
        code,
        !this.#fits(),
      );
    else void this.#copy(code, 1, warning);
  }

  async #copy(text: string, which: number, warning = ""): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      this.#open(`This browser would not copy it, so here it is to copy by hand.${warning}`, text, false);
      return;
    }
    const pressed = this.buttons[which] as HTMLElement;
    pressed.dataset.label ??= pressed.textContent ?? "";
    pressed.style.minWidth = `${pressed.offsetWidth}px`;
    pressed.textContent = "✓ Copied";
    setTimeout(() => pressed.replaceChildren(pressed.dataset.label ?? ""), 1500);
    if (warning) this.#open(`The code is copied.${warning}`, text, false);
  }

  #open(words: string, text: string, offersFile: boolean): void {
    const box = make("textarea", { readonly: "", rows: "5", "aria-label": "Text to copy" }, text);
    const offer = button("↓ Save experiment", () => save(this.#savedName(), this.#lab.save()), { class: "main" });
    const close = button("Close", () => this.dialog.close());
    const actions = make("div", { class: "actions" }, ...(offersFile ? [offer] : []), close);
    this.dialog.replaceChildren(make("p", {}, words), ...(text ? [box] : []), actions);
    this.dialog.showModal();
    box.select();
  }
}
