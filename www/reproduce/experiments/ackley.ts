// Repeat and multi-point sampling: the study on Ackley's function.

import type { Figure } from "../../api/types.ts";
import { axis, band, figure, layer, ONE_SD, type Point } from "../../study/charts.ts";
import type { Batch } from "../batch.ts";
import { type Claim, median, type Part, paired, pooled } from "../claims.ts";
import { type Experiment, linspace, type Planner } from "../plan.ts";
import { byConfiguration, CONFIGURATIONS, everyConfiguration, type Searches, searchSeconds } from "./hybrid.ts";
import { ISRAELSEN_MODEL, OPTIMIZE, ourMethod, REGRESSION, uniform } from "./papers-method.ts";
import { sumOfSquaredErrors, surrogateAt } from "./surrogate.ts";

const NOISE_SD = 5;
const MESH = linspace(-32.768, 32.768, 9).flatMap((a) =>
  linspace(-12.21, 32.768, 7).flatMap((b) => linspace(-32.768, 5.14, 7).map((c) => [a, b, c])),
);
/** The paper bounds the length-scale and both standard deviations by e⁻¹ and e². */
const bounded = (power: number) => uniform(Math.exp(-power), Math.exp(2 * power));
const SPEC = {
  ...OPTIMIZE,
  problem: "ackley",
  initial: 20,
  budget: 200,
  model: {
    ...ISRAELSEN_MODEL,
    shared_length_scale: true,
    priors: { length_scales: bounded(1), signal_variance: bounded(2), noise_variance: bounded(2) },
  },
};
/** The seeds at each size, for the configurations that most claims compare. */
const SEEDS: Record<string, [number, number]> = { "1/1": [2, 200], "3/3": [2, 200] };

interface Search {
  /** The regret against the evaluations. */
  course: Point[];
  regret: number;
  x: number[];
  /** The estimate of the least value, which is truly 0. */
  value: number;
  meanError: number;
  sigmaError: number;
}

function searchesBy({ batch }: Planner, acquisition: string, name: string, seeds: [number, number]): Batch<Search> {
  const [repeats = 1, points = 1] = name.split("/").map(Number);
  const seconds = searchSeconds({ repeats, points, name }, 200);
  return batch({ ...SPEC, acquisition, repeats, points }, seeds, seconds, async (seeded, tools) => {
    const report = await tools.run(seeded);
    const { mean, sigma, truth } = await surrogateAt(tools, report, MESH);
    return {
      course: report.estimates.map(({ evaluations, regret }): Point => [evaluations, regret ?? NaN]),
      regret: report.best?.regret ?? NaN,
      x: report.best?.x ?? [],
      value: report.best?.mean ?? NaN,
      meanError: sumOfSquaredErrors(mean, truth),
      sigmaError: sumOfSquaredErrors(
        sigma,
        MESH.map(() => NOISE_SD),
      ),
    };
  });
}

/** Along the box's diagonal, the function of three inputs equals that of one. */
function crossSection({ batch }: Planner): () => Figure[] {
  const line = linspace(-12, 5, 341);
  const values = batch({ ...REGRESSION, problem: "ackley", sites: 0 }, [1, 1], 0.02, async (seeded, { run }) => {
    const { true_mean } = await run({ ...seeded, at: line.map((x) => [x, x, x]) });
    return line.map((x, index): Point => [x, true_mean?.[index] ?? NaN]);
  });
  return () =>
    values.values().map((points) =>
      figure(
        "",
        "Fig. 7: Ackley's function of one input, and its noise",
        "",
        ["x", "y"],
        [
          layer(
            "band",
            "noise",
            "± 2σ",
            points.map(([x, y]) => [x, y - 2 * NOISE_SD, y + 2 * NOISE_SD]),
          ),
          layer("line", "truth", "mean", points),
        ],
      ),
    );
}

function convergence(searches: Searches<Search>): Figure[] {
  return ["1/1", "3/1", "3/3"].map((name, index) => {
    const courses = searches(name)
      .values()
      .map(({ course }) => course);
    return figure(
      "",
      `Fig. 8: convergence with RS/MS = ${name}`,
      "The mean over the seeds, and one standard deviation each side.",
      ["evaluations", axis("regret", [0, 24])],
      band(name, index, courses, ONE_SD),
    );
  });
}

const regret = (search: { regret: number }): number => search.regret;
const distance = ({ x }: Search): number => Math.hypot(...x);

const FIG_8 =
  "The paper reports similar trends for all three acquisitions. Fig. 8 names none and may show another, so our own rows below have the other two.";

function papersClaims(searches: Searches<Search>): Claim[] {
  const [hybrid, single] = [searches("3/3"), searches("1/1")];
  const group = (hasRepeats: boolean): Batch<Search>[] =>
    CONFIGURATIONS.filter(({ repeats }) => repeats > 1 === hasRepeats).map(({ name }) => searches(name));
  const ratios = (measure: (search: Search) => number): Part[] => [
    { evidence: pooled("ratio", group(true), group(false), measure), below: 1 },
  ];
  return [
    {
      id: "regret",
      claim: "With Thompson sampling, RS = MS = 3 finds a lower minimum than single sampling.",
      gist: "the hybrid finds a lower minimum with Thompson sampling",
      where: "Fig. 8",
      printed: "lower",
      measure: "its regret less single sampling's",
      parts: [{ evidence: paired("difference", hybrid, single, regret), below: 0 }],
      note: FIG_8,
    },
    {
      id: "spread",
      claim: "With Thompson sampling, the minimum that RS = MS = 3 finds varies less between experiments.",
      gist: "the hybrid varies less with Thompson sampling",
      where: "Fig. 8",
      printed: "less",
      measure: "its regrets' mean deviation from their median, less single sampling's",
      parts: [{ evidence: paired("spread", hybrid, single, regret), below: 0 }],
      note: FIG_8,
    },
    {
      id: "time",
      claim: "In an hour, single sampling makes the most iterations, and mostly the most evaluations.",
      gist: "what an hour's search achieves",
      where: "Fig. 9",
      printed: "most",
      measure: "the iterations of single sampling in 200 evaluations",
      parts: [{ evidence: median(single, ({ course }) => course.length - 1) }],
      notComparable:
        "That depends on the paper's own code and machine. We limit evaluations, because time does not replay.",
    },
    {
      id: "place",
      claim: "In general, the configurations with repeats locate the optimum better than those without.",
      gist: "repeats help Thompson sampling to locate the optimum",
      where: "Fig. 10",
      printed: "closer",
      measure: "the mean distance from it of the nine with repeats, over that of the three without",
      parts: ratios(distance),
      spec: hybrid.spec,
    },
    {
      id: "value",
      claim: "In general, they estimate the optimum's value better.",
      gist: "repeats help Thompson sampling to estimate the least value",
      where: "Fig. 10",
      printed: "closer",
      measure: "the mean error of the nine with repeats, over that of the three without",
      parts: ratios(({ value }) => Math.abs(value)),
      spec: hybrid.spec,
    },
    {
      id: "mean",
      claim: "Every configuration with repeats models the mean better than the same without them.",
      gist: "repeats always improve Thompson sampling's model of the mean",
      where: "Fig. 11",
      printed: "a universal improvement",
      measure: "ratio of the sums of squared errors",
      parts: CONFIGURATIONS.filter(({ repeats }) => repeats > 1).map(({ name, points }) => ({
        name: `${name} over 1/${points}`,
        evidence: paired("ratio", searches(name), searches(`1/${points}`), ({ meanError }) => meanError),
        below: 1,
      })),
    },
    {
      id: "sigma",
      claim: "The surrogate's σ is no nearer the truth with RS = MS = 3.",
      gist: "the model of σ gets no better",
      where: "Fig. 11",
      printed: "no nearer",
      measure: "its sum of squared errors, over single sampling's",
      parts: [{ evidence: paired("ratio", hybrid, single, ({ sigmaError }) => sigmaError), above: 0.8 }],
      note: "The margin lets it be up to a fifth nearer. The paper speaks of hybrid sampling at large, and 3/3 is our example.",
    },
    {
      id: "sigma-spread",
      claim: "The error of the surrogate's σ varies less between experiments with RS = MS = 3.",
      gist: "the error in σ varies less",
      where: "Fig. 11",
      printed: "less",
      measure: "its errors' mean deviation from their median, less single sampling's",
      parts: [{ evidence: paired("spread", hybrid, single, ({ sigmaError }) => sigmaError), below: 0 }],
    },
  ];
}

export const ACKLEY: Experiment = {
  id: "ackley",
  lab: "optimize",
  title: "Ackley's function, by every RS and MS",
  plan(planner) {
    const searches = everyConfiguration(({ name }) => searchesBy(planner, "thompson", name, SEEDS[name] ?? [1, 70]));
    const others = Object.entries({ ei: "EI", ucb: "UCB" }).map(([acquisition, name]) => ({
      acquisition,
      name,
      hybrid: searchesBy(planner, acquisition, "3/3", [1, 30]),
      single: searchesBy(planner, acquisition, "1/1", [1, 30]),
    }));
    const ours = planner.batch(
      { ...ourMethod("optimize"), problem: "ackley", repeats: "auto", initial: 20, budget: 200 },
      [1, 60],
      2.6,
      async (seeded, { run }) => ({ regret: (await run(seeded)).best?.regret ?? NaN }),
    );
    const section = crossSection(planner);
    return {
      method:
        "A configuration is named RS/MS, and 3/3 is the hybrid. Each search has 200 evaluations, Thompson sampling as in Fig. 10, one length-scale as in eq. 17, and the paper's hyperpriors. Our Thompson sampling minimises each draw over the whole box, and the paper's over a finite set. The searches of Fig. 8 ran for an hour instead. We fit a constant mean, as the paper does for its air combat. Its truth is a model of 10,000 runs, and ours is the formula on a mesh of 441 points. A verdict holds for this reading of the paper.",
      claims: [
        ...papersClaims(searches),
        {
          id: "acquisitions",
          claim: "With EI and with UCB too, repeats locate the optimum better.",
          gist: "repeats locate the optimum better with EI and UCB",
          where: "§V.A",
          printed: "similar trends",
          measure: "the distance from it by 3/3, over that by single sampling",
          note: "The paper says only that the trends of Figs. 10 and 11 are similar, and 3/3 is our example.",
          parts: others.map(({ name, hybrid, single }) => ({
            name,
            evidence: paired("ratio", hybrid, single, distance),
            below: 1,
          })),
        },
        ...others.map(
          ({ acquisition, name, hybrid, single }): Claim => ({
            id: acquisition,
            claim: `With ${name}, RS = MS = 3 finds a lower minimum than single sampling.`,
            gist: `hybrid sampling finds a lower minimum with ${name}`,
            where: "Fig. 8",
            printed: "",
            measure: "its regret less single sampling's",
            parts: [{ evidence: paired("difference", hybrid, single, regret), below: 0 }],
            isOurs: true,
          }),
        ),
        {
          id: "ours",
          claim: "Our defaults, with automatic repeats, find a lower minimum than the paper's RS = MS = 3.",
          gist: "our defaults find a lower minimum",
          where: "Fig. 8",
          printed: "",
          measure: "their regret less that of 3/3",
          parts: [{ evidence: paired<{ regret: number }>("difference", ours, searches("3/3"), regret), below: 0 }],
          note: "They have EI with a margin, a length-scale for each input, and priors that are scaled to the data.",
          isOurs: true,
        },
      ],
      figures: () => [
        ...section(),
        ...convergence(searches),
        ...["x₁", "x₂", "x₃"].map((name, index) =>
          byConfiguration(searches, `Fig. 10: the estimate of ${name}`, name, ({ x }) => x[index] ?? NaN, 0),
        ),
        byConfiguration(searches, "Fig. 10: the estimate of y", "y", ({ value }) => value, 0),
        byConfiguration(searches, "Fig. 11: the error of the mean", "sum of squares", (own) => own.meanError),
        byConfiguration(searches, "Fig. 11: the error of σ", "sum of squares", (own) => own.sigmaError),
      ],
    };
  },
};
