// Kriging games: the three examples, and how often each test's sets hold the truth.

import type { Tree } from "../api/paths.ts";
import type { Figure } from "../api/types.ts";
import { mean, meanEstimate } from "../study/statistics.ts";
import type { Batch, Experiment, Planner } from "./plan.ts";
import { beyond, type Claim, onStandIn, reaches } from "./verdicts.ts";

const lab = "kriging-game";

/** The best-response sets of the first seed. */
function setsFigure({ batch }: Planner, spec: Tree, title: string, seconds: number): Batch<Figure[]> {
  return batch(spec, [1, 1], seconds, (seeded, { using }) =>
    using(seeded, async (open) =>
      (await open.figures())
        .slice(0, 1)
        .map((sets) => ({ ...sets, id: title.replace(/\W+/g, "-"), title, caption: "" })),
    ),
  );
}

function analyticExample(problem: string, title: string, where: string, distance: (x: number[]) => number): Experiment {
  const plan: Experiment["plan"] = (planner) => {
    const tests = ["paper", "posterior"].map((test) => {
      const spec = { lab, problem, test } as const;
      const replications = planner.batch(spec, [30, 100], 0.05, async (seeded, { run }) => {
        const { coverage, equilibria } = await run(seeded);
        return { coverage: coverage ?? NaN, distances: equilibria.map(distance) };
      });
      return {
        test,
        replications,
        sets: setsFigure(planner, spec, test === "paper" ? "By the paper's test" : "By the posterior test", 0.1),
      };
    });
    const covers = ({ test, replications }: (typeof tests)[number]): Claim => ({
      claim: `The potential equilibria hold the true ones, by ${test === "paper" ? "the paper's test" : "our posterior test"} at α = 0.05.`,
      where,
      printed: "they do, in one experiment",
      measure: "share of the true equilibria that they hold",
      judged: reaches(meanEstimate(replications.values().map(({ coverage }) => coverage)), "above", 0.95),
      spec: replications.spec,
      cause:
        test === "paper"
          ? "The cause is the paper's: its eqs. 6 and 11 leave out the trend's uncertainty and use the prior correlation. The next row mends both, on the same data."
          : undefined,
    });
    return () => {
      const { replications } = tests[0] as (typeof tests)[number];
      const found = replications.values().filter(({ distances }) => distances.length > 0);
      const close: Claim = {
        claim: "The estimated equilibrium lies close to the true one.",
        where,
        printed: "close",
        exact: 0,
        measure: "its distance, in a box of side 1",
        judged: beyond(meanEstimate(found.map(({ distances }) => mean(distances))), "below", 0.1),
        spec: replications.spec,
      };
      return { claims: [close, ...tests.map(covers)], figures: tests.flatMap(({ sets }) => sets.values().flat()) };
    };
  };
  return { id: problem, lab, title, plan };
}

const missiles: Experiment = {
  id: "support-time",
  lab,
  title: "Example 3: how long to support a missile",
  plan(planner) {
    const spec = { lab, problem: "support-time", repeats: 1000, test: "paper" } as const;
    const timeDifferences = planner.batch(spec, [4, 20], 0.8, async (seeded, { run }) =>
      (await run(seeded)).potential_equilibria.map(([blue = NaN, red = NaN]) => blue - red),
    );
    const sets = setsFigure(planner, spec, "By the paper's test", 0.8);
    return () => ({
      claims: [
        {
          claim: "The pilot who cares only for the kill supports longer than the one who cares for survival.",
          where: "Fig. 11",
          printed: "over 12 s against under 5 s",
          measure: "the first's time less the second's over the potential equilibria, in s",
          judged: onStandIn(
            beyond(
              meanEstimate(
                timeDifferences
                  .values()
                  .filter((own) => own.length > 0)
                  .map(mean),
              ),
              "above",
              0,
            ),
          ),
          spec: timeDifferences.spec,
        },
      ],
      figures: sets.values().flat(),
    });
  },
};

export const KRIGING: Experiment[] = [
  analyticExample("saddle", "Example 1: a saddle", "Fig. 5", (x) => Math.hypot(...x.map((own) => own - 0.5))),
  analyticExample("kink", "Example 2: a payoff with a kink", "Fig. 8", (x) => x[1] as number),
  missiles,
];
