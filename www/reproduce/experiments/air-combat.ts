// Dynamic Bayesian networks: the air combat, on our duel.

import { capitalised } from "../../api/format.ts";
import { summarise } from "../../study/statistics.ts";
import { median, paired } from "../claims.ts";
import { type Experiment, labFigures, linspace } from "../plan.ts";
import { answersTo, curvesFigure, type Distribution, worstGap } from "./curves.ts";
import { DBN, ourMethod } from "./papers-method.ts";

const standIn = "our stand-in duel";
const VARIABLES = ["blue_alive", "red_alive"];
/** As in Fig. 5, each variable depends on the last values of both. */
const arcs = VARIABLES.flatMap((from) => VARIABLES.map((to) => ({ from, to })));
const SPEC = { ...DBN, problem: "duel", slices: 15, arcs };
const HORIZON = 300;
/** Our duel is decided sooner than the paper's, so these take the place of its times from 125 to 300 s. */
const ALIVE_TIMES = [100, 110, 120, 130, 140, 160, 200, 250];
const TIMES = linspace(0, HORIZON, 61);
/** In the order of the states of (blue alive, red alive). */
const ENDINGS = ["both down", "red ahead", "blue ahead", "both alive"];
const BLUE_AHEAD = 2;
/** The order of the columns of Table 3. */
const COLUMNS = [2, 1, 0, 3];

const query = (time: number, aliveAt?: number) => ({
  ask: VARIABLES.map((variable) => ({ variable, time })),
  given: aliveAt === undefined ? [] : [{ variable: "blue_alive", time: aliveAt, state: 1 }],
});

export const AIR_COMBAT: Experiment = {
  id: "survival",
  lab: "dbn",
  title: "How an air combat ends",
  plan(planner) {
    const queries = ALIVE_TIMES.map((time) => query(HORIZON, time));
    const answers = answersTo(planner, SPEC, queries, 0.5, [6, 20]);
    const ours = answersTo(planner, { ...ourMethod("dbn"), problem: "duel", slices: 15 }, queries, 0.8, [6, 20]);
    const curves = [undefined, 135].map((aliveAt) =>
      answersTo(
        planner,
        SPEC,
        TIMES.map((time) => query(time, aliveAt)),
        0.6,
        [6, 20],
      ),
    );
    const network = labFigures(planner, SPEC, 1, { network: ["Fig. 5: the network", ""] });
    const rise = (all: Distribution[]): number =>
      (all.at(-1)?.probabilities[BLUE_AHEAD] ?? NaN) - (all[0]?.probabilities[BLUE_AHEAD] ?? NaN);
    const typical = (row: number, read: (answer: Distribution) => number | undefined): string =>
      summarise(answers.values().map((all) => read(all[row] as Distribution) ?? NaN)).median.toFixed(3);
    return {
      method:
        "The paper's simulator, X-Brawler, is proprietary, and our duel stands in for it. There are 10,000 runs and 15 slices, as in the paper. Our combat is shorter, so the times are our own, and the printed values have no place beside ours. The figures are of the first seed.",
      claims: [
        {
          id: "curves",
          claim: "Interpolation matches the curves of the runs, with and without evidence.",
          gist: "interpolation matches the combat's curves",
          where: "Fig. 6",
          printed: "a good match",
          measure: "the greatest gap to the curves of the runs: median",
          parts: curves.map((own, index) => ({
            name: `(${"ab"[index]})`,
            evidence: median(own, worstGap),
            below: 0.06,
          })),
          spec: { ...answers.spec, queries: [query(HORIZON, 135)] },
          note: "The margin is that of Fig. 4.",
          standIn,
        },
        {
          id: "gap",
          claim: "Given that blue is alive at some time, the network's answers are nearly those of the runs.",
          gist: "the network's answers are nearly those of the runs",
          where: "Table 3",
          printed: "0.114 against 0.101 at worst",
          measure: "the greatest gap in the table: median",
          parts: [{ evidence: median(answers, worstGap), below: 0.02 }],
          note: "The margin is one and a half times the printed gap.",
          standIn,
        },
        {
          id: "rise",
          claim: "The longer blue survives, the likelier it is to end ahead.",
          gist: "surviving longer favours blue",
          where: "Table 3",
          printed: "from 0.444 to 0.827",
          measure: "the rise in that probability, from the first time to the last: median",
          parts: [{ evidence: median(answers, rise), above: 0 }],
          standIn,
        },
        {
          id: "ours",
          claim: "On the duel, our default inference is closer to the runs than interpolation.",
          gist: "our default is closer",
          where: "Table 3",
          printed: "",
          measure: "its greatest gap, over interpolation's",
          parts: [{ evidence: paired("ratio", ours, answers, worstGap), below: 1 }],
          isOurs: true,
        },
      ],
      tables: () => [
        {
          title: "Table 3: how the duel ends, given that blue is alive at time s",
          caption: "Each cell has the share of the runs, and then the approximation. Both are medians over the seeds.",
          columns: ["s", "Blue alive at s", ...COLUMNS.map((state) => capitalised(ENDINGS[state] as string))],
          rows: ALIVE_TIMES.map((time, row) => [
            time,
            `${typical(row, ({ matching }) => matching / 10_000)}, ${typical(row, (own) => own.evidence_probability)}`,
            ...COLUMNS.map(
              (state) =>
                `${typical(row, ({ runs }) => runs[state])}, ${typical(row, (own) => own.probabilities[state])}`,
            ),
          ]),
        },
      ],
      figures: () => [
        ...network(),
        ...curves.map((own, index) =>
          curvesFigure(
            index === 0 ? "Fig. 6(a): the state of the combat" : "Fig. 6(b): the same, given blue alive at 135 s",
            own,
            TIMES,
            ENDINGS,
            [],
          ),
        ),
      ],
    };
  },
};
