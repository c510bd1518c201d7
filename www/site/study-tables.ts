// The tables and lists of the Compare page.

import { capitalised, formatNumber } from "../api/format.ts";
import { make } from "../element/dom.ts";
import { compareGroups, type Naming } from "../study/comparison.ts";
import { groupName, variedSettings } from "../study/figures.ts";
import { summarise } from "../study/statistics.ts";
import type { StudyReport } from "../study/study.ts";
import { summariseWarnings } from "../study/warnings.ts";

/** How many failed experiments are listed. */
const MAX_LISTED_FAILURES = 10;

const range = (low: number, high: number): string => `${formatNumber(low)} to ${formatNumber(high)}`;

function line(tag: "td" | "th", cells: string[]): HTMLElement {
  return make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
}

export function groupsTable(report: StudyReport, measure: string, naming: Naming): HTMLElement {
  const codes = Object.keys(report.warnings);
  const values = (index: number): number[] =>
    report.runs.flatMap(({ group, measures }) => (group === index ? (measures[measure] ?? []) : []));
  const rows = report.groups.map((group, index) => {
    const own = group.measures[measure];
    const numbers = own
      ? [
          formatNumber(summarise(values(index)).mean),
          formatNumber(own.median),
          range(own.lower_quartile, own.upper_quartile),
        ]
      : ["", "", ""];
    const counts = [own?.count ?? 0, group.failed, ...codes.map((code) => group.warnings[code] ?? 0)];
    return line("td", [groupName(group, naming), ...numbers, ...counts.map(String)]);
  });
  const columns = [
    variedSettings(report, naming) || "Group",
    "Mean",
    "Median",
    "Quartiles",
    "Experiments",
    "Failed",
    ...codes,
  ];
  const table = make("table", { class: "groups" }, line("th", columns), ...rows);
  return make("div", { class: "scroller", role: "group", "aria-label": "Results by group", tabindex: "0" }, table);
}

export function differences(report: StudyReport, measure: string, naming: Naming): HTMLElement[] {
  const { label, caveat, method, pairs } = compareGroups(report, measure, naming);
  if (pairs.length === 0) return [];
  const items = pairs.map(({ groups, difference: { value, interval }, sentence, is_more_than_noise }) => {
    const names = groups.flatMap((index) => report.groups[index] ?? []).map((group) => groupName(group, naming));
    const number = `${value === null ? "no value" : formatNumber(value)}${interval ? ` (${range(...interval)})` : ""}`;
    return make(
      "li",
      {},
      make("span", {}, names.join(" against ")),
      make(is_more_than_noise ? "b" : "span", {}, number),
      make("span", {}, sentence),
    );
  });
  return [
    make("h2", {}, "Is it more than noise?"),
    make("p", { class: "lede" }, `${capitalised(label)}. ${method}`),
    ...(caveat ? [make("p", { class: "warnings" }, caveat)] : []),
    make("ul", { class: "differences" }, ...items),
  ];
}

export function warningItems(report: StudyReport): HTMLElement[] {
  return summariseWarnings(report).map(({ code, message }) =>
    make("li", {}, make("b", {}, `Warning (${code}):`), " ", message),
  );
}

export function failureList({ runs, groups }: StudyReport, naming: Naming): HTMLElement {
  const item = ({ group, seed, link, error }: StudyReport["runs"][number]): HTMLElement =>
    make(
      "li",
      {},
      make("a", { href: `#${link}` }, `${groups[group] ? groupName(groups[group], naming) : ""}, seed ${seed}`),
      ` failed: ${error?.message}`,
    );
  const failed = runs.filter(({ error }) => error).slice(0, MAX_LISTED_FAILURES);
  return make("ul", { class: "failed" }, ...failed.map(item));
}
