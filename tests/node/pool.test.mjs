// Which worker a session gets, with workers that never answer.

import assert from "node:assert/strict";
import { test } from "node:test";
import { build } from "esbuild";

const bundled = await build({ entryPoints: ["www/worker/pool.ts"], bundle: true, format: "esm", write: false });
const { Pool } = await import(`data:text/javascript,${encodeURIComponent(bundled.outputFiles[0].text)}`);

const twoCores = () =>
  new Pool({ cores: 2, compile: async () => ({}), spawn: () => ({ post() {}, hold() {}, terminate() {} }) });

test("two runs get a worker each, though a lab at rest holds one", async () => {
  const pool = twoCores();
  await pool.join(1);
  const lanes = [await pool.join(2), await pool.join(3)];
  const sessions = [2, 3];
  for (const [index, lane] of [0, 1, 1, 0, 0, 1].entries()) {
    assert.notEqual(lanes[0], lanes[1]);
    lanes[lane].leave(sessions[lane]);
    sessions[lane] = 4 + index;
    lanes[lane] = await pool.join(sessions[lane]);
  }
  assert.notEqual(lanes[0], lanes[1]);
});

test("a run avoids a busy worker, however many labs rest on the other", async () => {
  const pool = twoCores();
  const [resting, busy] = [await pool.join(1), await pool.join(2)];
  busy.call(2, { name: "step", args: [] });
  for (const session of [3, 4, 5]) assert.equal(await pool.join(session), resting);
});
