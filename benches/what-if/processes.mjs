// Small simulators of traces, with the truth about them from a closed form or from many further runs.

import { listOf, seeded } from "../seeded.mjs";

/** @typedef {() => number} Random */
/** @typedef {[number, string][]} Rows */

const exponential = (/** @type {Random} */ random) => -Math.log(random());
const normal = (/** @type {Random} */ random) => Math.sqrt(2 * exponential(random)) * Math.cos(2 * Math.PI * random());
/** With mean 1. */
const erlang = (/** @type {number} */ shape) => (/** @type {Random} */ random) =>
  listOf(shape, () => exponential(random)).reduce((sum, part) => sum + part) / shape;

/**
 * A machine in its steady state, which is up and down in turn.
 * @param {(random: Random) => number} stay
 * @param {number} jams The share of the breakdowns that leave it in a rare third state.
 */
const machine =
  (stay, jams = 0) =>
  (/** @type {Random} */ random, /** @type {number} */ horizon) => {
    const rows = [];
    let state = "up";
    for (let time = -10 - 2 * random(); time < horizon; time += stay(random)) {
      state = state !== "up" ? "up" : random() < jams ? "jammed" : "down";
      rows[time < 0 ? 0 : rows.length] = [Math.max(time, 0), state];
    }
    return [...rows, [horizon, state]];
  };

export const PROCESSES = {
  regular: machine((random) => 0.8 + 0.4 * random()),
  erlang: machine(erlang(4)),
  markov: machine(exponential),
  rareMarkov: machine(exponential, 0.0135),
  rareErlang: machine(erlang(6), 0.0135),
  longTail: (/** @type {Random} */ random) => [
    [0, "open"],
    [Math.exp(3 * normal(random)), "shut"],
  ],
  dropOuts: (/** @type {Random} */ random) => {
    const [death, leaving] = [exponential(random), exponential(random)];
    return [
      [0, "alive"],
      [Math.min(death, leaving), death < leaving ? "dead" : "alive"],
    ];
  },
  arrivals: (/** @type {Random} */ random, /** @type {number} */ horizon, /** @type {number} */ run) => {
    const rate = [0.5, 1, 1.5][run % 3];
    const rows = [[0, `0,${rate}`]];
    for (let time = exponential(random) / rate; time < horizon; time += exponential(random) / rate)
      rows.push([time, `${rows.length},${rate}`]);
    return [...rows, [horizon, rows.at(-1)[1]]];
  },
};

/**
 * @param {(random: Random, horizon: number, run: number) => Rows} process
 * @returns {string} So many runs as CSV.
 */
export function table(process, horizon, runs, seed, header = "run,time,state") {
  const random = seeded(seed);
  const lines = listOf(runs, (run) =>
    process(random, horizon, run)
      .map((row) => `${run},${row}`)
      .join("\n"),
  );
  return [header, ...lines].join("\n");
}

/**
 * In the steady state: for each lag, the chance of being in `state` that long after being in it.
 * @param {number[]} lags
 */
export function recurrence(process, /** @type {string} */ state, lags) {
  const random = seeded(999);
  const counts = lags.map(() => 0);
  let matching = 0;
  while (matching < 20_000) {
    const rows = process(random, 100);
    const isIn = (/** @type {number} */ time) => rows.findLast(([since]) => since <= time)[1] === state;
    for (const time of listOf(18, (index) => 5.3 * index + 2).filter(isIn)) {
      matching++;
      for (const [index, lag] of lags.entries()) counts[index] += Number(isIn(time + lag));
    }
  }
  return counts.map((count) => count / matching);
}

/** The chance that a standard normal draw is above `z`, by the midpoint rule. */
export function normalTail(/** @type {number} */ z) {
  const heights = listOf(20_000, (step) => Math.exp(-0.5 * (z + (step + 0.5) / 2000) ** 2));
  return heights.reduce((sum, height) => sum + height) / 2000 / Math.sqrt(2 * Math.PI);
}
