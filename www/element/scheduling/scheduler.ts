// Keeps a worker computing the newest spec, and lets go of older ones.

import { LabError, messageOf } from "../../api/error.ts";
import { type Files, usedBy } from "../../api/files.ts";
import { toJson } from "../../api/json.ts";
import { leaves, patched, type Tree } from "../../api/paths.ts";
import type { Figure } from "../../api/types.ts";
import { pool } from "../../worker/browser-pool.ts";
import type { Edit, Setting, View } from "../../worker/protocol.ts";
import { Team } from "../../worker/team.ts";
import { catalogue } from "../core.ts";

/** In milliseconds: the work before a spec's first frame, and between later ones. */
const FIRST_FRAME = 40;
const LATER_FRAME = 120;
/** How long stale work may go on. Cutting it off costs a new worker, and the stages it has cached. */
const PATIENCE = { otherRun: 400, sameRun: 5000 };

/** While a slider moves, the main figures get all the time. The further ones wait for a pause this long. */
const PAUSE = 40;

/** Specs with one run differ only in which part of it they show, so they share their cached stages. */
function runOf(spec: Tree): string {
  const pairs = leaves(spec).filter(([path]) => !/^(steps$|view\.)/.test(path));
  return JSON.stringify(pairs.sort());
}

export interface Listener {
  /** `isCurrent` is false if the user has moved on since this view was asked for. */
  onView(view: View, isCurrent: boolean): void;
  onDetails(): void;
  /** The spec was refused, but stays for the user to mend with these settings. */
  onDraft(settings: Setting[]): void;
  onError(error: LabError): void;
  onBusy(isBusy: boolean): void;
}

export class Scheduler {
  /** The spec that is wanted. After an error it returns to the last good one, unless it is a draft. */
  spec: Tree = {};
  /** Whether it is a problem of the user's own that was refused. Going back would lose what they gave. */
  isDraft = false;
  view: View | undefined;
  /** The further figures. They may be a moment behind the view. */
  details: Figure[] = [];
  readonly #listener: Listener;
  readonly #remote: Team;
  /** The spec that the worker has, and the run of the last one that it gave a view of. */
  #sent: Tree = {};
  #runOnShow = "";
  #isStale = false;
  #isStopping = false;
  #edits: [string, Edit][] = [];
  #work: Promise<void> | undefined;
  #callStarted = 0;
  /** Ends a wait early, because there is new work. */
  #wake = (): void => {};
  #cutOff: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(listener: Listener) {
    this.#listener = listener;
    this.#remote = new Team(pool, undefined, (error) => listener.onError(error));
  }

  /** Resolves when there is nothing left to compute. */
  show(spec: Tree, files: Files): Promise<void> {
    this.#remote.files = usedBy(spec, files);
    this.spec = spec;
    this.#isStale = true;
    if (this.#work) this.#cutOffSoon();
    return this.#start();
  }

  /** The spec that uses these of the files. */
  async adopt(names: string[], files: Files): Promise<Tree> {
    this.stop();
    await this.#work;
    this.#remote.files = new Map([...this.#remote.files, ...[...files].filter(([name]) => names.includes(name))]);
    return JSON.parse(await this.#remote.call("adopt", toJson(this.spec), names));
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
    if (this.#work) this.#cutOffSoon();
  }

  close(): void {
    this.#isClosed = true;
    this.stop();
    this.#remote.close();
  }

  #cutOffSoon(): void {
    const isWanted =
      runOf(this.#sent) === this.#runOnShow && (this.#isStopping || runOf(this.spec) === this.#runOnShow);
    clearTimeout(this.#cutOff);
    const deadline = this.#callStarted + (isWanted ? PATIENCE.sameRun : PATIENCE.otherRun);
    this.#cutOff = setTimeout(() => this.#remote.interrupt(), deadline - performance.now());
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
    while (!this.#isClosed && (this.#isStale || this.#edits.length > 0)) {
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
    this.#work = undefined;
    clearTimeout(this.#cutOff);
    if (!this.#isClosed) this.#listener.onBusy(false);
  }

  /** Keeps a refused spec as a draft, or else goes back. False if the user has moved on meanwhile. */
  async #fallBack({ code, field = "problem" }: LabError): Promise<boolean> {
    const problemOf = (spec: Tree | undefined): string => JSON.stringify(spec?.problem);
    const isToBlame =
      this.isDraft || field.startsWith("problem") || problemOf(this.spec) !== problemOf(this.view?.spec);
    const canMend = !this.#isStale && isToBlame && ["bad-spec", "bad-file", "too-large"].includes(code);
    const outline = async (): Promise<Setting[]> => JSON.parse(await this.#remote.call("outline", toJson(this.spec)));
    const [settings] = canMend ? await Promise.all([outline(), catalogue()]).catch(() => [[]]) : [[]];
    if (this.#isStale) return false;
    this.isDraft = (settings as Setting[]).some(({ is_editor, control }) => is_editor || control.type === "file");
    if (this.isDraft) this.#listener.onDraft(settings as Setting[]);
    else this.#settleOnView();
    return true;
  }

  async #next(): Promise<void> {
    const edit = this.#isStale ? undefined : this.#edits.shift();
    if (edit) {
      const patch = await this.#remote.call("edit", ...edit);
      this.spec = patched(this.spec, patch);
    }
    this.#isStale = false;
    const json = toJson(this.spec);
    this.#sent = this.spec;
    let view = await this.#frame(json, FIRST_FRAME);
    while (view.progress.stop === null && !this.#isStale && !this.#isStopping) {
      const wasShared = await this.#timed(this.#remote.shareStep());
      view = await this.#frame(null, wasShared ? 0 : LATER_FRAME);
    }
    if (view.progress.stop === null && !this.#isStale) this.#settleOnView();
  }

  async #frame(json: string | null, milliseconds: number): Promise<View> {
    const [{ json: text, figures, failure }] = await Promise.all([
      this.#timed(this.#remote.call("show", json, milliseconds)),
      catalogue(),
    ]);
    const view: View = { ...JSON.parse(text), figures };
    this.view = view;
    this.isDraft = false;
    this.#runOnShow = runOf(this.#sent);
    this.#listener.onView(view, !this.#isStale);
    await this.#renewDetails(json === null ? 0 : PAUSE);
    if (failure) throw new LabError(failure);
    return view;
  }

  async #renewDetails(wait: number): Promise<void> {
    const hasWork = (): boolean => this.#isStale || this.#edits.length > 0;
    if (wait > 0 && !hasWork()) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, wait);
      });
    }
    if (hasWork()) return;
    this.details = await this.#timed(this.#remote.call("details"));
    this.#listener.onDetails();
  }

  #timed<T>(call: Promise<T>): Promise<T> {
    this.#callStarted = performance.now();
    clearTimeout(this.#cutOff);
    if (this.#isStale || this.#isStopping) this.#cutOffSoon();
    return call;
  }

  /** Makes the spec say what is on show, so that the link replays it. */
  #settleOnView(): void {
    if (!this.view) return;
    const { spec, progress } = this.view;
    if (progress.stop === null)
      this.view = { ...this.view, spec: { ...spec, steps: progress.step }, progress: { ...progress, stop: "steps" } };
    this.spec = this.view.spec;
    if (progress.stop === null || this.#isStopping) this.#listener.onView(this.view, true);
  }
}
