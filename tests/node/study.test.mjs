import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { parseLink, run, study, studyCsv } from "blackbox-lab";
import { CLI } from "../support/site.mjs";

const folder = mkdtempSync(join(tmpdir(), "blackbox-lab-"));
after(() => rmSync(folder, { recursive: true }));
const command = (args, input) => spawnSync(process.execPath, [CLI, ...args], { input, encoding: "utf8" });

const SMALL = {
  spec: { lab: "optimize", budget: 9, seed: 4 },
  vary: { repeats: [1, 2], "model.kernel": ["matern12", "matern52"] },
  seeds: 3,
};

test("a study gives each experiment's own result, and the same with any number of workers", async () => {
  const report = await study(SMALL, { workers: 1 });
  assert.deepEqual(await study(SMALL, { workers: 3 }), report);
  const regrets = [];
  for (const seed of [4, 5, 6])
    regrets.push((await run({ ...SMALL.spec, repeats: 2, model: { kernel: "matern12" }, seed })).best.regret);
  assert.equal((await run(parseLink(report.runs[7].link))).best.regret, regrets[1]);
  const [min, median, max] = regrets.toSorted((a, b) => a - b);
  const { lower_quartile, upper_quartile: _, ...rest } = report.groups[2].measures["best.regret"];
  assert.deepEqual(rest, { count: 3, min, median, max });
  assert.ok(Math.abs(lower_quartile - (min + median) / 2) < 1e-12);
});

test("an experiment that fails is counted while the others go on, and its text stays text in CSV", async () => {
  const report = await study({ spec: { lab: "gp" }, vary: { problem: ["=A1", "forrester"] }, seeds: 2 });
  assert.deepEqual([report.stop, report.failed, report.groups.map(({ finished }) => finished)], ["done", 2, [0, 2]]);
  assert.match(studyCsv(report).split("\n")[1], /^"'=A1",1,,.*expected one of/);
});

test("stopping keeps what has finished, and a study past the limit is refused with its size", async () => {
  const controller = new AbortController();
  const onProgress = ({ done }) => done === 3 && controller.abort();
  const { stop, runs } = await study({ ...SMALL, seeds: 50 }, { workers: 1, signal: controller.signal, onProgress });
  assert.deepEqual([stop, runs.length], ["cancelled", 3]);
  await assert.rejects(study({ ...SMALL, seeds: 2501 }), { code: "too-large", message: /10004 experiments.*10000/ });
  await assert.rejects(study({ ...SMALL, vary: { repeats: 3 } }), { code: "bad-spec", field: "vary.repeats" });
});

test("the command runs a study, and refuses one whose every experiment fails", async () => {
  const { stdout } = command(["study", "-", "--csv", join(folder, "runs.csv")], JSON.stringify(SMALL));
  assert.equal(readFileSync(join(folder, "runs.csv"), "utf8"), studyCsv(JSON.parse(stdout)));
  const { status, stderr } = command(["study", "-"], '{"spec": {"sights": 3}}');
  assert.equal(status, 2);
  assert.match(stderr, /Every experiment failed.*sights/);
});

test("each pair of groups gets its paired difference, with an interval that allows for the number of pairs", async () => {
  const { runs, comparison } = await study(SMALL);
  assert.deepEqual(
    [comparison.measure, comparison.label, comparison.pairs.length],
    ["best.regret", "regret of the recommended point", 6],
  );
  const regrets = (group) => runs.filter((run) => run.group === group).map(({ measures }) => measures["best.regret"]);
  const { groups, difference, sentence } = comparison.pairs[1];
  const differences = regrets(2).map((regret, seed) => regret - regrets(0)[seed]);
  const mean = differences.reduce((sum, own) => sum + own) / 3;
  const error = Math.hypot(...differences.map((own) => own - mean)) / Math.sqrt(2 * 3);
  // With two degrees of freedom, Student's t lies within ±t with probability t/√(2 + t²).
  const level = 1 - 0.05 / 6;
  const t = level * Math.sqrt(2 / (1 - level ** 2));
  assert.deepEqual(groups, [2, 0]);
  assert.ok(Math.abs(difference.value - mean) < 1e-12 && Math.abs(difference.interval[1] - mean - t * error) < 1e-9);
  assert.match(sentence, /with repeats = 2, model.kernel = matern12 than with repeats = 1, .* could be noise\.$/);
});

test("the command compares the measure that it is given, and names the others if there is no such one", () => {
  const plan = JSON.stringify({ spec: { lab: "gp" }, vary: { sites: [9, 12] }, seeds: 6 });
  const [pair] = JSON.parse(command(["study", "-", "--measure", "sites"], plan).stdout).comparison.pairs;
  assert.deepEqual([pair.difference.interval, pair.is_more_than_noise], [[3, 3], true]);
  const { status, stderr } = command(["study", "-", "--measure", "sights"], plan);
  assert.equal(status, 2);
  assert.match(stderr, /"sights".*model\.log_likelihood/);
});

test("a stored report becomes CSV before any study has run", () => {
  const stored = {
    study: { vary: { a: ["x,y"] } },
    groups: [{ settings: { a: "x,y" } }],
    runs: [{ group: 0, seed: 1, measures: { b: 0.5 } }],
  };
  const program = `import { studyCsv } from "blackbox-lab"; process.stdout.write(studyCsv(${JSON.stringify(stored)}));`;
  const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program], { encoding: "utf8" });
  assert.equal(stdout, '\ufeffa,seed,b,error,warnings\n"x,y",1,0.5,,\n');
});

test("a comparison warns of a search's own estimate, and finds nothing in experiments without data", async () => {
  const variables = [{ name: "x", min: 0, max: 1 }];
  const noise = { lab: "optimize", problem: { kind: "formula", variables, outputs: "0 * x + normal()" } };
  const { comparison } = await study({ spec: noise, vary: { budget: [5, 6] }, seeds: 2 }, { measure: "best.mean" });
  assert.match(comparison.caveat, /need not mean a better point/);
  const plan = {
    spec: { lab: "optimize", budget: 6, problem: { kind: "external", variables } },
    vary: { repeats: [1, 2] },
    seeds: 2,
  };
  for (const options of [{}, { evaluate: () => NaN }])
    assert.match((await study(plan, options)).comparison.pairs[0].sentence, /^No seed has a value/);
});
