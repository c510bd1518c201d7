// What users stored under format version 1 must always open. Never edit or remove these fixtures: add to them.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { parseLink, readExperiment, run } from "blackbox-lab";

const folder = new URL("../fixtures/version-1/", import.meta.url);
const read = (name) => readFileSync(new URL(name, folder), "utf8");
/** Each link, or each experiment's name, with the spec that it meant once its defaults were filled in. */
const meanings = JSON.parse(read("meanings.json"));

function leaves(value, path = "") {
  if (typeof value !== "object" || value === null) return new Map([[path, value]]);
  return new Map(Object.entries(value).flatMap(([key, own]) => [...leaves(own, `${path}.${key}`)]));
}

test("every link and saved experiment of version 1 opens, and means what it did", async () => {
  for (const name of readdirSync(folder))
    assert.ok(["meanings.json", "numbers.json"].includes(name) || name in meanings, name);
  for (const [stored, meaning] of Object.entries(meanings)) {
    const { spec, files } = stored.startsWith("#") ? { spec: parseLink(stored) } : readExperiment(read(stored));
    const now = leaves((await run(spec, { files })).spec);
    for (const [path, value] of leaves(meaning)) assert.deepEqual(now.get(path), value, `${stored}: ${path}`);
  }
});

test("a newer version is refused, with advice", async () => {
  await assert.rejects(run(parseLink("#version=3&lab=next&novelty=1")), /has version 3.*Use a newer release/);
  const saved = read("gp.experiment.json").replace(/"version": ?1/, '"version":2');
  assert.throws(() => readExperiment(saved), /has version 2.*Use a newer release/);
});
