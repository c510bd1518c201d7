// Counts the verdicts, and says in a few lines what held.

import { counted } from "../api/format.ts";
import type { Row, Verdict } from "./report.ts";

export function tally(rows: Row[]): string {
  const claims = rows.filter((row) => !row.is_ours);
  const count = (verdict: Verdict): number => claims.filter((row) => row.verdict === verdict).length;
  const ours = rows.length - claims.length;
  return `Of ${counted(claims.length, "claim")}: ${count("agrees")} agreeing, ${count("differs")} differing, ${count("inconclusive")} inconclusive and ${count("not-comparable")} not comparable.${ours > 0 ? ` Not counted: ${counted(ours, "row")} of our own.` : ""}`;
}

const GROUPS: [heading: string, has: (row: Row) => boolean][] = [
  ["What held", ({ verdict }) => verdict === "agrees"],
  ["What did not hold", ({ verdict }) => verdict === "differs"],
  ["Still open", ({ verdict }) => verdict === "inconclusive"],
  ["Holds on our stand-in, which says nothing of the paper's problem", (row) => row.stand_in_verdict === "agrees"],
  ["Does not hold on our stand-in, which does not refute the paper", (row) => row.stand_in_verdict === "differs"],
  ["Still open on our stand-in", (row) => row.stand_in_verdict === "inconclusive"],
  ["Cannot be tested", (row) => row.verdict === "not-comparable" && row.stand_in_verdict === null],
];

/** A line for each kind of verdict among one paper's claims. */
export function whatHeld(rows: Row[]): string[] {
  return GROUPS.flatMap(([heading, has]) => {
    const listed = rows.filter((row) => !row.is_ours && has(row)).map(({ gist, where }) => `${gist} (${where})`);
    return listed.length > 0 ? [`${heading}: ${listed.join("; ")}.`] : [];
  });
}
