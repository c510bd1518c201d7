// A study: one spec, run for every combination of some settings and for several seeds.

import { badSpec, type Code, LabError, messageOf } from "../api/error.ts";
import { formatLink } from "../api/link.ts";
import { isTree, leaves, patched, type Tree } from "../api/paths.ts";
import type { Summary } from "../api/reports.ts";
import type { Options, Report, Spec, Warning } from "../api/types.ts";
import { compareGroups, type StudyComparison } from "./comparison.ts";
import { inOrder } from "./measures.ts";
import { checkWorkers, type QueueProgress, runJobs } from "./queue.ts";
import { summariseEach } from "./statistics.ts";
import { countWarnings } from "./warnings.ts";

const MAX_EXPERIMENTS = 10_000;
/** Lists in a report count as measures up to this length. */
const MAX_MEASURE_LIST = 8;
/** A course is a number against evaluations. A longer one is thinned to about this many points. */
const MAX_COURSE_POINTS = 100;

export interface Study {
  /** The seeds count up from its own. */
  spec: Spec;
  /** The values to try, by dotted path. */
  vary?: Record<string, unknown[]>;
  seeds?: number;
}

/** One experiment of a study: one combination of settings with one seed. */
export interface StudyExperiment {
  group: number;
  seed: number;
  /** What follows `#` in the address of this experiment in its lab. */
  link: string;
  /** Every single number in its report, by path. True is 1. */
  measures: Record<string, number>;
  /** Its numbers against evaluations, as pairs. */
  courses: Record<string, [number, number][]>;
  warnings: Warning[];
  error: { code: Code; message: string } | null;
}

export interface StudyGroup {
  settings: Tree;
  finished: number;
  failed: number;
  /** How many of the experiments had each warning, by its code. */
  warnings: Record<string, number>;
  measures: Record<string, Omit<Summary, "mean" | "sd">>;
}

export interface StudyReport {
  study: Required<Study>;
  /** `null` while it runs. */
  stop: "done" | "cancelled" | null;
  total: number;
  failed: number;
  /** How many of the experiments had each warning, by its code. */
  warnings: Record<string, number>;
  groups: StudyGroup[];
  /** The paired differences between the groups in one measure. It is `null` if no experiment has that measure. */
  comparison: StudyComparison | null;
  /** The experiments that have finished or failed, by group and then by seed. */
  runs: StudyExperiment[];
}

export interface StudyOptions extends Pick<Options, "files" | "evaluate" | "concurrency" | "signal" | "workers"> {
  /** The path of the measure in which the groups are compared. The default is the lab's main one. */
  measure?: string;
  /** Called after each experiment. `report` gives the results so far. */
  onProgress?(progress: QueueProgress & { report(): StudyReport }): void;
}

export type Runner = (spec: Tree, options: Options) => Promise<Report>;

/** The study with its defaults, and the settings of each group. */
function checked(study: unknown): [Required<Study>, [string, unknown][][]] {
  if (!isTree(study)) throw badSpec("study", 'expected an object, such as {"spec": {"lab": "gp"}, "seeds": 5}');
  const { spec, vary = {}, seeds = 10, ...others } = study;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw badSpec(unknown.slice(0, 60), "there is no such field. A study has spec, vary and seeds");
  if (!isTree(spec)) throw badSpec("spec", 'expected an object, such as {"lab": "gp"}');
  if (!isTree(vary)) throw badSpec("vary", 'expected lists of values by path, such as {"repeats": [1, 3]}');
  if (typeof seeds !== "number" || !Number.isInteger(seeds) || seeds < 1)
    throw badSpec("seeds", "expected a whole number of at least 1");
  if (!Number.isInteger(spec.seed ?? 1)) throw badSpec("spec.seed", "expected a whole number");
  const lists = leaves(vary).map(([path, values]): [string, unknown[]] => {
    if (path === "seed") throw badSpec("vary.seed", "use seeds, and the spec's seed for the first");
    if (!Array.isArray(values) || values.length === 0)
      throw badSpec(`vary.${path}`, "expected a list of at least one value");
    return [path, values];
  });
  const total = lists.reduce((count, [, values]) => count * values.length, seeds);
  if (total > MAX_EXPERIMENTS)
    throw new LabError({
      code: "too-large",
      field: "seeds",
      message: `The study has ${total} experiments, and the limit is ${MAX_EXPERIMENTS}`,
    });
  let groups: [string, unknown][][] = [[]];
  for (const [path, values] of lists)
    groups = groups.flatMap((group) => values.map((value): [string, unknown][] => [...group, [path, value]]));
  return [{ spec: spec as Spec, vary: Object.fromEntries(lists), seeds }, groups];
}

/** Nothing here knows a lab: any number is a measure, and any list with `evaluations` in it is a course. */
function collect(value: unknown, path: string, experiment: StudyExperiment): void {
  if (typeof value === "number" || typeof value === "boolean") experiment.measures[path] = Number(value);
  if (typeof value !== "object" || value === null || path === "spec") return;
  if (!Array.isArray(value) || !isTree(value[0]) || !("evaluations" in value[0])) {
    // A long list of numbers is no measure. Nor is a list of rows, whose order means nothing across seeds.
    if (Array.isArray(value) && (value.length > MAX_MEASURE_LIST || Array.isArray(value[0]))) return;
    for (const [key, inner] of Object.entries(value)) collect(inner, path ? `${path}.${key}` : key, experiment);
    return;
  }
  const kept = (value as Tree[]).filter(
    (_, index) => index % Math.ceil(value.length / MAX_COURSE_POINTS) === 0 || index === value.length - 1,
  );
  for (const key of Object.keys(value[0]).filter((key) => key !== "evaluations")) {
    const known = kept.filter((entry) => ["number", "boolean"].includes(typeof entry[key]));
    if (known.length > 0)
      experiment.courses[`${path}.${key}`] = known.map((entry) => [Number(entry.evaluations), Number(entry[key])]);
  }
}

function summarised(settings: [string, unknown][], runs: StudyExperiment[]): StudyGroup {
  const names = [...new Set(runs.flatMap(({ measures }) => Object.keys(measures)))];
  const measures = summariseEach(names.map((name) => runs.flatMap(({ measures }) => measures[name] ?? []))).map(
    ({ mean: _mean, sd: _sd, ...fiveNumbers }, index) => [names[index], fiveNumbers],
  );
  const failed = runs.filter(({ error }) => error).length;
  return {
    settings: Object.fromEntries(settings),
    finished: runs.length - failed,
    failed,
    warnings: countWarnings(runs),
    measures: Object.fromEntries(measures),
  };
}

/** The path of every measure, the main ones first. */
export function measuresOf({ groups }: Pick<StudyReport, "groups">): string[] {
  return inOrder([...new Set(groups.flatMap(({ measures }) => Object.keys(measures)))]);
}

/** The statistics must have loaded. `concurrency` is how many experiments run at once, unless the options say. Stopping it gives what has finished. */
export async function runStudy(
  runner: Runner,
  concurrency: number,
  given: unknown,
  options: StudyOptions = {},
): Promise<StudyReport> {
  const [study, groups] = checked(given);
  const { onProgress, workers = concurrency, measure, ...shared } = options;
  checkWorkers(workers);
  const results: (StudyExperiment | undefined)[][] = groups.map(() => []);
  const work = (group: number, offset: number) => async (): Promise<void> => {
    const seed = Number(study.spec.seed ?? 1) + offset;
    const spec = patched(study.spec as Tree, [...(groups[group] ?? []), ["seed", seed]]);
    const experiment: StudyExperiment = {
      group,
      seed,
      link: formatLink(spec),
      measures: {},
      courses: {},
      warnings: [],
      error: null,
    };
    try {
      const report = await runner(spec, { ...shared, workers: 1 });
      collect(report, "", experiment);
      experiment.warnings = report.warnings;
    } catch (error) {
      if (shared.signal?.aborted) return;
      experiment.error = { code: error instanceof LabError ? error.code : "internal", message: messageOf(error) };
    }
    (results[group] as StudyExperiment[])[offset] = experiment;
  };
  const total = groups.length * study.seeds;
  const report = (stop: StudyReport["stop"] = null): StudyReport => {
    const byGroup = results.map((runs) => runs.filter((experiment) => experiment !== undefined));
    const runs = byGroup.flat();
    const summaries = groups.map((settings, group) => summarised(settings, byGroup[group] ?? []));
    const failed = runs.filter(({ error }) => error).length;
    const compared = measuresOf({ groups: summaries }).find((path) => path === (measure ?? path));
    const comparison = compared === undefined ? null : compareGroups({ groups: summaries, runs }, compared);
    return { study, stop, total, failed, warnings: countWarnings(runs), groups: summaries, comparison, runs };
  };
  // Seed by seed, so that every group has something to show early on.
  const jobs = Array.from({ length: total }, (_, index) => ({
    cost: 1,
    work: work(index % groups.length, Math.floor(index / groups.length)),
  }));
  await runJobs(jobs, workers, shared.signal, (progress) => onProgress?.({ ...progress, report }));
  return report(results.flat().length < total ? "cancelled" : "done");
}
