// A study: one spec, run for every combination of some settings and for several seeds.

import { badSpec, type Code, LabError, messageOf } from "../api/error.ts";
import { formatLink } from "../api/link.ts";
import { isTree, leaves, patched, type Tree } from "../api/paths.ts";
import type { Options, Spec } from "../api/types.ts";
import { type Spread, spread } from "./numbers.ts";
import { checkWorkers, type Pace, workThrough } from "./queue.ts";

const MOST_RUNS = 10_000;
/** Lists in a report count as measures up to this length. */
const SHORT = 8;
/** About the most points that are kept of a course. */
const POINTS = 100;

export interface Study {
  /** Its seed is the first. */
  spec: Spec;
  /** The values to try, by dotted path. */
  vary?: Record<string, unknown[]>;
  seeds?: number;
}

export interface StudyRun {
  group: number;
  seed: number;
  /** What follows `#` in the address of this run in its lab. */
  link: string;
  /** Every single number in its report, by path. True is 1. */
  measures: Record<string, number>;
  /** Its numbers against evaluations, as pairs. */
  courses: Record<string, [number, number][]>;
  error: { code: Code; message: string } | null;
}

export interface StudyGroup {
  settings: Tree;
  finished: number;
  failed: number;
  measures: Record<string, Spread>;
}

export interface StudyReport {
  study: Required<Study>;
  /** `null` while it runs. */
  stop: "done" | "cancelled" | null;
  total: number;
  failed: number;
  groups: StudyGroup[];
  /** Those that have finished or failed, by group and then by seed. */
  runs: StudyRun[];
}

export interface StudyOptions extends Pick<Options, "files" | "evaluate" | "signal" | "workers"> {
  /** Called after each run. `report` gives the results so far. */
  onProgress?(progress: Pace & { report(): StudyReport }): void;
}

export type Runner = (spec: Tree, options: Options) => Promise<unknown>;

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
  if (total > MOST_RUNS)
    throw new LabError({
      code: "too-large",
      field: "seeds",
      message: `The study has ${total} runs, and the limit is ${MOST_RUNS}`,
    });
  let groups: [string, unknown][][] = [[]];
  for (const [path, values] of lists)
    groups = groups.flatMap((group) => values.map((value): [string, unknown][] => [...group, [path, value]]));
  return [{ spec: spec as Spec, vary: Object.fromEntries(lists), seeds }, groups];
}

/** Nothing here knows a lab: any number is a measure, and any list with `evaluations` in it is a course. */
function collect(value: unknown, path: string, run: StudyRun): void {
  if (typeof value === "number" || typeof value === "boolean") run.measures[path] = Number(value);
  if (typeof value !== "object" || value === null || path === "spec") return;
  if (!Array.isArray(value) || !isTree(value[0]) || !("evaluations" in value[0])) {
    // A long list of numbers is no measure. Nor is a list of rows, whose order means nothing across seeds.
    if (Array.isArray(value) && (value.length > SHORT || Array.isArray(value[0]))) return;
    for (const [key, inner] of Object.entries(value)) collect(inner, path ? `${path}.${key}` : key, run);
    return;
  }
  const kept = (value as Tree[]).filter(
    (_, index) => index % Math.ceil(value.length / POINTS) === 0 || index === value.length - 1,
  );
  for (const key of Object.keys(value[0]).filter((key) => key !== "evaluations")) {
    const known = kept.filter((entry) => ["number", "boolean"].includes(typeof entry[key]));
    if (known.length > 0)
      run.courses[`${path}.${key}`] = known.map((entry) => [Number(entry.evaluations), Number(entry[key])]);
  }
}

function summarised(settings: [string, unknown][], runs: StudyRun[]): StudyGroup {
  const names = new Set(runs.flatMap(({ measures }) => Object.keys(measures)));
  const measures = [...names].map((name) => [name, spread(runs.flatMap((run) => run.measures[name] ?? []))]);
  const failed = runs.filter(({ error }) => error).length;
  return {
    settings: Object.fromEntries(settings),
    finished: runs.length - failed,
    failed,
    measures: Object.fromEntries(measures),
  };
}

/** `lanes` is how many runs go at once, unless the options say. Stopping it gives what has finished. */
export async function runStudy(
  runner: Runner,
  lanes: number,
  given: unknown,
  options: StudyOptions = {},
): Promise<StudyReport> {
  const [study, groups] = checked(given);
  const { onProgress, workers = lanes, ...shared } = options;
  checkWorkers(workers);
  const results: (StudyRun | undefined)[][] = groups.map(() => []);
  const work = (group: number, offset: number) => async (): Promise<void> => {
    const seed = Number(study.spec.seed ?? 1) + offset;
    const spec = patched(study.spec as Tree, [...(groups[group] ?? []), ["seed", seed]]);
    const run: StudyRun = { group, seed, link: formatLink(spec), measures: {}, courses: {}, error: null };
    try {
      collect(await runner(spec, { ...shared, workers: 1 }), "", run);
    } catch (error) {
      if (shared.signal?.aborted) return;
      run.error = { code: error instanceof LabError ? error.code : "internal", message: messageOf(error) };
    }
    (results[group] as StudyRun[])[offset] = run;
  };
  const total = groups.length * study.seeds;
  const report = (stop: StudyReport["stop"] = null): StudyReport => {
    const byGroup = results.map((runs) => runs.filter((run) => run !== undefined));
    const runs = byGroup.flat();
    const summaries = groups.map((settings, group) => summarised(settings, byGroup[group] ?? []));
    return { study, stop, total, failed: runs.filter(({ error }) => error).length, groups: summaries, runs };
  };
  // Seed by seed, so that every group has something to show early on.
  const jobs = Array.from({ length: total }, (_, index) => ({
    cost: 1,
    work: work(index % groups.length, Math.floor(index / groups.length)),
  }));
  await workThrough(jobs, workers, shared.signal, (pace) => onProgress?.({ ...pace, report }));
  return report(report().runs.length < total ? "cancelled" : "done");
}
