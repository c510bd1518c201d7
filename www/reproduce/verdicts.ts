// The rules by which a result agrees with a paper. Each gives a verdict, and says why.

import { formatNumber } from "../api/format.ts";
import type { Tree } from "../api/paths.ts";
import { type Estimate, meanEstimate, quantile } from "../study/statistics.ts";

export type Verdict = "agrees" | "differs" | "not-comparable";

export interface Judgement {
  ours: Estimate;
  verdict: Verdict;
  /** The rule, as it applies here. */
  reason: string;
  /** Whether the results show neither the claim nor its opposite. */
  isInconclusive?: boolean;
}

export interface Claim {
  claim: string;
  where: string;
  printed: number | string;
  exact?: number;
  /** What our number is. */
  measure: string;
  judged: Judgement;
  spec: Tree;
  /** What we found when we looked into a difference. It is shown only if there is one. */
  cause?: string;
}

const by = (holds: boolean, ours: Estimate, reason: string): Judgement => ({
  ours,
  verdict: holds ? "agrees" : "differs",
  reason,
});

/** Our interval must come within `tolerance` of the printed number. */
export function near(ours: Estimate, printed: number, tolerance: number): Judgement {
  const holds = ours.low - tolerance <= printed && printed <= ours.high + tolerance;
  return by(
    holds,
    ours,
    `Our interval is ${holds ? "" : "not "}within ${formatNumber(tolerance, 2)} of the printed value.`,
  );
}

/** For "more than" and "less than": our whole interval must lie on the claimed side. */
export function beyond(ours: Estimate, side: "below" | "above", bound: number): Judgement {
  const [isBelow, isAbove] = [ours.high < bound, ours.low > bound];
  if (!isBelow && !isAbove)
    return {
      ...by(false, ours, `Our interval includes ${bound}, so these seeds do not show it.`),
      isInconclusive: true,
    };
  return by(isBelow === (side === "below"), ours, `Our whole interval is ${isBelow ? "below" : "above"} ${bound}.`);
}

/** For "no better than" and "at least": our interval must reach the claimed side. */
export function reaches(ours: Estimate, side: "below" | "above", bound: number): Judgement {
  const holds = side === "below" ? ours.low <= bound : ours.high >= bound;
  return by(holds, ours, `Our interval ${holds ? "reaches" : "does not reach"} ${bound} or ${side}.`);
}

/** The median, with the range of the values in place of an interval, as the Nash paper gives it. */
export function medianAndRange(values: number[]): Estimate {
  return { value: quantile(values, 0.5), low: quantile(values, 0), high: quantile(values, 1) };
}

export function inRange(ours: Estimate, low: number, high: number): Judgement {
  const holds = low <= ours.value && ours.value <= high;
  return by(holds, ours, `Our median is ${holds ? "inside" : "outside"} the printed range.`);
}

export function notComparable(ours: Estimate, reason: string): Judgement {
  return { ours, verdict: "not-comparable", reason };
}

/** A stand-in cannot confirm a paper's numbers, but it can say whether its own point the same way. */
export function onStandIn({ ours, verdict }: Judgement): Judgement {
  return notComparable(
    ours,
    `Our simulator is a stand-in. On it the claim ${verdict === "agrees" ? "holds too" : "is not shown"}.`,
  );
}

/** The geometric mean of ratios. */
export function ratioEstimate(ratios: number[]): Estimate {
  const { value, low, high } = meanEstimate(ratios.map(Math.log));
  return { value: Math.exp(value), low: Math.exp(low), high: Math.exp(high) };
}
