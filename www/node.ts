// The package in Node.

import { type ReproduceOptions, type Reproduction, reproduceWith } from "./reproduce/reproduce.ts";
import { type Api, bind } from "./runner/api.ts";
import { pool } from "./worker/node-pool.ts";

export { LabError } from "./api/error.ts";
export { type Experiment, readExperiment } from "./api/experiment.ts";
export { formatLink, parseLink } from "./api/link.ts";
export type * from "./api/types.ts";

export { studyCsv } from "./study/csv.ts";
export type { Study, StudyOptions, StudyReport } from "./study/study.ts";
export type { ReproduceOptions, Reproduction };

export const { run, open, study }: Api = bind(pool);

/** Recomputes the papers' results. */
export function reproduce(options?: ReproduceOptions): Promise<Reproduction> {
  return reproduceWith({ run, open, study }, pool.size, options);
}
