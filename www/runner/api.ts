// The functions that both entry points export, bound to a pool of workers.

import { toJson } from "../api/json.ts";
import type { ConceptSpec, Lab, LabReports, Options, Report, ReportOfConcept, Spec } from "../api/types.ts";
import { loadStatistics } from "../study/statistics.ts";
import { runStudy, type Study, type StudyOptions, type StudyReport } from "../study/study.ts";
import type { Pool } from "../worker/pool.ts";
import { openJson, runJson } from "./lab.ts";

export interface Api {
  /** Works out a concept. */
  run(spec: ConceptSpec, options?: Options): Promise<ReportOfConcept>;
  /** Runs a spec until it stops. */
  run<Name extends keyof LabReports = "gp">(spec: Spec & { lab?: Name }, options?: Options): Promise<Report<Name>>;
  /**
   * Opens a spec at step 0, or a saved experiment where it was left, for the caller to drive. Close it when done.
   * If the type of `lab` is unknown, so is the report's.
   */
  open<Name extends keyof LabReports = keyof LabReports>(
    spec: Spec & { lab?: Name | null },
    options?: Options,
  ): Promise<Lab<Name>>;
  /** Runs a spec for every combination of some settings, over several seeds. */
  study(study: Study, options?: StudyOptions): Promise<StudyReport>;
}

/** The casts hold because the core gives the report of the lab that the spec names. */
export function bind(pool: Pool): Api {
  return {
    run: async (spec: Spec | ConceptSpec, options?: Options) => (await runJson(pool, toJson(spec), options)) as never,
    open: async (spec, options) => (await openJson(pool, toJson(spec), options, true)) as never,
    async study(study, options) {
      const given = JSON.parse(toJson(study, "study"));
      await loadStatistics((file) => pool.module(file));
      return runStudy((spec, own) => runJson(pool, toJson(spec), own), pool.size, given, options);
    },
  };
}
