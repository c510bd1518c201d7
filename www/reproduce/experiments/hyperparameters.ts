// Repeat and multi-point sampling: what repeats teach about the hyperparameters.

import type { Figure } from "../../api/types.ts";
import { axis, categoryAxis, figure, layer, type Point, stripPlot } from "../../study/charts.ts";
import { summarise } from "../../study/statistics.ts";
import type { Batch } from "../batch.ts";
import { median, type Part, within } from "../claims.ts";
import type { Experiment } from "../plan.ts";
import { BROAD_MODEL, OPTIMIZE, REGRESSION } from "./papers-method.ts";
import { asRegression, sitesOf } from "./surrogate.ts";

const TRUTH = { "length-scale": 0.15, "signal variance": 1, "noise variance": 0.25 };
type Hyperparameter = keyof typeof TRUTH;
const NOISE = "noise variance";
const DRAW = { kind: "gp-draw", kernel: "matern32", noise_sd: Math.sqrt(TRUTH[NOISE]) };
const OUR_TRUTH =
  "The paper does not give its true hyperparameters. Ours are a length-scale of 0.15, a signal variance of 1 and a noise variance of 0.25.";

/** The absolute error on a log scale, in decades. */
const logError = (estimate: number | null, name: Hyperparameter): number =>
  Math.abs(Math.log10((estimate ?? NaN) / TRUTH[name]));

/** The log-likelihood against each hyperparameter, with the others held. */
type Slices = Record<string, Point[]>;

const height = (slice: Point[] = []): number => Math.max(...slice.map(([, y]) => y));

/** The local peak nearest to the truth: its error, and its curvature in the logarithm, from the parabola through three points. */
function nearestPeak(slices: Slices, name: Hyperparameter): { error: number; sharpness: number } {
  const slice = (slices[name] ?? []).map(([x, y]): Point => [Math.log(x), y]);
  const peaks = slice.flatMap(([x, y], index) => {
    const [left, right] = [slice[index - 1], slice[index + 1]];
    if ((left && left[1] > y) || (right && right[1] > y)) return [];
    // A likelihood that rises to the end of the range has no peak to be sharp.
    if (!left || !right) return [{ error: logError(Math.exp(x), name), sharpness: 0 }];
    const [rise, fall] = [(y - left[1]) / (x - left[0]), (y - right[1]) / (right[0] - x)];
    const sharpness = (2 * (rise + fall)) / (right[0] - left[0]);
    const top = sharpness > 0 ? (left[0] + x) / 2 + rise / sharpness : x;
    return [{ error: logError(Math.exp(top), name), sharpness }];
  });
  return peaks.sort((a, b) => a.error - b.error)[0] ?? { error: NaN, sharpness: NaN };
}

/** One starting design, updated once in each way. The keys are "RS 3", "MS 5" and so on. */
type Updates = Record<string, Slices>;
const SIZES = [1, 3, 5];

function likelihoodFigure(updates: Batch<Updates>, size: number, name: Hyperparameter): Figure {
  const lines = ["RS", "MS"].map((kind, index) => {
    const slices = updates.values().map((own) => own[`${kind} ${size}`]?.[name] ?? []);
    const typical = slices.sort((a, b) => height(a) - height(b))[slices.length >> 1] ?? [];
    const points = typical.map(([x, y]) => [x, Math.exp(y - height(typical))]);
    return layer("line", "series", `${kind} = ${size}`, points, { index });
  });
  return figure(
    "",
    `Fig. 6${"abc"[SIZES.indexOf(size)]}: the likelihood of the ${name}`,
    "Each curve is that of the seed with the median maximum likelihood.",
    [axis(name, [TRUTH[name] / 25, TRUTH[name] * 25]), axis("relative likelihood", [0, 1])],
    [layer("rules", "truth", "truth", [[TRUTH[name]]]), ...lines],
  );
}

export const LIKELIHOOD: Experiment = {
  id: "likelihood",
  lab: "optimize",
  title: "What one update teaches about the hyperparameters",
  plan({ batch }) {
    const spec = { ...OPTIMIZE, problem: DRAW, acquisition: "ucb", initial: 15, model: BROAD_MODEL };
    const updates = batch({ ...spec, repeats: 3, budget: 18 }, [30, 1500], 0.15, async (seeded, { run, using }) => {
      const { model } = await run({ ...seeded, steps: 0 });
      const all: Updates = {};
      for (const size of SIZES)
        for (const [kind, repeats, points] of [
          ["RS", size, 1],
          ["MS", 1, size],
        ] as const) {
          const after = await run({ ...seeded, repeats, points, budget: 15 + size });
          const figures = await using(asRegression(after, model), (lab) => lab.figures());
          const slices = figures.flatMap(({ x, layers }) =>
            layers
              .filter(({ label }) => label === "likelihood")
              .map((curve) => [x.label, curve.x.map((value, index) => [value, curve.y[index]])]),
          );
          all[`${kind} ${size}`] = Object.fromEntries(slices);
        }
      return all;
    });
    const peak = (own: Updates, update: string, name: Hyperparameter = NOISE) => nearestPeak(own[update] ?? {}, name);
    /** The median of what repeats give less what new points give. */
    const bySize = (field: "error" | "sharpness", name: Hyperparameter, region: Partial<Part>): Part[] =>
      [3, 5].map((size) => ({
        name: `${name === NOISE ? "" : `${name}, `}${size} runs`,
        evidence: median(updates, (own) => peak(own, `RS ${size}`, name)[field] - peak(own, `MS ${size}`, name)[field]),
        ...region,
      }));
    const comparable = { above: -0.1, below: 0.1 };
    return {
      method: `${OUR_TRUTH} Other values could give other verdicts. After 15 starting runs and one update, each hyperparameter varies while the others are held. Like the paper we go by the median seed, and by the local peak that is nearest to the truth.`,
      claims: [
        {
          id: "sharper",
          claim: "Repeats give the likelihood a sharper local peak at the true noise variance than new points do.",
          gist: "repeats sharpen the peak at the true noise",
          where: "Fig. 6",
          printed: "sharper",
          measure: "the peak's curvature by repeats less that by points: median",
          parts: bySize("sharpness", NOISE, { above: 0 }),
        },
        {
          id: "nearer",
          claim: "Repeats put that peak nearer to the true noise variance than new points do.",
          gist: "repeats bring that peak nearer the truth",
          where: "Fig. 6",
          printed: "nearer",
          measure: "the peak's error by repeats less that by points, in decades: median",
          parts: bySize("error", NOISE, { below: 0 }),
        },
        {
          id: "others",
          claim: "For the length-scale and the signal variance, the two kinds of update do comparably.",
          gist: "the other hyperparameters fare alike",
          where: "Fig. 6",
          printed: "comparable",
          measure: "the peak's error by repeats less that by points, in decades: median",
          parts: [...bySize("error", "length-scale", comparable), ...bySize("error", "signal variance", comparable)],
          note: "The margin is a tenth of a decade, or about a quarter of the value.",
        },
      ],
      figures: () =>
        SIZES.flatMap((size) =>
          (Object.keys(TRUTH) as Hyperparameter[]).map((name) => likelihoodFigure(updates, size, name)),
        ),
    };
  },
};

export const MEANS_ONLY: Experiment = {
  id: "means",
  lab: "optimize",
  title: "Keeping only the mean of the repeats",
  plan({ batch }) {
    const [model, repeats] = [BROAD_MODEL, 5];
    const spec = { ...REGRESSION, problem: DRAW, sites: 12, repeats, model };
    const fits = batch(spec, [30, 100], 0.02, async (seeded, { run }) => {
      const all = await run(seeded);
      const sites = sitesOf(all);
      const [x, y] = [sites.map((site) => site.x), sites.map((site) => summarise(site.y).mean)];
      const means = await run({
        ...REGRESSION,
        problem: { kind: "points", variables: [{ min: 0, max: 1 }], x, y },
        model,
      });
      // A mean has a fifth of a run's variance, and it is only fair to allow for that.
      return { all: all.model.noise_variance ?? NaN, means: repeats * (means.model.noise_variance ?? NaN) };
    });
    return {
      method:
        "The paper gives no experiment for this. Ours has 12 sites with 5 repeats each, on the functions that we draw for Fig. 6.",
      claims: [
        {
          id: "noise",
          claim: "A model that gets only the means learns the noise worse than one that gets every run.",
          gist: "means alone lose the noise",
          where: "§IV.B",
          printed: "worse",
          measure: "the noise variance's error from the means less that from all runs, in decades",
          parts: [
            {
              evidence: within(
                "difference",
                fits,
                ({ means }) => logError(means, NOISE),
                ({ all }) => logError(all, NOISE),
              ),
              above: 0,
            },
          ],
        },
      ],
      figures: () => [
        figure(
          "",
          "§IV.B: the noise that was learnt",
          "The paper has no figure for this.",
          [categoryAxis("the model gets", ["every run", "the means"]), NOISE],
          [
            layer(
              "line",
              "truth",
              "truth",
              [-0.5, 1.5].map((x) => [x, TRUTH[NOISE]]),
            ),
            ...stripPlot([fits.values().map(({ all }) => all), fits.values().map(({ means }) => means)]),
          ],
          "wide",
        ),
      ],
    };
  },
};
