// <blackbox-lab>: one lab with its figures and controls. It knows no lab by name.

import { badSpec, LabError, messageOf } from "../api/error.ts";
import { isExperiment, readExperiment, writeExperiment } from "../api/experiment.ts";
import { type Files, toFiles } from "../api/files.ts";
import { parseJson } from "../api/json.ts";
import { isTree, patched, type Tree } from "../api/paths.ts";
import type { Figure, Spec } from "../api/types.ts";
import type { Edit, View } from "../worker/protocol.ts";
import { catalogue, kindOf } from "./core.ts";
import { arrange, make } from "./dom.ts";
import { Downloads, EXPERIMENT } from "./downloads.ts";
import { Driver } from "./driver.ts";
import { Gallery } from "./gallery.ts";
import { bytesOf, listenForFiles } from "./intake.ts";
import { applyLook, styleRoot, watchLook } from "./look.ts";
import { Panel } from "./panel.ts";
import { withPinned } from "./pin.ts";
import { Status } from "./status.ts";
import { Toolbar } from "./toolbar.ts";
import { Transport } from "./transport.ts";

export class BlackboxLab extends HTMLElement {
  static readonly observedAttributes = ["spec", "controls", "figures", "theme"];

  #driver: Driver | undefined;
  /** The spec while the element is out of the page. */
  #resting: Tree = {};
  #files: Files = new Map();
  #pinned: View | undefined;
  #announced = "";
  #announcedFiles = this.#files;
  #listeners = new AbortController();
  readonly #change = (change: (spec: Tree) => Tree): void => void this.#show(change(this.#wanted()));
  readonly #transport = new Transport((steps) => this.#show(patched(this.#wanted(), [["steps", steps]])));
  readonly #toolbar = new Toolbar(this.#change, () => this.#togglePin());
  readonly #panel = new Panel(
    this.#change,
    (path, value) => this.#edit(path, { action: "set", value }),
    (file) => this.#attempt(() => this.#addFile(file)),
  );
  readonly #gallery = new Gallery((figure, edit) => this.#edit(figure, edit));
  readonly #downloads = new Downloads(
    async (format) =>
      format === EXPERIMENT ? writeExperiment(this.#wanted(), this.#files) : this.#driver?.export(format),
    (files) => void this.take(files),
    (error) => this.showError(error),
  );
  readonly #status = new Status(() => this.stop());
  readonly #notes = make("ul", { class: "notes", "aria-label": "Notes" });
  readonly #head = make("div", { class: "head" }, this.#panel.wide, this.#gallery.lead);
  readonly #tail = make("div", { class: "tail" }, this.#gallery.rest, this.#notes, this.#downloads.element);
  readonly #root: HTMLElement;

  constructor() {
    super();
    const bar = make("div", { class: "bar" }, this.#transport.element, this.#toolbar.seed, this.#toolbar.pin);
    const parts = [this.#toolbar.presets, bar, this.#status.element, this.#head, this.#panel.element, this.#tail];
    this.#root = make("div", { class: "lab empty" }, ...parts);
    styleRoot(this, this.#root);
  }

  /** The settings in use. Setting it shows another spec. */
  get spec(): Spec {
    return structuredClone(this.#wanted()) as Spec;
  }

  set spec(spec: Spec | string) {
    this.pause();
    try {
      const tree = typeof spec === "string" ? parseJson(spec) : spec;
      if (!isTree(tree)) throw badSpec("spec", 'expected an object, such as {"lab": "gp"}');
      void this.#show(tree);
    } catch (error) {
      this.showError(error as LabError);
    }
  }

  /** The contents of the files that a spec may name. Set it before the spec. */
  get files(): Record<string, Uint8Array> {
    return Object.fromEntries(this.#files);
  }

  set files(files: Record<string, Uint8Array | string>) {
    this.#files = toFiles(files, false);
    void this.#show(this.#wanted());
  }

  /** Opens files as if they were dropped on it: tables, a batch's results, games, networks or an experiment. */
  async take(files: Iterable<File>): Promise<void> {
    await this.#attempt(async () => {
      const names: string[] = [];
      for (const file of files) {
        if (!/\.json$/i.test(file.name)) {
          await this.#addFile(file);
          names.push(file.name);
          continue;
        }
        const text = await file.text();
        const saved = isExperiment(text) ? readExperiment(text) : undefined;
        this.#files = new Map([...this.#files, ...Object.entries(saved?.files ?? {})]);
        this.spec = saved?.spec ?? text;
      }
      if (names.length > 0 && this.#driver) this.spec = (await this.#driver.adopt(names, this.#files)) as Spec;
    });
  }

  play(): void {
    this.#transport.play();
  }

  pause(): void {
    this.#transport.pause();
  }

  step(): void {
    this.#transport.step();
  }

  back(): void {
    this.#transport.back();
  }

  reset(): void {
    this.#transport.reset();
  }

  /** Ends the work in progress, and keeps what is on show. */
  stop(): void {
    this.pause();
    this.#driver?.stop();
    if (!this.#driver?.view) this.#status.say("Stopped before there was anything to show.");
  }

  /** Shows a message above the figures, which stay as they are. */
  showError(error: LabError): void {
    if (error.code !== "internal") this.pause();
    this.#status.say(error.message);
    this.#panel.blame(error);
    this.dispatchEvent(new CustomEvent("error", { detail: error }));
    if (!this.#driver?.view && !this.#driver?.isDraft && error.code !== "internal") void this.#fallBack(error);
  }

  connectedCallback(): void {
    this.#listeners = new AbortController();
    const { signal } = this.#listeners;
    listenForFiles(this, this, (files) => void this.take(files), signal);
    watchLook(() => this.#restyle(), signal);
    this.#driver = new Driver({
      onView: (view, isCurrent) => this.#render(view, isCurrent),
      onDetails: () => this.#renderDetails(),
      onDraft: (settings) => this.#renderControls({ spec: this.#wanted(), settings, downloads: [] }),
      onError: (error) => this.showError(error),
      onBusy: (isBusy) => this.#setBusy(isBusy),
    });
    if (!this.#status.hasMessage) void this.#driver.show(this.#resting, this.#files);
  }

  disconnectedCallback(): void {
    this.pause();
    this.#resting = this.#wanted();
    this.#listeners.abort();
    this.#driver?.close();
    this.#driver = undefined;
    this.#gallery.showLead([]);
    this.#gallery.showRest([]);
    this.#status.say("");
    this.#status.setBusy(false);
  }

  attributeChangedCallback(name: string, _: string | null, value: string | null): void {
    if (name === "spec") this.spec = value ?? "{}";
    else if (name === "theme") this.#restyle();
    else this.#renderAgain();
  }

  async #addFile(file: File): Promise<void> {
    const bytes = await bytesOf(file);
    this.#files = new Map([...this.#files, [file.name, bytes]]);
  }

  /** Says whether the work succeeded. If not, its error is on show. */
  async #attempt(work: () => Promise<void>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      this.showError(error instanceof LabError ? error : new LabError({ code: "bad-file", message: messageOf(error) }));
      return false;
    }
  }

  #wanted(): Tree {
    return this.#driver?.spec ?? this.#resting;
  }

  async #show(spec: Tree): Promise<void> {
    this.#status.say("");
    this.#panel.blame({});
    this.#resting = spec;
    await this.#driver?.show(spec, this.#files);
  }

  #edit(target: string, edit: Edit): void {
    if (edit.action !== "point") this.#status.say("");
    this.#driver?.edit(target, edit);
  }

  /** With no good result to keep, the defaults of the lab that was asked for are better than a blank. */
  async #fallBack(error: LabError): Promise<void> {
    const { lab } = this.#wanted();
    const labs = await catalogue().catch(() => []);
    if (!this.#driver || this.#driver.view || !this.#status.hasMessage || labs.length === 0) return;
    this.#status.say(`${error.message.replace(/[^.?]$/, "$&.")} The defaults are shown instead.`);
    const spec = { lab: kindOf(lab).name };
    // This is no change by the user, so a page keeps the link that needs mending.
    this.#announced = JSON.stringify(spec);
    await this.#driver.show(spec, this.#files);
  }

  /** The words of a list attribute, or `null` if it is absent. */
  #listed(name: string): string[] | null {
    return (
      this.getAttribute(name)
        ?.split(/[\s,]+/)
        .filter(Boolean) ?? null
    );
  }

  /** The figures that the `figures` attribute asks for, with any pinned run laid over them. */
  #chosen(figures: Figure[], view: View): Figure[] {
    const ids = this.#listed("figures");
    const chosen = figures.filter(({ id }) => ids?.includes(id) ?? true);
    return this.#pinned ? withPinned({ ...view, figures: chosen }, this.#pinned) : chosen;
  }

  #renderDetails(): void {
    if (this.#driver?.view) this.#gallery.showRest(this.#chosen(this.#driver.details, this.#driver.view));
  }

  #renderAgain(): void {
    if (this.#driver?.view) this.#render(this.#driver.view, !this.#driver.isDraft);
    this.#renderDetails();
  }

  #render(view: View, isCurrent: boolean): void {
    if (this.#pinned?.spec.lab !== view.spec.lab) this.#pinned = undefined;
    this.#root.classList.remove("empty");
    this.#gallery.showLead(this.#chosen(view.figures, view));
    this.#status.update(view.summary, view.progress, view.spec.steps);
    this.#notes.replaceChildren(...view.notes.map((note) => make("li", {}, note)));
    if (!isCurrent) return;
    this.#transport.update(view.progress);
    this.#transport.element.hidden = view.progress.steps === 0;
    this.#renderControls(view);
    this.dispatchEvent(new CustomEvent("step", { detail: view.progress }));
  }

  #renderControls(view: Pick<View, "spec" | "settings" | "downloads">): void {
    const [kind, controls] = [kindOf(view.spec.lab), this.#listed("controls")];
    this.#root.classList.remove("empty");
    this.#root.classList.toggle("stale", this.#driver?.isDraft);
    this.#root.classList.toggle("no-files", controls?.includes("downloads") === false);
    this.#panel.update(view.settings, kind.actions, controls);
    // With the user's own data, what was skipped and what to run next matter as much as the figures.
    const isOwn = this.#panel.wide.hasChildNodes() || view.downloads.some(({ format }) => format === "next.csv");
    const movable = [this.#notes, this.#downloads.element];
    arrange(this.#head, [this.#panel.wide, ...(isOwn ? movable : []), this.#gallery.lead]);
    arrange(this.#tail, [this.#gallery.rest, ...(isOwn ? [] : movable)]);
    this.#toolbar.update(kind, view, this.#pinned !== undefined);
    this.#downloads.update(kind.name, view.downloads);
    for (const part of ["presets", "seed", "pin"] as const)
      this.#toolbar[part].hidden = controls?.includes(part) === false;
    const text = JSON.stringify(view.spec);
    if (text === this.#announced && this.#files === this.#announcedFiles) return;
    [this.#announced, this.#announcedFiles] = [text, this.#files];
    this.dispatchEvent(new CustomEvent("change", { detail: structuredClone(view.spec) }));
  }

  #togglePin(): void {
    const { view, details = [] } = this.#driver ?? {};
    this.#pinned = this.#pinned || !view ? undefined : { ...view, figures: [...view.figures, ...details] };
    this.#renderAgain();
  }

  #setBusy(isBusy: boolean): void {
    this.ariaBusy = String(isBusy);
    this.#status.setBusy(isBusy);
  }

  #restyle(): void {
    this.#gallery.restyle(applyLook(this, this.#root));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "blackbox-lab": BlackboxLab;
  }
}
