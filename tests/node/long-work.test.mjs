// Fits of many sites, and the progress that they report.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { run } from "blackbox-lab";
import { runsOf, SIMULATORS } from "../../benches/large/problems.mjs";
import { CLI } from "../support/site.mjs";

const fitOf = (name, sites, more) => ({
  version: 2,
  lab: "gp",
  problem: { kind: "points", ...runsOf(SIMULATORS[name], sites, 7) },
  ...more,
});

test("only version 2 fits in stages unless told, and its likelihood is within 2 of the full search's", async () => {
  const likelihood = async (more) => (await run(fitOf("Smooth, with noise", 400, more))).model.log_likelihood;
  const [staged, full] = [await likelihood(), await likelihood({ model: { staged: false } })];
  assert.notEqual(staged, full);
  assert.ok(Math.abs(staged - full) < 2, `${staged} against ${full}`);
  assert.equal((await run({ lab: "gp" })).spec.model.staged, false);
});

test("noise that is pooled over many sites is still found, and a fit's progress only rises", async () => {
  const at = [0.1, 0.5, 0.9].map((d) => [0.5, 0.5, 0.5, d]);
  const shares = [];
  const onWork = ({ task, share }) => task === "Fitting the model" && shares.push(share);
  const report = await run(fitOf("Uneven noise", 1100, { at }), { onWork });
  for (const [row, [low, high]] of report.run_interval.entries()) {
    const ratio = (high - low) / (2 * 1.96 * (0.03 + at[row][3] ** 2));
    assert.ok(ratio > 0.7 && ratio < 1.5, `the interval at row ${row} is ${ratio} times the true one`);
  }
  assert.ok(shares.length > 0);
  assert.ok(shares.every((share, index) => share >= (shares[index - 1] ?? 0) && share <= 1));
});

test("the command shows progress on a terminal, and keeps it out of a pipe", () => {
  const input = JSON.stringify(fitOf("Smooth, with noise", 1600));
  const errorsOf = (isTTY) => {
    const terminal = `data:text/javascript,process.stderr.isTTY=${isTTY}`;
    const { stdout, stderr } = spawnSync(process.execPath, ["--import", terminal, CLI, "run", "-"], { input });
    assert.equal(JSON.parse(stdout).sites, 1600);
    return String(stderr);
  };
  assert.match(errorsOf(true), /the model: \d+%/);
  assert.doesNotMatch(errorsOf(false), /the model: \d+%/);
});
