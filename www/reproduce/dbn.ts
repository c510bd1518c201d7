// Dynamic Bayesian networks: the Poisson tables and curves beside their closed form, and the duel's table.

import type { Answer } from "../api/types.ts";
import { axis, figure, layer } from "../study/charts.ts";
import { meanEstimate } from "../study/statistics.ts";
import { type Experiment, linspace } from "./plan.ts";
import { beyond, type Claim, near, onStandIn } from "./verdicts.ts";

const lab = "dbn";
const POISSON = {
  lab,
  slices: [0, 2, 2.53, 3.05, 3.65, 4.07, 4.76, 6, 8, 8.39, 8.91, 9.51, 10],
  inference: "interpolation",
} as const;
const EVIDENCE_TIME = 4.5;
const ONE_ARRIVAL = [{ variable: "arrivals", time: EVIDENCE_TIME, state: 1 }];
const at = (time: number): { variable: string; time: number }[] => [{ variable: "arrivals", time }];

/** The mean arrivals by a time, at the paper's rates. */
const expected = (time: number): number => 0.4 * Math.min(4, Math.max(0, time - 2)) + 1.2 * Math.max(0, time - 8);

function poisson(count: number, mean: number): number {
  return count < 0 ? 0 : count === 0 ? Math.exp(-mean) : (poisson(count - 1, mean) * mean) / count;
}

/** P(x(time) = count | x(known) = 1). The one arrival is spread like the rate, and later ones are Poisson. */
function givenOne(count: number, time: number, known = EVIDENCE_TIME): number {
  const share = expected(time) / expected(known);
  return time < known ? ([1 - share, share][count] ?? 0) : poisson(count - 1, expected(time) - expected(known));
}

/** Three standard errors of a share among the paper's 3,660 matching runs, and its rounding. */
const tolerance = (share: number): number => 3 * Math.sqrt((share * (1 - share)) / 3660) + 0.0005;

/** `printed` is the approximation column, whose last entry is for that count or more. */
function table(number: number, time: number, printed: number[]): Experiment {
  const where = `Table ${number}`;
  const plan: Experiment["plan"] = ({ batch }) => {
    const replications = batch(
      { ...POISSON, queries: [{ ask: at(time), given: ONE_ARRIVAL }] },
      [4, 20],
      0.06,
      async (seeded, { run }) => {
        const { probabilities, evidence_probability } = (await run(seeded)).answers[0] as Answer;
        return { probabilities, evidence_probability };
      },
    );
    const row = (claim: string, value: number, exact: number, ours: number[]): Claim => {
      const estimate = meanEstimate(ours);
      const judged = near(estimate, value, tolerance(Math.max(value, estimate.value)));
      return { claim, where, printed: value, exact, measure: "by interpolation", judged, spec: replications.spec };
    };
    const last = printed.length - 1;
    const counts = (count: number): number[] => (count < last ? [count] : linspace(last, last + 40, 41));
    const total = (count: number, share: (count: number) => number): number =>
      counts(count).reduce((sum, own) => sum + share(own), 0);
    return () => ({
      claims: [
        ...printed.map((value, count) => {
          const ours = replications.values().map(({ probabilities }) => total(count, (own) => probabilities[own] ?? 0));
          return row(
            `P(x(${time}) ${count < last ? "=" : "≥"} ${count} | x(4.5) = 1)`,
            value,
            total(count, (own) => givenOne(own, time)),
            ours,
          );
        }),
        ...(number === 1
          ? [
              row(
                "P(x(4.5) = 1)",
                0.356,
                poisson(1, expected(EVIDENCE_TIME)),
                replications.values().map((own) => own.evidence_probability),
              ),
            ]
          : []),
      ],
    });
  };
  return { id: `table-${number}`, lab, title: `${where}: the arrivals at ${time}, given one by 4.5`, plan };
}

const TIMES = linspace(0, 10, 101);
const CURVES = [
  {
    where: "Fig. 4(a)",
    title: "The probability curves",
    given: [],
    exact: (count: number, time: number) => poisson(count, expected(time)),
  },
  { where: "Fig. 4(b)", title: "The curves, given one arrival by 4.5", given: ONE_ARRIVAL, exact: givenOne },
];

const curves: Experiment = {
  id: "curves",
  lab,
  title: "The curves between the slices",
  plan({ batch }) {
    const batches = CURVES.map((curve) => {
      const replications = batch(
        { ...POISSON, queries: [{ ask: at(5), given: curve.given }] },
        [4, 20],
        0.15,
        async (seeded, { run }) => {
          const { answers } = await run({
            ...seeded,
            queries: TIMES.map((time) => ({ ask: at(time), given: curve.given })),
          });
          return answers.map(({ probabilities }) => probabilities.slice(0, 4));
        },
      );
      return { ...curve, replications };
    });
    return () => ({
      claims: batches.map(({ where, title, exact, replications }) => {
        const maxError = (course: number[][]): number =>
          Math.max(
            ...course.flatMap((shares, step) =>
              shares.map((share, count) => Math.abs(share - exact(count, TIMES[step] as number))),
            ),
          );
        const judged = beyond(meanEstimate(replications.values().map(maxError)), "below", 0.05);
        return {
          claim: `${title}: interpolation follows them accurately.`,
          where,
          printed: "accurate",
          exact: 0,
          measure: "the worst gap to the closed form",
          judged,
          spec: replications.spec,
        };
      }),
      figures: batches.map(({ title, exact, replications }, index) => {
        const lines = [0, 1, 2, 3].flatMap((count) => [
          layer(
            "line",
            "projected",
            "exact",
            TIMES.map((time) => [time, exact(count, time)]),
          ),
          layer(
            "line",
            "series",
            String(count),
            TIMES.map((time, step) => [time, replications.values()[0]?.[step]?.[count] ?? NaN]),
            { index: count },
          ),
        ]);
        return figure(String(index), title, "", ["time", "probability"], lines);
      }),
    });
  },
};

const ALIVE_TIMES = [100, 110, 120, 130, 140, 160, 200, 250];
const ENDINGS = ["both down", "red ahead", "blue ahead", "both alive"];

const duel: Experiment = {
  id: "survival",
  lab,
  title: "Table 3: how the duel ends, given that blue is alive at a time",
  plan({ batch }) {
    const ask = ["blue_alive", "red_alive"].map((variable) => ({ variable, time: 300 }));
    const queries = ALIVE_TIMES.map((time) => ({ ask, given: [{ variable: "blue_alive", time, state: 1 }] }));
    const replications = batch(
      { lab, problem: "duel", slices: 15, queries } as const,
      [3, 10],
      0.5,
      async (seeded, { run }) => (await run(seeded)).answers,
    );
    const maxError = (field: "by_interpolation" | "by_rates") => (answers: Answer[]) =>
      Math.max(
        ...answers.flatMap((answer) =>
          answer.from_runs.map((share, index) => Math.abs((share ?? NaN) - (answer[field]?.[index] ?? NaN))),
        ),
      );
    const row = (
      claim: string,
      printed: number | string,
      measure: string,
      values: number[],
      side: "below" | "above",
      bound: number,
    ): Claim => ({
      claim,
      where: "Table 3",
      printed,
      measure,
      judged: onStandIn(beyond(meanEstimate(values), side, bound)),
      spec: replications.spec,
    });
    const rise = (answers: Answer[]): number =>
      (answers.at(-1)?.probabilities[2] ?? NaN) - (answers[0]?.probabilities[2] ?? NaN);
    return () => {
      const course = (read: (answer: Answer) => number | null | undefined): number[][] =>
        replications.values()[0]?.map((answer, index) => [ALIVE_TIMES[index] as number, read(answer) ?? NaN]) ?? [];
      const layers = ENDINGS.flatMap((name, index) => [
        layer(
          "line",
          "series",
          name,
          course(({ probabilities }) => probabilities[index]),
          { index },
        ),
        layer(
          "points",
          "data",
          "runs",
          course(({ from_runs }) => from_runs[index]),
        ),
      ]);
      return {
        claims: [
          row(
            "The network's answers are nearly those of the runs.",
            0.013,
            "the worst gap, by interpolation",
            replications.values().map(maxError("by_interpolation")),
            "below",
            0.03,
          ),
          row(
            "The same, by our transition rates.",
            0.013,
            "the worst gap, by rates",
            replications.values().map(maxError("by_rates")),
            "below",
            0.03,
          ),
          row(
            "The longer blue survives, the likelier it is to end ahead.",
            0.383,
            "the rise in that probability, from the first time to the last",
            replications.values().map(rise),
            "above",
            0,
          ),
        ],
        figures: [
          figure(
            "endings",
            "How it ends",
            "",
            ["time at which blue is alive, s", axis("probability", [0, 1])],
            layers,
            "wide",
          ),
        ],
      };
    };
  },
};

export const DBN: Experiment[] = [
  table(1, 8.5, [0.001, 0.307, 0.35, 0.211, 0.088, 0.028, 0.003, 0.001, 0.001]),
  table(2, 5, [0, 0.838, 0.127, 0.029, 0.005, 0.001, 0.001]),
  curves,
  duel,
];
