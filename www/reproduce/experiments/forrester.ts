// Repeat and multi-point sampling: the paper's two examples on Forrester's function.

import type { Figure } from "../../api/types.ts";
import type { Batch } from "../batch.ts";
import { type Claim, paired, share } from "../claims.ts";
import { type Experiment, labFigures, linspace } from "../plan.ts";
import { BROAD_MODEL, OPTIMIZE } from "./papers-method.ts";
import { sumOfSquaredErrors, surrogateAt } from "./surrogate.ts";

const MINIMISER = 0.757249;
const MESH = linspace(0, 1, 51).map((x) => [x]);
const UCB = { ...OPTIMIZE, acquisition: "ucb", initial: 6, model: BROAD_MODEL };
const halved = (figure: Figure): Figure => ({ ...figure, size: "half" });

export const WALK_THROUGH: Experiment = {
  id: "forrester",
  lab: "optimize",
  title: "Forrester's function, step by step",
  plan(planner) {
    const hits = planner.batch({ ...UCB, budget: 10 }, [40, 400], 0.02, async (seeded, { run }) =>
      (await run(seeded)).history.slice(6).some(({ x: [x = NaN] }) => Math.abs(x - MINIMISER) < 0.05),
    );
    const steps = [0, 1, 2, 3].map((steps) =>
      labFigures(planner, { ...UCB, budget: 10, steps }, 0.02, {
        surrogate: [`Fig. 2, iteration ${steps + 1}: the surrogate`],
        acquisition: [`Fig. 2, iteration ${steps + 1}: the acquisition`],
      }),
    );
    return {
      method:
        "The paper gives neither UCB's β nor its hyperpriors' ranges. We take β = 2, and ranges of three to six decades. The figures are of the first seed.",
      claims: [
        {
          id: "reaches",
          claim: "From six noisy runs, four iterations of UCB choose a site near the true minimum.",
          gist: "UCB reaches Forrester's minimum in four iterations",
          where: "Fig. 2",
          printed: "one experiment does",
          measure: "share of the seeds with a site within 0.05 of it",
          parts: [{ evidence: share(hits, (hit) => hit), above: 0.5 }],
          note: "The paper shows one experiment. We ask whether it is typical.",
        },
      ],
      figures: () => steps.flatMap((figures) => figures().map(halved)),
    };
  },
};

export const THREE_WAYS: Experiment = {
  id: "three-ways",
  lab: "optimize",
  title: "Single, repeat and multi-point sampling on a noisier Forrester",
  plan(planner) {
    // The first iteration shows the starting sites alone, so iteration n has had n − 1 steps.
    const specOf = (repeats: number, points: number, iteration: number) => ({
      ...UCB,
      problem: { noise_sd: 3 },
      repeats,
      points,
      budget: 6 + (iteration - 1) * repeats * points,
    });
    const errors = (repeats: number, points: number, iteration: number): Batch<number> =>
      planner.batch(specOf(repeats, points, iteration), [40, 1000], 0.02, async (seeded, tools) => {
        const { mean, truth } = await surrogateAt(tools, await tools.run(seeded), MESH);
        return sumOfSquaredErrors(mean, truth);
      });
    const single = errors(1, 1, 4);
    const better = (id: string, claim: string, gist: string, own: Batch<number>): Claim => ({
      id,
      claim,
      gist,
      where: "Fig. 5",
      printed: "better",
      measure: "squared error of the surrogate's mean, over single sampling's",
      parts: [{ evidence: paired("ratio", own, single, (error) => error), below: 1 }],
    });
    const panels = [
      ["a", "SS", 1, 1],
      ["b", "RS = 3", 3, 1],
      ["c", "MS = 3", 1, 3],
    ] as const;
    const figures = panels.flatMap(([letter, name, repeats, points]) =>
      [2, 4].map((iteration) =>
        labFigures(planner, specOf(repeats, points, iteration), 0.02, {
          surrogate: [`Fig. 5${letter}: ${name}, iteration ${iteration}`],
        }),
      ),
    );
    return {
      method:
        "The paper says only that the noise is much greater than in Fig. 2. Ours has a standard deviation of 3. The figures are of the first seed.",
      claims: [
        better(
          "repeats",
          "At iteration 4, three repeats give a better surrogate than single sampling.",
          "repeats improve the surrogate",
          errors(3, 1, 4),
        ),
        better(
          "points",
          "At iteration 4, three points an iteration give a better surrogate than single sampling.",
          "batches improve the surrogate",
          errors(1, 3, 4),
        ),
        better(
          "same-runs",
          "With the same three new runs, one batch of three points beats three single steps.",
          "a batch beats as many single steps",
          errors(1, 3, 2),
        ),
      ],
      figures: () => figures.flatMap((own) => own().map(halved)),
    };
  },
};
