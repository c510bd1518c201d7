// A study's experiments as CSV.

import { csv } from "./statistics.ts";
import type { StudyReport } from "./study.ts";

function cell(value: unknown): number | string | undefined {
  return typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value);
}

/** A row for each experiment: its settings, its seed, its measures, any error and the codes of its warnings. */
export function csvOfStudy({ study, groups, runs }: StudyReport): string {
  const paths = Object.keys(study.vary);
  const names = [...new Set(runs.flatMap(({ measures }) => Object.keys(measures)))];
  // A stored report of an earlier release has no warnings.
  const rows = runs.map(({ group, seed, measures, error, warnings = [] }) => [
    ...paths.map((path) => groups[group]?.settings[path]),
    seed,
    ...names.map((name) => measures[name]),
    error?.message,
    [...new Set(warnings.map(({ code }) => code))].join(" "),
  ]);
  const header = [
    ...paths,
    "seed",
    ...names.map((name) => (paths.includes(name) ? `report.${name}` : name)),
    "error",
    "warnings",
  ];
  return csv(
    header,
    rows.map((row) => row.map(cell)),
  );
}
