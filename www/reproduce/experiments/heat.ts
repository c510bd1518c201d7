// Nash search: the game that completes the data of a heat problem.

import { figure, layer } from "../../study/charts.ts";
import { summarise, summariseEach } from "../../study/statistics.ts";
import { median } from "../claims.ts";
import { type Experiment, labFigures } from "../plan.ts";
import { NASH } from "./papers-method.ts";

/** The paper's claim is about the estimates after this many iterations. */
const ITERATION = 20;
/** Fig. 5 has this many experiments. */
const SHOWN = 5;
const SMALLER = {
  problem: { kind: "heat", coefficients: 4 },
  strategies: 200,
  initial: 20,
  budget: 205,
  simulated: 256,
};

interface Search {
  /** The two estimated costs at each iteration. */
  costs: number[][];
  /** The median sum of the two costs over the starting design. */
  scale: number;
}

const estimateOf = ({ costs }: Search): number[] => costs[ITERATION] ?? [NaN, NaN];

/** How far a search's estimate is from some costs, summed over the players, as a share of its scale. */
function distance(search: Search, from: number[]): number {
  return (
    estimateOf(search).reduce((sum, cost, player) => sum + Math.abs(cost - (from[player] ?? NaN)), 0) / search.scale
  );
}

function lateRange({ costs }: Search): number {
  const { min, max, median } = summarise(costs.slice(-Math.ceil(costs.length / 3)).map(([, cost = NaN]) => cost));
  return (max - min) / Math.abs(median);
}

export const HEAT: Experiment = {
  id: "heat",
  lab: "nash",
  title: "The heat game",
  plan(planner) {
    const { isFull } = planner;
    const spec = { ...NASH, problem: "heat", criterion: "sur", site_noise: true, ...(!isFull && SMALLER) };
    const searchesOf = (own: typeof spec & { steps?: number }, seeds: [number, number], seconds: number) =>
      planner.batch(own, seeds, seconds, async (seeded, { run }): Promise<Search> => {
        const { estimates, history } = await run(seeded);
        const start = history.slice(0, isFull ? 50 : SMALLER.initial);
        const sums = start.map(({ y: [first, second] }) => (first ?? NaN) + (second ?? NaN));
        return { costs: estimates.map(({ costs }) => costs), scale: summarise(sums).median };
      });
    // The claims need only the first iterations, so they can afford more seeds than the figure.
    const searches = searchesOf({ ...spec, steps: ITERATION }, [3, 12], isFull ? 25 : 3);
    const whole = isFull ? searchesOf(spec, [6, 6], 180) : searches;
    const field = labFigures(planner, { ...spec, steps: ITERATION }, isFull ? 20 : 2, {
      field: [`Fig. 4: the temperature field after ${ITERATION} iterations`],
    });
    const typical = (): number[] =>
      summariseEach([0, 1].map((player) => searches.values().map((own) => estimateOf(own)[player] ?? NaN))).map(
        (summary) => summary.median,
      );
    const common = { where: "Fig. 5", standIn: isFull ? undefined : "a smaller game" };
    return {
      method: `${isFull ? "The sizes are the paper's, and each site's noise comes from its five repeats." : "At the quick size the game has 8 variables in place of 16, and 200 strategies for each player in place of 1,000."} We mend the paper's flux, and it does not say how it computes its norms. So our costs need not have its scale, and we measure them against the median cost of the starting design.`,
      claims: [
        {
          ...common,
          id: "near",
          claim: `After ${ITERATION} iterations, the estimated costs are close to those of the noise-free equilibrium.`,
          gist: "the heat game's estimates are soon near (0, 0)",
          printed: "close to (0, 0)",
          measure: "their distance from (0, 0), over the starting design's cost: median",
          parts: [{ evidence: median(searches, (own) => distance(own, [0, 0])), below: 0.2 }],
          note: "The margin is a fifth. The listed strategies are coarse, so even their equilibria have costs above 0.",
        },
        {
          ...common,
          id: "similar",
          claim: `After ${ITERATION} iterations, the experiments have similar estimates.`,
          gist: "the heat game's estimates are similar",
          printed: "similar",
          measure: "their distance from the median estimate, over the starting design's cost: median",
          parts: [{ evidence: median(searches, (own) => distance(own, typical())), below: 0.1 }],
          note: "The margin is a tenth.",
        },
        {
          ...common,
          id: "unsettled",
          claim: "The search does not converge finely to one stable value, least of all for player 2.",
          gist: "the heat game's estimates do not settle",
          printed: "it does not",
          measure:
            "the range of player 2's estimated cost over the last third of the iterations, over its median: median",
          parts: [{ evidence: median(whole, lateRange), above: 0.05 }],
          note: "We take a range of a twentieth or less to be stable.",
        },
      ],
      figures: () => [
        ...[0, 1].map((player) => {
          const courses = whole
            .values()
            .slice(0, SHOWN)
            .map(({ costs }) => costs.map((own, step) => [step, own[player] ?? NaN]));
          const lines = courses.map((points, index) => layer("line", "series", `${index + 1}`, points, { index }));
          const printed = layer(
            "line",
            "truth",
            "noise-free",
            [0, (courses[0]?.length ?? 2) - 1].map((step) => [step, 0]),
          );
          return figure(
            "",
            `Fig. 5: the cost of player ${player + 1} at the estimate`,
            "A line for each of the first few seeds.",
            ["iteration", "estimated cost"],
            [layer("rules", "guide", "", [[ITERATION]]), printed, ...lines],
          );
        }),
        ...field(),
      ],
    };
  },
};
