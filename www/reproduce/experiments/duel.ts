// Repeat and multi-point sampling: the study on the duel, and its noise.

import type { Figure } from "../../api/types.ts";
import { axis, figure, layer } from "../../study/charts.ts";
import { summarise, summariseEach } from "../../study/statistics.ts";
import type { Batch } from "../batch.ts";
import { median, type Part, paired } from "../claims.ts";
import { type Experiment, linspace } from "../plan.ts";
import { byConfiguration, everyConfiguration, searchSeconds } from "./hybrid.ts";
import { ISRAELSEN_MODEL, OPTIMIZE, REGRESSION, uniform } from "./papers-method.ts";
import { sitesOf, sumOfSquaredErrors, surrogateAt } from "./surrogate.ts";

const standIn = "our stand-in duel";
const LEVELS = 21;
const INPUTS = { launch_delay: linspace(0, 5, LEVELS), intercept_speed: linspace(0, 500, LEVELS) };
const MESH = INPUTS.launch_delay.flatMap((delay) => INPUTS.intercept_speed.map((speed) => [delay, speed]));
/** Only the runs of these specs are used, so their model is not fitted. */
const RUNS = { ...REGRESSION, design: "grid", model: { fit: "fixed", length_scales: 1 } };

/** Between the points of the mesh, whose last input changes fastest. */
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
function maps(name: string, byTitle: [string, number[] | undefined][]): Figure[] {
  const colours = axis(
    name,
    byTitle.flatMap(([, values]) => values ?? []),
    0,
  );
  return byTitle.flatMap(([title, values]) => {
    if (values?.length !== MESH.length) return [];
    const grid = { x: INPUTS.intercept_speed, y: INPUTS.launch_delay, values, colours };
    const axes = [axis("intercept speed", [0, 500], 0), axis("launch delay", [0, 5], 0)] as const;
    return figure("", `Fig. 13: ${name}, ${title}`, "", [...axes], [layer("heatmap", "estimate", name, [], grid)]);
  });
}

export const DUEL: Experiment = {
  id: "duel",
  lab: "optimize",
  title: "The duel, by every RS and MS",
  plan({ batch, isFull }) {
    const grid = batch(
      { ...RUNS, problem: "duel", sites: MESH.length, repeats: 100 },
      [1, 5],
      3,
      async (seeded, { run }) => sitesOf(await run(seeded)).map(({ y }) => y),
    );
    const budget = isFull ? 200 : 80;
    const priors = { length_scales: uniform(1, 1000), mean: { kind: "normal", mean: 300, sd: 100 } };
    const model = { ...ISRAELSEN_MODEL, shared_length_scale: true, priors };
    const searches = everyConfiguration((configuration) => {
      const { repeats, points, name } = configuration;
      const spec = { ...OPTIMIZE, problem: "duel", acquisition: "ucb", repeats, points, initial: 20, budget, model };
      const seeds: [number, number] = ["1/1", "1/3", "3/1", "3/3"].includes(name) ? [2, 30] : [1, 10];
      return batch(spec, seeds, searchSeconds(configuration, budget), async (seeded, tools) => {
        const report = await tools.run(seeded);
        const { mean, sigma } = await surrogateAt(tools, report, MESH);
        return { x: report.best?.x ?? [], value: report.best?.mean ?? NaN, mean, sigma };
      });
    });
    const timesAt = (intercept_speed: number): Batch<number> =>
      batch(
        { ...RUNS, problem: { kind: "duel", free: ["launch_delay"], intercept_speed }, sites: 20, repeats: 10 },
        [20, 20],
        0.02,
        async (seeded, { run }) => summarise(sitesOf(await run(seeded)).flatMap(({ y }) => y)).mean,
      );
    const [slow, fast] = [timesAt(125), timesAt(450)];
    type Search = ReturnType<ReturnType<typeof searches>["values"]>[number];
    let known: { mean: number[]; sigma: number[]; value: number; x: number[] } | undefined;
    const truth = (): NonNullable<typeof known> => {
      if (known) return known;
      const sites = summariseEach(MESH.map((_, site) => grid.values().flatMap((runs) => runs[site] ?? [])));
      const mean = sites.map((own) => own.mean);
      const value = Math.min(...mean);
      known = { mean, sigma: sites.map(({ sd }) => sd), value, x: MESH[mean.indexOf(value)] ?? [] };
      return known;
    };
    const regret = ({ x }: Search): number => interpolated(truth().mean, x) - truth().value;
    const error = (field: "mean" | "sigma") => (search: Search) => sumOfSquaredErrors(search[field], truth()[field]);
    const against = (estimate: "difference" | "spread", names: string[]): Part[] =>
      names.map((name) => ({
        name: `3/3 less ${name}`,
        evidence: paired(estimate, searches("3/3"), searches(name), regret),
        below: 0,
      }));
    const mapsOf = (field: "mean" | "sigma", name: string): Figure[] =>
      maps(name, [
        ["as it truly is", truth()[field]],
        ...["1/1", "1/5", "3/3"].map((own): [string, number[] | undefined] => [
          `by ${own}`,
          searches(own).values()[0]?.[field],
        ]),
      ]);
    return {
      method: `A configuration is named RS/MS, and 3/3 is the hybrid. Each search has ${budget} evaluations, UCB as in Fig. 12, and one length-scale as in eq. 17. The paper's prior on the mean is moved to our draw at 300 s. Its other ranges have no meaning in our units, so the length-scale lies between 1 and 1,000 and the variances have our own priors. The inputs are not scaled, so a model barely sees the launch delay. The truth is ${isFull ? 500 : 100} runs at each point of a 21 × 21 grid. The maps are of the first seed.`,
      claims: [
        {
          id: "regret",
          claim: "RS = MS = 3 comes closer to the best time to kill than single, repeat or multi-point sampling.",
          gist: "hybrid sampling comes closest to the best time to kill",
          where: "Fig. 12",
          printed: "closer",
          measure: "the difference in regret, in s",
          parts: against("difference", ["1/1", "3/1", "1/3"]),
          note: "The paper says that some hybrid configurations do, and 3/3 is our example.",
          standIn,
        },
        {
          id: "spread",
          claim: "RS = MS = 3 gives a more repeatable result than single sampling.",
          gist: "hybrid sampling is more repeatable",
          where: "Fig. 12",
          printed: "more",
          measure: "its regrets' mean deviation from their median, less single sampling's, in s",
          parts: against("spread", ["1/1"]).map((part) => ({ ...part, name: "" })),
          standIn,
        },
        {
          id: "maps",
          claim: "RS = MS = 3 gives a truer surrogate than single sampling.",
          gist: "hybrid sampling has a truer surrogate",
          where: "Figs. 13 and 14",
          printed: "truer",
          measure: "its sum of squared errors in the mean, over single sampling's",
          parts: [{ evidence: paired("ratio", searches("3/3"), searches("1/1"), error("mean")), below: 1 }],
          standIn,
        },
        {
          id: "speed",
          claim: "A low intercept speed does better than a high one.",
          gist: "slow intercepts win",
          where: "Figs. 13 and 15",
          printed: "better",
          note: "The speeds are those of the two single runs in Fig. 15.",
          measure: "the mean time to kill at a speed of 125 less that at 450, in s",
          parts: [{ evidence: paired("difference", slow, fast, (time) => time), below: 0 }],
          standIn,
        },
      ],
      figures: () => [
        ...["launch delay", "intercept speed"].map((name, index) =>
          byConfiguration(searches, `Fig. 12: the best ${name}`, name, ({ x }) => x[index] ?? NaN, truth().x[index]),
        ),
        {
          ...byConfiguration(searches, "Fig. 12: the best time to kill", "s", ({ value }) => value, truth().value),
          size: "wide",
        },
        ...mapsOf("mean", "the mean"),
        ...mapsOf("sigma", "σ"),
        byConfiguration(searches, "Fig. 14: the error of the mean", "sum of squares", error("mean")),
        byConfiguration(searches, "Fig. 14: the error of σ", "sum of squares", error("sigma")),
      ],
    };
  },
};

export const SWEEPS: Experiment = {
  id: "sweeps",
  lab: "optimize",
  title: "The duel's noise, along one parameter",
  plan({ batch, isFull }) {
    const sites = isFull ? 1000 : 100;
    const sweeps = ["intercept speed", "launch delay"].map((name) => {
      const spec = { ...RUNS, problem: { kind: "duel", free: [name.replace(" ", "_")] }, sites, repeats: 20 };
      const summaries = batch(spec, [1, 1], sites / 500, async (seeded, { run }) => {
        return sitesOf(await run(seeded)).map(({ x: [x = NaN], y }) => ({ x, ...summarise(y) }));
      });
      return { name, summaries };
    });
    return {
      method: `The paper's air combat simulator is proprietary, and our duel stands in for it. We make 20 runs at each of ${sites} values.`,
      claims: [
        {
          id: "noise",
          claim: "The time to kill is very noisy all along both parameters.",
          gist: "the noise of the air combat",
          where: "Fig. 1",
          printed: "wide 2σ bands",
          measure: "the standard deviation of a run at the median site, in s",
          parts: sweeps.map(({ name, summaries }) => ({
            name,
            evidence: median(summaries, (all) => summarise(all.map(({ sd }) => sd)).median),
          })),
          spec: { ...sweeps[0]?.summaries.spec, sites: 50, model: undefined },
          notComparable: "Our simulator is a stand-in, and the text gives no number.",
        },
      ],
      figures: () =>
        sweeps.map(({ name, summaries }) => {
          const all = summaries.values().flat();
          return figure(
            "",
            `Fig. 1: along the ${name}`,
            "",
            [name, "time to kill, s"],
            [
              layer(
                "band",
                "uncertainty",
                "± 2σ",
                all.map(({ x, mean, sd }) => [x, mean - 2 * sd, mean + 2 * sd]),
              ),
              layer(
                "line",
                "sample",
                "mean of 20 runs",
                all.map(({ x, mean }) => [x, mean]),
              ),
            ],
          );
        }),
    };
  },
};
