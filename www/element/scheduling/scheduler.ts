// Keeps a worker computing the newest spec, and abandons older ones.

import { LabError, messageOf } from "../../api/error.ts";
import { type Files, usedBy } from "../../api/files.ts";
import { toJson } from "../../api/json.ts";
import { leaves, patched, type Tree } from "../../api/paths.ts";
import type { Figure, Report, Result, Work } from "../../api/types.ts";
import { pool } from "../../worker/browser-pool.ts";
import { ParallelRemote } from "../../worker/parallel-remote.ts";
import type { Edit, Setting, View } from "../../worker/protocol.ts";
import { catalogue } from "../core.ts";
import { Previewer } from "./previewer.ts";

/** How long the worker steps before it sends a spec's first view, and between later views. */
const FIRST_FRAME_MS = 40;
const LATER_FRAME_MS = 120;
/** How long outdated work may go on. Interrupting it costs a new worker, and the stages that it has cached. */
const INTERRUPT_AFTER_MS = { otherExperiment: 400, stopped: 800, sameExperiment: 5000 };
/** The exact frame would slow a coarse one, so it waits this long after that is drawn, or after the move if that is slow. */
const REST_MS = { afterFrame: 80, afterMove: 500 };
/** While a slider moves, only first views are computed. Further steps and figures wait for a pause this long. */
const PAUSE_MS = 40;

/** Specs with the same key differ only in which step or view of one experiment they show, and share cached stages. */
function experimentKey(spec: Tree): string {
  const pairs = leaves(spec).filter(([path]) => !/^(steps$|view\.)/.test(path));
  return JSON.stringify(pairs.sort());
}

export interface Listener {
  /** `isCurrent` is false if the user has moved on since this view was asked for. */
  onView(view: View, isCurrent: boolean): void;
  /** Whether any figure that the view leaves out would be shown. */
  wantsDetails(view: View): boolean;
  onDetails(): void;
  /** A coarse frame, while a slider moves. An exact view always follows. */
  onPreview(view: View): void;
  onWork(work: Work): void;
  /** The experiment on show has come to rest. */
  onReport(report: Report): void;
  /** The spec was refused, but stays for the user to mend with these settings. */
  onDraft(settings: Setting[]): void;
  onError(error: LabError): void;
  onBusy(isBusy: boolean): void;
}

export class Scheduler {
  /** The newest spec. After an error it returns to the last good one, unless it is a draft. */
  spec: Tree = {};
  /** Whether the spec is the user's own problem, refused but kept, because reverting would lose their input. */
  isDraft = false;
  view: View | undefined;
  /** The figures other than the main ones. They may be a moment behind the view. */
  details: Figure[] = [];
  readonly #listener: Listener;
  readonly #remote: ParallelRemote;
  readonly #previewer: Previewer;
  #restsAt = 0;
  /** The spec that the worker has, and the key of the last one that it gave a view of. */
  #sent: Tree = {};
  #shownKey = "";
  #isStale = false;
  #lacksDetails = false;
  #isStopping = false;
  #edits: [string, Edit][] = [];
  #work: Promise<void> | undefined;
  #callStarted = 0;
  /** Ends a wait early, because there is new work. */
  #wake = (): void => {};
  #interruptTimer: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(listener: Listener) {
    this.#listener = listener;
    this.#remote = new ParallelRemote(pool, undefined, (error) => listener.onError(error));
    this.#remote.onWork = (work) => listener.onWork(work);
    this.#remote.onPatch = (patch) => {
      [this.spec, this.#sent] = [patched(this.spec, patch), patched(this.#sent, patch)];
    };
    this.#previewer = new Previewer(
      (view) => listener.onPreview(view),
      () => this.#restIn(REST_MS.afterFrame),
    );
  }

  /** Resolves when there is nothing left to compute. `isSliding` says that a slider made the change, and may make more. */
  show(spec: Tree, files: Files, isSliding = false): Promise<void> {
    this.#remote.files = usedBy(spec, files);
    const view = isSliding && experimentKey(spec) !== experimentKey(this.spec) ? this.view : undefined;
    const isPreviewed = view !== undefined && this.#previewer.show(spec, view, this.#remote.files);
    this.#restsAt = isPreviewed ? performance.now() + REST_MS.afterMove : 0;
    this.spec = spec;
    this.#isStale = true;
    if (this.#work) this.#scheduleInterrupt();
    return this.#start();
  }

  /** Fetches the details, if they were left out and are wanted after all. */
  renew(): void {
    if (this.#lacksDetails && this.view && this.#listener.wantsDetails(this.view))
      void this.show(this.spec, this.#remote.files);
  }

  /** Asks the core for a spec that uses the named files, which the user has just given. */
  async adopt(names: string[], files: Files): Promise<Tree> {
    this.stop();
    await this.#work;
    this.#remote.files = new Map([...this.#remote.files, ...[...files].filter(([name]) => names.includes(name))]);
    return JSON.parse(await this.#remote.call("adopt", toJson(this.spec), names));
  }

  /** Asks the core for the spec that has these results too. */
  async withResults(results: Result[]): Promise<Tree> {
    await this.#work;
    const spec = patched(this.spec, [["steps", null]]);
    return JSON.parse(await this.#remote.call("record", toJson(spec), toJson(results, "told")));
  }

  edit(target: string, edit: Edit): void {
    if (this.isDraft) return;
    const [lastTarget, last] = this.#edits.at(-1) ?? [];
    // Only the end of a drag matters, but each press of a button counts.
    const isDrag = ["move", "point"].includes(edit.action) || (edit.action === "set" && edit.value !== null);
    if (isDrag && lastTarget === target && last?.action === edit.action) this.#edits.pop();
    this.#edits.push([target, edit]);
    void this.#start();
  }

  export(format: string): Promise<string> {
    return this.#remote.call("export", format);
  }

  /** Ends the work in progress, and stays at what is on show. */
  stop(): void {
    this.#edits = [];
    this.#isStale = false;
    this.#isStopping = true;
    if (this.#work) this.#scheduleInterrupt();
  }

  close(): void {
    this.#isClosed = true;
    this.stop();
    this.#remote.close();
    this.#previewer.close();
  }

  #restIn(milliseconds: number): void {
    if (performance.now() >= this.#restsAt) return;
    this.#restsAt = performance.now() + milliseconds;
    this.#wake();
  }

  #scheduleInterrupt(): void {
    const { otherExperiment, stopped, sameExperiment } = INTERRUPT_AFTER_MS;
    const isSame = (spec: Tree): boolean => experimentKey(spec) === this.#shownKey;
    const patience = this.#isStopping ? stopped : isSame(this.spec) ? sameExperiment : otherExperiment;
    clearTimeout(this.#interruptTimer);
    const deadline = this.#callStarted + (isSame(this.#sent) ? patience : otherExperiment);
    this.#interruptTimer = setTimeout(() => this.#remote.interrupt(), deadline - performance.now());
  }

  #start(): Promise<void> {
    this.#isStopping = false;
    this.#wake();
    this.#work ??= this.#drain();
    return this.#work;
  }

  async #drain(): Promise<void> {
    this.#listener.onBusy(true);
    let crashes = 0;
    // Changes that are made together, such as two attributes, become one piece of work.
    await Promise.resolve();
    while (!this.#isClosed && this.#hasWork()) {
      try {
        await this.#next();
      } catch (thrown) {
        const error =
          thrown instanceof LabError ? thrown : new LabError({ code: "internal", message: messageOf(thrown) });
        // A crash gets one more try, on the new worker.
        if (error.code === "internal" && crashes++ === 0) this.#isStale = true;
        else if (!(await this.#fallBack(error))) continue;
        if (error.code !== "cancelled") this.#listener.onError(error);
      }
    }
    // The exact frame failed or was stopped, so the last one comes back.
    if (this.#previewer.end() && this.view && !this.#isClosed) this.#listener.onView(this.view, !this.isDraft);
    this.#work = undefined;
    clearTimeout(this.#interruptTimer);
    if (!this.#isClosed) this.#listener.onBusy(false);
  }

  /** Keeps a refused spec as a draft, or else goes back. False if the user has moved on meanwhile. */
  async #fallBack({ code, field = "problem" }: LabError): Promise<boolean> {
    const problemOf = (spec: Tree | undefined): string => JSON.stringify(spec?.problem);
    const isProblemAtFault =
      this.isDraft || field.startsWith("problem") || problemOf(this.spec) !== problemOf(this.view?.spec);
    const canMend = !this.#isStale && isProblemAtFault && ["bad-spec", "bad-file", "too-large"].includes(code);
    const outline = async (): Promise<Setting[]> => JSON.parse(await this.#remote.call("outline", toJson(this.spec)));
    const [settings] = canMend ? await Promise.all([outline(), catalogue()]).catch(() => [[]]) : [[]];
    if (this.#isStale) return false;
    this.isDraft = (settings as Setting[]).some(({ is_editor, control }) => is_editor || control.type === "file");
    if (this.isDraft) this.#listener.onDraft(settings as Setting[]);
    else this.#revertToView();
    return true;
  }

  async #next(): Promise<void> {
    while (this.#isStale && performance.now() < this.#restsAt) await this.#pause(this.#restsAt - performance.now());
    if (!this.#hasWork()) {
      this.#revertToView();
      return;
    }
    const edit = this.#isStale ? undefined : this.#edits.shift();
    this.#isStale = false;
    this.#sent = this.spec;
    let view = await this.#frame(toJson(this.spec), FIRST_FRAME_MS, edit);
    while (view.progress.stop === null && !this.#isStale && !this.#isStopping) {
      const wasShared = await this.#timed(this.#remote.shareStep());
      view = await this.#frame(null, wasShared ? 0 : LATER_FRAME_MS);
    }
    if (view.progress.stop === null && !this.#isStale) this.#revertToView();
    if (this.#hasWork()) return;
    // The answer comes before the further figures, which for a large model take far longer.
    const report = await this.#timed(this.#remote.call("report"));
    if (!this.#isStale && !this.#isClosed) this.#listener.onReport(JSON.parse(report));
    await this.#renewDetails();
  }

  async #frame(json: string | null, milliseconds: number, edit?: [string, Edit]): Promise<View> {
    const [{ json: text, figures, failure }] = await Promise.all([
      this.#timed(this.#remote.call("show", json, milliseconds, edit)),
      catalogue(),
    ]);
    const view: View = { ...JSON.parse(text), figures };
    this.view = view;
    this.isDraft = false;
    this.#shownKey = experimentKey(this.#sent);
    if (!this.#isStale) this.#previewer.end();
    // A coarse frame of a newer spec is better than an exact one of an older.
    if (!this.#previewer.isOnShow) this.#listener.onView(view, !this.#isStale);
    this.#lacksDetails = !this.#listener.wantsDetails(view);
    if (this.#lacksDetails) this.#showDetails([]);
    if (failure || (json === null && view.progress.stop === null)) await this.#renewDetails();
    if (failure) throw new LabError(failure);
    // A slider's next move would have to wait for whatever the worker starts now.
    const isMoreToCome = !this.#lacksDetails || view.progress.stop === null;
    if (json !== null && isMoreToCome && !this.#hasWork()) await this.#pause(PAUSE_MS);
    return view;
  }

  /** It ends early if there is new work. */
  #pause(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
      setTimeout(resolve, milliseconds);
    });
  }

  async #renewDetails(): Promise<void> {
    if (!this.#lacksDetails && !this.#hasWork()) this.#showDetails(await this.#timed(this.#remote.call("details")));
  }

  #showDetails(details: Figure[]): void {
    this.details = details;
    this.#listener.onDetails();
  }

  #hasWork(): boolean {
    return this.#isStale || this.#edits.length > 0;
  }

  #timed<T>(call: Promise<T>): Promise<T> {
    this.#callStarted = performance.now();
    clearTimeout(this.#interruptTimer);
    if (this.#isStale || this.#isStopping) this.#scheduleInterrupt();
    return call;
  }

  /** Makes the spec say what is on show, so that the link replays it. */
  #revertToView(): void {
    if (!this.view) return;
    const { spec, progress } = this.view;
    if (progress.stop === null)
      this.view = { ...this.view, spec: { ...spec, steps: progress.step }, progress: { ...progress, stop: "steps" } };
    this.spec = this.view.spec;
    if (progress.stop === null || this.#isStopping) this.#listener.onView(this.view, true);
  }
}
