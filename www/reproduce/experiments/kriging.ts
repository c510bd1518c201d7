// Kriging games: the three examples, and how often the best-response sets hold the truth.

import type { Figure } from "../../api/types.ts";
import { layer } from "../../study/charts.ts";
import { summarise } from "../../study/statistics.ts";
import type { Batch } from "../batch.ts";
import { type Claim, median, seedsWhere, share } from "../claims.ts";
import { type Experiment, labFigures, type Planner } from "../plan.ts";
import { KRIGING, ourMethod } from "./papers-method.ts";

const lab = "kriging-game";
const METHOD =
  "As in the paper there are 50 sites of 100 runs, a quadratic trend by least squares, and an exponential correlation by maximum likelihood. The paper shows one experiment, so we ask what a typical one does. The figures are of the first seed.";
/** A seed with no estimated equilibrium counts as this far from the true one. */
const DIAGONAL = Math.SQRT2;

interface Fit {
  /** The share of the true equilibria that are potential ones. */
  coverage: number;
  equilibria: number[][];
  /** The root mean square error of the estimated payoff, over the true payoff's range. */
  payoffError: number;
  /** The variance of player 1's random field. */
  fieldVariance: number;
}

function fitsOf({ batch }: Planner, problem: string): Batch<Fit> {
  return batch({ ...KRIGING, problem }, [40, 400], 0.1, (seeded, { using }) =>
    using(seeded, async (open) => {
      const [{ coverage, equilibria, models }, figures] = [await open.report(), await open.figures()];
      const [estimate = [], truth = []] = ["payoff-0", "truth-0"].map((id) =>
        Array.from(figures.find((own) => own.id === id)?.layers[0]?.values ?? []),
      );
      const { min, max } = summarise(truth);
      const meanSquare = summarise(estimate.map((value, index) => (value - (truth[index] ?? NaN)) ** 2)).mean;
      const payoffError = Math.sqrt(meanSquare) / (max - min);
      return { coverage: coverage ?? NaN, equilibria, payoffError, fieldVariance: models[0]?.signal_variance ?? NaN };
    }),
  );
}

function ourCoverage({ batch }: Planner, problem: string): Batch<number> {
  return batch(
    { ...ourMethod(lab), problem },
    [40, 200],
    0.2,
    async (seeded, { run }) => (await run(seeded)).coverage ?? NaN,
  );
}

/** The paper numbers the figures of an example in a row: the truth, the design, and the metamodel. */
function figuresOf(planner: Planner, problem: string, first: number): () => Figure[] {
  const papers = labFigures(planner, { ...KRIGING, problem }, 0.1, {
    "truth-0": [`Fig. ${first}(a): the true payoff of player 1`],
    error: [`Fig. ${first + 1}: the design, and the mean square error`, ""],
    "payoff-0": [`Fig. ${first + 2}(a): the estimated payoff of player 1`],
    sets: [
      `Figs. ${first}(b) and ${first + 2}(b): the best-response sets`,
      "The lines are the estimated best responses.",
    ],
  });
  const ours = labFigures(planner, { ...ourMethod(lab), problem }, 0.2, {
    sets: ["Our own: the same sets by the posterior test", ""],
  });
  return () => [...papers(), ...ours()];
}

function estimates(fits: Batch<Fit>, where: string, name: string, distance: (x: number[]) => number): [Claim, Claim] {
  return [
    {
      id: "payoff",
      claim: "The estimated payoff matches the true one.",
      gist: `the payoff of ${name} is well estimated`,
      where: `${where}(a)`,
      printed: "it matches",
      measure: "its root mean square error, over the payoff's range: median",
      parts: [{ evidence: median(fits, ({ payoffError }) => payoffError), below: 0.05 }],
      note: "The margin is a twentieth of the range.",
    },
    {
      id: "close",
      claim: "The estimated equilibrium lies close to a true one.",
      gist: `the equilibrium of ${name} is well estimated`,
      where: `${where}(b)`,
      printed: "close",
      measure: "the distance of the farthest estimate, in a box of side 1: median",
      parts: [
        {
          evidence: median(fits, ({ equilibria }) =>
            equilibria.length > 0 ? Math.max(...equilibria.map(distance)) : DIAGONAL,
          ),
          below: 0.1,
        },
      ],
      note: () =>
        `The margin is a tenth of the box. An estimate is where the best responses cross, on the grid or between its points. ${seedsWhere(fits, ({ equilibria }) => equilibria.length === 0, "they do not cross, which counts as the greatest distance.")}`.trim(),
    },
  ];
}

/** Whether the fit left the random field a variance that is negligible beside that of a site's mean, 0.0016. */
const hasNoField = ({ fieldVariance }: Fit): boolean => fieldVariance < 1.6e-5;

export const SADDLE: Experiment = {
  id: "saddle",
  lab,
  title: "Example 1: a saddle",
  plan(planner) {
    const fits = fitsOf(planner, "saddle");
    const holds = ({ coverage }: Fit): boolean => coverage === 1;
    const split = (): string => {
      const [without, others] = [true, false].map((flag) => {
        const own = fits.values().filter((fit) => hasNoField(fit) === flag);
        return `${own.filter(holds).length} of the ${own.length}`;
      });
      return `The sets hold it in ${without} seeds whose fit leaves the random field almost no variance, and in ${others} others.`;
    };
    const measure = "share of the seeds whose potential equilibria hold it";
    return {
      method: METHOD,
      claims: [
        ...estimates(fits, "Fig. 5", "the saddle", (x) => Math.hypot(...x.map((own) => own - 0.5))),
        {
          id: "holds",
          claim: "The potential equilibria hold the true equilibrium.",
          gist: "the sets typically hold the saddle's equilibrium",
          where: "Fig. 5(b)",
          printed: "they do, in one experiment",
          measure,
          parts: [{ evidence: share(fits, holds), above: 0.5 }],
        },
        {
          id: "level",
          claim: "Each player's test has a significance level of 0.05.",
          gist: "the test has its stated level",
          where: "§2.3",
          printed: "α = 0.05",
          measure,
          parts: [{ evidence: share(fits, holds), above: 0.9 }],
          note: () =>
            `At the stated level, the true equilibrium would pass both tests at least nine times in ten. The paper itself warns that eq. 6 can underestimate the variance. ${split()}`,
        },
        {
          id: "ours",
          claim: "With our posterior test, on the same runs, the true equilibrium passes at least nine times in ten.",
          gist: "our test keeps it",
          where: "§2.3",
          printed: "",
          measure,
          parts: [{ evidence: share(ourCoverage(planner, "saddle"), (coverage) => coverage === 1), above: 0.9 }],
          isOurs: true,
        },
      ],
      figures: figuresOf(planner, "saddle", 3),
    };
  },
};

export const KINK: Experiment = {
  id: "kink",
  lab,
  title: "Example 2: a payoff with a kink",
  plan(planner) {
    const fits = fitsOf(planner, "kink");
    const measure = "share of the true equilibria that they hold: median";
    const [payoff, close] = estimates(fits, "Fig. 8", "the kink", ([, x = NaN]) => x);
    return {
      method: METHOD,
      claims: [
        payoff,
        // The paper says of this example only that the best responses are right, so the question is ours.
        { ...close, printed: "", isOurs: true },
        {
          id: "most",
          claim: "The potential equilibria include most of the true equilibria.",
          gist: "the sets hold most of the kink's equilibria",
          where: "Fig. 8(b) and §4",
          printed: "most",
          measure,
          parts: [{ evidence: median(fits, ({ coverage }) => coverage), above: 0.5 }],
        },
        {
          id: "ours",
          claim: "By our posterior test, on the same runs, they include over nine tenths.",
          gist: "our test holds nine tenths",
          where: "Fig. 8(b)",
          printed: "",
          measure,
          parts: [{ evidence: median(ourCoverage(planner, "kink"), (coverage) => coverage), above: 0.9 }],
          isOurs: true,
        },
      ],
      figures: figuresOf(planner, "kink", 6),
    };
  },
};

/** The two areas of potential equilibria that the text gives, as their corners in seconds. */
const PRINTED_AREAS = [
  [0, 0, 6, 1],
  [12, 0, 20, 5],
] as const;

export const SUPPORT_TIME: Experiment = {
  id: "support-time",
  lab,
  title: "Example 3: how long to support a missile",
  plan(planner) {
    const spec = { ...KRIGING, problem: "support-time", repeats: 1000 };
    const areas = planner.batch(spec, [6, 20], 0.8, async (seeded, { run }) => {
      const { potential_equilibria: all } = await run(seeded);
      const reaches = PRINTED_AREAS.map(([left, bottom, right, top]) =>
        all.some(([blue = NaN, red = NaN]) => left <= blue && blue <= right && bottom <= red && red <= top),
      );
      return { reaches, lead: summarise(all.map(([blue = NaN, red = NaN]) => blue - red)).mean };
    });
    const figures = labFigures(planner, spec, 0.8, {
      error: ["Fig. 9(a): the design, and player 1's mean square error", ""],
      "payoff-0": ["Fig. 10(a): the estimated payoff of player 1"],
      "payoff-1": ["Fig. 10(b): the estimated payoff of player 2"],
      sets: ["Fig. 11: the best-response sets", "The outlines are the two areas of equilibria that the text gives."],
    });
    const outlines = PRINTED_AREAS.map(([left, bottom, right, top]) =>
      layer("line", "truth", "printed", [
        [left, bottom],
        [right, bottom],
        [right, top],
        [left, top],
        [left, bottom],
      ]),
    );
    const common = { where: "Fig. 11", standIn: "our stand-in duel" };
    return {
      method:
        "The paper's simulator, X-Brawler, is proprietary, and our duel stands in for it. The design and the weights are the paper's. The figures are of the first seed.",
      claims: [
        {
          ...common,
          id: "longer",
          claim: "The pilot who cares only for the kill supports longer than the one who cares for survival.",
          gist: "the aggressive pilot supports longer",
          printed: "over 12 s against under 5 s",
          measure: "the first's time less the second's over the potential equilibria, in s: median",
          parts: [{ evidence: median(areas, ({ lead }) => lead), above: 0 }],
        },
        {
          ...common,
          id: "areas",
          claim: "There are two areas of potential equilibria, and in one of them both pilots support only briefly.",
          gist: "there are two areas of equilibria",
          printed: "two areas",
          measure: "share of the seeds with potential equilibria in both of the printed areas",
          parts: [{ evidence: share(areas, ({ reaches }) => reaches.every(Boolean)), above: 0.5 }],
        },
      ],
      figures: () =>
        figures().map((own) => (own.id === "sets" ? { ...own, layers: [...own.layers, ...outlines] } : own)),
    };
  },
};
