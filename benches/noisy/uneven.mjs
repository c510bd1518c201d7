// `npm run bench -- --uneven`: `run_interval` beside hetGPy's interval, on the same data with uneven noise.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { run } from "blackbox-lab";
import { installPython } from "../peers/install.mjs";
import { listOf, seeded } from "../seeded.mjs";
import { heading, row } from "../tables.mjs";
import { geometricMean, mean, percent, SEEDS } from "./searches.mjs";

const { sin, cos, exp, PI } = Math;
const TEST_RUNS = 400;

/** Each has its inputs, sites, repeats, and the mean and the noise's standard deviation on the unit box. */
const DATA = {
  "Noise that rises along a wave": [1, 100, 1, ([x]) => 2 * sin(2 * PI * x), ([x]) => 0.5 + x],
  "Noise that waves": [
    1,
    200,
    1,
    ([x]) => 2 * (exp(-30 * (x - 0.25) ** 2) + sin(PI * x * x)),
    ([x]) => exp(sin(2 * PI * x) / 2),
  ],
  "A loud patch, with repeats": [1, 20, 6, ([x]) => x * cos(9 * x), ([x]) => 0.02 + 0.4 * exp(-30 * (x - 0.6) ** 2)],
  "Two inputs": [2, 150, 1, ([x, y]) => sin(5 * x) + cos(4 * y), ([x, y]) => 0.05 + 0.7 * x * y],
  "Two inputs, with repeats": [2, 40, 5, ([x, y]) => 3 * x * sin(6 * y), ([x]) => 0.1 * exp(2.5 * x)],
};

/** Gneiting and Raftery's score of a 95% interval: its width, and 40 times any distance by which it misses. */
const score = ([low, high], /** @type {number} */ y) => high - low + 40 * Math.max(low - y, y - high, 0);

function sample([inputs, sites, repeats, expected, sd], /** @type {number} */ seed) {
  const random = seeded(seed);
  const draw = (/** @type {number[]} */ x) =>
    expected(x) + sd(x) * Math.sqrt(-2 * Math.log(random())) * cos(2 * PI * random());
  const points = (/** @type {number} */ count) => listOf(count, () => listOf(inputs, random));
  const [x, at] = [points(sites).flatMap((site) => listOf(repeats, () => site)), points(TEST_RUNS)];
  return { x, y: x.map(draw), at, outcomes: at.map(draw), variables: listOf(inputs, () => ({ min: 0, max: 1 })) };
}

/** @param {string} only */
export async function printTable(only) {
  const python = installPython(
    readFileSync(new URL("requirements.txt", import.meta.url), "utf8").match(/hetgpy==\S+/g),
  );
  const script = fileURLToPath(new URL("uneven.py", import.meta.url));
  heading("Data", "Runs", "Our score", "hetGPy's", "Ratio", "Ours holds", "Theirs holds");
  const ratios = [];
  for (const [name, data] of Object.entries(DATA).filter(([name]) => name.includes(only))) {
    const samples = listOf(SEEDS, (index) => sample(data, index + 1));
    const fit = ({ x, y, at, variables }) =>
      run({ version: 2, lab: "gp", problem: { kind: "points", x, y, variables }, at });
    const ours = (await Promise.all(samples.map(fit))).map((report) => report.run_interval);
    const options = { input: JSON.stringify(samples), maxBuffer: 1e8, env: { ...process.env, OMP_NUM_THREADS: "1" } };
    const theirs = JSON.parse(
      String(execFileSync(python, ["-B", script], options))
        .trim()
        .split("\n")
        .at(-1),
    );
    const average = (side, measure) =>
      mean(samples.flatMap(({ outcomes }, seed) => outcomes.map((y, index) => measure(side[seed][index], y))));
    const scores = [ours, theirs].map((side) => average(side, score));
    const holds = [ours, theirs].map((side) =>
      percent(average(side, ([low, high], y) => Number(low <= y && y <= high))),
    );
    ratios.push(scores[0] / scores[1]);
    row(name, samples[0].y.length, ...scores.map((value) => value.toPrecision(3)), ratios.at(-1).toFixed(2), ...holds);
  }
  console.log(`\nThe geometric mean is ${geometricMean(ratios).toFixed(2)}.`);
}
