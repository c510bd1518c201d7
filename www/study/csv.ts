// A study's experiments as CSV.

import type { StudyReport } from "./study.ts";

/** As in the core's CSV files, text that a spreadsheet would take for a formula gets an apostrophe. */
function cell(value: unknown): string {
  if (typeof value === "number" || value === undefined) return String(value ?? "");
  const text = typeof value === "string" ? value : JSON.stringify(value);
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[,;|"'\n\r\t]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** A row for each experiment: its settings, its seed, its measures, any error and the codes of its warnings. */
export function studyCsv({ study, groups, runs }: StudyReport): string {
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
  return `\ufeff${[header, ...rows].map((row) => `${row.map(cell).join(",")}\n`).join("")}`;
}
