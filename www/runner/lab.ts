// `open` and `run`, the same in a page and in Node.

import { badSpec, LabError, messageOf } from "../api/error.ts";
import { writeExperiment } from "../api/experiment.ts";
import { toFiles } from "../api/files.ts";
import { toJson } from "../api/json.ts";
import { isTree } from "../api/paths.ts";
import type { Figure, Lab, Options, Report, Result, Stop } from "../api/types.ts";
import { checkWorkers } from "../study/queue.ts";
import { ParallelRemote } from "../worker/parallel-remote.ts";
import type { Pool } from "../worker/pool.ts";
import type { Progress } from "../worker/protocol.ts";
import { Evaluator } from "./evaluator.ts";

/** How long a cancelled step may go on, so that its report can be kept. */
const CANCEL_GRACE_MS = 200;
/** How long a worker steps before it lets other labs have a turn. */
const TIME_SLICE_MS = 50;
/** Mirrors `MAX_MORE` in src/labs/session.rs. A larger number might not reach the core intact. */
const MAX_MORE = 1000;

class OpenLab implements Lab {
  readonly #remote: ParallelRemote;
  readonly #options: Options;
  #evaluator: Evaluator | undefined;
  #progress: Progress = { step: 0, steps: null, stop: null };
  #isLoaded = false;
  #isClosed = false;
  #queue: Promise<unknown> = Promise.resolve();
  /** A recent report, in case a slow step has to be cut off. */
  #lastReport: Report | undefined;

  constructor(pool: Pool, options: Options) {
    const { workers, files, concurrency = Infinity } = options;
    checkWorkers(workers);
    if (concurrency !== Infinity && !(Number.isInteger(concurrency) && concurrency >= 1))
      throw badSpec("concurrency", `expected a whole number from 1, but found ${String(concurrency)}`);
    this.#remote = new ParallelRemote(pool, workers);
    this.#remote.files = toFiles(files);
    this.#remote.onWork = options.onWork;
    this.#options = options;
  }

  load(json: string, resumes: boolean): Promise<void> {
    return this.#enqueue(async () => {
      const { progress, outputs } = await this.#remote.call("load", json);
      this.#progress = resumes ? await this.#remote.call("resume") : progress;
      this.#isLoaded = true;
      if (this.#options.evaluate) this.#evaluator = new Evaluator(this.#options.evaluate, outputs);
      if (this.#options.signal) this.#lastReport = await this.#report();
    });
  }

  step(): Promise<{ step: number; stop: Stop | null }> {
    return this.advance(1);
  }

  /** Makes up to this many steps, or as many as fit in one time slice. */
  advance(count: number): Promise<{ step: number; stop: Stop | null }> {
    return this.#enqueue(async () => {
      const [from, started] = [this.#progress.step, performance.now()];
      // The starting design is no step, so the first step may take two batches.
      while (this.#evaluator && this.#progress.stop === "waiting" && this.#progress.step === from)
        await this.#evaluate(this.#evaluator);
      if (this.#progress.step === from)
        this.#progress =
          (await this.#remote.shareStep()) ?? (await this.#remote.call("advance", from + count, TIME_SLICE_MS));
      if (this.#options.signal && performance.now() - started > TIME_SLICE_MS / 2)
        this.#lastReport = await this.#report();
      const { step, steps, stop } = this.#progress;
      if (step > from || stop === "done") this.#options.onProgress?.({ step, steps });
      return { step, stop: this.#stop(stop) };
    });
  }

  ask(options?: { more?: number }): Promise<number[][]> {
    return this.#enqueue(async () => {
      const more = moreIn(options);
      const rows =
        more === undefined
          ? (await this.#remote.call("ask")).map((run) => run.x)
          : await this.#remote.call("askMore", more);
      // Asking goes past any steps that need no runs.
      this.#progress = await this.#remote.call("advance", 0, 0);
      return rows;
    });
  }

  tell(results: Result[]): Promise<void> {
    return this.#enqueue(() => this.#tell(results));
  }

  report(): Promise<Report> {
    return this.#enqueue(() => this.#report());
  }

  figures(): Promise<Figure[]> {
    return this.#enqueue(() => this.#remote.call("figures"));
  }

  export(format: string): Promise<string> {
    return this.#enqueue(() => this.#remote.call("export", String(format)));
  }

  save(): Promise<string> {
    return this.#enqueue(async () => {
      const { spec, stop, step }: Report = JSON.parse(await this.#remote.call("report"));
      // A lab that has stopped will stop there again. Any other needs `steps` to mark its place, so the user's own
      // limit goes in `resume`.
      const place = { ...(stop === null && { steps: step }), resume: spec.steps ?? true };
      return writeExperiment({ ...spec, ...place }, this.#remote.files);
    });
  }

  close(): void {
    this.#isClosed = true;
    this.#remote.close();
  }

  /** When `evaluate` supplies the results, the lab does not stop to wait for them. */
  #stop(stop: Stop | null): Stop | null {
    return this.#evaluator && stop === "waiting" ? null : stop;
  }

  async #report(): Promise<Report> {
    const report: Report = JSON.parse(await this.#remote.call("report"));
    const thrown = this.#evaluator?.onlyError;
    if (thrown !== undefined) report.notes.push(`No run has succeeded. The first failed with: ${messageOf(thrown)}`);
    return { ...report, stop: this.#stop(report.stop) };
  }

  async #tell(results: Result[]): Promise<void> {
    const cleaned = (result: Result): unknown =>
      Array.isArray(result?.y) ? { ...result, y: failedAsNull(result.y), se: failedAsNull(result.se) } : result;
    this.#progress = await this.#remote.call(
      "tell",
      toJson(Array.isArray(results) ? results.map(cleaned) : results, "told"),
    );
  }

  /** Runs the open batch. If that is cut short, the runs that did finish are still told. */
  async #evaluate(evaluator: Evaluator): Promise<void> {
    const wanted = await this.#remote.call("ask");
    const results: (Result | undefined)[] = [];
    const { signal, concurrency = Infinity } = this.#options;
    // Every lane takes its next run from this one iterator.
    const waiting = wanted.entries();
    let hasError = false;
    const lane = async (): Promise<void> => {
      for (const [index, run] of waiting) {
        if (hasError || signal?.aborted || this.#isClosed) return;
        results[index] = await evaluator.run(run).catch((error: unknown) => {
          hasError = true;
          throw error;
        });
      }
    };
    const lanes = Array.from({ length: Math.min(concurrency, wanted.length) }, lane);
    await unlessAborted(Promise.allSettled(lanes), signal).catch(() => {});
    await this.#tell(results.filter((result) => result !== undefined));
    await unlessAborted(Promise.all(lanes), signal);
  }

  /** Does one piece of work after those before it. If it fails, the error carries the report so far. */
  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    const { signal } = this.#options;
    const result = this.#queue.then(async () => {
      let working: Promise<unknown> = Promise.resolve();
      try {
        if (signal?.aborted) throw cancelled();
        working = work();
        return await unlessAborted(working as Promise<T>, signal);
      } catch (error) {
        if (error instanceof LabError) await this.#attachReport(error, working);
        throw error;
      }
    });
    this.#queue = result.catch(() => {});
    return result;
  }

  async #attachReport(error: LabError, working: Promise<unknown>): Promise<void> {
    const isCancelled = this.#options.signal?.aborted;
    const fresh = working.catch(() => {}).then(() => (this.#isLoaded ? this.#report() : undefined));
    const report = await (isCancelled ? unlessAborted(fresh, AbortSignal.timeout(CANCEL_GRACE_MS)) : fresh).catch(
      () => undefined,
    );
    this.#lastReport = report ?? this.#lastReport;
    if (this.#lastReport) error.report = this.#lastReport;
    if (isCancelled) this.close();
  }
}

/** The number of further rows that the options of `ask` want, if any. */
function moreIn(options: unknown = {}): number | undefined {
  if (!isTree(options) || Object.keys(options).some((key) => key !== "more"))
    throw badSpec("more", "ask takes nothing, or an object such as {more: 2}");
  const { more } = options;
  if (more === undefined) return undefined;
  if (typeof more === "number" && Number.isInteger(more) && more >= 0 && more <= MAX_MORE) return more;
  throw badSpec("more", `expected a whole number from 0 to ${MAX_MORE}, but found ${String(more)}`);
}

/** JSON has no NaN, so the core takes `null` for a value of a run that failed. */
function failedAsNull(values: unknown): unknown {
  if (Array.isArray(values)) return values.map(failedAsNull);
  return typeof values === "number" && !Number.isFinite(values) ? null : values;
}

function cancelled(): LabError {
  return new LabError({ code: "cancelled", message: "The experiment was cancelled." });
}

function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled());
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

/** `json` is the text of a spec. `resumes` lets a saved experiment go on past the step at which it was left. */
export async function openJson(pool: Pool, json: string, options: Options = {}, resumes = false): Promise<OpenLab> {
  const lab = new OpenLab(pool, options);
  await lab.load(json, resumes).catch((error: unknown) => {
    lab.close();
    throw error;
  });
  return lab;
}

export async function runJson(pool: Pool, json: string, options: Options = {}): Promise<Report> {
  const lab = await openJson(pool, json, options, options.evaluate !== undefined);
  try {
    while ((await lab.advance(options.onProgress ? 1 : Infinity)).stop === null);
    return await lab.report();
  } finally {
    lab.close();
  }
}
