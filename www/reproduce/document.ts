// The words and tables of a reproduction, as a tree that becomes either a page or an HTML file.

import { counted, formatNumber } from "../api/format.ts";
import type { Paper } from "./papers.ts";
import type { Table } from "./plan.ts";
import type { Reproduction, Row, RowPart, Section } from "./report.ts";

/** A tag, its attributes and its children. Text is always text. */
export type Markup = string | [tag: string, attributes: Record<string, string>, ...children: Markup[]];

const VERDICTS = {
  agrees: "✓ agrees",
  differs: "✗ differs",
  inconclusive: "? inconclusive",
  "not-comparable": "○ not comparable",
};
const COLUMNS = ["Claim", "Printed", "Ours", "Verdict"];

export const TITLE = "Five papers, reproduced by Blackbox Lab";

export const RULES: string[] = [
  "Each claim says where some quantity lies: on one side of a bound, or within a stated margin of a printed value. It agrees if our whole 95% interval lies there, and differs if our whole interval lies elsewhere. Otherwise it is inconclusive, and the row gives the seeds that would decide it four times in five. A verdict takes at least 6 seeds, or 20 if it rests on a mean.",
  "A claim of several parts, such as a table, counts once. It agrees only if every part does, and its intervals are widened so that they hold together.",
  "A claim is tested by the paper's own method, but for the misprints that are listed under it. Our improvements have rows of their own, which are not counted. A claim is not comparable if it rests on a simulator, a baseline or a way of counting that we lack.",
];

export const cellOf = (value: number | string | null): string =>
  typeof value === "number" ? formatNumber(value) : (value ?? "");

/** A row with many printed values shows only its weakest part, since a table under it has them all. */
const isTable = ({ parts }: Row): boolean => new Set(parts.map(({ printed }) => printed)).size > 4;

/** An end that rounds to a round number, as a bound is, gets the digits that say on which side it lies. */
function endOf(end: number): string {
  return formatNumber(end, formatNumber(end) === formatNumber(end, 1) ? 5 : 3);
}

/** Our numbers, a line for each part that is shown. */
export function oursOf(row: Row): string[] {
  const weakest = row.parts.slice(row.weakest_part, row.weakest_part + 1);
  const line = ({ name, ours, interval, exact }: RowPart): string =>
    [
      name && `${name}:`,
      cellOf(ours) || "no value",
      interval && `(${interval.map(endOf).join(" to ")})`,
      exact !== null && `against an exact ${formatNumber(exact)}`,
    ]
      .filter(Boolean)
      .join(" ");
  return (isTable(row) ? weakest : row.parts).map(line);
}

export function printedOf(row: Row): string {
  return isTable(row) ? cellOf(row.printed) : [...new Set(row.parts.map(({ printed }) => cellOf(printed)))].join("; ");
}

export const measureOf = ({ measure, seeds }: Row): string => `${measure}; ${counted(seeds, "seed")}`;
export const placeOf = ({ where, is_ours }: Row): string => (is_ours ? `Our own row, beside ${where}` : where);

/** What a reader needs in order to repeat the report, and to cite it. */
export function provenance({ release, size, seed, command, citation, stop }: Reproduction): [string, string][] {
  return [
    ["Release", release],
    ["Size", stop === "done" ? size : `${size}, unfinished`],
    ["First seed", String(seed)],
    ["Command", command],
    ["Cite as", `${citation} Please cite each paper too.`],
  ];
}

export function failuresOf({ failures }: Section): string[] {
  return failures.length > 0 ? [`Replications that failed, and give no value: ${failures.length}. ${failures[0]}`] : [];
}

const heading = (names: string[]): Markup => [
  "thead",
  {},
  ["tr", {}, ...names.map((name): Markup => ["th", { scope: "col" }, name])],
];

function paperTable({ title, caption, columns, rows }: Table): Markup {
  const line = (cells: Table["rows"][number]): Markup => [
    "tr",
    {},
    ...cells.map((cell): Markup => ["td", {}, cellOf(cell)]),
  ];
  return [
    "div",
    { class: "paper-table" },
    ["h4", {}, title],
    ["p", { class: "lede" }, caption],
    [
      "div",
      { role: "group", "aria-label": title, tabindex: "0" },
      ["table", {}, heading(columns), ["tbody", {}, ...rows.map(line)]],
    ],
  ];
}

/** An experiment's method, rows and tables. `linkOf` gives the attributes of a claim's link. */
export function findings(section: Section, rows: Row[], linkOf: (row: Row) => Record<string, string>): Markup[] {
  const small = (text: string): Markup => ["small", {}, text];
  const line = (row: Row): Markup => {
    const cells: Markup[][] = [
      [["a", linkOf(row), row.claim], small(placeOf(row))],
      [printedOf(row)],
      [...oursOf(row).map((text): Markup => ["span", {}, text]), small(measureOf(row))],
      [["b", { class: row.verdict }, VERDICTS[row.verdict]], small(row.reason)],
    ];
    return [
      "tr",
      { "data-row": row.id, ...(row.is_ours && { class: "ours" }) },
      ...cells.map((parts, index): Markup => ["td", { "data-column": COLUMNS[index] as string }, ...parts]),
    ];
  };
  return [
    ["p", { class: "lede" }, section.method],
    ["table", { class: "rows" }, heading(COLUMNS), ["tbody", {}, ...rows.map(line)]],
    ...failuresOf(section).map((text): Markup => ["p", { class: "failed" }, text]),
    ...section.tables.map(paperTable),
  ];
}

export function paperHeading({ topic, citation, doi }: Paper): Markup[] {
  const link: Markup[] = doi ? [" ", ["a", { href: `https://doi.org/${doi}` }, `doi:${doi}`]] : [];
  return [
    ["h2", {}, topic],
    ["p", { class: "lede" }, citation, ...link],
  ];
}

/** Each line of a summary starts with a heading and a colon. */
export function summaryList(summary: string[]): Markup {
  const item = (line: string): Markup => {
    const end = line.indexOf(":") + 1;
    return ["li", {}, ["b", {}, line.slice(0, end)], line.slice(end)];
  };
  return ["ul", { class: "held" }, ...summary.map(item)];
}

export function misprintList({ misprints }: Paper): Markup[] {
  const item = ({ where, correction, reason }: Paper["misprints"][number]): Markup => [
    "li",
    {},
    ["b", {}, `${where}. `],
    `${correction} ${reason}`,
  ];
  return [
    ["h3", {}, "Misprints that we corrected"],
    ["ul", { class: "misprints" }, ...misprints.map(item)],
  ];
}
