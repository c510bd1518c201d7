// The package in a page. Importing it defines <blackbox-lab>.

import { BlackboxLab } from "./element/element.ts";
import { BlackboxFigures } from "./element/figures-element.ts";
import { type Api, bind } from "./runner/api.ts";
import { csvOfStudy } from "./study/csv.ts";
import { loadStatisticsNow } from "./study/statistics.ts";
import type { StudyReport } from "./study/study.ts";
import { pool } from "./worker/browser-pool.ts";
import { fetchWasmNow } from "./worker/fetch-wasm.ts";

export { LabError } from "./api/error.ts";
export { type Experiment, readExperiment } from "./api/experiment.ts";
export { formatLink, parseLink } from "./api/link.ts";
export type * from "./api/types.ts";
export { catalogue, figureSvg, kindOf, settingsOf } from "./element/core.ts";
export type { Study, StudyOptions, StudyReport } from "./study/study.ts";
export { BlackboxLab };

export const { run, open, study }: Api = bind(pool);

/** A study's experiments as CSV. */
export function studyCsv(report: StudyReport): string {
  // A stored report can come before any study has run.
  loadStatisticsNow(fetchWasmNow);
  return csvOfStudy(report);
}

/** The largest number of workers that run at once. */
export const workers: number = pool.size;

if (!customElements.get("blackbox-figures")) customElements.define("blackbox-figures", BlackboxFigures);
if (!customElements.get("blackbox-lab")) customElements.define("blackbox-lab", BlackboxLab);
