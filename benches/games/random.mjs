// Random games of two players on the unit square, and whether what a report says about them is true.

import { listOf, seeded } from "../seeded.mjs";

/**
 * @typedef {object} Game
 * @property {string} family
 * @property {object} problem As a spec gives it.
 * @property {((x: number, y: number) => number)[]} costs
 * @typedef {object} Claims Each is `undefined` if the report does not make it.
 * @property {boolean} [converged] Whether the answer at which it stopped is right.
 * @property {boolean} [probable] Whether its first estimate with a probability of 0.99 is right.
 * @property {boolean} [bound] Whether `gain_bound` holds.
 */

/** The most cycles of a wave across the box, the waves' amplitude, and the weight of a bowl round the best reply. */
const FAMILIES = {
  smooth: { cycles: 0.8, amplitude: 0.5, bowl: 2 },
  rippled: { cycles: 3, amplitude: 0.5, bowl: 0.5 },
  "rippled bowl": { cycles: 3, amplitude: 0.12, bowl: 3 },
  waves: { cycles: 1.6, amplitude: 0.8, bowl: 0 },
};
const WAVES = 4;
const FINE = listOf(1001, (index) => index / 1000);
const GRID = listOf(31, (index) => index / 30);

/**
 * The families take turns, and half of the games of each are noisy.
 * @param {number} seed
 * @returns {Game}
 */
export function randomGame(seed) {
  const uniform = seeded(7919 * seed + 13);
  listOf(3, uniform);
  const between = (/** @type {number} */ low, /** @type {number} */ high) =>
    (low + (high - low) * uniform()).toFixed(4);
  const family = Object.keys(FAMILIES)[seed % 4];
  const { cycles, amplitude, bowl } = FAMILIES[family];
  const formula = (/** @type {string} */ own, /** @type {string} */ other) => {
    // Shorter waves are lower, so that a few runs see only the long ones.
    const wave = (/** @type {number} */ index) => {
      const [height, most] = [amplitude / (1 + index / 2), (cycles * (1 + index)) / WAVES];
      const phase = `6.2832 * (${between(-most, most)} * x + ${between(-most, most)} * y) + ${between(0, 6.28)}`;
      return `${between(0.3 * height, height)} * cos(${phase})`;
    };
    const reply = `${between(0.2, 0.8)} + ${between(-0.8, 0.8)} * (${other} - 0.5)`;
    return [`${bowl} * (${own} - (${reply})) ** 2`, ...listOf(WAVES, wave)].join(" + ");
  };
  const outputs = [formula("x", "y"), formula("y", "x")];
  const noise_sd = (seed >> 2) % 2 === 1 ? Number(between(0.005, 0.05)) : 0;
  const variables = ["x", "y"].map((name) => ({ name, min: 0, max: 1 }));
  return {
    family: `${family}${noise_sd > 0 ? ", noisy" : ""}`,
    problem: { kind: "formula", outputs, variables, noise_sd, goal: "min" },
    costs: outputs.map((text) => new Function("x", "y", `const cos = Math.cos; return ${text}`)),
  };
}

/** What each player gains by the best of these strategies. */
function gains(/** @type {Game} */ { costs }, /** @type {number[]} */ [x, y], /** @type {number[]} */ strategies) {
  return [
    costs[0](x, y) - Math.min(...strategies.map((own) => costs[0](own, y))),
    costs[1](x, y) - Math.min(...strategies.map((own) => costs[1](x, own))),
  ];
}

/** Whether no player gains more than its tolerance at some profile of these strategies. */
function hasEquilibrium(
  /** @type {Game} */ { costs },
  /** @type {number[]} */ all,
  /** @type {number[]} */ tolerances,
) {
  const first = all.map((y) => Math.min(...all.map((x) => costs[0](x, y))));
  return all.some((x) => {
    const second = Math.min(...all.map((y) => costs[1](x, y)));
    return all.some(
      (y, column) => costs[1](x, y) - second <= tolerances[1] && costs[0](x, y) - first[column] <= tolerances[0],
    );
  });
}

/** The standard deviation of a player's outputs over the sites. */
function spread(/** @type {Game} */ game, /** @type {any} */ report, /** @type {number} */ player) {
  const values = report.history.map(({ x }) => game.costs[player](...x));
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}

/**
 * @param {Game} game
 * @param {any} report
 * @returns {Claims}
 */
export function judge(game, report) {
  const isContinuous = report.spec.design === "continuous";
  const tolerances = [0, 1].map((player) =>
    isContinuous ? report.spec.gain_tolerance * spread(game, report, player) : 1e-12,
  );
  const isRight = (/** @type {number[] | undefined} */ x) =>
    x
      ? gains(game, x, isContinuous ? FINE : GRID).every((gain, player) => gain <= tolerances[player])
      : !hasEquilibrium(game, isContinuous ? FINE.filter((_, index) => index % 2 === 0) : GRID, tolerances);
  const { equilibrium } = report;
  const probable = report.estimates.find(({ probability }) => probability >= 0.99);
  return {
    converged: report.stop === "converged" ? isRight(equilibrium?.x) : undefined,
    probable: probable && isRight(probable.x),
    bound: equilibrium ? Math.max(...gains(game, equilibrium.x, FINE)) <= equilibrium.gain_bound + 1e-12 : undefined,
  };
}
