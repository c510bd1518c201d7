// Recomputes the papers' results, and sets them beside the printed ones.

import { badSpec } from "../api/error.ts";
import { isTree } from "../api/paths.ts";
import type { Options, Spec } from "../api/types.ts";
import type { Api } from "../runner/api.ts";
import { checkWorkers, type QueueProgress, runJobs } from "../study/queue.ts";
import type { Tools } from "./batch.ts";
import { EXPERIMENTS } from "./experiments/all.ts";
import { PAPERS } from "./papers.ts";
import { PlannedExperiment } from "./planned.ts";
import { RELEASE } from "./release.ts";
import type { Reproduction } from "./report.ts";
import { whatHeld } from "./summary.ts";

export const MAX_SEEDS = 5000;

export const SIZES = {
  quick:
    "The quick size has few seeds, and smaller problems where a row says so. It leaves many claims open that the full size decides.",
  full: "The full size has the papers' own problems, and at least as many seeds as they used.",
};

export interface ReproduceOptions extends Pick<Options, "signal" | "workers"> {
  /** Only this lab's paper. */
  lab?: string;
  /** The first seed. */
  seed?: number;
  full?: boolean;
  /** The seeds in all for some rows, by their ids, in place of the fewer that the size gives them. */
  more?: Record<string, number>;
  /** A cache of finished replications. Those that it already holds are not computed again. */
  kept?: Map<string, unknown>;
  onProgress?(progress: QueueProgress & { report(): Reproduction }): void;
}

function toolsOf(api: Api, signal: AbortSignal | undefined): Tools {
  const options = { signal, workers: 1 };
  return {
    run: (spec) => api.run(spec as Spec, options) as never,
    async using(spec, read) {
      const lab = await api.open(spec as Spec, options);
      try {
        while ((await lab.step()).stop === null);
        return await read(lab as never);
      } finally {
        lab.close();
      }
    },
  };
}

function planExperiments({ lab, seed = 1, full = false, more = {}, kept }: ReproduceOptions): PlannedExperiment[] {
  const labs = PAPERS.map((paper) => paper.lab as string);
  if (lab !== undefined && !labs.includes(lab)) throw badSpec("lab", `expected one of ${labs.join(", ")}`);
  if (!Number.isInteger(seed) || seed < 0 || seed >= 2 ** 32)
    throw badSpec("seed", `expected a whole number from 0 to ${2 ** 32 - 1}`);
  if (!isTree(more)) throw badSpec("more", 'expected counts of seeds by row, such as {"ackley-regret": 400}');
  for (const [id, seeds] of Object.entries(more))
    if (!Number.isInteger(seeds) || seeds < 1 || seeds > MAX_SEEDS)
      throw badSpec(`more.${id}`, `expected a whole number of seeds from 1 to ${MAX_SEEDS}`);
  const chosen = EXPERIMENTS.filter((experiment) => (lab ?? experiment.lab) === experiment.lab);
  const planned = chosen.map((experiment) => new PlannedExperiment(experiment, { seed, full, more, kept }));
  const ids = planned.flatMap(({ rowIds }) => rowIds);
  const unknown = Object.keys(more).find((id) => !ids.includes(id));
  if (unknown !== undefined) throw badSpec(`more.${unknown}`, `there is no such row. The rows are ${ids.join(", ")}`);
  return planned;
}

function commandOf({ lab, seed = 1, full, more = {} }: ReproduceOptions): string {
  const further = Object.entries(more).map(([id, seeds]) => `--more ${id}=${seeds}`);
  return ["blackbox-lab reproduce", lab && `--lab ${lab}`, `--seed ${seed}`, full && "--full", ...further]
    .filter(Boolean)
    .join(" ");
}

function reportOf(planned: PlannedExperiment[], options: ReproduceOptions, isRunning: boolean): Reproduction {
  const [size, seed] = [options.full ? ("full" as const) : ("quick" as const), options.seed ?? 1];
  const reports = planned.map((experiment) => experiment.report());
  const [rows, experiments] = [reports.flatMap((own) => own.rows), reports.map((own) => own.section)];
  const further = Object.entries(options.more ?? {})
    .map(([id, seeds]) => `, ${seeds} seeds for ${id}`)
    .join("");
  const ending = experiments.every(({ finished, runs }) => finished === runs) ? "done" : "cancelled";
  return {
    size,
    about: SIZES[size],
    seed,
    release: RELEASE,
    command: commandOf(options),
    citation: `The Blackbox Lab contributors. Blackbox Lab, version ${RELEASE}: reproduction report, ${size} size, first seed ${seed}${further}.`,
    stop: isRunning ? null : ending,
    rows,
    experiments,
    papers: PAPERS.filter(({ lab }) => experiments.some((section) => section.lab === lab)).map((paper) => ({
      ...paper,
      summary: whatHeld(rows.filter(({ lab }) => lab === paper.lab)),
    })),
  };
}

/** About how many seconds the replications that are not kept would take, on the machine of docs/performance.md. */
export function secondsNeeded(concurrency: number, options: ReproduceOptions): number {
  return planExperiments(options).reduce((sum, { seconds }) => sum + seconds, 0) / concurrency;
}

/** The report of the kept replications alone. The statistics must have loaded. */
export function keptReproduction(options: ReproduceOptions): Reproduction {
  return reportOf(planExperiments(options), options, false);
}

/** The statistics must have loaded. Stopping it gives the experiments that have finished. With `only`, no other experiment is run. */
export async function reproduceWith(
  api: Api,
  concurrency: number,
  options: ReproduceOptions = {},
  only?: string,
): Promise<Reproduction> {
  const { signal, workers = concurrency, onProgress } = options;
  checkWorkers(workers);
  const planned = planExperiments(options);
  const jobs = planned
    .filter(({ id }) => id === (only ?? id))
    .flatMap((experiment) => experiment.jobs(toolsOf(api, signal), signal));
  const report = (): Reproduction => reportOf(planned, options, true);
  await runJobs(jobs, workers, signal, (progress) => onProgress?.({ ...progress, report }));
  return reportOf(planned, options, false);
}
