import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { run } from "blackbox-lab";
import { CLI, startServer } from "../support/site.mjs";

const folder = mkdtempSync(join(tmpdir(), "blackbox-lab-"));
after(() => rmSync(folder, { recursive: true }));

const command = (args, input) => spawnSync(process.execPath, [CLI, ...args], { input, encoding: "utf8" });

test("run prints the report of a file or of standard input, however the text was saved", async () => {
  const text = JSON.stringify({ problem: { kind: "points", variables: [{ name: "°C", min: 0, max: 1 }] } }, null, 2);
  const expected = await run(JSON.parse(text));
  assert.deepEqual(JSON.parse(command(["run", "-"], text).stdout), expected);
  for (const bytes of [`\ufeff${text.replaceAll("\n", "\r\n")}`, Buffer.from(`\ufeff${text}`, "utf16le")]) {
    writeFileSync(join(folder, "spec.json"), bytes);
    assert.deepEqual(JSON.parse(command(["run", join(folder, "spec.json")]).stdout), expected);
  }
});

test("a spec's files are read beside it", () => {
  writeFileSync(join(folder, "game.json"), '{"lab": "fictitious-play", "problem": {"kind": "nfg", "file": "g.nfg"}}');
  assert.match(command(["run", join(folder, "game.json")]).stderr, /g\.nfg: there is no such file/);
  writeFileSync(join(folder, "g.nfg"), 'NFG 1 R "" {"" ""} {2 1} 1 0 5 0');
  assert.deepEqual(JSON.parse(command(["run", join(folder, "game.json")]).stdout).pure_equilibria, [[1, 0]]);
});

test("export prints a lab's file, and lists the formats when it has no such one", () => {
  const spec = '{"lab": "dbn", "runs": 200, "slices": [0, 5, 10]}';
  assert.match(command(["export", "-", "bif"], spec).stdout, /^probability \( arrivals_2 \| arrivals_1 \)/m);
  const { status, stderr } = command(["export", "-", "pdf"], spec);
  assert.equal(status, 2);
  assert.match(stderr, /one of net, xdsl, bif/);
});

test("a bad spec or file gives one message and exit code 2", () => {
  for (const [args, input, message] of [
    [["run", "-"], '{"lab": "optimize", "budgit": 3}', /budgit.*"budget"/],
    [["run", "-"], '{\n"lab": gp}', /line 2/],
    [["run", "-"], Buffer.from('{\n"lab": "é"}', "latin1"), /line 2: the text is not UTF-8/],
    [["run", "-"], "", /not valid JSON/],
    [["run", join(folder, "absent.json")], "", /absent\.json: there is no such file/],
  ]) {
    const { status, stdout, stderr } = command(args, input);
    assert.deepEqual([status, stdout, stderr.trim().split("\n").length], [2, "", 1]);
    assert.match(stderr, message);
  }
  assert.equal(command(["walk"]).status, 2);
});

test("it serves the site on loopback, and nothing outside it", async (context) => {
  const { address, stop } = await startServer();
  context.after(stop);
  const { hostname, port } = new URL(address);
  const fetched = (path) =>
    new Promise((resolve) => get({ hostname, port, path }, (response) => resolve(response.resume())));
  assert.equal(hostname, "127.0.0.1");
  assert.equal((await fetched("/core.wasm")).headers["content-type"], "application/wasm");
  assert.equal((await fetched("/?a=1")).statusCode, 200);
  for (const path of ["/../index.html", "/%2e%2e/index.html", "/..\\index.html", "/%"])
    assert.equal((await fetched(path)).statusCode, 404);
});
