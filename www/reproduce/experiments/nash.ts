// Nash search: Tables 1 and 2, with the fixed-point baseline.

import type { Tree } from "../../api/paths.ts";
import type { Figure, Report } from "../../api/types.ts";
import { categoryAxis, figure, layer, stripPlot } from "../../study/charts.ts";
import { summarise } from "../../study/statistics.ts";
import type { Batch } from "../batch.ts";
import { type Claim, median, type Part, paired, seedsWhere, share, shareAgainst } from "../claims.ts";
import { type Experiment, labFigures, type Planner } from "../plan.ts";
import { NASH, ourMethod } from "./papers-method.ts";

const lab = "nash";
const CRITERIA = { probability: "probability", sur: "SUR", "fixed-point": "fixed point" };
type Criterion = keyof typeof CRITERIA;
const BASELINE_UNSPECIFIED = "The paper does not say when its baseline stops, or how it finds a best response.";

interface Search {
  /** What it needed. A search that does not succeed counts as one more than it spent. */
  evaluations: number;
  hasSucceeded: boolean;
  /** From the continuous game's equilibrium. */
  distance: number;
}

/** A line of Table 1 or 2. */
interface Line {
  name: string;
  printed: [low: number, high: number];
  searches: Batch<Search>;
}

/** A model-based search needs the evaluations until its estimate is a true equilibrium and stays one. */
function untilCorrect({ estimates, evaluations, equilibrium }: Report<"nash">): Search {
  const first = estimates[estimates.findLastIndex(({ is_true }) => !is_true) + 1];
  return {
    evaluations: first?.evaluations ?? evaluations + 1,
    hasSucceeded: !!first,
    distance: equilibrium?.distance ?? NaN,
  };
}

/** The baseline needs those until every variable stays within 0.01 of where it ends. */
function untilStationary(report: Report<"nash">): Search {
  const end = report.estimates.at(-1)?.x ?? [];
  const isAway = ({ x }: { x: number[] | null }): boolean =>
    x?.some((value, axis) => Math.abs(value - (end[axis] as number)) > 0.01) ?? true;
  const first = report.estimates[report.estimates.findLastIndex(isAway) + 1];
  return { ...untilCorrect(report), evaluations: first?.evaluations ?? report.evaluations };
}

function searchesBy(
  { batch }: Planner,
  spec: Tree & { lab: "nash" },
  seeds: [number, number],
  seconds: number,
): Batch<Search> {
  const read = spec.criterion === "fixed-point" ? untilStationary : untilCorrect;
  return batch(spec, seeds, seconds, async (seeded, { run }) => read(await run(seeded)));
}

const evaluations = (search: Search): number => search.evaluations;
const succeeds = (search: Search): boolean => search.hasSucceeded;
const printedRange = ({ printed }: Line): string => printed.join(" to ");
const counts = (line: Line, name = ""): Part => ({
  name,
  evidence: median(line.searches, evaluations),
  printed: printedRange(line),
});

function tableRow(line: Line): (string | number)[] {
  const { min, max, median } = summarise(line.searches.values().map(evaluations));
  return [line.name, printedRange(line), `${min} to ${max}`, median];
}

function countsFigure(title: string, lines: Line[]): Figure {
  const printed = layer(
    "whiskers",
    "truth",
    "printed range",
    lines.map((own, index) => [index + 0.36, ...own.printed]),
  );
  const ours = stripPlot(lines.map(({ searches }) => searches.values().map(evaluations)));
  const names = categoryAxis(
    "strategy",
    lines.map(({ name }) => name),
  );
  return figure("", title, "", [names, "evaluations required"], [...ours, printed]);
}

export const P1: Experiment = {
  id: "p1",
  lab,
  title: "The game P1",
  plan(planner) {
    const line = (criterion: Criterion, printed: Line["printed"], seeds: [number, number], seconds: number): Line => ({
      name: CRITERIA[criterion],
      printed,
      searches: searchesBy(planner, { ...NASH, criterion }, seeds, seconds),
    });
    const [probability, sur] = [line("probability", [9, 10], [20, 100], 0.3), line("sur", [8, 14], [6, 50], 4.5)];
    const baseline = line("fixed-point", [200, 1000], [20, 100], 0.05);
    const ours = searchesBy(planner, ourMethod(lab), [20, 100], 0.3);
    const needs = (id: string, subject: string, own: Line): Claim => ({
      id,
      claim: `${subject} needs about as many evaluations as printed.`,
      gist: `${own.name === "SUR" ? "SUR" : "the probability criterion"} needs about ten evaluations`,
      where: "Table 1",
      printed: printedRange(own),
      measure: "evaluations until its estimate is right and stays so: median",
      parts: [{ ...counts(own), above: own.printed[0] / 1.25, below: own.printed[1] * 1.25 }],
      note: () =>
        `The printed range is that of five experiments, and the margin widens it by a factor of 1.25. ${seedsWhere(own.searches, (search) => !succeeds(search), "it was not right after 20 evaluations, which counts as 21.")}`.trim(),
    });
    const iterations = [0, 1, 7, 14].map((steps) =>
      labFigures(planner, { ...NASH, criterion: "sur", steps, budget: 21 }, 0.3 * (steps + 1), {
        cloud: [`Fig. 2: the simulated equilibria, after ${steps} of 14 steps`, ""],
        ...(steps % 6 === 1 && { criterion: [`Fig. 2: the SUR criterion, after ${steps} of 14 steps`, ""] }),
      }),
    );
    return {
      method:
        "The grid, the 6 starting sites and K = M = 20 are the paper's. It does not name its kernel, so we take the default of the package that it uses: a product of Matérn 5/2 kernels, fitted by maximum likelihood. Our SUR shares its draws between candidates, and breaks near ties by the probability of equilibrium.",
      claims: [
        needs("probability", "The probability criterion", probability),
        needs("sur", "SUR", sur),
        {
          id: "consistent",
          claim: "Both criteria consistently find the equilibrium.",
          gist: "both criteria find the equilibrium consistently",
          where: "Table 1",
          printed: "5 of 5",
          measure: "share of the seeds that end at it",
          parts: [probability, sur].map(({ name, searches }) => ({
            name,
            evidence: share(searches, succeeds),
            above: 0.8,
          })),
          note: 'We take "consistently" to mean over four times in five.',
        },
        {
          id: "order",
          claim: "On this game the probability criterion does slightly better than SUR.",
          gist: "the probability criterion beats SUR",
          where: "§4.1",
          printed: "slightly better",
          measure: "its evaluations less SUR's",
          parts: [{ evidence: paired("difference", probability.searches, sur.searches, evaluations), below: 0 }],
        },
        {
          id: "baseline",
          claim: "The fixed-point baseline needs hundreds of evaluations.",
          gist: "the baseline's cost on P1",
          where: "Table 1",
          printed: printedRange(baseline),
          measure: "evaluations until it moves less than 0.01: median",
          parts: [counts(baseline)],
          notComparable: BASELINE_UNSPECIFIED,
        },
        {
          id: "baseline-success",
          claim: "The baseline ends at the equilibrium three times in five.",
          gist: "the baseline succeeds three times in five",
          where: "Table 1",
          printed: "0.6, from 3 of 5",
          measure: "our share of successes less the printed share",
          parts: [
            {
              name: "difference",
              evidence: shareAgainst(baseline.searches, succeeds, [3, 5]),
              above: -0.2,
              below: 0.2,
            },
          ],
          note: () =>
            `The margin is one experiment in five. ${seedsWhere(baseline.searches, succeeds, "ours succeeded.")} ${BASELINE_UNSPECIFIED}`.trim(),
        },
        {
          id: "ours",
          claim: "With our prior on the length-scales, the probability criterion needs fewer evaluations.",
          gist: "our prior saves evaluations",
          where: "Table 1",
          printed: "",
          measure: "evaluations with our defaults less those by maximum likelihood",
          parts: [{ evidence: paired("difference", ours, probability.searches, evaluations), below: 0 }],
          isOurs: true,
        },
      ],
      tables: () => [
        {
          title: "Table 1: convergence on P1",
          caption: "A range grows with the number of experiments, and the paper has five.",
          columns: ["Strategy", "Evaluations, printed", "Our range", "Our median", "Successes, printed", "Ours"],
          rows: [probability, sur, baseline].map((own) => [
            ...tableRow(own),
            own === baseline ? "3/5" : "5/5",
            `${own.searches.values().filter(succeeds).length}/${own.searches.usable}`,
          ]),
        },
      ],
      figures: () => [
        countsFigure("Table 1: the two criteria", [probability, sur]),
        countsFigure("Table 1: the baseline", [baseline]),
        ...iterations.flatMap((figures) => figures()),
      ],
    };
  },
};

/** Table 2 for κ = 1 and 2, with the seconds that a search takes. */
const TABLE_2: Record<Criterion, [low: number, high: number, seconds: number]>[] = [
  { probability: [83, 95, 45], sur: [81, 88, 140], "fixed-point": [3000, 5000, 0.3] },
  { probability: [196, 221, 170], sur: [208, 232, 300], "fixed-point": [5000, 7000, 0.5] },
];

/** How the searches by a model depart from the testbed's defaults, which are the paper's sizes. */
const SIZES = {
  full: [{}, { budget: 240 }],
  quick: [40, 60].map((initial) => ({ strategies: 7, simulated: 256, initial, budget: initial + 8 })),
};

export const DIFFERENTIAL: Experiment = {
  id: "differential",
  lab,
  title: "The differential game",
  plan(planner) {
    const games = TABLE_2.map((printed, index) => {
      const kappa = index + 1;
      const line = (criterion: Criterion): Line => {
        const [low, high, seconds] = printed[criterion];
        const isSmaller = !planner.isFull && criterion !== "fixed-point";
        const size = criterion === "fixed-point" ? {} : SIZES[planner.isFull ? "full" : "quick"][index];
        const spec = { ...NASH, problem: { kind: "differential", kappa }, criterion, ...size };
        const searches = searchesBy(planner, spec, [1, 5], seconds / (isSmaller ? 40 : 1));
        return { name: CRITERIA[criterion], printed: [low, high], searches };
      };
      return { variables: 8 * kappa, models: [line("probability"), line("sur")], baseline: line("fixed-point") };
    });
    const path = labFigures(planner, { ...NASH, problem: "differential", criterion: "fixed-point" }, 0.5, {
      path: ["Fig. 3: the targets, and the state's path"],
    });
    return {
      method: `The paper does not say whose target is which, nor give its strategies. ${planner.isFull ? "The sizes are the paper's, but with 16 variables we stop at the 240 evaluations that it claims to need." : "At the quick size each player has 7 strategies in place of 17, and the budgets are smaller."} The models are those of P1.`,
      claims: [
        ...games.map(
          ({ variables, models }): Claim => ({
            id: `${variables}`,
            claim: `With ${variables} variables, both criteria find the equilibrium in under ${variables === 8 ? 100 : 240} evaluations.`,
            gist: `the evaluations needed with ${variables} variables`,
            where: "Table 2",
            printed: "",
            measure: "evaluations until the estimate is an equilibrium of the grid and stays one: median",
            parts: models.map((line) => counts(line, line.name)),
            notComparable:
              "Our grid has many equilibria, and any of them counts. The paper's experiments all reached the baseline's point, and ours do not: the table gives their distances from it.",
            note: () =>
              models
                .map(({ name, searches }) =>
                  seedsWhere(
                    searches,
                    (own) => !succeeds(own),
                    `the search by ${name} had not settled, and counts as over its budget.`,
                  ),
                )
                .filter(Boolean)
                .join(" "),
          }),
        ),
        {
          id: "baseline",
          claim: "The fixed-point baseline needs thousands of evaluations.",
          gist: "the baseline's cost on the differential game",
          where: "Table 2",
          printed: "",
          measure: "evaluations until it moves less than 0.01: median",
          parts: games.map(({ variables, baseline }) => counts(baseline, `${variables} variables`)),
          notComparable: BASELINE_UNSPECIFIED,
        },
      ],
      tables: () => [
        {
          title: "Table 2: convergence on the differential game",
          caption: "The distance is the median one from the continuous game's equilibrium, in a box of side 12.",
          columns: ["Variables", "Strategy", "Evaluations, printed", "Our range", "Our median", "Our distance"],
          rows: games.flatMap(({ variables, models, baseline }) =>
            [...models, baseline].map((line) => [
              variables,
              ...tableRow(line),
              summarise(line.searches.values().map(({ distance }) => distance)).median,
            ]),
          ),
        },
      ],
      figures: () => [
        ...games.map((own) => countsFigure(`Table 2: ${own.variables} variables`, own.models)),
        ...path(),
      ],
    };
  },
};
