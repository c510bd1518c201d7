// The package in Node.

import { readFileSync } from "node:fs";
import type { Reproduction } from "./reproduce/report.ts";
import { type ReproduceOptions, reproduceWith } from "./reproduce/reproduce.ts";
import { type Api, bind } from "./runner/api.ts";
import { csvOfStudy } from "./study/csv.ts";
import { loadStatistics, loadStatisticsNow } from "./study/statistics.ts";
import type { StudyReport } from "./study/study.ts";
import { pool } from "./worker/node-pool.ts";

export { LabError } from "./api/error.ts";
export { type Experiment, readExperiment } from "./api/experiment.ts";
export { formatLink, parseLink } from "./api/link.ts";
export type * from "./api/types.ts";

export type { Study, StudyOptions, StudyReport } from "./study/study.ts";
export type { ReproduceOptions, Reproduction };

export const { run, open, study }: Api = bind(pool);

/** A study's experiments as CSV. */
export function studyCsv(report: StudyReport): string {
  // A stored report can come before any study has run.
  loadStatisticsNow((file) => readFileSync(new URL(file, import.meta.url)));
  return csvOfStudy(report);
}

/** Recomputes the papers' results. */
export async function reproduce(options?: ReproduceOptions): Promise<Reproduction> {
  await loadStatistics((file) => pool.module(file));
  return reproduceWith({ run, open, study }, pool.size, options);
}
