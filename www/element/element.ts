// <blackbox-lab>: one lab with its figures and controls. It knows no lab by name.

import { badSpec, LabError, messageOf } from "../api/error.ts";
import { writeExperiment } from "../api/experiment.ts";
import { toFiles } from "../api/files.ts";
import { parseJson } from "../api/json.ts";
import { isTree, patched, type Tree } from "../api/paths.ts";
import type { ConceptSpec, Report, Result, Spec } from "../api/types.ts";
import { defaultsOf } from "../api/version.ts";
import type { Edit, View } from "../worker/protocol.ts";
import { catalogue, kindOf } from "./core.ts";
import { assign, whenNear } from "./dom.ts";
import { Downloads, EXPERIMENT } from "./files/downloads.ts";
import { listenForFiles } from "./files/drop.ts";
import { Loader } from "./files/loader.ts";
import { Layout } from "./layout/layout.ts";
import { applyTheme, watchTheme } from "./plot/theme.ts";
import { Scheduler } from "./scheduling/scheduler.ts";
import { styleRoot } from "./styles.ts";

export class BlackboxLab extends HTMLElement {
  static readonly observedAttributes = ["spec", "src", "controls", "figures", "hide", "theme", "compact", "loading"];

  #scheduler: Scheduler | undefined;
  /** The spec while there is no scheduler: before the start, and when the element is out of the page. */
  #idleSpec: Tree = {};
  #report: Report | null = null;
  readonly #loader = new Loader();
  /** The spec and files of the last `change` event. */
  #announced = "";
  #announcedFiles = this.#loader.files;
  #listeners = new AbortController();
  /** An element that is upgraded in a page hears of its attributes before it has been set up there. */
  #isSetUp = false;
  /** Playback calls that came before the first view, and wait for it. */
  #deferred: (() => void)[] = [];
  /** An error that came before the start, when nobody may have been listening. */
  #pendingError: LabError | undefined;
  readonly #downloads = new Downloads(
    async (format) => (format === EXPERIMENT ? this.save() : this.#scheduler?.export(format)),
    (files) => void this.take(files),
    (error) => this.showError(error),
  );
  readonly #layout = new Layout(this, this.#downloads, {
    change: (change) => this.#change(change),
    edit: (target, edit) => this.#edit(target, edit),
    addFile: (file) => this.#attempt(() => this.#loader.add(file)),
    record: (results) => this.#record(results),
    stop: () => this.stop(),
  });

  constructor() {
    super();
    styleRoot(this, this.#layout.root);
  }

  /** The settings in use. Setting it shows another spec. */
  get spec(): Spec {
    return structuredClone(this.#currentSpec()) as Spec;
  }

  set spec(spec: Spec | ConceptSpec | string) {
    this.#layout.transport.pause();
    this.#loader.source = null;
    try {
      const tree = typeof spec === "string" ? parseJson(spec) : spec;
      if (!isTree(tree)) throw badSpec("spec", 'expected an object, such as {"lab": "gp"}');
      void this.#show(tree);
    } catch (error) {
      this.showError(error as LabError);
    }
  }

  /** The report of the last experiment that came to rest on show, as `run` gives it. It is `null` before the first. */
  get report(): Report | null {
    return this.#report;
  }

  /** The contents of the files that a spec may name. Set it before the spec. */
  get files(): Record<string, Uint8Array> {
    return Object.fromEntries(this.#loader.files);
  }

  set files(files: Record<string, Uint8Array | string>) {
    this.#loader.files = toFiles(files, false);
    if (this.#loader.source === null && !this.#pendingError) void this.#show(this.#currentSpec());
  }

  /** Opens files as if they were dropped on it: tables, a batch's results, games, networks or an experiment. */
  async take(files: Iterable<File>): Promise<void> {
    this.#begin();
    await this.#attempt(async () => {
      const names: string[] = [];
      for (const file of files) {
        if (!/\.json$/i.test(file.name)) {
          await this.#loader.add(file);
          names.push(file.name);
          continue;
        }
        this.spec = this.#loader.specIn(await file.text());
      }
      if (names.length > 0 && this.#scheduler)
        this.spec = (await this.#scheduler.adopt(names, this.#loader.files)) as Spec;
    });
  }

  /** The text of a saved experiment, with the spec and its files. */
  save(): string {
    return writeExperiment(this.#currentSpec(), this.#loader.files);
  }

  play(): void {
    this.#onceShown(() => this.#layout.transport.play());
  }

  pause(): void {
    this.#deferred = [];
    this.#layout.transport.pause();
  }

  step(): void {
    this.#onceShown(() => this.#layout.transport.step());
  }

  back(): void {
    this.#onceShown(() => this.#layout.transport.back());
  }

  reset(): void {
    this.#onceShown(() => this.#layout.transport.reset());
  }

  /** Ends the work in progress, and keeps what is on show. */
  stop(): void {
    this.pause();
    this.#scheduler?.stop();
    if (!this.#scheduler?.view) this.#layout.status.setMessage("Stopped before there was anything to show.");
  }

  /** Shows a message above the figures, which stay as they are. */
  showError(error: LabError): void {
    if (error.code !== "internal") this.pause();
    this.#layout.status.setMessage(error.message);
    this.#layout.setup.showError(error);
    this.#layout.panel.markInvalid(error);
    if (!this.#scheduler) {
      this.#pendingError = error;
      return;
    }
    this.dispatchEvent(new CustomEvent("error", { detail: error }));
    if (!this.#scheduler?.view && !this.#scheduler?.isDraft && error.code !== "internal") void this.#fallBack(error);
  }

  connectedCallback(): void {
    this.#listeners = new AbortController();
    const { signal } = this.#listeners;
    // A script may have set these before the element was defined, which hides the setters.
    for (const name of ["files", "spec"] as const) {
      const given = Object.getOwnPropertyDescriptor(this, name);
      if (given && Reflect.deleteProperty(this, name)) this[name] = given.value;
    }
    listenForFiles(this, this, (files) => void this.take(files), { signal });
    watchTheme(this.#layout.root, () => this.#restyle(), signal);
    this.#layout.refresh();
    this.#isSetUp = true;
    if (this.getAttribute("loading") === "eager" || this.#deferred.length > 0) this.#begin();
    else whenNear(this, () => this.#begin(), signal);
  }

  disconnectedCallback(): void {
    this.pause();
    this.#isSetUp = false;
    this.#idleSpec = this.#currentSpec();
    this.#listeners.abort();
    this.#scheduler?.close();
    this.#scheduler = undefined;
    this.#layout.clear();
  }

  attributeChangedCallback(name: string, _: string | null, value: string | null): void {
    if (name === "spec") this.spec = value ?? "{}";
    else if (name === "src") void this.#fetchSource(value);
    else if (name === "theme") this.#restyle();
    else if (name === "loading" && value === "eager" && this.#isSetUp) this.#begin();
    else this.#layout.refresh();
    if (name === "figures") this.#scheduler?.renew();
  }

  /** Nothing is fetched or computed before this. */
  #begin(): void {
    if (this.#scheduler || !this.isConnected) return;
    this.#scheduler = new Scheduler({
      onView: (view, isCurrent) => this.#render(view, isCurrent),
      wantsDetails: (view) => this.#layout.wantsDetails(view),
      onDetails: () => this.#layout.showDetails(this.#scheduler?.details ?? []),
      onPreview: (view) => {
        this.#layout.showView(view, true);
        // While frames keep coming, nobody is waiting, so the progress bar's delay starts again.
        this.#layout.status.setBusy(true);
        this.dispatchEvent(new CustomEvent("step", { detail: view.progress }));
      },
      onWork: (work) => this.#layout.status.showWork(work),
      onReport: (report) => {
        this.#report = report;
        this.dispatchEvent(new CustomEvent("report", { detail: report }));
      },
      onDraft: (settings) => this.#renderControls({ spec: this.#currentSpec(), settings, downloads: [] }),
      onError: (error) => this.showError(error),
      onBusy: (isBusy) => this.#setBusy(isBusy),
    });
    this.#scheduler.spec = this.#idleSpec;
    if (this.#loader.source !== null) void this.#fetchSource(this.#loader.source);
    else if (this.#pendingError) this.showError(this.#pendingError);
    else this.#startExperiment();
  }

  #startExperiment(): void {
    const plays = this.hasAttribute("autoplay") && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (plays) this.#deferred.unshift(() => this.#layout.transport.play());
    void this.#show(plays ? { steps: 0, ...this.#currentSpec() } : this.#currentSpec());
  }

  #onceShown(act: () => void): void {
    this.#begin();
    if (this.#scheduler?.view) act();
    else this.#deferred.push(act);
  }

  async #fetchSource(address: string | null): Promise<void> {
    this.#loader.source = address;
    if (!this.#scheduler) return;
    await this.#attempt(async () => {
      const text = await this.#loader.fetchSource();
      if (text === undefined) return;
      this.spec = this.#loader.specIn(text);
      if (!this.#pendingError) this.#startExperiment();
    });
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

  #currentSpec(): Tree {
    return this.#scheduler?.spec ?? this.#idleSpec;
  }

  async #show(spec: Tree, isSliding = false): Promise<void> {
    this.#layout.status.setMessage("");
    this.#layout.setup.showError({});
    this.#layout.panel.markInvalid({});
    [this.#idleSpec, this.#pendingError] = [spec, undefined];
    await this.#scheduler?.show(spec, this.#loader.files, isSliding);
  }

  /** A change that is refused at once leaves the spec as it was, and the controls go back to that. */
  async #change(change: (spec: Tree) => Tree): Promise<void> {
    if (!(await this.#attempt(() => this.#show(change(this.#currentSpec()), this.#layout.isSliding))))
      this.#layout.refresh();
  }

  async #record(results: Result[]): Promise<void> {
    const spec = await this.#scheduler?.withResults(results);
    if (spec) await this.#show(spec);
    if (!spec || JSON.stringify(this.#scheduler?.view?.spec.told) !== JSON.stringify(spec.told))
      throw new Error("The results were not recorded, because the lab stopped before it had used them.");
  }

  #edit(target: string, edit: Edit): void {
    if (edit.action !== "point") this.#layout.status.setMessage("");
    this.#scheduler?.edit(target, edit);
  }

  /** With no good result to keep, the defaults of the lab that was asked for are better than a blank. */
  async #fallBack(error: LabError): Promise<void> {
    const refused = this.#currentSpec();
    const labs = await catalogue().catch(() => []);
    if (!this.#scheduler || this.#scheduler.view || !this.#layout.status.hasMessage || labs.length === 0) return;
    this.#layout.status.setMessage(`${error.message.replace(/[^.?]$/, "$&.")} The defaults are shown instead.`);
    const spec = defaultsOf(kindOf(refused.lab).name, refused);
    // No `change` is sent for this, so that a page keeps the broken link for the user to correct.
    this.#announced = JSON.stringify(spec);
    await this.#scheduler.show(spec, this.#loader.files);
  }

  #render(view: View, isCurrent: boolean): void {
    this.#layout.showView(view);
    if (!isCurrent) return;
    this.#layout.transport.update(view.progress);
    assign(this.#layout.transport.element, { hidden: view.progress.steps === 0 });
    this.#renderControls(view);
    if (view.progress.stop !== null) this.#layout.batch.update(view.batch);
    // The timeline has come to where the lab waits for results, and its mark would keep it from asking for them.
    if (view.batch && view.progress.stop === "steps") void this.#show(patched(this.#currentSpec(), [["steps", null]]));
    this.dispatchEvent(new CustomEvent("step", { detail: view.progress }));
    if (view.progress.stop !== null) for (const act of this.#deferred.splice(0)) act();
  }

  #renderControls(view: Pick<View, "spec" | "settings" | "downloads">): void {
    this.#layout.showControls(view, this.#scheduler?.isDraft ?? false);
    const text = JSON.stringify(view.spec);
    if (text === this.#announced && this.#loader.files === this.#announcedFiles) return;
    [this.#announced, this.#announcedFiles] = [text, this.#loader.files];
    this.dispatchEvent(new CustomEvent("change", { detail: structuredClone(view.spec) }));
  }

  #setBusy(isBusy: boolean): void {
    this.ariaBusy = String(isBusy);
    this.#layout.status.setBusy(isBusy);
  }

  #restyle(): void {
    this.#layout.gallery.restyle(applyTheme(this, this.#layout.root));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "blackbox-lab": BlackboxLab;
  }
}
