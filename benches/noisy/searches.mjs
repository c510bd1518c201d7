// Runs our search on the problems of this folder, and measures it against their known answers.

import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { run } from "blackbox-lab";
import { installPython } from "../peers/install.mjs";
import { quantile } from "../studies.mjs";

/**
 * @typedef {object} Problem
 * @property {string} name
 * @property {boolean} is_plain Whether its noise is normal, and the same everywhere.
 * @property {number} budget
 * @property {[number, number][]} box
 * @property {number} optimum
 * @property {string} expected A formula for the expected output.
 * @property {string} run A formula for one run, in which `f` is the expected output.
 * @property {string} [simulator] One of SimOpt's, in place of the formulas.
 * @typedef {{regret: number, holds: boolean, width: number, isWarned: boolean, seconds: number}} Outcome
 */

export const SEEDS = 20;

/** @param {string} name */
export const read = (name) => JSON.parse(readFileSync(new URL(name, import.meta.url), "utf8"));
/** @param {number[]} values */
export const median = (values) => quantile(values, 0.5);
/** @param {number[]} values */
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
/** @param {number[]} values */
export const geometricMean = (values) => Math.exp(mean(values.map(Math.log)));
/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/** The lab reads `-a**2` as Python does, which JavaScript refuses. So a leading minus becomes a subtraction. */
function expectedOutput(/** @type {Problem} */ problem, /** @type {number[]} */ x) {
  const formula = problem.expected.replace(/(^|\()\s*-/g, (_, before) => `${before}0 -`);
  const names = ["exp", "cos", "pi", ...x.map((_, index) => `x${index + 1}`)];
  return new Function(...names, `return ${formula}`)(Math.exp, Math.cos, Math.PI, ...x);
}

/** Starts simulators.py. Its `ask` gives the answer to one line. */
function simOpt() {
  const pin = readFileSync(new URL("requirements.txt", import.meta.url), "utf8").match(/simoptlib==\S+/g);
  const script = fileURLToPath(new URL("simulators.py", import.meta.url));
  const child = spawn(installPython(pin), ["-B", script], { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async (/** @type {object} */ request) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    return JSON.parse((await lines.next()).value);
  };
  return { ask, close: () => child.stdin.end() };
}

/**
 * A search for each seed, one at a time. The seconds leave out those that an outside simulator takes.
 * @param {Problem} problem
 * @param {object} settings Further fields of the spec.
 * @returns {Promise<Outcome[]>}
 */
export async function searches(problem, settings, firstSeed = 1, seeds = SEEDS) {
  const variables = problem.box.map(([min, max], index) => ({ name: `x${index + 1}`, min, max }));
  const outside = problem.simulator ? simOpt() : undefined;
  const source = outside
    ? { kind: "external", variables }
    : { kind: "formula", variables, outputs: problem.run.replace(/\bf\b/g, `(${problem.expected})`) };
  const outcomes = [];
  for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
    let began = performance.now();
    const evaluate = async (/** @type {number[]} */ x) => {
      const asked = performance.now();
      const y = await outside.ask({ name: problem.name, x, seed, wants_truth: false });
      began += performance.now() - asked;
      return y;
    };
    const spec = { lab: "optimize", problem: source, budget: problem.budget, seed, ...settings };
    const { best, warnings } = await run(spec, outside ? { evaluate, concurrency: 1 } : {});
    const seconds = (performance.now() - began) / 1000;
    const { expected, optimum } = outside
      ? await outside.ask({ name: problem.name, x: best.x, seed, wants_truth: true })
      : { expected: expectedOutput(problem, best.x), optimum: problem.optimum };
    const [low, high] = best.interval;
    const holds = low <= expected && expected <= high;
    // Version 1 was released with the posterior's own interval, so that is its width here.
    const width = settings.version === 2 ? high - low : 3.92 * best.sd;
    outcomes.push({ regret: expected - optimum, holds, width, isWarned: warnings.length > 0, seconds });
  }
  outside?.close();
  return outcomes;
}
