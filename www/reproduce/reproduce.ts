// Recomputes the papers' results, and sets them beside the printed ones.

import { badSpec, messageOf } from "../api/error.ts";
import { formatLink } from "../api/link.ts";
import type { Tree } from "../api/paths.ts";
import type { Figure, Options, Spec } from "../api/types.ts";
import type { Api } from "../runner/api.ts";
import { checkWorkers, type Job, type QueueProgress, runJobs } from "../study/queue.ts";
import { ACKLEY } from "./ackley.ts";
import { DBN } from "./dbn.ts";
import { DUEL } from "./duel.ts";
import { KRIGING } from "./kriging.ts";
import { NASH } from "./nash.ts";
import { PAPERS, type Paper } from "./papers.ts";
import { withPapersMethod } from "./papers-method.ts";
import type { Batch, Experiment, Finding, Planner, Tools } from "./plan.ts";
import { PLAY } from "./play.ts";
import { SAMPLING } from "./sampling.ts";
import { type Claim, notComparable, type Verdict } from "./verdicts.ts";

const EXPERIMENTS: Experiment[] = [...SAMPLING, ...ACKLEY, ...DUEL, ...KRIGING, ...NASH, ...DBN, ...PLAY];

export const SIZES = {
  quick:
    "Quick: fewer seeds than the papers used, shorter searches, and smaller games where a row says so. Its intervals are wide, so it often cannot show an effect that the full size does.",
  full: "Full: the papers' own sizes, and at least as many seeds.",
};

export interface Row {
  lab: string;
  experiment: string;
  claim: string;
  where: string;
  printed: number | string;
  exact: number | null;
  /** What `ours` measures. */
  measure: string;
  ours: number | null;
  /** 95%, unless the measure is a median with its range. */
  interval: [number, number] | null;
  verdict: Verdict;
  reason: string;
  link: string;
}

export interface Section {
  id: string;
  lab: string;
  title: string;
  /** How many replications are planned. */
  runs: number;
  finished: number;
  /** The message of each replication that failed. */
  failures: string[];
  figures: Figure[];
}

export interface Reproduction {
  size: keyof typeof SIZES;
  about: string;
  seed: number;
  /** `null` while it runs. */
  stop: "done" | "cancelled" | null;
  rows: Row[];
  experiments: Section[];
  papers: Paper[];
}

export interface ReproduceOptions extends Pick<Options, "signal" | "workers"> {
  /** Only this lab's paper. */
  lab?: string;
  /** The first seed. */
  seed?: number;
  full?: boolean;
  /** A cache of finished replications. Those that it already holds are not computed again. */
  kept?: Map<string, unknown>;
  onProgress?(progress: QueueProgress & { report(): Reproduction }): void;
}

function toolsOf(api: Api, signal: AbortSignal | undefined): Tools {
  const options = { signal, workers: 1 };
  return {
    run: (spec) => api.run(withPapersMethod(spec) as Spec, options) as never,
    async using(spec, read) {
      const lab = await api.open(withPapersMethod(spec) as Spec, options);
      try {
        while ((await lab.step()).stop === null);
        return await read(lab);
      } finally {
        lab.close();
      }
    },
  };
}

function rowOf({ lab, id }: Experiment, claim: Claim, isFull: boolean): Row {
  const { judged: own, spec, cause, exact = undefined, ...words } = claim;
  const judged =
    own.isInconclusive && !isFull ? notComparable(own.ours, `${own.reason} The quick size has too few.`) : own;
  const { value, low, high } = judged.ours;
  const isKnown = Number.isFinite(value);
  const reason = [judged.reason, judged.verdict === "differs" && cause].filter(Boolean).join(" ");
  return {
    lab,
    experiment: id,
    ...words,
    exact: exact ?? null,
    ours: isKnown ? value : null,
    interval: Number.isFinite(high - low) ? [low, high] : null,
    verdict: isKnown ? judged.verdict : "not-comparable",
    reason: isKnown ? reason : "Too few experiments succeeded to give a number.",
    link: formatLink(withPapersMethod(spec)),
  };
}

/** A paper's experiment, with the jobs that replicate it and their results. */
class PlannedExperiment {
  readonly jobs: Job[] = [];
  readonly section: Section;
  #rows: Row[] | undefined;
  readonly #experiment: Experiment;
  readonly #isFull: boolean;
  readonly #conclude: () => Finding;

  constructor(experiment: Experiment, tools: Tools, { seed: first = 1, full = false, kept, signal }: ReproduceOptions) {
    const { id, lab, title } = experiment;
    const section: Section = { id, lab, title, runs: 0, finished: 0, failures: [], figures: [] };
    let batches = 0;
    const batch = <T>(
      spec: Tree,
      seeds: [number, number],
      cost: number,
      measure: (spec: never, tools: Tools) => Promise<T>,
    ): Batch<T> => {
      const results = Array.from({ length: seeds[full ? 1 : 0] }, (): T | undefined => undefined);
      const name = `${id} ${batches++}`;
      for (const offset of results.keys()) {
        const seeded = { ...spec, seed: (first + offset) % 2 ** 32 };
        const key = `${name} ${JSON.stringify(seeded)}`;
        const work = async (): Promise<void> => {
          try {
            results[offset] = await measure(seeded as never, tools);
            kept?.set(key, results[offset]);
          } catch (error) {
            if (signal?.aborted) return;
            section.failures.push(`Seed ${seeded.seed}: ${messageOf(error)}`);
          }
          section.finished++;
        };
        section.runs++;
        results[offset] = kept?.get(key) as T | undefined;
        if (results[offset] === undefined) this.jobs.push({ cost, work });
        else section.finished++;
      }
      return {
        spec: { ...spec, seed: first },
        results,
        values: () => results.filter((result) => result !== undefined),
      };
    };
    [this.#experiment, this.section, this.#isFull] = [experiment, section, full];
    this.#conclude = experiment.plan({ isFull: full, batch } as Planner);
    // Long jobs go first, so that no worker is left waiting for one at the end.
    this.jobs.sort((a, b) => b.cost - a.cost);
  }

  /** There are no rows until every replication has finished. */
  rows(): Row[] {
    if (this.#rows || this.section.finished < this.section.runs) return this.#rows ?? [];
    const { claims, figures = [] } = this.#conclude();
    this.section.failures.sort();
    this.section.figures = figures.map((figure) => ({ ...figure, id: `${this.section.id}-${figure.id}` }));
    this.#rows = claims.map((claim) => rowOf(this.#experiment, claim, this.#isFull));
    return this.#rows;
  }
}

function planExperiments(api: Api, options: ReproduceOptions): PlannedExperiment[] {
  const { lab, seed = 1 } = options;
  const labs = PAPERS.map((paper) => paper.lab as string);
  if (lab !== undefined && !labs.includes(lab)) throw badSpec("lab", `expected one of ${labs.join(", ")}`);
  if (!Number.isInteger(seed) || seed < 0 || seed >= 2 ** 32)
    throw badSpec("seed", `expected a whole number from 0 to ${2 ** 32 - 1}`);
  const chosen = EXPERIMENTS.filter((experiment) => (lab ?? experiment.lab) === experiment.lab);
  return chosen.map((experiment) => new PlannedExperiment(experiment, toolsOf(api, options.signal), options));
}

/** About how many seconds it would take with this many workers, on the fast machine of docs/performance.md. */
export function estimate(api: Api, concurrency: number, options: ReproduceOptions): number {
  return (
    planExperiments(api, options)
      .flatMap(({ jobs }) => jobs)
      .reduce((sum, { cost }) => sum + cost, 0) / concurrency
  );
}

/** Stopping it gives the experiments that have finished. */
export async function reproduceWith(
  api: Api,
  concurrency: number,
  options: ReproduceOptions = {},
): Promise<Reproduction> {
  const { seed = 1, full, signal, workers = concurrency, onProgress } = options;
  checkWorkers(workers);
  const [planned, size] = [planExperiments(api, options), full ? ("full" as const) : ("quick" as const)];
  const papers = PAPERS.filter(({ lab }) => planned.some(({ section }) => section.lab === lab));
  const report = (stop: Reproduction["stop"] = null): Reproduction => {
    const rows = planned.flatMap((experiment) => experiment.rows());
    return {
      size,
      about: SIZES[size],
      seed,
      stop,
      rows,
      experiments: planned.map(({ section }) => ({ ...section })),
      papers,
    };
  };
  await runJobs(
    planned.flatMap(({ jobs }) => jobs),
    workers,
    signal,
    (progress) => onProgress?.({ ...progress, report }),
  );
  return report(planned.every(({ section }) => section.finished === section.runs) ? "done" : "cancelled");
}
