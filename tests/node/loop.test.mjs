// The loop of asking and telling: more rows, standard errors, concurrency, and carrying on after a save.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { open, readExperiment, run } from "blackbox-lab";

const variables = ["a", "b"].map((name) => ({ name, min: 0, max: 1 }));
const single = { kind: "external", variables };
const game = { ...single, outputs: ["p", "q"] };
const search = { lab: "optimize", version: 2, problem: single, initial: 4, points: 2, budget: 10 };
const bowl = ([a, b]) => [(a - 0.3) ** 2 + (b - 0.6) ** 2];
const costs = ([a, b]) => [(a - 0.4 * b) ** 2, (b - 0.7 + 0.3 * a) ** 2];

/** An experiment for every lab that asks, with its simulator. */
const ASKING = [
  [{ lab: "gp", version: 2, problem: single, sites: 4 }, bowl],
  [search, bowl],
  [{ ...search, problem: { kind: "points", x: [0, 1, 2], y: [1, 0, 3] }, initial: 0, budget: 7 }, ([a]) => [a * a]],
  [{ lab: "nash", version: 2, problem: game, design: "grid", levels: 5, initial: 4, budget: 7 }, costs],
  [{ lab: "kriging-game", version: 2, problem: game, sites: 7, repeats: 1, budget: 9, grid: 11 }, costs],
  [{ lab: "fictitious-play", version: 2, problem: single, levels: 3, iterations: 3 }, bowl],
];

async function tellAll(lab, simulator) {
  for (let rows = await lab.ask(); rows.length > 0; rows = await lab.ask())
    await lab.tell(rows.map((x) => ({ x, y: simulator(x) })));
}

async function stepToEnd(lab) {
  while ((await lab.step()).stop === null);
  const report = await lab.report();
  lab.close();
  return report;
}

const savedByPage = (spec) => JSON.stringify({ format: "blackbox-lab experiment", version: 1, spec });

function reopen(saved, options = {}) {
  const { spec, files } = readExperiment(saved);
  return open(spec, { files, ...options });
}

for (const [spec, simulator] of ASKING) {
  test(`${spec.lab} on ${spec.problem.kind}, saved after any run, reopens there and ends as if it had not been`, async () => {
    const lab = await open(spec);
    const saves = [];
    const save = async () => saves.push([await lab.save(), await lab.report()]);
    await save();
    for (let rows = await lab.ask(); rows.length > 0; rows = await lab.ask()) {
      await lab.tell([{ x: rows[0], y: simulator(rows[0]) }]);
      await save();
    }
    // Told runs are grouped into entries as they arrive, which is all that may differ.
    const outcome = (report) => ({ ...report, spec: { ...report.spec, told: null } });
    const whole = outcome(await stepToEnd(lab));
    assert.ok(saves.length > 4 && !["steps", "waiting"].includes(whole.stop));

    for (const [saved, report] of saves) {
      const again = await reopen(saved);
      assert.deepEqual(await again.report(), report);
      await tellAll(again, simulator);
      assert.deepEqual(outcome(await stepToEnd(again)), whole);
      assert.deepEqual(outcome(await stepToEnd(await reopen(saved, { evaluate: simulator }))), whole);
      assert.deepEqual(outcome(await run(readExperiment(saved).spec, { evaluate: simulator })), whole);
    }
  });
}

test("a testbed that is saved at any step reopens there, and steps on to its budget or to the user's limit", async () => {
  for (const steps of [null, 3]) {
    const spec = { lab: "optimize", initial: 4, budget: 9, steps };
    const [lab, whole] = [await open(spec), await run(spec)];
    for (let step = 0; step <= whole.step; step++) {
      const saved = await lab.save();
      const again = await reopen(saved);
      assert.deepEqual(await again.report(), await lab.report());
      assert.deepEqual(await stepToEnd(again), whole);
      assert.equal((await run(readExperiment(saved).spec)).step, step);
      await lab.step();
    }
    lab.close();
  }
});

test("what the release or a page saved carries on too, unless its steps can only be a limit", async () => {
  const stored = readFileSync(new URL("../fixtures/version-1/fictitious-play.experiment.json", import.meta.url));
  const lab = await reopen(stored);
  assert.equal((await lab.report()).step, 20);
  assert.equal((await lab.step()).step, 21);
  lab.close();

  const { spec } = await run({ ...search, steps: 1 }, { evaluate: bowl });
  for (const [steps, evaluations] of [
    [0, 10],
    [1, 10],
    [2, 8],
  ]) {
    const old = await reopen(savedByPage({ ...spec, steps }));
    await tellAll(old, bowl);
    assert.equal((await stepToEnd(old)).evaluations, evaluations);
  }
});

test("further rows stay pending, through a save and through the loss of their worker", async () => {
  const labs = await Promise.all([...Array(8)].map(() => reopen(savedByPage({ ...search, steps: 0 }))));
  const pending = [];
  for (const lab of labs) {
    await lab.tell((await lab.ask()).map((x) => ({ x, y: bowl(x) })));
    pending.push([...(await lab.ask()), ...(await lab.ask({ more: 3 }))]);
  }
  assert.equal(new Set(pending[0].map(String)).size, 5);
  const endless = { problem: "hartmann6", sites: 3000, model: { restarts: 100 } };
  await assert.rejects(run(endless, { signal: AbortSignal.timeout(300) }), { code: "cancelled" });
  labs.push(await reopen(await labs[0].save()));
  for (const lab of labs) {
    assert.deepEqual(await lab.ask(), pending[0]);
    assert.equal((await lab.ask({ more: 5 })).length, 1, "the budget leaves one");
    lab.close();
  }
});

test("a bad number of rows, or of calls at once, is refused by name", async () => {
  const lab = await open(search);
  for (const options of [{ more: -1 }, { more: 1.5 }, { more: "2" }, { more: 2 ** 32 + 1 }, { mroe: 2 }, 2, null])
    await assert.rejects(lab.ask(options), { code: "bad-spec", field: "more" });
  assert.equal((await lab.ask({})).length, 4);
  lab.close();
  for (const concurrency of [0, 1.5, "2", Number.NaN])
    await assert.rejects(run(search, { evaluate: bowl, concurrency }), { code: "bad-spec", field: "concurrency" });
});

test("a result with a large standard error counts for little, and a failed run needs none", async () => {
  const problem = { kind: "external", variables: variables.slice(0, 1) };
  const lab = await open({ lab: "gp", version: 2, problem, sites: 4, at: [[0.5]] });
  await lab.tell([
    { x: [0.5], y: [1, 9, Number.NaN], se: [0.01, 10, Number.NaN] },
    { x: [0], y: [0], se: [0.01] },
  ]);
  const { mean } = await stepToEnd(lab);
  assert.ok(Math.abs(mean[0] - 1) < 0.05, String(mean));
});

test("evaluate gets its inputs by name, with categories as text", async () => {
  const problem = { kind: "external", variables: [{ name: "metal", values: ["Pd", "Ni"] }, variables[0]] };
  const seen = [];
  await run({ ...search, problem }, { evaluate: (x, { inputs }) => seen.push([x, inputs]) });
  assert.equal(seen.length, 10);
  for (const [[metal, a], inputs] of seen) assert.deepEqual(inputs, { metal: ["Pd", "Ni"][metal], a });
});

test("concurrency limits the calls at once, and changes no result", async () => {
  const whole = await run(search, { evaluate: bowl });
  for (const concurrency of [1, 3]) {
    let [running, most] = [0, 0];
    const evaluate = async (x, { index }) => {
      most = Math.max(most, ++running);
      await sleep(7 - (index % 7));
      running--;
      return bowl(x);
    };
    assert.deepEqual([await run(search, { evaluate, concurrency }), most], [whole, concurrency]);
  }
});

test("no further run starts after cancelling, or after a wrong answer", async () => {
  for (const code of ["cancelled", "bad-spec"]) {
    const controller = new AbortController();
    let calls = 0;
    const evaluate = async (x) => {
      if (++calls < 3) return bowl(x);
      if (code === "cancelled") controller.abort();
      return code === "cancelled" ? sleep(20, 0) : "wrong";
    };
    const error = await run(search, { evaluate, concurrency: 1, signal: controller.signal }).catch((thrown) => thrown);
    await sleep(50);
    assert.deepEqual([error.code, error.report.spec.told.length, calls], [code, 2, 3]);
  }
});
