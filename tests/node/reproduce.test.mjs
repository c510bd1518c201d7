import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { parseLink, reproduce, run } from "blackbox-lab";
import { CLI } from "../support/site.mjs";

const folder = mkdtempSync(join(tmpdir(), "blackbox-lab-"));
after(() => rmSync(folder, { recursive: true }));
const command = (...args) =>
  spawnSync(process.execPath, [CLI, "reproduce", ...args], { cwd: folder, encoding: "utf8" });

/** A cache which says that the replications with some keys have already been tried, and failed. */
function failing(pattern) {
  const kept = new Map();
  kept.has = (key) => pattern.test(key) || Map.prototype.has.call(kept, key);
  return kept;
}

test("a table is one claim, a run can be resumed, and its files say how they were made", () => {
  const args = ["--lab", "dbn", "--seed", "7", "--resume", "kept.jsonl"];
  const first = command(...args).stdout;
  const { rows, release, papers } = JSON.parse(first);
  const tables = rows.filter(({ id }) => id.startsWith("poisson-table"));
  assert.deepEqual(
    tables.map(({ verdict, parts }) => [verdict, parts.length]),
    [
      ["agrees", 8],
      ["agrees", 7],
    ],
  );
  for (const { name, printed, exact, ours } of tables.flatMap(({ parts }) => parts))
    assert.ok(Math.abs(ours - printed) < 0.02 && Math.abs(ours - exact) < 0.05, name);
  // One more arrival in 4.5 to 5, at a rate of 0.4.
  assert.ok(Math.abs(tables[1].parts[2].exact - 0.2 * Math.exp(-0.2)) < 1e-12);
  assert.match(papers[0].summary[0], /^What held: .*\(Table 1\)/);

  // A crash leaves the last line cut short, and only that replication is made again.
  const [path, lines] = [join(folder, "kept.jsonl"), readFileSync(join(folder, "kept.jsonl"), "utf8").split("\n")];
  writeFileSync(path, lines.slice(0, -1).join("\n"));
  appendFileSync(path, `\n${lines.at(-1).slice(0, 200)}`);
  const files = ["--html", "r.html", "--markdown", "r.md", "--site", "https://example.org/lab/"];
  assert.equal(command(...args, ...files).stdout, first);
  assert.equal(readFileSync(path, "utf8").split("\n").length, lines.length + 1);
  for (const name of ["r.html", "r.md"]) {
    const text = readFileSync(join(folder, name), "utf8");
    for (const part of [
      release,
      "blackbox-lab reproduce --lab dbn --seed 7",
      "Cite as",
      "Misprints",
      "example.org/lab/#lab=dbn",
    ])
      assert.ok(text.includes(part), `${name} lacks ${part}`);
    assert.doesNotMatch(text, /<script|<link|src="http|NaN|undefined/);
  }
});

test("the command refuses what it cannot use, and leaves another file as it is", () => {
  writeFileSync(join(folder, "notes.txt"), "my notes");
  for (const [args, message] of [
    [["--lab", "dnb"], /lab: expected one of/],
    [["--lab", "dbn", "--more", "saddle-holds=50"], /no such row.*poisson-table-1/],
    [["--more", "saddle-holds=5"], /already gives it 40 seeds/],
    [["--html", "notes.txt", "--markdown", "./notes.txt"], /a file of their own/],
    [["--more", "saddle-holds"], /ROW=SEEDS/],
    [["--resume", "notes.txt"], /notes.txt line 1: it is not a file of replications/],
  ]) {
    const { status, stderr } = command(...args);
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
  assert.equal(readFileSync(join(folder, "notes.txt"), "utf8"), "my notes");
});

test("the saddle's rows use every seed and the paper's own test, and more seeds go to the row that asks", async () => {
  const kept = failing(/^(kink|support-time) /);
  const saddle = async (more) =>
    (await reproduce({ lab: "kriging-game", kept, more })).rows.filter(({ experiment }) => experiment === "saddle");
  const rows = await saddle();
  assert.deepEqual(
    rows.map(({ id, verdict, seeds, is_ours, link }) => [id, verdict, seeds, is_ours, parseLink(link).test]),
    [
      ["saddle-payoff", "agrees", 40, false, "paper"],
      ["saddle-close", "agrees", 40, false, "paper"],
      ["saddle-holds", "inconclusive", 40, false, "paper"],
      ["saddle-level", "differs", 40, false, "paper"],
      ["saddle-ours", "agrees", 40, true, undefined],
    ],
  );
  const further = await saddle({ "saddle-holds": 41 });
  const { coverage } = await run({ ...parseLink(rows[2].link), seed: 41 });
  assert.ok(Math.abs(41 * further[2].ours - 40 * rows[2].ours - coverage) < 1e-9);
  assert.deepEqual(further[4], rows[4]);
});

test("if every replication fails, each row says so and none has a verdict", async () => {
  for (const full of [false, true]) {
    const { rows } = await reproduce({ full, kept: failing(/./) });
    assert.equal(new Set(rows.map(({ id }) => id)).size, rows.length);
    for (const { id, verdict, ours, reason, stand_in_verdict } of rows) {
      assert.ok(ours === null && ["inconclusive", "not-comparable"].includes(verdict), id);
      if (verdict === "inconclusive" || stand_in_verdict)
        assert.match(reason, /(\d+) of the \1 seeds? gave no value/, id);
    }
  }
});

test("the lab gp reports its runs, and a testbed's true mean", async () => {
  const { history, true_mean } = await run({ problem: { noise_sd: 0 }, sites: 3, at: [0, 1] });
  const forrester = (x) => (6 * x - 2) ** 2 * Math.sin(12 * x - 4);
  const pairs = [...history.map(({ x, y }) => [x[0], y[0]]), ...true_mean.entries()];
  assert.equal(pairs.length, 5);
  for (const [x, y] of pairs) assert.ok(Math.abs(y - forrester(x)) < 1e-12);
  assert.equal((await run({ problem: "points", at: [0] })).true_mean, null);
});
