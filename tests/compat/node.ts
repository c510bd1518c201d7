// The released program's use of what only the Node entry point exports.

import { type Figure, type ReproduceOptions, type Reproduction, reproduce } from "blackbox-lab";
import { use } from "./common.js";

const options: ReproduceOptions = {
  lab: "nash",
  seed: 1,
  full: false,
  kept: new Map<string, unknown>(),
  signal: AbortSignal.timeout(1000),
  workers: 2,
  onProgress(progress) {
    use<number>(progress.done, progress.total, progress.seconds_left);
    use<Reproduction>(progress.report());
  },
};
use<Reproduction>(await reproduce());

const { size, about, seed, stop, rows, experiments, papers } = await reproduce(options);
use<["quick" | "full", string, number, "done" | "cancelled" | null]>([size, about, seed, stop]);
use<Reproduction["rows"][number]["verdict"]>("agrees", "differs", "not-comparable");
for (const row of rows) {
  use<string>(row.lab, row.experiment, row.claim, row.where, row.measure, row.verdict, row.reason, row.link);
  use<number | string>(row.printed);
  use<number | null>(row.exact, row.ours);
  use<[number, number] | null>(row.interval);
}
for (const experiment of experiments) {
  use<string>(experiment.id, experiment.lab, experiment.title, ...experiment.failures);
  use<number>(experiment.runs, experiment.finished);
  use<Figure[]>(experiment.figures);
}
for (const paper of papers) {
  use<string>(paper.lab, paper.topic, paper.citation);
  use<{ where: string; correction: string; reason: string }[]>(paper.misprints);
}
