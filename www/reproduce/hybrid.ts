// Repeat and multi-point sampling: the paper's two large studies, of every RS × MS × acquisition.

import type { Tree } from "../api/paths.ts";
import type { Figure } from "../api/types.ts";
import { axis, band, figure, layer, listing, type Point, strips } from "../study/charts.ts";
import { type Estimate, mean, meanOf, standardDeviation } from "../study/numbers.ts";
import { type Batch, type Experiment, linspace, type Planner, paired } from "./plan.ts";
import { runsOf, squaredError, surrogateAt } from "./surrogate.ts";
import { beyond, type Claim, type Judgement, notComparable, onStandIn, ratioOf, reaches } from "./verdicts.ts";

const ACQUISITIONS = ["ei", "thompson", "ucb"];
const CONFIGURATIONS = [1, 3, 5, 10].flatMap((repeats) => [1, 3, 5].map((points) => ({ repeats, points })));

/** How one search went. `mean` and `sigma` are its last surrogate's, on the mesh. */
interface Search {
  path: { evaluations: number; x: number[] }[];
  x: number[];
  value: number;
  mean: number[];
  sigma: number[];
}

/** What is really so. */
interface Truth {
  x: number[];
  value: number;
  at(x: number[]): number;
  mean: number[];
  sigma: number[];
}

type Cell = (typeof CONFIGURATIONS)[number] & { acquisition: string; runs: Batch<Search> };

function searches({ batch, isFull }: Planner, base: Tree, mesh: number[][]): Cell[] {
  const budget = isFull ? 200 : 100;
  return ACQUISITIONS.flatMap((acquisition) =>
    CONFIGURATIONS.map(({ repeats, points }) => {
      const spec = { lab: "optimize", ...base, acquisition, repeats, points, initial: 20, budget } as const;
      const runs = batch(spec, [2, 10], 0.05 + (6 * (budget / 200) ** 2.7) / repeats ** 1.7, async (seeded, tools) => {
        const report = await tools.run(seeded);
        const path = report.estimates.flatMap(({ evaluations, x }) => (x ? [{ evaluations, x }] : []));
        return {
          path,
          x: report.best?.x ?? [],
          value: report.best?.mean ?? NaN,
          ...(await surrogateAt(tools, report, mesh)),
        };
      });
      return { repeats, points, acquisition, runs };
    }),
  );
}

/** The comparisons and figures that both studies make. */
function analysis(cells: Cell[], truth: Truth) {
  const where = (repeats: number, points: number): Cell[] =>
    cells.filter((cell) => cell.repeats === repeats && cell.points === points);
  const measures = {
    regret: ({ x }: Search): number => truth.at(x) - truth.value,
    distance: ({ x }: Search): number => Math.sqrt(squaredError(x, truth.x)),
    valueError: ({ value }: Search): number => Math.abs(value - truth.value),
    meanError: (search: Search): number => squaredError(search.mean, truth.mean),
    sigmaError: (search: Search): number => squaredError(search.sigma, truth.sigma),
  };
  /** For each acquisition and seed: RS = MS = 3 against single sampling. */
  const against = (combine: (hybrid: Search, single: Search) => number): number[] =>
    where(3, 3).flatMap(({ runs }, index) => paired(runs, (where(1, 1)[index] as Cell).runs, combine));
  const ratio = (measure: (search: Search) => number): Estimate => ratioOf(against((a, b) => measure(a) / measure(b)));
  const all = (repeats: number, points: number): Search[] =>
    where(repeats, points).flatMap(({ runs }) => runs.values());
  const gain = (): Estimate => meanOf(against((a, b) => measures.regret(a) - measures.regret(b)));
  /** Levene's comparison: how far each run's regret lies from its own configuration's mean. */
  const scatter = (): Estimate => {
    const [hybrid = NaN, single = NaN] = [3, 1].map((size) => mean(all(size, size).map(measures.regret)));
    return meanOf(against((a, b) => Math.abs(measures.regret(a) - hybrid) - Math.abs(measures.regret(b) - single)));
  };

  const names = listing(
    "RS/MS",
    CONFIGURATIONS.map(({ repeats, points }) => `${repeats}/${points}`),
  );
  const byConfiguration = (
    id: string,
    title: string,
    label: string,
    measure: (search: Search) => number,
    exact?: number,
  ): Figure => {
    const line =
      exact === undefined
        ? []
        : [
            layer("line", "truth", "truth", [
              [names.min, exact],
              [names.max, exact],
            ]),
          ];
    const dots = strips(CONFIGURATIONS.map(({ repeats, points }) => all(repeats, points).map(measure)));
    return figure(id, title, "All three acquisitions together.", [names, label], [...line, ...dots], "half");
  };
  const convergence = (acquisition: string): Figure => {
    const course = ({ path }: Search): Point[] => path.map(({ evaluations, x }) => [evaluations, truth.at(x)]);
    const shown = [
      [1, 1],
      [3, 1],
      [3, 3],
    ].flatMap(([repeats = 1, points = 1]) => where(repeats, points).filter((cell) => cell.acquisition === acquisition));
    const layers = shown.flatMap(({ repeats, points, runs }, index) =>
      band(`${repeats}/${points}`, index, runs.values().map(course)),
    );
    const y = {
      ...axis(
        "true value of the best guess",
        layers.flatMap(({ y, upper }) => [...y, ...upper]),
      ),
    };
    return figure(
      acquisition,
      `Convergence by ${acquisition}`,
      "Medians and quartiles, by RS/MS.",
      ["evaluations", y],
      layers,
    );
  };
  const figures = (inputs: string[]): Figure[] => [
    ...ACQUISITIONS.map(convergence),
    ...inputs.map((name, index) =>
      byConfiguration(`x${index}`, `The optimum's ${name}`, name, ({ x }) => x[index] as number, truth.x[index]),
    ),
    byConfiguration("value", "The optimum's estimated value", "value", ({ value }) => value, truth.value),
    byConfiguration("mean", "Error of the surrogate's mean", "sum of squares", measures.meanError),
    byConfiguration("sigma", "Error of the surrogate's σ", "sum of squares", measures.sigmaError),
  ];
  const claim = (
    words: string,
    place: string,
    printed: string,
    measure: string,
    judged: Judgement,
    cause?: string,
  ): Claim => ({
    claim: words,
    where: place,
    printed,
    measure,
    judged,
    cause,
    spec: where(3, 3)[0]?.runs.spec ?? {},
  });
  return { measures, ratio, gain, scatter, all, figures, claim };
}

function ackley(x: number[]): number {
  return (
    20 * (1 - Math.exp(-0.2 * Math.sqrt(mean(x.map((own) => own ** 2))))) +
    Math.E -
    Math.exp(mean(x.map((own) => Math.cos(2 * Math.PI * own))))
  );
}

const uniform = (power: number): Tree => ({ kind: "uniform", min: Math.exp(-power), max: Math.exp(2 * power) });

const onAckley: Experiment = {
  id: "ackley",
  lab: "optimize",
  title: "Ackley's function: RS × MS × three acquisitions",
  plan(planner) {
    const mesh = linspace(-32.768, 32.768, 9).flatMap((a) =>
      linspace(-12.21, 32.768, 7).flatMap((b) => linspace(-32.768, 5.14, 7).map((c) => [a, b, c])),
    );
    // The paper bounds every length-scale and standard deviation by e⁻¹ and e².
    const priors = { length_scales: uniform(1), signal_variance: uniform(2), noise_variance: uniform(2) };
    const cells = searches(planner, { problem: "ackley", model: { kernel: "matern32", fit: "laplace", priors } }, mesh);
    return () => {
      const truth = { x: [0, 0, 0], value: 0, at: ackley, mean: mesh.map(ackley), sigma: mesh.map(() => 5) };
      const { measures, ratio, gain, scatter, all, figures, claim } = analysis(cells, truth);
      return {
        claims: [
          claim(
            "RS = MS = 3 finds a lower minimum than single sampling.",
            "Fig. 8",
            "lower",
            "its regret less single sampling's",
            beyond(gain(), "below", 0),
          ),
          claim(
            "Its result varies less from run to run.",
            "Fig. 8",
            "less",
            "its regrets' mean deviation less single sampling's",
            beyond(scatter(), "below", 0),
          ),
          claim(
            "It needs fewer evaluations in an hour's search.",
            "Fig. 9",
            "fewer",
            "its iterations for our fixed count of evaluations",
            notComparable(
              meanOf(all(3, 3).map(({ path }) => path.length - 1)),
              "The paper limits time, which does not replay. We limit evaluations.",
            ),
          ),
          claim(
            "It locates the optimum better.",
            "Fig. 10",
            "better",
            "its distance from the optimum, over single sampling's",
            beyond(ratio(measures.distance), "below", 1),
          ),
          claim(
            "It estimates the optimum's value better.",
            "Fig. 10",
            "better",
            "its error in that value, over single sampling's",
            beyond(ratio(measures.valueError), "below", 1),
          ),
          claim(
            "Its surrogate's mean is nearer the truth.",
            "Fig. 11",
            "nearer",
            "its sum of squared errors, over single sampling's",
            beyond(ratio(measures.meanError), "below", 1),
          ),
          claim(
            "Its surrogate's σ is no nearer the truth.",
            "Fig. 11",
            "no nearer",
            "its sum of squared errors, over single sampling's",
            reaches(ratio(measures.sigmaError), "above", 1),
          ),
        ],
        figures: figures(["x₁", "x₂", "x₃"]),
      };
    };
  },
};

const LEVELS = 21;
const INPUTS = { launch_delay: linspace(0, 5, LEVELS), intercept_speed: linspace(0, 500, LEVELS) };
const HELD = { fit: "fixed", length_scales: 1 };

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
      { lab: "gp", problem: "duel", design: "grid", sites: mesh.length, repeats: 100, model: HELD },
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
      const { measures, ratio, gain, scatter, all, figures, claim } = analysis(cells, truth);
      const [single, hybrid] = [all(1, 1).at(-1), all(3, 3).at(-1)];
      return {
        claims: [
          claim(
            "RS = MS = 3 comes closer to the best time to kill than single sampling.",
            "Fig. 12",
            "closer",
            "its regret less single sampling's, in s",
            onStandIn(beyond(gain(), "below", 0)),
          ),
          claim(
            "Its result is more repeatable.",
            "Fig. 12",
            "more",
            "its regrets' mean deviation less single sampling's, in s",
            onStandIn(beyond(scatter(), "below", 0)),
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
            "The mean by 1/1, in one run": single?.mean,
            "The mean by 3/3, in one run": hybrid?.mean,
          }),
          ...maps("σ", {
            "The true σ": truth.sigma,
            "σ by 1/1, in one run": single?.sigma,
            "σ by 3/3, in one run": hybrid?.sigma,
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
        model: HELD,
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
          meanOf(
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

export const HYBRID: Experiment[] = [onAckley, sweeps, onDuel];
