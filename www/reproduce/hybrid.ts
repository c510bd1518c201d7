// Repeat and multi-point sampling: what the paper's two large studies, of every RS × MS × acquisition, share.

import type { Tree } from "../api/paths.ts";
import type { Figure } from "../api/types.ts";
import { axis, band, categoryAxis, figure, layer, type Point, stripPlot } from "../study/charts.ts";
import { type Estimate, mean, meanEstimate } from "../study/statistics.ts";
import { type Batch, type Planner, paired } from "./plan.ts";
import { squaredError, surrogateAt } from "./surrogate.ts";
import { type Claim, type Judgement, ratioEstimate } from "./verdicts.ts";

const ACQUISITIONS = ["ei", "thompson", "ucb"];
const CONFIGURATIONS = [1, 3, 5, 10].flatMap((repeats) => [1, 3, 5].map((points) => ({ repeats, points })));

/** The result of one search. `mean` and `sigma` are its last surrogate's, on the mesh. */
interface Search {
  path: { evaluations: number; x: number[] }[];
  x: number[];
  value: number;
  mean: number[];
  sigma: number[];
}

/** The problem's true optimum, its mean at any point, and its mean and σ on the mesh. */
interface Truth {
  x: number[];
  value: number;
  at(x: number[]): number;
  mean: number[];
  sigma: number[];
}

type Cell = (typeof CONFIGURATIONS)[number] & { acquisition: string; replications: Batch<Search> };

export function searches({ batch, isFull }: Planner, base: Tree, mesh: number[][]): Cell[] {
  const budget = isFull ? 200 : 100;
  return ACQUISITIONS.flatMap((acquisition) =>
    CONFIGURATIONS.map(({ repeats, points }) => {
      const spec = { lab: "optimize", ...base, acquisition, repeats, points, initial: 20, budget } as const;
      const replications = batch(
        spec,
        [2, 10],
        0.05 + (6 * (budget / 200) ** 2.7) / repeats ** 1.7,
        async (seeded, tools) => {
          const report = await tools.run(seeded);
          const path = report.estimates.flatMap(({ evaluations, x }) => (x ? [{ evaluations, x }] : []));
          return {
            path,
            x: report.best?.x ?? [],
            value: report.best?.mean ?? NaN,
            ...(await surrogateAt(tools, report, mesh)),
          };
        },
      );
      return { repeats, points, acquisition, replications };
    }),
  );
}

/** The comparisons and figures that both studies make. */
export function analysis(cells: Cell[], truth: Truth) {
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
    where(3, 3).flatMap(({ replications }, index) =>
      paired(replications, (where(1, 1)[index] as Cell).replications, combine),
    );
  const ratio = (measure: (search: Search) => number): Estimate =>
    ratioEstimate(against((a, b) => measure(a) / measure(b)));
  const all = (repeats: number, points: number): Search[] =>
    where(repeats, points).flatMap(({ replications }) => replications.values());
  const regretDifference = (): Estimate => meanEstimate(against((a, b) => measures.regret(a) - measures.regret(b)));
  /** Levene's comparison: how far each search's regret lies from its own configuration's mean. */
  const deviationDifference = (): Estimate => {
    const [hybrid = NaN, single = NaN] = [3, 1].map((size) => mean(all(size, size).map(measures.regret)));
    return meanEstimate(
      against((a, b) => Math.abs(measures.regret(a) - hybrid) - Math.abs(measures.regret(b) - single)),
    );
  };

  const names = categoryAxis(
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
    const dots = stripPlot(CONFIGURATIONS.map(({ repeats, points }) => all(repeats, points).map(measure)));
    return figure(id, title, "All three acquisitions together.", [names, label], [...line, ...dots], "half");
  };
  const convergence = (acquisition: string): Figure => {
    const course = ({ path }: Search): Point[] => path.map(({ evaluations, x }) => [evaluations, truth.at(x)]);
    const shown = [
      [1, 1],
      [3, 1],
      [3, 3],
    ].flatMap(([repeats = 1, points = 1]) => where(repeats, points).filter((cell) => cell.acquisition === acquisition));
    const layers = shown.flatMap(({ repeats, points, replications }, index) =>
      band(`${repeats}/${points}`, index, replications.values().map(course)),
    );
    const y = {
      ...axis(
        "true value of the incumbent",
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
    spec: where(3, 3)[0]?.replications.spec ?? {},
  });
  return { measures, ratio, regretDifference, deviationDifference, all, figures, claim };
}
