// The lab `concept`, against closed forms, plain integrals and the other labs.

import assert from "node:assert/strict";
import { test } from "node:test";
import { open, run } from "blackbox-lab";
import { seeded } from "../../benches/seeded.mjs";
import "../../pkg-config/reference.mjs";
import { describe } from "../../www/generated/core.js";
import { density, integral, near, normalCdf } from "../support/chapters.mjs";

const values = async (kind, settings, seed) =>
  (await run({ lab: "concept", seed, concept: { kind, ...settings } })).values;
const close = (actual, expected, tolerance = 1e-6) =>
  assert.ok(near(actual, expected, tolerance), `${actual} is not ${expected}`);
const settingsOf = (kind) => describe(JSON.stringify({ lab: "concept", concept: kind }));

test("expected improvement is the integral of the weighted tail", async () => {
  for (const [mean, sd, incumbent] of [
    [0.5, 1, 0],
    [-1, 0.3, 0.2],
    [2, 2, -1],
  ]) {
    const found = await values("improvement", { mean, sd, incumbent });
    const weighted = (f) => ((incumbent - f) * density((f - mean) / sd)) / sd;
    close(found.expected_improvement, integral(weighted, mean - 9 * sd, incumbent));
    close(found.probability, normalCdf((incumbent - mean) / sd));
  }
});

test("conditioning gives the moments of the joint density along the observed value", async () => {
  const joint = (second) => Math.exp(-(4 + 2 * 0.6 * 2 * second + second ** 2) / (2 * (1 - 0.36)));
  const moment = (power) => integral((second) => second ** power * joint(second), -9, 9) / integral(joint, -9, 9);
  const found = await values("conditioning", { correlation: -0.6, observed: 2 });
  close(found.mean, moment(1));
  close(found.variance, moment(2) - moment(1) ** 2);
});

test("a repeat adds its precision to that of its site", async () => {
  const found = await values("repeat", { noise_sd: 0.7 });
  close(found.site_sd_after_repeat ** -2, found.site_sd ** -2 + 0.7 ** -2);
});

test("counted tables approach the chain's own probabilities, and an empty row has none", async () => {
  const fade = Math.exp(-0.8);
  const found = await values("trace-table", { runs: 100_000 });
  close(found.breaks, 0.375 * (1 - fade), 0.006);
  close(found.stays_broken, 0.375 + 0.625 * fade, 0.008);
  assert.equal((await values("trace-table", { first: 0 })).stays_broken, null);
});

test("the rounds are those of the lab's exact play", async () => {
  const random = seeded(1);
  for (let game = 0; game < 20; game++) {
    const [aa, ab, ba, bb, played] = [10, 10, 10, 10, 20].map((most) => 1 + Math.floor(most * random()));
    const found = await values("round", { played, payoff_aa: aa, payoff_ab: ab, payoff_ba: ba, payoff_bb: bb });
    const problem = {
      common: [
        [aa, ab],
        [ba, bb],
      ],
    };
    const { beliefs } = await run({
      lab: "fictitious-play",
      problem,
      method: "exact",
      start: [0, 1],
      iterations: played,
    });
    close(found.next_belief, beliefs[1][0]);
  }
});

test("every concept gives finite figures at the ends of each setting's range, and every setting has an effect", async () => {
  for (const { value: kind } of settingsOf("prior").find(({ path }) => path === "concept.kind").control.options) {
    for (const { path, control } of settingsOf(kind).filter(
      ({ path, slider }) => slider && path.startsWith("concept."),
    )) {
      const shown = [];
      for (const value of [control.min, control.max]) {
        const lab = await open({ lab: "concept", concept: { kind, [path.split(".")[1]]: value } });
        const figures = await lab.figures();
        shown.push(JSON.stringify(figures));
        lab.close();
        for (const { x, y, layers } of figures) {
          const numbers = layers.flatMap((layer) => [...layer.x, ...layer.y, ...layer.upper, ...layer.values]);
          assert.ok(x.min < x.max && y.min < y.max && numbers.every(Number.isFinite), `${kind}: ${path} = ${value}`);
        }
      }
      assert.notEqual(shown[0], shown[1], `${kind}: ${path}`);
    }
  }
});

test("a wrong concept or setting is refused by name", async () => {
  await assert.rejects(values("priors"), { field: "concept.kind", message: /Did you mean "prior"/ });
  await assert.rejects(values("conditioning", { correlation: 1 }), { field: "concept.correlation" });
  await assert.rejects(values("prior", { beta: 1 }), { field: "concept.beta" });
});
