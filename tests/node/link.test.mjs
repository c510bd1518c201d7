import assert from "node:assert/strict";
import { test } from "node:test";
import { formatLink, LabError, parseLink, run } from "blackbox-lab";

test("keys are dotted paths, and a value is JSON or else bare text", () => {
  const link = "lab=optimize&repeats=3&model.kernel=matern52&model.length_scales=[0.5,null]&stop_early=true";
  const spec = {
    lab: "optimize",
    repeats: 3,
    model: { kernel: "matern52", length_scales: [0.5, null] },
    stop_early: true,
  };
  assert.deepEqual(parseLink(`#${link}`), spec);
  assert.equal(formatLink(spec), link);
});

test("a kind and its options join, in either order", () => {
  for (const link of [
    "problem=ackley&problem.noise_sd=2",
    "problem.noise_sd=2&problem=ackley",
    "problem.kind=ackley&problem.noise_sd=2",
  ]) {
    assert.deepEqual(parseLink(link), { problem: { kind: "ackley", noise_sd: 2 } });
  }
});

test("awkward text survives a link and a browser's own encoding of it", () => {
  for (const text of ["", " ", "3", "true", "[", '"', "a&b=c#d", "100%", "1e+21", "é 𝜃", "<img src=x>"]) {
    const spec = { name: text, list: [{ name: text }], big: 1e21 };
    assert.deepEqual(parseLink(new URL(`http://localhost/#${formatLink(spec)}`).hash), spec);
  }
});

test("a broken link names the setting", () => {
  for (const [link, field] of [
    ["lab=gp&told=[{%22x", "told"],
    ["seed=%E0%A4", "seed"],
    ["seed=1&seed=2", "seed"],
    ["lab=gp&seed", "seed"],
    ["seed=1&seed.a=2", "seed.a"],
  ]) {
    assert.throws(() => parseLink(link), { code: "bad-spec", field });
  }
});

test("a link cannot reach an object's prototype", async () => {
  await assert.rejects(run(parseLink("__proto__.polluted=1&constructor.prototype.polluted=1")), { field: "__proto__" });
  assert.equal({}.polluted, undefined);
});

test("a mutated link gives a spec or a LabError", () => {
  const link = formatLink({ lab: "gp", problem: { kind: "points", x: [[1], [2]] }, told: [{ x: [1], y: [null] }] });
  let state = 1;
  const below = (count) => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
  const outcomes = new Set();
  for (let trial = 0; trial < 3000; trial++) {
    const at = below(link.length);
    try {
      outcomes.add(typeof parseLink(link.slice(0, at) + '&=.%[{"\ud800'[below(8)] + link.slice(at + below(12))));
    } catch (error) {
      outcomes.add(error instanceof LabError ? error.code : error);
    }
  }
  assert.deepEqual([...outcomes].sort(), ["bad-spec", "object"]);
});
