// Repeat and multi-point sampling: the paper's small examples.

import { axis, categoryAxis, figure, layer, stripPlot } from "../study/charts.ts";
import { mean, meanEstimate, proportionEstimate, quantile } from "../study/statistics.ts";
import { type Batch, type Experiment, linspace, paired } from "./plan.ts";
import { asRegression, runsOf, squaredError, surrogateAt } from "./surrogate.ts";
import { beyond, type Claim, ratioEstimate } from "./verdicts.ts";

const forrester = (x: number): number => (6 * x - 2) ** 2 * Math.sin(12 * x - 4);
const MINIMISER = 0.757249;
const MESH = linspace(0, 1, 51);
const UCB = { lab: "optimize", acquisition: "ucb", model: { kernel: "matern32" } } as const;

const walkThrough: Experiment = {
  id: "forrester",
  lab: "optimize",
  title: "Forrester's function, step by step",
  plan({ batch }) {
    const spec = { ...UCB, initial: 6, budget: 10 };
    const gaps = batch(spec, [40, 200], 0.02, async (seeded, { run }) =>
      Math.min(...(await run(seeded)).history.slice(6).map(({ x }) => Math.abs((x[0] as number) - MINIMISER))),
    );
    const steps = [0, 1, 2, 3].map((step) =>
      batch({ ...spec, steps: step }, [1, 1], 0.02, (seeded, { using }) =>
        using(seeded, async (lab) => (await lab.figures()).slice(0, 1)),
      ),
    );
    return () => ({
      claims: [
        {
          claim: "From six noisy runs, four steps of UCB reach the true minimum.",
          where: "Fig. 2",
          printed: "one experiment does",
          measure: "share of seeds with a step within 0.05 of it",
          judged: beyond(proportionEstimate(gaps.values().map((gap) => gap < 0.05)), "above", 0.5),
          spec: gaps.spec,
        },
      ],
      figures: steps.flatMap((own, step) =>
        own
          .values()
          .flat()
          .map((shown) => ({ ...shown, id: `step-${step}`, title: `Iteration ${step + 1}`, size: "half" })),
      ),
    });
  },
};

const threeWays: Experiment = {
  id: "three-ways",
  lab: "optimize",
  title: "Single, repeat and multi-point sampling on a noisier Forrester",
  plan({ batch }) {
    // The paper says only that the noise is much greater than 0.5.
    const errors = (repeats: number, points: number, steps: number): Batch<number> =>
      batch(
        { ...UCB, problem: { noise_sd: 3 }, initial: 6, repeats, points, budget: 6 + steps * repeats * points },
        [40, 200],
        0.03,
        async (seeded, tools) => {
          const estimate = await surrogateAt(
            tools,
            await tools.run(seeded),
            MESH.map((x) => [x]),
          );
          return squaredError(estimate.mean, MESH.map(forrester)) / MESH.length;
        },
      );
    const [single, repeat, multi, early] = [errors(1, 1, 4), errors(3, 1, 4), errors(1, 3, 4), errors(1, 3, 2)];
    const better = (claim: string, own: Batch<number>): Claim => ({
      claim,
      where: "Fig. 5",
      printed: "better",
      measure: "squared error of the mean, over single sampling's",
      judged: beyond(ratioEstimate(paired(own, single, (a, b) => a / b)), "below", 1),
      spec: own.spec,
    });
    const names = categoryAxis("sampling, and iterations", ["SS, 4", "RS 3, 4", "MS 3, 4", "MS 3, 2"]);
    return () => ({
      claims: [
        better("After four iterations, three repeats give a better surrogate than single runs.", repeat),
        better("So do three points an iteration.", multi),
        better("Two iterations of three points already beat four single ones.", early),
      ],
      figures: [
        figure(
          "errors",
          "Error of the surrogate",
          "The noise has a standard deviation of 3.",
          [names, "mean squared error"],
          stripPlot([single, repeat, multi, early].map((own) => own.values())),
          "wide",
        ),
      ],
    });
  },
};

const TRUTH = { "length-scale": 0.15, "signal variance": 1, "noise variance": 0.25 };
const DRAW = { kind: "gp-draw", kernel: "matern32", noise_sd: Math.sqrt(TRUTH["noise variance"]) };
type Slices = Record<string, number[][]>;

const peak = (slice: number[][] = []): number[] =>
  slice.reduce((best, point) => ((point[1] as number) > (best[1] as number) ? point : best), [NaN, -Infinity]);
/** The absolute error on a log scale, in decades. */
const logError = (estimate: number | undefined, truth: number): number =>
  Math.abs(Math.log10((estimate ?? NaN) / truth));

const likelihoods: Experiment = {
  id: "likelihood",
  lab: "optimize",
  title: "What one update teaches about the hyperparameters",
  plan({ batch }) {
    const slices = (repeats: number, points: number): Batch<Slices> =>
      batch(
        { ...UCB, problem: DRAW, initial: 15, repeats, points, budget: 15 + repeats * points },
        [30, 100],
        0.04,
        async (seeded, { run, using }) => {
          const [before, after] = [await run({ ...seeded, steps: 0 }), await run(seeded)];
          const figures = await using(asRegression(after, before.model), (lab) => lab.figures());
          const curves = figures
            .filter(({ id }) => id.startsWith("likelihood-"))
            .map(({ x, layers }) => [x.label, layers.find(({ label }) => label === "likelihood")] as const);
          return Object.fromEntries(
            curves.map(([name, curve]) => [name, curve?.x.map((x, index) => [x, curve.y[index] as number]) ?? []]),
          );
        },
      );
    const sizes = [3, 5].map((size) => ({ size, repeat: slices(size, 1), multi: slices(1, size) }));
    const noiseError = (own: Slices): number => logError(peak(own["noise variance"])[0], TRUTH["noise variance"]);
    /** As in the paper: the seed whose greatest likelihood is the median. */
    const typical = (own: Batch<Slices>, name: string): number[][] => {
      const heights = own.values().map((each) => peak(each[name])[1] as number);
      const slice = own.values()[heights.indexOf(quantile(heights.slice(1 - (heights.length % 2)), 0.5))]?.[name] ?? [];
      return slice.map(([x = NaN, y = NaN]) => [x, y - (peak(slice)[1] as number)]);
    };
    return () => ({
      claims: sizes.map(({ size, repeat, multi }) => ({
        claim: `${size} repeats put the likelihood's peak nearer the true noise than ${size} new points do.`,
        where: "Fig. 6",
        printed: "nearer",
        measure: "the peak's error by repeats less that by points, in decades",
        judged: beyond(meanEstimate(paired(repeat, multi, (a, b) => noiseError(a) - noiseError(b))), "below", 0),
        cause:
          "The cause is the paper's evidence. It draws one experiment of each kind, and there too the repeats' highest peak is far from the true noise: only a lesser one is near it. Over many seeds the two kinds miss alike, as 15 single runs outweigh the few new ones.",
        spec: repeat.spec,
      })),
      figures: sizes.flatMap(({ size, repeat, multi }) =>
        Object.entries(TRUTH).map(([name, truth]) => {
          const lines = [
            layer("line", "series", `RS ${size}`, typical(repeat, name)),
            layer("line", "series", `MS ${size}`, typical(multi, name), { index: 1 }),
          ];
          const x = axis(name, [truth / 25, truth * 25]);
          return figure(
            `${size}-${name.replace(" ", "-")}`,
            `Likelihood: ${name}`,
            "",
            [x, axis("below its peak", [-10, 0])],
            [layer("rules", "truth", "truth", [[truth]]), ...lines],
          );
        }),
      ),
    });
  },
};

const meansOnly: Experiment = {
  id: "means",
  lab: "optimize",
  title: "Keeping only the mean of the repeats",
  plan({ batch }) {
    const [model, repeats] = [{ kernel: "matern32" }, 5];
    const fits = batch(
      { lab: "gp", problem: DRAW, sites: 12, repeats, model } as const,
      [30, 100],
      0.02,
      async (seeded, tools) => {
        const sites = await runsOf(tools, seeded);
        const problem = {
          kind: "points",
          variables: [{ min: 0, max: 1 }],
          x: sites.map(({ x }) => x),
          y: sites.map(({ y }) => mean(y)),
        };
        const [all, means] = [await tools.run(seeded), await tools.run({ lab: "gp", problem, model })];
        // A mean has a fifth of a run's variance, and it is only fair to allow for that.
        return { all: all.model.noise_variance ?? NaN, means: repeats * (means.model.noise_variance ?? NaN) };
      },
    );
    const truth = TRUTH["noise variance"];
    return () => ({
      claims: [
        {
          claim: "A model that gets only the means learns the noise worse than one that gets every run.",
          where: "§IV.B",
          printed: "worse",
          measure: "the noise's error from the means less that from all runs, in decades",
          judged: beyond(
            meanEstimate(fits.values().map(({ all, means }) => logError(means, truth) - logError(all, truth))),
            "above",
            0,
          ),
          spec: fits.spec,
        },
      ],
      figures: [
        figure(
          "noise",
          "The noise that was learnt",
          "12 sites with 5 repeats each.",
          [categoryAxis("the model gets", ["every run", "the means"]), "noise variance"],
          [
            layer("line", "truth", "truth", [
              [-0.5, truth],
              [1.5, truth],
            ]),
            ...stripPlot([fits.values().map(({ all }) => all), fits.values().map(({ means }) => means)]),
          ],
          "wide",
        ),
      ],
    });
  },
};

export const SAMPLING: Experiment[] = [walkThrough, threeWays, likelihoods, meansOnly];
