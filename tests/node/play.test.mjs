import assert from "node:assert/strict";
import { test } from "node:test";
import { open, run } from "blackbox-lab";

const lab = "fictitious-play";

test("a pool of workers gives the result of one, with and without noise, and in traffic", async () => {
  for (const problem of ["radio", "duel", { kind: "city", junctions: 30, vehicles: 400 }, "braess"]) {
    const spec = { lab, problem, iterations: 5, samples: { beta: 0.6 }, polish: true };
    assert.deepEqual(await run(spec, { workers: 3 }), await run(spec, { workers: 1 }));
  }
});

test("evaluate runs each profile of a deterministic problem once, and finds its optimum", async () => {
  const variables = ["a", "b", "c"].map((name) => ({ name, min: 0, max: 9 }));
  const seen = [];
  const evaluate = (x, { index }) => {
    seen[index] = x.join();
    return (x[0] - 2) ** 2 + (x[1] - 7) ** 2 + Math.abs(x[2] - 4);
  };
  const report = await run({ lab, problem: { kind: "external", variables, noisy: false } }, { evaluate });
  assert.deepEqual([report.best.x, report.stop, report.step], [[2, 7, 4], "done", 30]);
  assert.deepEqual([seen.length, new Set(seen).size], [report.evaluations, report.evaluations]);
});

test("files are text or bytes, and one that is missing is named", async () => {
  const [spec, text] = [{ lab, problem: { kind: "nfg", file: "g.nfg" } }, 'NFG 1 R "" {"" ""} {2 1} 1 0 5 0'];
  for (const content of [text, Buffer.from(text, "utf16le")])
    assert.deepEqual((await run(spec, { files: { "g.nfg": content } })).pure_equilibria, [[1, 0]]);
  await assert.rejects(open(spec), { code: "bad-file", field: "problem.file", missing: "g.nfg" });
  await assert.rejects(open(spec, { files: { "g.nfg": 3 } }), { code: "bad-spec", field: "files" });
});
