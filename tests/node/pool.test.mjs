// The pool and its sessions, with stand-ins for the workers.

import assert from "node:assert/strict";
import { test } from "node:test";
import { importTypeScript } from "../../pkg-config/typescript.mjs";

/** Gives the shell the same parts whichever build is in place. */
const fixedParts = {
  name: "fixed-parts",
  setup(builder) {
    const contents = 'export const PARTS = ["gp", "nash", "readers"], PROBLEMS = {}, FIRST_LAB = "gp";';
    builder.onResolve({ filter: /generated\/parts\.ts$/ }, () => ({ path: "parts", namespace: "fixed" }));
    builder.onLoad({ filter: /./, namespace: "fixed" }, () => ({ contents }));
  },
};
const { Pool, Remote, MAX_RETRIES } = await importTypeScript(
  'export * from "./www/worker/pool.ts"; export * from "./www/worker/remote.ts";',
  [fixedParts],
);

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

/**
 * A session whose workers reply with `answer(files)`, given the wasm files that they were sent. `workers` has that list
 * for each worker so far. A file cannot be downloaded while it is in `unreachable`.
 */
function session(answer, unreachable = new Set()) {
  const workers = [];
  const pool = new Pool({
    cores: 2,
    async compile(file) {
      if (unreachable.has(file)) throw new Error(`${file} did not arrive`);
      return file;
    },
    spawn(onReply) {
      const files = [];
      workers.push(files);
      const post = ({ module, part, name }) => {
        if (name) queueMicrotask(() => onReply(answer(files)));
        else files.push(module ?? part);
      };
      return { post, hold() {}, terminate() {} };
    },
  });
  return { remote: new Remote(pool), workers };
}

const needsReaders = (files) => (files.includes("part-readers.wasm") ? { value: "done" } : { lacks: "readers" });

test("a worker that lacks a part is replaced by one that has it", async () => {
  const { remote, workers } = session(needsReaders);
  assert.equal(await remote.call("load", '{"lab": "nash"}'), "done");
  assert.deepEqual(workers, [
    ["core.wasm", "part-nash.wasm"],
    ["core.wasm", "part-nash.wasm", "part-readers.wasm"],
  ]);
});

test("a call gives up, naming the part, if worker after worker lacks it", async () => {
  let isBroken = true;
  const { remote, workers } = session(() => (isBroken ? { lacks: "nash" } : { value: "done" }));
  await assert.rejects(remote.call("load", "{}"), { code: "internal", message: /still lacked part-nash\.wasm/ });
  assert.equal(workers.length, MAX_RETRIES + 1);
  isBroken = false;
  assert.equal(await remote.call("load", "{}"), "done");
});

test("a part that fails to download is named, holds up no other lab, and is fetched again when next needed", async () => {
  const unreachable = new Set(["part-nash.wasm"]);
  const { remote } = session(() => ({ value: "done" }), unreachable);
  await assert.rejects(remote.call("load", '{"lab": "nash"}'), { message: /part-nash\.wasm did not arrive/ });
  assert.equal(await remote.call("load", '{"lab": "gp"}'), "done");
  unreachable.clear();
  assert.equal(await remote.call("load", '{"lab": "nash"}'), "done");
});

test("a part that the worker asks for, and that fails to download, ends the call with no further worker", async () => {
  const { remote, workers } = session(needsReaders, new Set(["part-readers.wasm"]));
  await assert.rejects(remote.call("load", "{}"), { code: "internal", message: /part-readers\.wasm did not arrive/ });
  assert.equal(workers.length, 1);
});
