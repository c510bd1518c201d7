// `npm run bench -- --what-if`: version 2's answers in `dbn` against the truth, with 3,000 runs and seeds 1 to 10.

import { run } from "blackbox-lab";
import { listOf } from "../seeded.mjs";
import { heading, row, short } from "../tables.mjs";
import { normalTail, PROCESSES, recurrence, table } from "./processes.mjs";

const SEEDS = 10;
const RUNS = 3000;
const LAGS = [0.25, 0.5, 0.75, 1, 1.5, 2];
const DECADES = [0.01, 0.1, 1, 10, 100];

const moment = (/** @type {number} */ time, variable = "state") => ({ variable, time });
const query = (/** @type {number} */ time, /** @type {object[]} */ ...given) => ({ ask: [moment(time)], given });
const fromTable = (/** @type {string} */ text, problem = {}) => ({
  problem: { kind: "table", file: "t", ...problem },
  files: { t: text },
});

/**
 * A case gives a problem for each seed, queries, and for each query its true probabilities by state.
 * `wrong` lists the methods that do not suit it.
 */
const steady =
  (name, /** @type {number} */ horizon, /** @type {string} */ state, /** @type {string[]} */ wrong) => async () => ({
    problem: (seed) => fromTable(table(PROCESSES[name], horizon, RUNS, seed)),
    queries: LAGS.map((lag) => query(horizon / 2 + lag, { ...moment(horizon / 2), state })),
    truths: recurrence(PROCESSES[name], state, LAGS).map((chance) => ({ [state]: chance })),
    wrong,
  });

async function fixedRepairs() {
  const problem = { kind: "queue", fixed_repair: true };
  const queries = LAGS.map((lag) => ({
    ask: [moment(3.5 + lag, "server")],
    given: [{ ...moment(3.5, "server"), state: "broken" }],
  }));
  const many = await run({
    lab: "dbn",
    problem,
    runs: 100_000,
    seed: 999,
    inference: "interpolation",
    slices: [3.5],
    queries,
  });
  const truths = many.answers.map(({ from_runs }) => ({ broken: from_runs[1] }));
  return { problem: () => ({ problem, runs: RUNS }), queries, truths, wrong: ["rates", "interpolation"] };
}

const CASES = {
  "Stays of 0.8 to 1.2, horizon 100": steady("regular", 100, "up", ["rates", "interpolation"]),
  "Erlang-4 stays, horizon 100": steady("erlang", 100, "up", ["rates", "interpolation"]),
  "Exponential stays": steady("markov", 20, "up", ["interpolation"]),
  "`queue` with `fixed_repair`": fixedRepairs,
  "Log-normal waits, at 0.01 to 100": async () => ({
    problem: (seed) => fromTable(table(PROCESSES.longTail, 0, RUNS, seed)),
    queries: DECADES.map((time) => query(time)),
    truths: DECADES.map((time) => ({ open: normalTail(Math.log(time) / 3) })),
    wrong: ["homogeneous"],
  }),
  "Deaths with drop-outs": async () => ({
    problem: (seed) => fromTable(table(PROCESSES.dropOuts, 0, RUNS, seed), { early_end: "observed" }),
    queries: LAGS.map((time) => query(time)),
    truths: LAGS.map((time) => ({ alive: Math.exp(-time) })),
    wrong: [],
  }),
  "Arrivals at a rate of 1.25, from 0.5, 1 and 1.5": async () => {
    const times = [0.5, 1, 2, 5, 10];
    const poisson = (mean, count) =>
      listOf(count, (index) => mean / (index + 1)).reduce((a, b) => a * b, Math.exp(-mean));
    return {
      problem: (seed) => fromTable(table(PROCESSES.arrivals, 10, RUNS, seed, "run,time,state,rate")),
      queries: times.map((time) => query(time, { parameter: "rate", value: 1.25 })),
      truths: times.map((time) => ({ ...listOf(20, (count) => poisson(1.25 * time, count)) })),
      wrong: [],
    };
  },
  "20 matching runs, Markov": steady("rareMarkov", 20, "jammed", []),
  "20 matching runs, semi-Markov": steady("rareErlang", 20, "jammed", []),
};

/** Each answer's greatest error in a field. */
function errors(report, truths, /** @type {string} */ field) {
  return report.answers.map(({ states, [field]: own }, index) => {
    const gaps = states.flatMap(([state], place) =>
      state in truths[index] ? [own[place] - truths[index][state]] : [],
    );
    return Math.max(...gaps.map(Math.abs));
  });
}

const rms = (/** @type {number[]} */ values) =>
  Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
const flagged = (/** @type {(boolean | null)[]} */ verdicts) =>
  `${verdicts.filter((agrees) => agrees === false).length} of ${verdicts.length}`;

/** @param {string} only */
export async function printTable(only) {
  heading("Traces", "`auto` chose", "Worst error", "RMS error", "That of the runs");
  const verdicts = { right: [], wrong: [] };
  for (const [name, make] of Object.entries(CASES).filter(([name]) => name.includes(only))) {
    const { problem, queries, truths, wrong } = await make();
    const [ours, ofRuns, chosen] = [[], [], new Set()];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { files, ...own } = problem(seed);
      const ask = (/** @type {string} */ inference) =>
        run({ version: 2, lab: "dbn", ...own, queries, seed, inference }, { files });
      const report = await ask("auto");
      chosen.add(`\`${report.inference}\``);
      ours.push(...errors(report, truths, "probabilities"));
      if (report.answers[0].matching_runs > 0) {
        ofRuns.push(...errors(report, truths, "from_runs"));
        verdicts.right.push(...report.answers.map((answer) => answer.agrees_with_runs));
      }
      // The wrong methods take turns.
      for (const inference of wrong.filter((_, index) => (seed + index) % wrong.length === 0)) {
        const forced = await ask(inference);
        const isFarOut = errors(forced, truths, "probabilities").map((error) => error >= 0.1);
        verdicts.wrong.push(
          ...forced.answers.filter((_, index) => isFarOut[index]).map((answer) => answer.agrees_with_runs),
        );
      }
    }
    row(
      name,
      [...chosen].join(", "),
      short(Math.max(...ours)),
      short(rms(ours)),
      ofRuns.length > 0 ? short(rms(ofRuns)) : "",
    );
  }
  console.log(
    `\nFlagged: ${flagged(verdicts.wrong)} forced answers that are off by 0.1 or more, and ${flagged(verdicts.right)} of those by \`auto\`.`,
  );
}
