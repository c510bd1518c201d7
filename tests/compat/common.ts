// A program written for the released package, with what both entry points export. It is type-checked, and never run.
// The files of this folder stand for users' code, so a change to the package must not need a change to them.

import {
  type Experiment,
  type Figure,
  formatLink,
  type Lab,
  LabError,
  type LabReports,
  type Options,
  open,
  parseLink,
  type Report,
  type Result,
  readExperiment,
  run,
  type Spec,
  type Stop,
  type Study,
  type StudyOptions,
  type StudyReport,
  study,
  studyCsv,
} from "blackbox-lab";

/** Accepts only values of the given type. */
export declare function use<T>(...values: T[]): void;
/** A spec whose lab is not known until the program runs. */
export declare const anySpec: Spec;

const options: Options = {
  files: { "runs.csv": "x,y\n1,2\n", "runs.xlsx": new Uint8Array() },
  evaluate: async (x: number[], { seed, index }: { seed: number; index: number }) => [x.length, seed, index],
  onProgress: (progress: { step: number; steps: number | null }) => use(progress),
  signal: AbortSignal.timeout(1000),
  workers: 2,
};
use<Options>({}, { evaluate: () => 1 }, { evaluate: () => [1, 2] }, { evaluate: async () => 1 });
// A program may wrap its simulator, and so call it itself.
use<number | number[] | undefined>(await options.evaluate?.([0.5], { seed: 1, index: 0 }));

// The report's type follows the spec's lab, which is `gp` by default.
use<number[]>((await run({})).mean, (await run<"gp">({ lab: "gp" }, options)).sd);
use<number | undefined>((await run({ lab: "optimize", problem: "branin", budget: 20 })).best?.mean);
use<number[][]>((await run({ lab: "kriging-game" })).potential_equilibria);
use<number[] | undefined>((await run({ lab: "nash", problem: { kind: "p1" } })).equilibrium?.costs);
use<number[]>((await run({ lab: "dbn" })).answers[0].probabilities);
use<number | null>((await run({ lab: "fictitious-play" })).gap);
use<Report>(await run(anySpec));
use<Report<"nash">>(await run({ lab: "nash" }));
export function runAnyLab<Name extends keyof LabReports>(spec: Spec & { lab?: Name }): Promise<Report<Name>> {
  return run<Name>(spec);
}
// @ts-expect-error: a wrong choice is refused.
await run({ lab: "nash", criterion: "luck" });
// @ts-expect-error: one lab's report has no fields of another's.
use((await run({ lab: "dbn" })).best);

let lab: Lab = await open(anySpec);
lab = await open({ lab: "optimize" }, options);
use<{ step: number; stop: Stop | null }>(await lab.step());
const rows: number[][] = await lab.ask();
const results: Result[] = rows.map((x) => ({ x, y: [1, null] }));
await lab.tell(results);
const report: Report = await lab.report();
if ("mean" in report) use<number[]>(report.mean);
use<Report<"optimize">>((await (await open({ lab: "optimize" })).report()) as Report<"optimize">);
use<Figure[]>(await lab.figures());
use<string>(await lab.export("data.csv"));
const saved: Experiment = readExperiment(await lab.save());
lab.close();

use<Experiment>(readExperiment(new Uint8Array()), { spec: anySpec, files: {} });
use<Record<string, Uint8Array>>(saved.files);
await run(saved.spec, { files: saved.files });
await run(report.spec);
use<Record<string, unknown>>(parseLink(formatLink(anySpec)));

const plan: Study = { spec: { lab: "optimize" }, vary: { repeats: [1, 2] }, seeds: 5 };
const studyOptions: StudyOptions = {
  files: options.files,
  evaluate: options.evaluate,
  signal: options.signal,
  workers: options.workers,
  onProgress(progress) {
    use<number>(progress.done, progress.total, progress.seconds_left);
    use<StudyReport>(progress.report());
  },
};
const studied: StudyReport = await study(plan, studyOptions);
use<string>(studyCsv(await study({ spec: anySpec })));
use<{ spec: Spec; vary: Record<string, unknown[]>; seeds: number }>(studied.study);
use<"done" | "cancelled" | null>(studied.stop);
use<number>(studied.total, studied.failed);
for (const { settings, finished, failed, measures } of studied.groups) {
  const { count, min, lower_quartile, median, upper_quartile, max } = measures.evaluations;
  use<Record<string, unknown>>(settings);
  use<number>(finished, failed, count, min, lower_quartile, median, upper_quartile, max);
}
for (const { group, seed, link, measures, courses, error } of studied.runs) {
  use<number>(group, seed, measures.evaluations);
  use<[number, number][]>(courses.regret);
  use<string | undefined>(link, error?.code, error?.message);
}

const error = new LabError({ code: "bad-spec", message: "", field: "seed", line: 1, character: 1, missing: "a.csv" });
use<Error>(error, new LabError({ code: "internal", message: "" }));
use<LabError["code"]>("bad-file", "too-large", "impossible-evidence", "numerical", "cancelled");
use<string | undefined>(error.code, error.field, error.missing);
use<number | undefined>(error.line, error.character);
use<Report | undefined>(error.report);
