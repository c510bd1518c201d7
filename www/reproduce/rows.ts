// Judges a claim, and writes its row.

import { formatLink } from "../api/link.ts";
import type { Judgement } from "../api/reports.ts";
import { judge } from "../study/statistics.ts";
import type { Claim } from "./claims.ts";
import type { Experiment } from "./plan.ts";
import type { Row, RowPart } from "./report.ts";

const ON_STAND_IN = { agrees: "the claim holds", differs: "the claim does not hold", inconclusive: "it is undecided" };

function reasonOf({ notComparable, standIn, note }: Claim, { verdict, reason }: Judgement): string {
  const preface = standIn && `We test it on ${standIn}, where ${ON_STAND_IN[verdict]}.`;
  return [notComparable ?? preface, !notComparable && reason, typeof note === "function" ? note() : note]
    .filter(Boolean)
    .join(" ");
}

export const rowId = (experiment: Experiment, claim: Claim): string => `${experiment.id}-${claim.id}`;

export function rowOf(experiment: Experiment, claim: Claim): Row {
  const judgement = judge(
    claim.parts.map(({ name = "", evidence, above = null, below = null }) => ({
      name,
      sample: evidence.sample(),
      above,
      below,
    })),
  );
  const { verdict, estimates, weakest, seeds_needed } = judgement;
  const parts = claim.parts.map(
    ({ name = "", printed = claim.printed, exact = null }, index): RowPart => ({
      name,
      printed,
      exact,
      ours: estimates[index]?.value ?? null,
      interval: estimates[index]?.interval ?? null,
    }),
  );
  const { name: _, ...numbers } = parts[weakest] as RowPart;
  return {
    id: rowId(experiment, claim),
    lab: experiment.lab,
    experiment: experiment.id,
    claim: claim.claim,
    gist: claim.gist,
    where: claim.where,
    is_ours: claim.isOurs ?? false,
    measure: claim.measure,
    ...numbers,
    parts,
    weakest_part: weakest,
    seeds: estimates[weakest]?.seeds ?? 0,
    verdict: claim.notComparable || claim.standIn ? "not-comparable" : verdict,
    stand_in_verdict: claim.standIn ? verdict : null,
    seeds_needed: claim.notComparable ? null : seeds_needed,
    reason: reasonOf(claim, judgement),
    link: formatLink(claim.spec ?? claim.parts[0]?.evidence.batches[0]?.spec ?? {}),
  };
}
