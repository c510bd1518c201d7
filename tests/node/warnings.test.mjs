import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { run, study, studyCsv } from "blackbox-lab";
import { CLI } from "../support/site.mjs";

const command = (args, input) =>
  spawnSync(process.execPath, [CLI, ...args], { input: JSON.stringify(input), encoding: "utf8" });

/** Two runs at one site disagree, which a noise variance of 0 cannot explain. */
const REPEATS = { lab: "gp", problem: { kind: "points", x: [0, 0, 1], y: [1, 2, 3] } };
const EXACT = { ...REPEATS, model: { noise_variance: 0 } };
const STUDY = { spec: REPEATS, vary: { "model.noise_variance": [0, 0.5] }, seeds: 3 };

test("run and export print warnings on standard error, and nothing there for a healthy spec", async () => {
  const [{ message }] = (await run(EXACT)).warnings;
  for (const args of [
    ["run", "-"],
    ["export", "-", "data.csv"],
  ]) {
    const { status, stderr } = command(args, EXACT);
    assert.deepEqual([status, stderr], [0, `blackbox-lab: warning (noise-not-zero): ${message}\n`]);
    assert.equal(command(args, REPEATS).stderr, "");
  }
});

test("a study counts the experiments with each warning, in its report, its CSV and its command", async () => {
  const report = await study(STUDY);
  assert.deepEqual(
    [report, ...report.groups].map(({ warnings }) => warnings),
    [{ "noise-not-zero": 3 }, { "noise-not-zero": 3 }, {}],
  );
  const lines = studyCsv(report).trimEnd().split("\n");
  assert.deepEqual(
    lines.map((line) => line.split(",").at(-1)),
    ["warnings", ...Array(3).fill("noise-not-zero"), "", "", ""],
  );
  assert.match(
    command(["study", "-"], STUDY).stderr,
    /^blackbox-lab: warning \(noise-not-zero\): In 3 of 6 experiments/,
  );
});

test("an evaluate that only throws gets the core's warning, and a note with what it threw", async () => {
  const problem = { kind: "external", variables: [{ name: "x", min: 0, max: 1 }] };
  const evaluate = () => Promise.reject(new Error("no licence"));
  const { notes, warnings } = await run({ lab: "optimize", problem, budget: 6 }, { evaluate });
  assert.ok(warnings.some(({ code }) => code === "no-successful-run"));
  assert.match(notes.join(), /no licence/);
});
