import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { parseLink, reproduce, run, study, studyCsv } from "blackbox-lab";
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

test("the Poisson tables come out within 0.02 of the printed ones, and the report stands alone", () => {
  const { rows } = JSON.parse(
    command(["reproduce", "--lab", "dbn", "--seed", "7", "--html", join(folder, "r.html")]).stdout,
  );
  const tables = rows.filter(({ where }) => /Table [12]/.test(where));
  assert.equal(tables.length, 17);
  for (const { claim, printed, exact, ours } of tables)
    assert.ok(Math.abs(ours - printed) < 0.02 && Math.abs(ours - exact) < 0.05, claim);
  // One more arrival in 4.5 to 5, at a rate of 0.4.
  assert.ok(Math.abs(tables[12].exact - 0.2 * Math.exp(-0.2)) < 1e-12);
  const html = readFileSync(join(folder, "r.html"), "utf8");
  assert.ok(html.includes("data:image/svg+xml") && !/<script|<link|src="http/.test(html));
  assert.equal(command(["reproduce", "--lab", "dnb"]).status, 2);
});

test("the kriging rows keep their verdicts, and every link opens", async () => {
  const { rows, experiments } = await reproduce({ lab: "kriging-game" });
  assert.deepEqual(
    rows.map(({ verdict }) => verdict),
    ["agrees", "differs", "agrees", "agrees", "differs", "agrees", "not-comparable"],
  );
  assert.deepEqual(
    experiments.flatMap(({ failures }) => failures),
    [],
  );
  for (const { link } of rows) {
    const { stop, spec } = await run(parseLink(link));
    assert.deepEqual([stop, spec.version], ["done", 2]);
  }
});
