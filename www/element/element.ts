// <blackbox-lab>: one lab with its figures and controls. It knows no lab by name.

import { badSpec, LabError, messageOf } from "../api/error.ts";
import { isExperiment, readExperiment, writeExperiment } from "../api/experiment.ts";
import { type Files, toFiles } from "../api/files.ts";
import { parseJson } from "../api/json.ts";
import { isTree, type Tree } from "../api/paths.ts";
import type { Spec } from "../api/types.ts";
import type { Edit, View } from "../worker/protocol.ts";
import { catalogue, kindOf } from "./core.ts";
import { whenNear } from "./dom.ts";
import { Downloads, EXPERIMENT } from "./downloads.ts";
import { Driver } from "./driver.ts";
import { bytesOf, listenForFiles, textAt } from "./intake.ts";
import { applyLook, styleRoot, watchLook } from "./look.ts";
import { Stage } from "./stage.ts";

export class BlackboxLab extends HTMLElement {
  static readonly observedAttributes = ["spec", "src", "controls", "figures", "hide", "theme"];

  #driver: Driver | undefined;
  /** The spec while the element is out of the page. */
  #resting: Tree = {};
  #files: Files = new Map();
  #announced = "";
  #announcedFiles = this.#files;
  #listeners = new AbortController();
  /** What was asked of the transport before there was a run to ask it of. */
  #early: (() => void)[] = [];
  /** The fetch of `src`, until it ends or a spec replaces it. */
  #fetching: object | undefined;
  #source: string | null = null;
  /** An error that came before the start, when nobody may have been listening. */
  #refusal: LabError | undefined;
  readonly #downloads = new Downloads(
    async (format) => (format === EXPERIMENT ? this.save() : this.#driver?.export(format)),
    (files) => void this.take(files),
    (error) => this.showError(error),
  );
  readonly #stage = new Stage(this, this.#downloads, {
    change: (change) => this.#show(change(this.#wanted())),
    edit: (target, edit) => this.#edit(target, edit),
    addFile: (file) => this.#attempt(() => this.#addFile(file)),
    stop: () => this.stop(),
  });

  constructor() {
    super();
    styleRoot(this, this.#stage.root);
  }

  /** The settings in use. Setting it shows another spec. */
  get spec(): Spec {
    return structuredClone(this.#wanted()) as Spec;
  }

  set spec(spec: Spec | string) {
    this.#stage.transport.pause();
    this.#source = null;
    this.#fetching = undefined;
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
    if (this.#source === null && !this.#refusal) void this.#show(this.#wanted());
  }

  /** Opens files as if they were dropped on it: tables, a batch's results, games, networks or an experiment. */
  async take(files: Iterable<File>): Promise<void> {
    this.#begin();
    await this.#attempt(async () => {
      const names: string[] = [];
      for (const file of files) {
        if (!/\.json$/i.test(file.name)) {
          await this.#addFile(file);
          names.push(file.name);
          continue;
        }
        this.#openText(await file.text());
      }
      if (names.length > 0 && this.#driver) this.spec = (await this.#driver.adopt(names, this.#files)) as Spec;
    });
  }

  /** The text of a saved experiment, with the spec and its files. */
  save(): string {
    return writeExperiment(this.#wanted(), this.#files);
  }

  play(): void {
    this.#onceShown(() => this.#stage.transport.play());
  }

  pause(): void {
    this.#early = [];
    this.#stage.transport.pause();
  }

  step(): void {
    this.#onceShown(() => this.#stage.transport.step());
  }

  back(): void {
    this.#onceShown(() => this.#stage.transport.back());
  }

  reset(): void {
    this.#onceShown(() => this.#stage.transport.reset());
  }

  /** Ends the work in progress, and keeps what is on show. */
  stop(): void {
    this.pause();
    this.#driver?.stop();
    if (!this.#driver?.view) this.#stage.status.say("Stopped before there was anything to show.");
  }

  /** Shows a message above the figures, which stay as they are. */
  showError(error: LabError): void {
    if (error.code !== "internal") this.pause();
    this.#stage.status.say(error.message);
    this.#stage.panel.blame(error);
    if (!this.#driver) {
      this.#refusal = error;
      return;
    }
    this.dispatchEvent(new CustomEvent("error", { detail: error }));
    if (!this.#driver?.view && !this.#driver?.isDraft && error.code !== "internal") void this.#fallBack(error);
  }

  connectedCallback(): void {
    this.#listeners = new AbortController();
    const { signal } = this.#listeners;
    // A script may have set these before the element was defined, which hides the setters.
    for (const name of ["files", "spec"] as const) {
      const given = Object.getOwnPropertyDescriptor(this, name);
      if (given && Reflect.deleteProperty(this, name)) this[name] = given.value;
    }
    listenForFiles(this, this, (files) => void this.take(files), signal);
    watchLook(this.#stage.root, () => this.#restyle(), signal);
    this.#stage.refresh();
    if (this.getAttribute("loading") === "eager" || this.#early.length > 0) this.#begin();
    else whenNear(this, () => this.#begin(), signal);
  }

  disconnectedCallback(): void {
    this.pause();
    this.#resting = this.#wanted();
    this.#listeners.abort();
    this.#driver?.close();
    this.#driver = undefined;
    this.#stage.clear();
  }

  attributeChangedCallback(name: string, _: string | null, value: string | null): void {
    if (name === "spec") this.spec = value ?? "{}";
    else if (name === "src") void this.#fetchSource(value);
    else if (name === "theme") this.#restyle();
    else this.#stage.refresh();
  }

  /** Nothing is fetched or computed before this. */
  #begin(): void {
    if (this.#driver || !this.isConnected) return;
    this.#driver = new Driver({
      onView: (view, isCurrent) => this.#render(view, isCurrent),
      onDetails: () => this.#stage.showDetails(this.#driver?.details ?? []),
      onDraft: (settings) => this.#renderControls({ spec: this.#wanted(), settings, downloads: [] }),
      onError: (error) => this.showError(error),
      onBusy: (isBusy) => this.#setBusy(isBusy),
    });
    this.#driver.spec = this.#resting;
    if (this.#source !== null) void this.#fetchSource(this.#source);
    else if (this.#refusal) this.showError(this.#refusal);
    else this.#startRun();
  }

  #startRun(): void {
    const plays = this.hasAttribute("autoplay") && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (plays) this.#early.unshift(() => this.#stage.transport.play());
    void this.#show(plays ? { steps: 0, ...this.#wanted() } : this.#wanted());
  }

  #onceShown(act: () => void): void {
    this.#begin();
    if (this.#driver?.view) act();
    else this.#early.push(act);
  }

  /** Shows a spec or a saved experiment. */
  #openText(text: string): void {
    const saved = isExperiment(text) ? readExperiment(text) : undefined;
    this.#files = new Map([...this.#files, ...Object.entries(saved?.files ?? {})]);
    this.spec = saved?.spec ?? text;
  }

  async #fetchSource(address: string | null): Promise<void> {
    const token = {};
    [this.#source, this.#fetching] = [address, token];
    if (address === null || !this.#driver) return;
    await this.#attempt(async () => {
      const text = await textAt(address);
      if (this.#fetching !== token) return;
      this.#openText(text);
      if (!this.#refusal) this.#startRun();
    });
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
    this.#stage.status.say("");
    this.#stage.panel.blame({});
    [this.#resting, this.#refusal] = [spec, undefined];
    await this.#driver?.show(spec, this.#files);
  }

  #edit(target: string, edit: Edit): void {
    if (edit.action !== "point") this.#stage.status.say("");
    this.#driver?.edit(target, edit);
  }

  /** With no good result to keep, the defaults of the lab that was asked for are better than a blank. */
  async #fallBack(error: LabError): Promise<void> {
    const { lab } = this.#wanted();
    const labs = await catalogue().catch(() => []);
    if (!this.#driver || this.#driver.view || !this.#stage.status.hasMessage || labs.length === 0) return;
    this.#stage.status.say(`${error.message.replace(/[^.?]$/, "$&.")} The defaults are shown instead.`);
    const spec = { lab: kindOf(lab).name };
    // This is no change by the user, so a page keeps the link that needs mending.
    this.#announced = JSON.stringify(spec);
    await this.#driver.show(spec, this.#files);
  }

  #render(view: View, isCurrent: boolean): void {
    this.#stage.showView(view);
    if (!isCurrent) return;
    this.#stage.transport.update(view.progress);
    this.#stage.transport.element.hidden = view.progress.steps === 0;
    this.#renderControls(view);
    this.dispatchEvent(new CustomEvent("step", { detail: view.progress }));
    if (view.progress.stop !== null) for (const act of this.#early.splice(0)) act();
  }

  #renderControls(view: Pick<View, "spec" | "settings" | "downloads">): void {
    this.#stage.showControls(view, this.#driver?.isDraft ?? false);
    const text = JSON.stringify(view.spec);
    if (text === this.#announced && this.#files === this.#announcedFiles) return;
    [this.#announced, this.#announcedFiles] = [text, this.#files];
    this.dispatchEvent(new CustomEvent("change", { detail: structuredClone(view.spec) }));
  }

  #setBusy(isBusy: boolean): void {
    this.ariaBusy = String(isBusy);
    this.#stage.status.setBusy(isBusy);
  }

  #restyle(): void {
    this.#stage.gallery.restyle(applyLook(this, this.#stage.root));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "blackbox-lab": BlackboxLab;
  }
}
