// The page of one lab: a heading and the element, kept in step with the link.

import type { LabError } from "../api/error.ts";
import { formatLink, parseLink } from "../api/link.ts";
import type { Tree } from "../api/paths.ts";
import type { Spec } from "../api/types.ts";
import type { LabKind } from "../element/core.ts";
import { make, setText } from "../element/dom.ts";

/** Rewriting the address is slow, so changes that come closer than this, in milliseconds, wait for a pause. */
const BURST = 200;

export class LabPage {
  readonly #lab = make("blackbox-lab");
  readonly #title = make("h1");
  readonly #lede = make("p", { class: "lede" });
  readonly #main: HTMLElement;
  readonly #labs: LabKind[];
  readonly #onLab: (name: string) => void;
  #changedAt = -Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(main: HTMLElement, labs: LabKind[], onLab: (name: string) => void) {
    this.#main = main;
    this.#labs = labs;
    this.#onLab = onLab;
    this.#lab.addEventListener("change", (event) => this.#changed((event as CustomEvent<Tree>).detail));
  }

  follow(link: string): void {
    clearTimeout(this.#timer);
    const named = /[#&]lab=([^&]*)/.exec(link)?.[1];
    const isNew = !this.#lab.isConnected;
    try {
      this.#lab.spec = parseLink(link) as Spec;
    } catch (error) {
      if (isNew) this.#lab.spec = { lab: named } as Spec;
      this.#lab.showError(error as LabError);
    }
    if (!isNew) return;
    this.#head(named);
    this.#main.replaceChildren(make("div", { class: "heading" }, this.#title, this.#lede), this.#lab);
    scrollTo(0, 0);
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  #head(name: unknown): void {
    const kind = (this.#labs.find((lab) => lab.name === name) ?? this.#labs[0]) as LabKind;
    if (this.#title.textContent === kind.question) return;
    setText(this.#title, kind.question);
    setText(this.#lede, kind.summary);
    document.title = `${kind.title} · Blackbox Lab`;
    this.#onLab(kind.name);
  }

  #changed(spec: Tree): void {
    this.#head(spec.lab);
    const seen = location.hash;
    const rewrite = (): void => {
      // The user may have gone to another link, whose event has not arrived yet.
      if (location.hash !== seen) return;
      history.replaceState(null, "", `#${formatLink(spec)}`);
    };
    clearTimeout(this.#timer);
    // Even a lone change gets a task of its own, apart from the drawing.
    this.#timer = setTimeout(rewrite, performance.now() - this.#changedAt < BURST ? BURST : 0);
    this.#changedAt = performance.now();
  }
}
