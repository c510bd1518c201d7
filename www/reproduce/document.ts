// The words and tables of a reproduction, as a tree that becomes either a page or an HTML file.

import { formatNumber } from "../api/format.ts";
import type { Paper } from "./papers.ts";
import type { Reproduction, Row, Section } from "./reproduce.ts";

/** A tag, its attributes and its children. Text is always text. */
export type Markup = string | [tag: string, attributes: Record<string, string>, ...children: Markup[]];

const VERDICTS = { agrees: "✓ agrees", differs: "✗ differs", "not-comparable": "○ not comparable" };
const COLUMNS = ["Claim", "Printed", "Exact", "Ours", "Verdict"];

export const RULES =
  "A printed number agrees if our 95% interval comes within that number's own sampling error, and a printed range if it holds our median. A claim of more or less agrees only if our whole interval lies on its side. A row is not comparable if it rests on a stand-in simulator, another way of counting, or a baseline that we lack, or if the quick size is too small to tell.";

const cellOf = (value: number | string | null): string =>
  typeof value === "number" ? formatNumber(value) : (value ?? "");

export function oursOf({ ours, interval }: Row): string {
  return `${cellOf(ours)}${interval ? ` (${interval.map((end) => formatNumber(end)).join(" to ")})` : ""}`;
}

export function tally({ rows }: Reproduction): string {
  const count = (verdict: Row["verdict"]): number => rows.filter((row) => row.verdict === verdict).length;
  return `Of ${rows.length} rows: ${count("agrees")} agreeing, ${count("differs")} differing and ${count("not-comparable")} not comparable.`;
}

/** `site` goes in front of each link's `#`. */
export function rowsTable(rows: Row[], { failures }: Section, site: string): Markup[] {
  const small = (text: string): Markup => ["small", {}, text];
  const line = (row: Row): Markup => {
    const cells: Markup[][] = [
      [["a", { href: `${site}#${row.link}` }, row.claim], small(row.where)],
      [cellOf(row.printed)],
      [cellOf(row.exact)],
      [oursOf(row), small(row.measure)],
      [["b", { class: row.verdict }, VERDICTS[row.verdict]], small(row.reason)],
    ];
    return [
      "tr",
      {},
      ...cells.map(
        (parts, index): Markup => [
          "td",
          { "data-column": COLUMNS[index] as string },
          ...parts.filter((part) => part !== ""),
        ],
      ),
    ];
  };
  const heading: Markup = ["tr", {}, ...COLUMNS.map((name): Markup => ["th", { scope: "col" }, name])];
  const failed: Markup[] =
    failures.length > 0
      ? [["p", { class: "failed" }, `Experiments that failed, and are left out: ${failures.length}. ${failures[0]}`]]
      : [];
  return [["table", { class: "rows" }, ["thead", {}, heading], ["tbody", {}, ...rows.map(line)]], ...failed];
}

export function paperHeading({ topic, citation }: Paper): Markup[] {
  return [
    ["h2", {}, topic],
    ["p", { class: "lede" }, citation],
  ];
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
