// Usage: node tests/compat/record-numbers.mjs DIST, where DIST is the built dist/ of commit 4835664.
//
// Writes tests/fixtures/released-numbers.json. For each of that release's presets, and for some specs that reach
// other code, it holds a hash of the numbers in each field of the report. Text is left out, so that messages may be
// reworded, and fields that are added later do not disturb it. tests/core/released.rs checks against it.

import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const dist = resolve(process.argv[2]);
const { run } = await import(pathToFileURL(join(dist, "node.js")));
const core = await import(pathToFileURL(join(dist, "../www/generated/core.js")));
core.initSync({ module: readFileSync(join(dist, "core.wasm")) });

/** The steps that a preset is followed for. The largest games take seconds a step. */
const STEPS = { optimize: 4, "kriging-game": 3, nash: 2, "fictitious-play": 6 };

const OTHERS = {
  gp: [
    { model: { fit: "laplace", trend: "linear" }, at: [0.2, 0.9] },
    { problem: "branin", design: "grid", model: { fit: "mle", product: true, kernel: "matern32" }, at: [[1, 2]] },
    { repeats: 3, model: { fit: "reml", kernel: "squared-exponential", trend: "quadratic" }, at: [0.5] },
    { problem: { kind: "points", x: [0, 1, 1, 3], y: [1, 2, 2.5, 0], noise_variance: [0.1, 0.2, 0.1, 0] }, at: [2] },
    { model: { priors: { mean: "normal", length_scales: "uniform", noise_variance: "normal" } }, at: [0.5] },
  ],
  optimize: [
    { acquisition: "ucb", points: 3, steps: 3 },
    { acquisition: "ucb", batch_rule: "ucb-pe", points: 3, steps: 3, model: { fit: "laplace" } },
    { stop_early: true, tolerance: 0.05, patience: 2 },
  ],
  "kriging-game": [
    { bootstrap: 3, sites: 15, repeats: 10, grid: 21, model: { product: true } },
    { problem: "kink", sites: 15, repeats: 10, grid: 21, budget: 250, stop_early: true },
  ],
  nash: [
    { budget: 14, stop_early: true },
    { criterion: "sur", levels: 12, points: 3, steps: 3, problem: { noise_sd: 2 }, repeats: 3 },
    { criterion: "fixed-point", steps: 40 },
    ...["box", "target", "probability"].map((score) => ({ criterion: "sur", simulated: 100, score, steps: 3 })),
  ],
  dbn: [
    { problem: "queue", runs: 500, inference: "interpolation" },
    { problem: "queue", runs: 500, inference: "rates" },
  ],
  "fictitious-play": [
    { problem: "braess" },
    { problem: "branin", levels: 8 },
    { problem: { kind: "p1", noise_sd: 2 }, levels: 6, repeats: 2, iterations: 20 },
    { problem: "nfg", iterations: 30 },
  ],
};

/** Folds every number, truth value and `null` into a 32-bit FNV-1a hash for its field. */
function hashFields(value, path, hashes) {
  if (Array.isArray(value)) for (const entry of value) hashFields(entry, path, hashes);
  else if (value !== null && typeof value === "object")
    for (const [key, field] of Object.entries(value)) hashFields(field, `${path}.${key}`, hashes);
  else if (typeof value !== "string") {
    const bytes = new Uint8Array(Float64Array.of(Number(value ?? Infinity) + 0).buffer);
    hashes[path] = bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193) >>> 0, hashes[path] ?? 0x811c9dc5);
  }
  return hashes;
}

const cases = {};
for (const { name: lab, presets } of core.catalogue()) {
  cases[lab] = [];
  for (const own of [...presets.map(({ spec }) => ({ ...spec, steps: STEPS[lab] })), ...OTHERS[lab]]) {
    const spec = { lab, ...own };
    cases[lab].push({ spec, hashes: hashFields(await run(spec), "", {}) });
  }
}
writeFileSync(new URL("../fixtures/released-numbers.json", import.meta.url), `${JSON.stringify(cases)}\n`);
