// Repeat and multi-point sampling: the study on the duel, and its noise.

import type { Figure } from "../api/types.ts";
import { axis, figure, layer } from "../study/charts.ts";
import { mean, meanEstimate, standardDeviation } from "../study/statistics.ts";
import { analysis, searches } from "./hybrid.ts";
import { type Experiment, linspace } from "./plan.ts";
import { runsOf } from "./surrogate.ts";
import { beyond, notComparable, onStandIn } from "./verdicts.ts";

const LEVELS = 21;
const INPUTS = { launch_delay: linspace(0, 5, LEVELS), intercept_speed: linspace(0, 500, LEVELS) };
const FIXED_MODEL = { fit: "fixed", length_scales: 1 };

/** Between the points of the grid, whose last input changes fastest. */
function interpolated(values: number[], [delay = 0, speed = 0]: number[]): number {
  const [row = 0, column = 0] = [delay / 5, speed / 500].map((share) =>
    Math.min(share * (LEVELS - 1), LEVELS - 1 - 1e-9),
  );
  const along = (line: number): number => {
    const [left = NaN, right = NaN] = values.slice(line * LEVELS + Math.floor(column));
    return left + (column % 1) * (right - left);
  };
  return along(Math.floor(row)) * (1 - (row % 1)) + along(Math.floor(row) + 1) * (row % 1);
}

/** The true and estimated maps of one quantity, in the same colours. */
function maps(name: string, byTitle: Record<string, number[] | undefined>): Figure[] {
  const colours = axis(
    name,
    Object.values(byTitle).flatMap((values) => values ?? []),
    0,
  );
  return Object.entries(byTitle).map(([title, values = []], index) => {
    const heat = layer("heatmap", "estimate", name, [], {
      x: INPUTS.intercept_speed,
      y: INPUTS.launch_delay,
      values,
      colours,
    });
    return figure(
      `map-${name.length}-${index}`,
      title,
      "",
      [axis("intercept speed", [0, 500], 0), axis("launch delay", [0, 5], 0)],
      [heat],
    );
  });
}

const onDuel: Experiment = {
  id: "duel",
  lab: "optimize",
  title: "The duel: RS × MS × three acquisitions",
  plan(planner) {
    const mesh = INPUTS.launch_delay.flatMap((delay) => INPUTS.intercept_speed.map((speed) => [delay, speed]));
    const grid = planner.batch(
      { lab: "gp", problem: "duel", design: "grid", sites: mesh.length, repeats: 100, model: FIXED_MODEL },
      [1, 5],
      3,
      (seeded, tools) => runsOf(tools, seeded),
    );
    // The paper's prior on the mean is moved to our draw at 300 s. Its range of a factor 3 for the rest becomes
    // our default priors, which are scaled to each input and to the data.
    const model = { kernel: "matern32", fit: "laplace", priors: { mean: { kind: "normal", mean: 300, sd: 100 } } };
    const cells = searches(planner, { problem: "duel", model }, mesh);
    return () => {
      const runs = mesh.map((_, site) => grid.values().flatMap((sites) => sites[site]?.y ?? []));
      const means = runs.map(mean);
      const value = Math.min(...means);
      const truth = {
        x: mesh[means.indexOf(value)] ?? [],
        value,
        at: (x: number[]) => interpolated(means, x),
        mean: means,
        sigma: runs.map(standardDeviation),
      };
      const { measures, ratio, regretDifference, deviationDifference, all, figures, claim } = analysis(cells, truth);
      const [single, hybrid] = [all(1, 1).at(-1), all(3, 3).at(-1)];
      return {
        claims: [
          claim(
            "RS = MS = 3 comes closer to the best time to kill than single sampling.",
            "Fig. 12",
            "closer",
            "its regret less single sampling's, in s",
            onStandIn(beyond(regretDifference(), "below", 0)),
          ),
          claim(
            "Its result is more repeatable.",
            "Fig. 12",
            "more",
            "its regrets' mean deviation less single sampling's, in s",
            onStandIn(beyond(deviationDifference(), "below", 0)),
          ),
          claim(
            "Its map of the mean is truer.",
            "Figs. 13 and 14",
            "truer",
            "its sum of squared errors, over single sampling's",
            onStandIn(beyond(ratio(measures.meanError), "below", 1)),
          ),
          claim(
            "Its map of σ is truer.",
            "Figs. 13 and 14",
            "truer",
            "its sum of squared errors, over single sampling's",
            onStandIn(beyond(ratio(measures.sigmaError), "below", 1)),
          ),
        ],
        figures: [
          ...figures(["launch delay", "intercept speed"]),
          ...maps("mean", {
            "The true mean": truth.mean,
            "The mean by 1/1, for one seed": single?.mean,
            "The mean by 3/3, for one seed": hybrid?.mean,
          }),
          ...maps("σ", {
            "The true σ": truth.sigma,
            "σ by 1/1, for one seed": single?.sigma,
            "σ by 3/3, for one seed": hybrid?.sigma,
          }),
        ],
      };
    };
  },
};

const sweeps: Experiment = {
  id: "sweeps",
  lab: "optimize",
  title: "The duel's noise, along one parameter",
  plan({ batch, isFull }) {
    const batches = Object.keys(INPUTS).map((name) => {
      const spec = {
        lab: "gp",
        problem: { kind: "duel", free: [name] },
        design: "grid",
        sites: isFull ? 1000 : 100,
        repeats: 20,
        model: FIXED_MODEL,
      };
      const summaries = batch(spec, [1, 1], isFull ? 2 : 0.2, async (seeded, tools) =>
        (await runsOf(tools, seeded)).map(({ x, y }) => [x[0] as number, mean(y), standardDeviation(y)] as const),
      );
      return { name: name.replace("_", " "), summaries };
    });
    return () => ({
      claims: batches.map(({ name, summaries }) => ({
        claim: `The time to kill is very noisy all along the ${name}.`,
        where: "Fig. 1",
        printed: "wide 2σ bands",
        measure: "the standard deviation of a run, in s",
        judged: notComparable(
          meanEstimate(
            summaries
              .values()
              .flat()
              .map(([, , sd]) => sd),
          ),
          "Our simulator is a stand-in.",
        ),
        spec: { ...summaries.spec, sites: 50, model: undefined },
      })),
      figures: batches.map(({ name, summaries }) => {
        const sites = summaries.values().flat();
        const layers = [
          layer(
            "band",
            "uncertainty",
            "± 2σ",
            sites.map(([x, y, sd]) => [x, y - 2 * sd, y + 2 * sd]),
          ),
          layer(
            "line",
            "sample",
            "mean of 20 runs",
            sites.map(([x, y]) => [x, y]),
          ),
        ];
        return figure(name.replace(" ", "-"), `Along the ${name}`, "", [name, "time to kill, s"], layers);
      }),
    });
  },
};

export const DUEL: Experiment[] = [sweeps, onDuel];
