import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { LabError, open, run } from "blackbox-lab";

const external = { kind: "external", variables: [{ name: "a", min: -2, max: 2 }] };
const bowl = ([a]) => (a - 1) ** 2;

test("the wasm matches scikit-learn", async () => {
  const { cases } = JSON.parse(readFileSync(new URL("../fixtures/gp.json", import.meta.url)));
  for (const { x, y, at, kernel, length_scales, signal_variance, noise_variance, mean, log_likelihood } of cases) {
    const model = { kernel, length_scales, signal_variance, trend: "zero" };
    const report = await run({ lab: "gp", problem: { kind: "points", x, y, noise_variance }, model, at });
    assert.ok(mean.every((value, index) => Math.abs(report.mean[index] - value) < 1e-6));
    assert.ok(Math.abs(report.model.log_likelihood - log_likelihood) < 1e-6);
  }
});

test("a report is plain JSON, its spec replays it, and another seed differs", async () => {
  const report = await run({ lab: "optimize", repeats: 2, points: 2 });
  assert.deepEqual(JSON.parse(JSON.stringify(report)), report);
  assert.deepEqual(await run(report.spec), report);
  assert.notDeepEqual((await run({ ...report.spec, seed: 2 })).history, report.history);
});

test("stepping gives the report of running, and progress is told for each step", async () => {
  const spec = { lab: "optimize", points: 2, budget: 11 };
  const seen = [];
  const whole = await run(spec, { onProgress: (progress) => seen.push(progress) });
  assert.deepEqual(
    seen,
    [1, 2, 3].map((step) => ({ step, steps: 3 })),
  );
  const lab = await open(spec);
  const steps = await Promise.all([lab.step(), lab.step(), lab.step(), lab.step()]);
  assert.deepEqual(
    steps.map(({ step, stop }) => `${step} ${stop}`),
    ["1 null", "2 null", "3 budget", "3 budget"],
  );
  assert.deepEqual(await lab.report(), whole);
  lab.close();
  await assert.rejects(lab.step(), { code: "cancelled" });
});

test("a heatmap's grid is a typed array", async () => {
  const lab = await open({ problem: "branin" });
  const [{ x, y, values }] = (await lab.figures())[0].layers;
  lab.close();
  assert.ok(values instanceof Float64Array);
  assert.equal(values.length, x.length * y.length);
});

test("evaluate is called once a run, a batch at a time, and equals ask and tell", async () => {
  const spec = { lab: "optimize", problem: external, initial: 4, points: 3, repeats: 2, budget: 16 };
  const calls = [];
  let [running, most] = [0, 0];
  const report = await run(spec, {
    async evaluate(x, { index, seed }) {
      calls.push({ index, seed });
      most = Math.max(most, ++running);
      await sleep(7 - (index % 7));
      running--;
      return bowl(x);
    },
  });
  assert.deepEqual(
    calls.map(({ index }) => index),
    [...Array(16).keys()],
  );
  assert.deepEqual([new Set(calls.map(({ seed }) => seed)).size, most, report.stop], [16, 6, "budget"]);

  const lab = await open(spec);
  for (let rows = await lab.ask(); rows.length > 0; rows = await lab.ask())
    await lab.tell(rows.map((x) => ({ x, y: [bowl(x)] })));
  assert.deepEqual(await lab.report(), report);
  assert.deepEqual(await run(report.spec), report);
  lab.close();
});

test("the starting design is no step, for an outside simulator too", async () => {
  for (const [steps, evaluations] of [
    [0, 5],
    [2, 7],
  ]) {
    const report = await run({ lab: "optimize", problem: external, steps }, { evaluate: bowl });
    assert.deepEqual([report.stop, report.evaluations], ["steps", evaluations]);
  }
  const fitted = await run(
    { lab: "gp", problem: { ...external, noisy: false }, sites: 12, at: [[1]] },
    { evaluate: bowl },
  );
  assert.ok(fitted.observations === 12 && Math.abs(fitted.mean[0]) < 0.02);
});

test("a run that throws or gives NaN is recorded as failed", async () => {
  const evaluate = ([a]) => (a < -1 ? Promise.reject(new Error("diverged")) : a > 1.6 ? Number.NaN : bowl([a]));
  const report = await run({ lab: "optimize", problem: external, budget: 20 }, { evaluate });
  assert.ok(report.history.every(({ x: [a], y }) => (y[0] === null) === (a < -1 || a > 1.6)));
  assert.ok(Math.abs(report.best.x[0] - 1) < 0.05);
  const hopeless = await run({ lab: "optimize", problem: external, budget: 6 }, { evaluate: () => undefined.length });
  assert.equal(hopeless.best, null);
  assert.match(hopeless.notes.at(-1), /No run has succeeded.*undefined/);
});

test("a simulator that answers wrongly is named, and the results so far are kept", async () => {
  for (const wrong of ["1", undefined, [1, 2]]) {
    const evaluate = (x, { index }) => (index === 6 ? wrong : bowl(x));
    const error = await run({ lab: "optimize", problem: external }, { evaluate }).catch((thrown) => thrown);
    assert.deepEqual([error.code, error.field, error.report.evaluations], ["bad-spec", "evaluate", 6]);
  }
  await assert.rejects(run({ lab: "optimize" }, { evaluate: bowl }), { field: "problem" });
});

test("what JSON cannot hold is refused by name, never read as a default", async () => {
  const loop = {};
  loop.model = loop;
  await assert.rejects(run({ model: { noise_variance: Number.NaN } }), { field: "model.noise_variance" });
  await assert.rejects(run({ at: [[Infinity]] }), { field: "at", message: /at\[0\]\[0\]/ });
  for (const spec of [loop, null, [], "gp", { seed: 1n }, { model: new Map() }]) {
    await assert.rejects(run(spec), (error) => error instanceof LabError && error.code === "bad-spec");
  }
  assert.equal((await run({ at: [new Float64Array([0.5])] })).mean.length, 1);
});

test("a bad result is refused, and the lab goes on", async () => {
  const lab = await open({ lab: "optimize", problem: external });
  const rows = await lab.ask();
  await assert.rejects(
    lab.tell([
      { x: rows[0], y: [1] },
      { x: [1, 2], y: [1] },
    ]),
    { field: "told" },
  );
  assert.deepEqual(await lab.ask(), rows);
  lab.close();
});

test("cancelling keeps the work so far", async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: ({ step }) => step === 3 && controller.abort() };
  const error = await run({ lab: "optimize", budget: 2000 }, options).catch((thrown) => thrown);
  assert.deepEqual([error.code, error.report.evaluations], ["cancelled", 8]);
  await assert.rejects(run({}, { signal: AbortSignal.abort() }), { code: "cancelled" });
});

test("cancelling does not wait for a simulator that hangs, and keeps the runs that finished", async () => {
  const controller = new AbortController();
  const evaluate = (x, { index }) =>
    index < 4 ? bowl(x) : new Promise(() => setTimeout(() => controller.abort(), 20));
  const error = await run({ lab: "optimize", problem: external }, { evaluate, signal: controller.signal }).catch(
    (thrown) => thrown,
  );
  assert.deepEqual([error.code, error.report.evaluations], ["cancelled", 4]);
});

test("cutting off one lab's long fit leaves the labs that shared its worker intact", async () => {
  const spec = { lab: "optimize", problem: external, budget: 7 };
  const labs = await Promise.all([...Array(8)].map(() => open(spec, { evaluate: bowl })));
  await Promise.all(labs.map((lab) => lab.step()));
  const endless = { problem: "hartmann6", sites: 3000, model: { restarts: 100 } };
  await assert.rejects(run(endless, { signal: AbortSignal.timeout(300) }), { code: "cancelled" });
  const expected = await run(spec, { evaluate: bowl });
  for (const lab of labs) {
    await lab.step();
    assert.deepEqual(await lab.report(), expected);
    lab.close();
  }
});

test("a lab that is left open does not keep the program alive", () => {
  const program = 'import { open } from "blackbox-lab"; console.log((await (await open({})).report()).stop)';
  assert.equal(
    execFileSync(process.execPath, ["--input-type=module", "-e", program], { timeout: 60_000, encoding: "utf8" }),
    "done\n",
  );
});
