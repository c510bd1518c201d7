import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { open, readExperiment, run } from "blackbox-lab";
import { CLI } from "../support/site.mjs";

const book = readFileSync(new URL("../fixtures/runs.xlsx", import.meta.url));
const problem = { kind: "table", file: "runs.xlsx" };

test("a workbook is read, and a damaged one is refused by name", async () => {
  assert.equal((await run({ problem }, { files: { "runs.xlsx": book } })).observations, 4);
  const files = { "runs.xlsx": book.subarray(0, 2000) };
  await assert.rejects(run({ problem }, { files }), { code: "bad-file", message: /^runs\.xlsx: .*workbook/ });
});

test("a saved experiment reopens to the same report, in a program and by the command", async () => {
  const lab = await open({ lab: "optimize", problem, points: 2 }, { files: { "runs.xlsx": book, other: "unused" } });
  for (const count of [2, 1]) await lab.tell((await lab.ask()).slice(0, count).map((x) => ({ x, y: [x[0]] })));
  const [saved, report] = [await lab.save(), await lab.report()];
  lab.close();
  const { spec, files } = readExperiment(saved);
  assert.deepEqual([Object.keys(files), report.evaluations], [["runs.xlsx"], 7]);
  assert.deepEqual(await run(spec, { files }), report);
  assert.deepEqual(JSON.parse(execFileSync(process.execPath, [CLI, "run", "-"], { input: saved })), report);
  assert.throws(() => readExperiment(saved.replace('"version":1', '"version":2')), /newer release/);
  assert.throws(() => readExperiment(saved.slice(0, -50)), { code: "bad-file" });
});

test("the example optimises its separate program", () => {
  const script = fileURLToPath(new URL("../../examples/optimise-program.mjs", import.meta.url));
  // The true optimum is 79.4%, at 110 °C for 60 minutes. At the centre of the box the yield is 59.7%.
  const found = Number(/about ([\d.]+)%/.exec(execFileSync(process.execPath, [script]))[1]);
  assert.ok(found > 73 && found < 82, String(found));
});
