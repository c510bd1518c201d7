// Dynamic Bayesian networks: the Poisson example, beside the printed tables and the closed form.

import { layer } from "../../study/charts.ts";
import { summarise } from "../../study/statistics.ts";
import type { Batch } from "../batch.ts";
import { type Claim, median, paired, within } from "../claims.ts";
import { type Experiment, labFigures, linspace, type Table } from "../plan.ts";
import { answersTo, curvesFigure, type Distribution, worstGap } from "./curves.ts";
import { DBN } from "./papers-method.ts";

const SPEC = { ...DBN, slices: [0, 2, 2.53, 3.05, 3.65, 4.07, 4.76, 6, 8, 8.39, 8.91, 9.51, 10] };
const EVIDENCE_TIME = 4.5;
const ONE_ARRIVAL = [{ variable: "arrivals", time: EVIDENCE_TIME, state: 1 }];
const TIMES = linspace(0, 10, 101);
const query = (time: number, given = ONE_ARRIVAL) => ({ ask: [{ variable: "arrivals", time }], given });

/** Tables 1 and 2. The last entry of a column is for that count or more. */
const PRINTED = [
  {
    time: 8.5,
    runs: [0, 0.293, 0.367, 0.219, 0.086, 0.026, 0.001, 0.001, 0],
    network: [0.001, 0.307, 0.35, 0.211, 0.088, 0.028, 0.003, 0.001, 0.001],
  },
  { time: 5, runs: [0, 0.816, 0.167, 0.016, 0.001, 0, 0], network: [0, 0.838, 0.127, 0.029, 0.005, 0.001, 0.001] },
];

/** The mean arrivals by a time, at the rates of eq. 6. */
const expected = (time: number): number => 0.4 * Math.min(4, Math.max(0, time - 2)) + 1.2 * Math.max(0, time - 8);

function poisson(count: number, mean: number): number {
  return count < 0 ? 0 : count === 0 ? Math.exp(-mean) : (poisson(count - 1, mean) * mean) / count;
}

/** A row of a table. `read` gives its value from the probabilities of all counts, and that of the evidence. */
interface Cell {
  name: string;
  printed: { runs: number; network: number };
  exact: number;
  read(answer: Distribution, field: "probabilities" | "runs"): number;
}

function cellsOf({ time, runs, network }: (typeof PRINTED)[number]): Cell[] {
  // The arrivals after the evidence are Poisson, whatever came before.
  const exact = linspace(0, 40, 41).map((count) => poisson(count - 1, expected(time) - expected(EVIDENCE_TIME)));
  const counts = network.map((value, count): Cell => {
    const isLast = count === network.length - 1;
    const total = (all: number[]): number =>
      all.slice(count, isLast ? undefined : count + 1).reduce((a, b) => a + b, 0);
    return {
      name: `j ${isLast ? "≥" : "="} ${count}`,
      printed: { runs: runs[count] ?? NaN, network: value },
      exact: total(exact),
      read: (answer, field) => total(answer[field]),
    };
  });
  const evidence: Cell = {
    name: "p₁(4.5)",
    printed: { runs: 0.366, network: 0.356 },
    exact: poisson(1, expected(EVIDENCE_TIME)),
    read: (answer, field) => (field === "runs" ? answer.matching / 10_000 : answer.evidence_probability),
  };
  return [...counts, evidence];
}

/** Three standard errors of such a share among the paper's 3,660 matching runs, and its rounding. */
function marginOf({ printed, exact }: Cell): number {
  const share = Math.max(printed.network, exact);
  return 3 * Math.sqrt((share * (1 - share)) / 3660) + 0.0005;
}

function printedTable(answers: Batch<Distribution[]>, index: number): { claim: Claim; table(): Table } {
  const printed = PRINTED[index] as (typeof PRINTED)[number];
  const [cells, where] = [cellsOf(printed), `Table ${index + 1}`];
  // The last row is the probability of the evidence, and no part of the distribution.
  const tested = cells.slice(0, -1).filter(({ name }) => index > 0 || name !== "j = 6");
  const reader = (cell: Cell, field: "probabilities" | "runs") => (all: Distribution[]) =>
    cell.read(all[index] as Distribution, field);
  const ours = (cell: Cell, field: "probabilities" | "runs"): string =>
    summarise(answers.values().map(reader(cell, field))).median.toFixed(3);
  return {
    claim: {
      id: `table-${index + 1}`,
      claim: `Given one arrival by 4.5, interpolation gives the printed distribution of the arrivals at ${printed.time}.`,
      gist: `the printed probabilities at ${printed.time}`,
      where,
      printed: "",
      measure: "the probability by interpolation: median",
      parts: tested.map((cell) => ({
        name: cell.name,
        evidence: median(answers, reader(cell, "probabilities")),
        above: cell.printed.network - marginOf(cell),
        below: cell.printed.network + marginOf(cell),
        printed: cell.printed.network,
        exact: cell.exact,
      })),
      spec: { ...answers.spec, queries: [query(printed.time)] },
      note: `Each margin is three standard errors of the paper's own share.${index === 0 ? " We leave out j = 6, which we take for a misprint: the printed shares of the runs add up to only 0.993." : ""}`,
    },
    table: () => ({
      title: `${where}: the probability of j arrivals by ${printed.time}, given one by 4.5`,
      caption: "Ours are medians over the seeds.",
      columns: ["Value", "Runs, printed", "Runs, ours", "Approximation, printed", "Approximation, ours", "Exact"],
      rows: cells.map((cell) => [
        cell.name,
        cell.printed.runs.toFixed(3),
        ours(cell, "runs"),
        cell.printed.network.toFixed(3),
        ours(cell, "probabilities"),
        cell.exact.toFixed(3),
      ]),
    }),
  };
}

export const POISSON: Experiment = {
  id: "poisson",
  lab: "dbn",
  title: "Arrivals at a rate that changes",
  plan(planner) {
    const answers = answersTo(
      planner,
      SPEC,
      PRINTED.map(({ time }) => query(time)),
      0.06,
    );
    const tables = PRINTED.map((_, index) => printedTable(answers, index));
    const curvesBy = (inference: string, given: typeof ONE_ARRIVAL): Batch<Distribution[]> =>
      answersTo(
        planner,
        { ...SPEC, inference },
        TIMES.map((time) => query(time, given)),
        0.15,
      );
    const [plain, given] = [curvesBy("interpolation", []), curvesBy("interpolation", ONE_ARRIVAL)];
    const rates = curvesBy("rates", ONE_ARRIVAL);
    const network = labFigures(planner, SPEC, 0.5, { network: ["Fig. 3: the network", ""] });
    const accurate = (
      id: string,
      where: string,
      what: string,
      curves: Batch<Distribution[]>,
      asked: typeof ONE_ARRIVAL,
    ): Claim => ({
      id,
      claim: `Interpolation follows ${what} accurately.`,
      gist: `interpolation follows ${what}`,
      where,
      printed: "accurate",
      measure: "the greatest gap to the curves of the runs: median",
      parts: [{ evidence: median(curves, worstGap), below: 0.06 }],
      spec: { ...curves.spec, queries: [query(5, asked)] },
      note: "The margin is one and a half times the gap of 0.04 that the paper itself accepts in Table 2.",
    });
    const states = ["0", "1", "2", "3"];
    const marks = PRINTED.flatMap(({ time, network }) => network.slice(0, states.length).map((value) => [time, value]));
    return {
      method: "The 10,000 runs and the 13 slices are the paper's. The figures are of the first seed.",
      claims: [
        accurate("curves", "Fig. 4(a)", "the probability curves", plain, []),
        accurate("conditional", "Fig. 4(b)", "the conditional curves", given, ONE_ARRIVAL),
        ...tables.map(({ claim }) => claim),
        {
          id: "less-accurate",
          claim: "The approximation is less accurate soon after the evidence.",
          gist: "interpolation is less accurate soon after the evidence",
          where: "Table 2",
          printed: "less accurate",
          measure: "the greatest gap to the runs at time 5, less that at 8.5",
          parts: [
            {
              evidence: within(
                "difference",
                answers,
                (all) => worstGap(all.slice(1)),
                (all) => worstGap(all.slice(0, 1)),
              ),
              above: 0,
            },
          ],
        },
        {
          id: "ours",
          claim: "Our transition rates follow the conditional curves more closely than interpolation.",
          gist: "our rates are closer",
          where: "Fig. 4(b)",
          printed: "",
          measure: "their greatest gap to the curves of the runs, over interpolation's",
          parts: [{ evidence: paired("ratio", rates, given, worstGap), below: 1 }],
          spec: { ...rates.spec, queries: [query(5)] },
          isOurs: true,
        },
      ],
      tables: () => tables.map(({ table }) => table()),
      figures: () => [
        ...network(),
        curvesFigure("Fig. 4(a): the probability of j arrivals", plain, TIMES, states, []),
        curvesFigure("Fig. 4(b): the same, given one arrival by 4.5", given, TIMES, states, [
          layer("points", "truth", "printed", marks),
        ]),
      ],
    };
  },
};
