// Runs each lesson's experiments, and the tour, and checks what their words claim.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { run } from "blackbox-lab";

const read = (name) => readFileSync(new URL(`../../www/lessons/${name}`, import.meta.url), "utf8");

function changed(spec, change) {
  const copy = structuredClone(spec);
  for (const [path, value] of Object.entries(change)) {
    const [key, inner] = path.split(".");
    const outer = typeof copy[key] === "string" ? { kind: copy[key] } : copy[key];
    copy[key] = inner ? { ...outer, [inner]: value } : value;
  }
  return copy;
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const near = (value, target, tolerance) => Math.abs(value - target) <= tolerance;
const AT = Array.from({ length: 101 }, (_, index) => index / 100);
const forrester = (x) => (6 * x - 2) ** 2 * Math.sin(12 * x - 4);
const MINIMUM = 0.757249;
const misses = (report) => AT.map((x, index) => Math.abs(report.mean[index] - forrester(x)));
const error = (report) => Math.sqrt(mean(misses(report).map((miss) => miss ** 2)));
const uncovered = (report) => misses(report).filter((miss, index) => miss > 2 * report.sd[index]).length;
const inValley = ({ history }) => history.filter(({ x }) => near(x[0], MINIMUM, 0.1)).length;
const answer = (report) => report.answers[0];
const width = (report) => answer(report).intervals[2][1] - answer(report).intervals[2][0];
const longArcs = ({ arcs }) => arcs.filter(({ from, to }) => to.slice - from.slice === 2).length;
/** The default question: one arrival by 4.5, and then 0.6 + 0.6 more are expected by 8.5. */
const EXACT = [0, 1, 1.2, 0.72].map((weight) => weight * Math.exp(-1.2));
const stray = (report) =>
  Math.max(...EXACT.map((exact, state) => Math.abs(answer(report).probabilities[state] - exact)));

/** For each experiment: the statements that must hold of its reports before and after. */
const CLAIMS = {
  gp: {
    "More runs": (a, b) => [mean(b.sd) < mean(a.sd) / 2, Math.min(...b.sd) > 0.05],
    "A short length-scale": (a, b) => [
      error(b) > 2 * error(a),
      b.mean.filter((value, index) => near(value, b.mean[index - 1], 0.02)).length > 15,
    ],
    "Noise taken for signal": (a, b) => [error(b) > 2 * error(a), uncovered(b) > uncovered(a)],
    "Repeats reveal the noise": (a, b) => [a.model.noise_variance < 1, near(b.model.noise_variance, 4, 1)],
    "A wrong kernel": (a, b) => [Math.max(...b.mean) > 1.1, Math.min(...b.mean) < -0.1, mean(b.sd) < mean(a.sd)],
  },
  optimize: {
    "Where the runs go": (a, b) => [b.evaluations - a.evaluations === 25, inValley(b) - inValley(a) > (2 / 3) * 25],
    "No exploration": async (a, b) => [
      near(a.best.x[0], MINIMUM, 0.02),
      b.best.x[0] < 0.3 && inValley(b) === 0,
      inValley(await run({ ...b.spec, seed: 2 })) > 0,
    ],
    "Noise taken for signal": (a, b) => [b.best.mean < forrester(b.best.x[0]) - 3, b.best.regret > a.best.regret],
    "Five at a time": (a, b) => [a.step === 25, b.step === 5, near(b.best.x[0], MINIMUM, 0.02)],
  },
  "kriging-game": {
    "A smaller significance level": (a, b) => [b.potential_share > a.potential_share, b.evaluations === a.evaluations],
    "Fewer repeats": (a, b) => [b.potential_share > 5 * a.potential_share, b.coverage === 1],
    "A set that misses": async (a, b) => {
      const others = await Promise.all(AT.slice(0, 50).map((_, seed) => run({ ...b.spec, seed })));
      return [
        b.potential_share < a.potential_share,
        b.coverage === 0,
        near(mean(others.map(({ coverage }) => 1 - coverage)), 0.4, 0.14),
      ];
    },
    "A kink": (_, b) => [b.true_equilibria.length > 50, b.coverage > 0.9],
  },
  nash: {
    "How many runs?": (a, b) => [a.evaluations === 6, b.estimates.every((own) => own.is_true || own.evaluations < 12)],
    "Taking turns": (_, b) => [b.evaluations > 100],
    "No equilibrium": (_, b) => [b.true_equilibria.length === 0, b.equilibrium === null, b.notes.length > 0],
    "Two equilibria": (_, b) => [
      b.evaluations === 40 && b.true_equilibria.length === 2,
      ...b.true_equilibria.map(({ x }) => b.equilibria.some((own) => `${own.x}` === `${x}` && own.probability > 0.5)),
    ],
    "Lost in the noise": (_, b) => [b.estimates.at(-1).is_true === false, b.equilibrium.probability < 1 / 3],
  },
  dbn: {
    // 0.8 arrivals are expected by time 4, and 2.8 by time 9.
    "Later evidence": (a, b) => [
      near(answer(a).probabilities[0], Math.exp(-0.8), 0.02),
      near(answer(b).probabilities[0], 2 / 2.8, 0.04),
    ],
    "Too few slices": (a, b) => [
      a.max_error < 0.01,
      b.max_error > 0.1,
      answer(b).probabilities[2] < answer(b).intervals[2][0] - 0.1,
    ],
    "Rates follow the bends": (a, b) => [stray(a) > 0.3, stray(b) < 0.02],
    "Few runs": (a, b) => [near(width(b) / width(a), 10, 2), near(answer(b).matching_runs, 33, 8)],
    "A state with a memory": (a, b) => [
      longArcs(a) === 0 && a.inference === "rates",
      longArcs(b) > 0 && b.inference === "durations",
    ],
  },
  "fictitious-play": {
    Agreeing: (_, b) => b.beliefs.map(([first]) => first > 0.9),
    "A poor equilibrium": (_, b) => [b.gap === 0, ...b.beliefs.map(([first]) => first === 0)],
    "Play that cycles": (_, b) => [b.history.slice(-10).every(({ gap }) => gap > 0.1)],
    "Closing a road": (a, b) => [near(a.traffic.mean_time, 92, 0.01), near(b.traffic.mean_time, 83, 0.01)],
    "Guiding a few": (a, b) => [b.traffic.unguided_time < 0.9 * a.traffic.unguided_time],
  },
};

for (const [lab, experiments] of Object.entries(JSON.parse(read("experiments.json")))) {
  for (const { title, before, change, choices, answer } of experiments) {
    test(`${lab}: ${title}`, async () => {
      const common = lab === "gp" ? { lab, version: 2, at: AT } : { lab, version: 2 };
      const reports = await Promise.all([before, changed(before, change)].map((spec) => run({ ...common, ...spec })));
      const holds = await CLAIMS[lab][title](...reports);
      assert.deepEqual(
        holds,
        holds.map(() => true),
      );
      assert.ok(choices[answer]);
    });
  }
}

test("the tour's five steps show what it says", async () => {
  const specs = [...read("tour.html").matchAll(/spec='(.*?)'/g)].map(([, json]) => ({
    ...JSON.parse(json),
    steps: null,
  }));
  const [tuned, map, search, network, play] = await Promise.all(specs.map((spec) => run(spec)));
  assert.ok(tuned.best.mean < 300);
  assert.deepEqual([map.sites, map.evaluations, search.evaluations], [50, 15_000, 3000]);
  // The two labs' grids differ, by up to half a cell of the finer one.
  assert.ok(
    map.potential_equilibria.some((x) => x.every((value, axis) => near(value, search.equilibrium.x[axis], 0.13))),
  );
  const alive = (time) => ({
    ask: [{ variable: "blue_alive", time: 300 }],
    given: [{ variable: "blue_alive", time, state: "1" }],
  });
  const { answers } = await run({ ...network.spec, queries: [100, 135, 200].map(alive) });
  const [early, middle, late] = answers.map(({ probabilities }) => probabilities[1]);
  assert.ok(early < middle && middle < late);
  assert.deepEqual(
    play.levels.map(({ length }) => length),
    Array(10).fill(10),
  );
});
