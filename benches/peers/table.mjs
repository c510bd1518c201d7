// Ours beside the peers: in turn, on one thread and the same data. No times count unless the answers match.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { open, run } from "blackbox-lab";
import "../../pkg-config/reference.mjs";
import { Files, Session } from "../../www/generated/core.js";
import { runsOf, SIMULATORS } from "../large/problems.mjs";
import { listOf, seeded } from "../seeded.mjs";
import { quantile } from "../studies.mjs";
import { heading, row, short, time } from "../tables.mjs";
import { FOLDER, installMlMatrix, installPython } from "./install.mjs";

const [python, { Matrix, CholeskyDecomposition }] = [installPython(), installMlMatrix()];
const THREADS = ["OMP", "OPENBLAS", "MKL", "RAYON"].map((library) => [`${library}_NUM_THREADS`, "1"]);
const median = (values) => quantile(values, 0.5);

function peer(task, data) {
  const options = { input: JSON.stringify({ task, ...data }), env: { ...process.env, ...Object.fromEntries(THREADS) } };
  const printed = execFileSync(python, [fileURLToPath(new URL("peers.py", import.meta.url))], options);
  return JSON.parse(String(printed).trim().split("\n").at(-1));
}

async function timed(work) {
  const [started, answer] = [performance.now(), await work()];
  return { seconds: (performance.now() - started) / 1000, answer };
}

/** Each side's median time and its answers, over seeds from 1. Ours goes first to warm the compiler. */
async function inTurn(rounds, ours, theirs, warmings = 10) {
  for (let round = 0; round < warmings; round++) await ours(0);
  const sides = [[], []];
  for (let seed = 1; seed <= rounds; seed++) {
    sides[0].push(await timed(() => ours(seed)));
    sides[1].push(await theirs(seed));
  }
  return {
    times: sides.map((side) => median(side.map(({ seconds }) => seconds))),
    answers: sides.map((side) => side.map(({ answer }) => answer)),
  };
}

function sameNumbers({ times, answers }, tolerance) {
  const [ours, theirs] = answers.map((side) => side.flat(Infinity));
  const gap = ours.reduce((worst, value, index) => Math.max(worst, Math.abs(value - theirs[index])), 0);
  return { times, holds: ours.length === theirs.length && gap <= tolerance, check: `answers differ by ${short(gap)}` };
}

function noMoreRegret({ times, answers }) {
  const [ours, theirs] = answers.map(median);
  return { times, holds: ours <= theirs, check: `median regret ${short(ours)} against ${short(theirs)}` };
}

const random = seeded(1);
const rows = (count, inputs) => listOf(count, () => listOf(inputs, random));
const noisy = (x) => Math.sin(5 * x[0]) + Math.cos(3 * x[1]) * x.at(-1) + random() - 0.75;
const unitBox = (inputs) => listOf(inputs, () => ({ min: 0, max: 1 }));

async function fixedGp() {
  const [x, at, scale, noise] = [rows(200, 2), rows(1000, 2), 0.3, 0.1];
  const y = x.map(noisy);
  const kernel = (a, b) => Math.exp((-0.5 * ((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2)) / scale ** 2);
  const between = (left, right) => new Matrix(left.map((a) => right.map((b) => kernel(a, b))));
  const theirs = () => {
    const [factor, cross] = [new CholeskyDecomposition(between(x, x).add(Matrix.eye(200).mul(noise))), between(x, at)];
    const solved = factor.solve(cross);
    const explained = Matrix.mul(cross, solved).sum("column");
    return [Matrix.rowVector(y).mmul(solved).to1DArray(), explained.map((part) => Math.sqrt(1 - part))];
  };
  const model = {
    kernel: "squared-exponential",
    trend: "zero",
    length_scales: scale,
    signal_variance: 1,
    noise_variance: noise,
  };
  const spec = { problem: { kind: "points", x, y, variables: unitBox(2) }, model, at };
  theirs();
  return sameNumbers(
    await inTurn(
      9,
      () => run(spec).then(({ mean, sd }) => [mean, sd]),
      () => timed(theirs),
    ),
    1e-9,
  );
}

async function fittedGp() {
  const x = rows(100, 3).flatMap((site) => listOf(10, () => site));
  const y = x.map(noisy);
  const spec = { problem: { kind: "points", x, y }, model: { trend: "zero", fit: "mle" } };
  const ours = async () => (await run(spec)).model.log_likelihood;
  return sameNumbers(await inTurn(3, ours, () => peer("sklearn_fit", { x, y })), 1e-3);
}

/** Each side fits its own default model, so the check is of their errors at new points. Ours may be a quarter more. */
async function largeFit(name) {
  const [{ x, y }, { x: at }] = [runsOf(SIMULATORS[name], 1000), runsOf(SIMULATORS[name], 200, 2)];
  const ours = async () => (await run({ version: 2, problem: { kind: "points", x, y }, at })).mean;
  const { times, answers } = await inTurn(3, ours, () => peer("botorch_fit", { x, y, at }), 2);
  const error = ([means]) =>
    Math.hypot(...means.map((mean, row) => mean - SIMULATORS[name](at[row], 0))) / at.length ** 0.5;
  const [own, theirs] = answers.map(error);
  return { times, holds: own <= 1.25 * theirs, check: `RMS error ${short(own)} against ${short(theirs)}` };
}

const regret = (spec) => async (seed) => (await run({ lab: "optimize", ...spec, seed })).best.regret;
const BRANIN = { problem: "branin", initial: 10, budget: 40 };
const search = (rounds, spec, task, warmings) => async () =>
  noMoreRegret(await inTurn(rounds, regret(spec), (seed) => peer(task, { seed }), warmings));

/** pyAgrum only infers. `isWhole` also counts our simulation, both kinds of inference, the check on the runs and the report. */
async function queries(isWhole) {
  const spec = { lab: "dbn", inference: "interpolation" };
  const [lab, path] = [await open(spec), join(FOLDER, "poisson.bif")];
  const { slices } = await lab.report();
  writeFileSync(path, await lab.export("bif"));
  lab.close();
  const [uniform, at] = [seeded(2), (slice) => ({ variable: "arrivals", time: slices[slice] })];
  const below = (count) => Math.floor(count * uniform());
  const asked = listOf(1000, () => 3 + below(10)).map((known) => [(known + 1 + below(12)) % 13, known, below(3)]);
  const whole = {
    ...spec,
    queries: asked.map(([ask, known, state]) => ({ ask: [at(ask)], given: [{ ...at(known), state }] })),
  };
  const [files, text] = [new Files(), JSON.stringify(whole)];
  const session = new Session(JSON.stringify(spec), files);
  const named = asked.map(([ask, known, state]) => [`arrivals_${ask}`, `arrivals_${known}`, state]);
  const ours = isWhole ? () => run(whole) : () => session.update(text, files);
  const { times, answers } = await inTurn(5, ours, () => peer("pyagrum_queries", { path, queries: named }));
  const report = isWhole ? answers[0][0] : JSON.parse(session.report());
  return sameNumbers({ times, answers: [report.answers.map((answer) => answer.probabilities), answers[1][0]] }, 1e-6);
}

async function play() {
  const [payoffs, iterations] = [listOf(2, () => rows(50, 50)), 10_000];
  const spec = {
    lab: "fictitious-play",
    problem: { payoffs },
    method: "exact",
    iterations,
    start: [0, 0],
    baselines: false,
  };
  const ours = async () => (await run(spec)).beliefs;
  return sameNumbers(await inTurn(5, ours, () => peer("nashpy_play", { payoffs, iterations })), 1e-12);
}

const SMOOTH = { ...BRANIN, model: { kernel: "squared-exponential" } };
const ROWS = [
  ["A fixed GP: 200 sites, 1,000 points", "ml-matrix", 20, fixedGp],
  ["Fitting 100 sites × 10 repeats", "scikit-learn", 100, fittedGp],
  ["Fitting 1,000 sites: smooth, with noise", "BoTorch", 10, () => largeFit("Smooth, with noise")],
  ["Fitting 1,000 sites: a crease", "BoTorch", 10, () => largeFit("A crease")],
  ["Branin, 10 + 30, version 2", "Optuna", null, search(5, { ...BRANIN, version: 2 }, "optuna_branin")],
  ["Branin, 10 + 30, Matérn 5/2", "scikit-optimize", 50, search(5, BRANIN, "skopt_branin")],
  ["Branin, 10 + 30, squared-exponential", "egobox", 2, search(9, SMOOTH, "egobox_branin")],
  ["Ackley, 200 single runs", "scikit-optimize", 30, search(3, { problem: "ackley" }, "skopt_ackley", 1)],
  ["1,000 what-if queries", "pyAgrum", 10, () => queries(false)],
  ["The same through `run`, with simulation and checks", "pyAgrum", null, () => queries(true)],
  ["10,000 iterations of fictitious play, 50 × 50", "Nashpy", 20, play],
];

/** @param {string} text Only the rows with this in their name or their peer's. */
export async function printTable(text) {
  heading("Work", "Peer", "Check", "Ours", "Theirs", "Ratio", "Goal");
  for (const [work, name, goal, measure] of ROWS.filter(([work, name]) => `${work} ${name}`.includes(text))) {
    const { times, holds, check } = await measure();
    const ratio = holds ? `${short(times[1] / times[0])} ×` : "none: the check failed";
    row(work, name, check, ...times.map((seconds) => time(1000 * seconds)), ratio, goal ? `${goal} ×` : "");
    if (!holds) process.exitCode = 1;
  }
}
