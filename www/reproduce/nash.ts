// Nash search: Tables 1 and 2 with the fixed-point baseline, and the heat game.

import type { Tree } from "../api/paths.ts";
import type { Report } from "../api/types.ts";
import { figure, layer } from "../study/charts.ts";
import { meanEstimate, proportionEstimate } from "../study/statistics.ts";
import type { Experiment } from "./plan.ts";
import { beyond, type Claim, inRange, medianAndRange, near, notComparable, ratioEstimate } from "./verdicts.ts";

const lab = "nash";
const CRITERIA = { probability: "The probability criterion", sur: "SUR", "fixed-point": "The fixed-point baseline" };
type Criterion = keyof typeof CRITERIA;
const criteria = Object.keys(CRITERIA) as Criterion[];

/** The evaluations until the estimate is a true equilibrium and stays one, or `null` if it does not end as one. */
function evaluationsUntilCorrect({ estimates }: Report<"nash">): number | null {
  return estimates[estimates.findLastIndex(({ is_true }) => !is_true) + 1]?.evaluations ?? null;
}

/** The evaluations until every variable stays within 0.01 of where it ends. */
function evaluationsUntilStationary({ estimates }: Report<"nash">): number | null {
  const end = estimates.at(-1)?.x ?? [];
  const isAway = (x: number[] | null): boolean =>
    x?.some((value, axis) => Math.abs(value - (end[axis] as number)) > 0.01) ?? true;
  return estimates[estimates.findLastIndex(({ x }) => isAway(x)) + 1]?.evaluations ?? null;
}

const found = (counts: (number | null)[]): number[] => counts.filter((count) => count !== null);

/** Table 1: the fewest and the most evaluations, and the success rate. */
const P1: Record<Criterion, [number, number, number]> = {
  probability: [9, 10, 1],
  sur: [8, 14, 1],
  "fixed-point": [200, 1000, 0.6],
};
const BASELINE_UNSPECIFIED = "The paper does not say when its baseline stops, or how it finds a best response.";

const table1: Experiment = {
  id: "p1",
  lab,
  title: "Table 1: the game P1",
  plan({ batch }) {
    const batches = criteria.map((criterion) => {
      const isBaseline = criterion === "fixed-point";
      const replications = batch(
        { lab, criterion } as const,
        [5, 20],
        criterion === "sur" ? 4 : 0.2,
        async (seeded, { run }) => {
          const report = await run(seeded);
          return isBaseline && evaluationsUntilCorrect(report) !== null
            ? report.evaluations
            : evaluationsUntilCorrect(report);
        },
      );
      return { criterion, isBaseline, replications };
    });
    return () => ({
      claims: batches.flatMap(({ criterion, isBaseline, replications }): Claim[] => {
        const [[low, high, rate], counts] = [P1[criterion], medianAndRange(found(replications.values()))];
        const common = { where: "Table 1", spec: replications.spec };
        return [
          {
            ...common,
            claim: `${CRITERIA[criterion]} needs ${isBaseline ? "hundreds of" : "about ten"} evaluations.`,
            printed: `${low} to ${high}`,
            measure: `evaluations until it ${isBaseline ? "has converged" : "is right and stays so"}: median and range`,
            judged: isBaseline ? notComparable(counts, BASELINE_UNSPECIFIED) : inRange(counts, low, high),
          },
          {
            ...common,
            claim: `It ends at the equilibrium ${rate === 1 ? "every time" : "three times in five"}.`,
            printed: rate,
            measure: "share of the seeds",
            // A share of five seeds moves in steps of a fifth.
            judged: near(proportionEstimate(replications.values().map((count) => count !== null)), rate, 0.2),
          },
        ];
      }),
    });
  },
};

const DIFFERENTIAL: Record<Criterion, string[]> = {
  probability: ["83 to 95", "196 to 221"],
  sur: ["81 to 88", "208 to 232"],
  "fixed-point": ["3000 to 5000", "5000 to 7000"],
};
const SECONDS: Record<Criterion, number[]> = { probability: [50, 300], sur: [110, 600], "fixed-point": [0.3, 0.5] };
const MANY_EQUILIBRIA =
  "Our grid has dozens of equilibria and any of them counts. The paper counts experiments that reach one point.";

const table2: Experiment = {
  id: "differential",
  lab,
  title: "Table 2: the differential game",
  plan({ batch, isFull }) {
    const batches = [1, 2].flatMap((kappa) =>
      criteria.map((criterion) => {
        const isBaseline = criterion === "fixed-point";
        const smaller =
          isFull || isBaseline ? {} : { strategies: 7, simulated: 256, initial: 50 * kappa, budget: 65 * kappa };
        const spec = { lab, problem: { kind: "differential", kappa }, criterion, ...smaller } as const;
        const seconds = (SECONDS[criterion][kappa - 1] as number) / (isFull || isBaseline ? 1 : 60);
        const replications = batch(spec, [2, 5], seconds, async (seeded, { run }) => {
          const report = await run(seeded);
          return {
            count: isBaseline ? evaluationsUntilStationary(report) : evaluationsUntilCorrect(report),
            spent: report.evaluations,
            distance: report.equilibrium?.distance ?? NaN,
          };
        });
        return { kappa, criterion, isBaseline, replications };
      }),
    );
    return () => ({
      claims: batches.map(({ kappa, criterion, isBaseline, replications }) => {
        const results = replications.values();
        const unsettled = results.filter(({ count }) => count === null).length;
        const distance = medianAndRange(results.map(({ distance }) => distance)).value.toPrecision(2);
        const more = `${unsettled > 0 ? ` ${unsettled} of ${results.length} had not settled, and count as their budget.` : ""} Ours end a median ${distance} from the continuous game's equilibrium.`;
        return {
          claim: `${CRITERIA[criterion]} needs ${isBaseline ? "thousands of evaluations" : "few evaluations past its start"}, with ${8 * kappa} variables.`,
          where: "Table 2",
          printed: DIFFERENTIAL[criterion][kappa - 1] as string,
          measure: `evaluations${isBaseline ? " until it moves less than 0.01" : isFull ? "" : ", with 7 strategies each in place of 17"}: median and range`,
          judged: notComparable(
            medianAndRange(results.map(({ count, spent }) => count ?? spent)),
            (isBaseline ? BASELINE_UNSPECIFIED : MANY_EQUILIBRIA) + more,
          ),
          spec: replications.spec,
        };
      }),
    });
  },
};

const heat: Experiment = {
  id: "heat",
  lab,
  title: "The heat game",
  plan({ batch, isFull }) {
    const size: Tree = isFull
      ? {}
      : { problem: { kind: "heat", coefficients: 4 }, strategies: 200, initial: 20, budget: 225, simulated: 256 };
    const replications = batch(
      { lab, problem: "heat", criterion: "sur", ...size } as const,
      [3, 5],
      isFull ? 120 : 2.5,
      async (seeded, { run }) => {
        const { estimates, start, equilibrium } = await run(seeded);
        const total = (costs: number[] | null | undefined): number => (costs?.[0] ?? NaN) + (costs?.[1] ?? NaN);
        return {
          courses: estimates.map(({ costs }) => costs),
          first: total(start?.true_costs),
          last: total(equilibrium?.true_costs),
          twenty: total(estimates[20]?.costs),
        };
      },
    );
    const note = isFull ? "" : ", in a smaller game";
    return () => ({
      claims: [
        {
          claim: "After 20 iterations, every experiment's costs are near those of the noise-free equilibrium.",
          where: "Fig. 5",
          printed: "near (0, 0)",
          measure: `the sum of the two estimated costs${note}`,
          judged: notComparable(
            meanEstimate(replications.values().map(({ twenty }) => twenty)),
            "The paper gives no scale for its costs, and we had to choose their norms and mend its flux.",
          ),
          spec: replications.spec,
        },
        {
          claim: "The search brings the costs down from where they start.",
          where: "Fig. 5",
          printed: "down",
          measure: `the true costs' sum at the end, over that at the start${note}`,
          judged: beyond(ratioEstimate(replications.values().map(({ first, last }) => last / first)), "below", 1),
          spec: replications.spec,
        },
      ],
      figures: [0, 1].map((player) => {
        const lines = replications.values().map(({ courses }, index) =>
          layer(
            "line",
            "series",
            `experiment ${index + 1}`,
            courses.map((costs, step) => [step, costs[player] ?? NaN]),
            { index },
          ),
        );
        return figure(
          `cost-${player}`,
          `Player ${player + 1}'s cost at the estimate`,
          "",
          ["iteration", "estimated cost"],
          lines,
        );
      }),
    });
  },
};

export const NASH: Experiment[] = [table1, table2, heat];
