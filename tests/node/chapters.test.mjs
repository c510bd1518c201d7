// Runs the figures of each chapter, and checks what their words claim.

import assert from "node:assert/strict";
import { test } from "node:test";
import { run } from "blackbox-lab";
import { importTypeScript } from "../../pkg-config/typescript.mjs";
import { CHAPTERS, exercisesOf, mean, near, sectionsOf, slotsIn, sourceOf } from "../support/chapters.mjs";

const { patched, slotText } = await importTypeScript(
  'export * from "./www/api/paths.ts"; export * from "./www/lessons/live.ts";',
);

const AT = Array.from({ length: 101 }, (_, index) => index / 100);
const forrester = (x) => (6 * x - 2) ** 2 * Math.sin(12 * x - 4);
const MINIMUM = 0.757249;
const error = (report) => Math.sqrt(mean(AT.map((x, index) => (report.mean[index] - forrester(x)) ** 2)));
const inValley = ({ history }) => history.filter(({ x }) => near(x[0], MINIMUM, 0.1)).length;
const answer = (report) => report.answers[0];
/** The default question: one arrival by 4.5, and then 0.6 + 0.6 more are expected by 8.5. */
const EXACT = [0, 1, 1.2, 0.72].map((weight) => weight * Math.exp(-1.2));
const stray = (report) =>
  Math.max(...EXACT.map((exact, state) => Math.abs(answer(report).probabilities[state] - exact)));
const rises = (values) => values.slice(1).every((value, index) => value > values[index]);
const falls = (values) => rises(values.toReversed());

/**
 * For each section with a figure: the statements that its text makes. Each gets the report as the figure opens, `a`, and
 * for a prediction that after the change, `b`. `moved` gives the report with other settings, and `sweep` reads a report
 * for each value of one setting.
 */
const CLAIMS = {
  gp: {
    goal: async ({ a, moved }) => {
      const four = await moved({ sites: 4 });
      return [a.sd[78] < a.sd[53] / 3, error(four) > 10 * mean(four.sd)];
    },
    pair: async ({ moved }) => {
      const [unrelated, shifted] = [await moved({ "concept.correlation": 0 }), await moved({ "concept.observed": -2 })];
      return [unrelated.values.mean === 0, unrelated.values.sd === 1, near(shifted.values.sd, 0.6, 1e-12)];
    },
    kernel: async ({ sweep }) => {
      const [one, three] = await sweep("concept.distance", [0.2, 0.6], ({ values }) => values.correlation);
      return [near(one, 0.61, 0.005), near(three, 0.01, 0.005)];
    },
    matrix: async ({ sweep }) => [rises(await sweep("concept.length_scale", [0.05, 0.2], (r) => r.values.covariance))],
    draws: async ({ moved }) => {
      const { values } = await moved({ "concept.kernel": "matern32" });
      return [near(values.covariance, (1 + Math.sqrt(3)) * Math.exp(-Math.sqrt(3)), 1e-9)];
    },
    "by-hand": async ({ a, moved }) => [
      near(a.values.mean, a.values.weight * 1.5, 1e-9),
      near(a.values.variance, 1 - a.values.weight * a.values.covariance, 1e-9),
      near((await moved({ "concept.at": 0.3, "concept.noise_variance": 0 })).values.mean, 1.5, 1e-9),
    ],
    posterior: async ({ a, moved }) => {
      const misses = (report) => mean(report.history.map(({ x, y }) => Math.abs(report.mean[Math.round(100 * x)] - y)));
      return [misses(await moved({ "model.noise_variance": 30 })) > 3 * misses(a)];
    },
    "more-runs": ({ a, b }) => [mean(b.sd) < mean(a.sd) / 2, Math.min(...b.sd) > 0.05],
    "short-scale": ({ a, b }) => [
      error(b) > 2 * error(a),
      b.mean.filter((value, index) => near(value, b.mean[index - 1], 0.02)).length > 15,
    ],
    likelihood: async ({ sweep }) => {
      const heights = await sweep(
        "model.length_scales",
        [0.05, 0.12, 0.15, 0.19, 0.3, 0.5],
        (r) => r.model.log_likelihood,
      );
      return [rises(heights.slice(0, 3)), falls(heights.slice(2)), heights[5] < heights[2] - 30];
    },
    repeats: ({ a, b }) => [a.model.noise_variance < 1, near(b.model.noise_variance, 4, 1)],
    "wrong-kernel": ({ a, b }) => [Math.max(...b.mean) > 1.1, Math.min(...b.mean) < -0.1, mean(b.sd) < mean(a.sd)],
  },
  optimize: {
    loop: async ({ a, moved }) => [a.evaluations === 5, near((await moved({ steps: null })).best.x[0], MINIMUM, 0.02)],
    "trade-off": async ({ sweep }) => {
      const [none, much, more] = await sweep("concept.beta", [0, 1.8, 2], ({ values }) => values.next);
      return [near(none, much, 0.02), more > 0.6];
    },
    greedy: async ({ a, b, moved }) => [
      a.spec.beta === 2 && near(a.best.x[0], MINIMUM, 0.02),
      b.best.x[0] < 0.3 && inValley(b) === 0,
      inValley(await moved({ beta: 0, seed: 2 })) > 0,
    ],
    improvement: async ({ a, sweep }) => [
      a.spec.concept.incumbent === 0,
      rises(await sweep("concept.sd", [0.3, 1, 2], ({ values }) => values.expected_improvement)),
    ],
    regret: ({ a }) => [near(a.best.regret, forrester(a.best.x[0]) - forrester(MINIMUM), 1e-6)],
    exact: ({ a, b }) => [b.best.mean < forrester(b.best.x[0]) - 3, b.best.regret > a.best.regret],
    repeat: async ({ a, sweep }) => {
      const leads = await sweep(
        "concept.noise_sd",
        [0, 0.2, 0.6, 1, 2],
        ({ values }) => values.removed_by_new_site - values.removed_by_repeat,
      );
      return [falls([...leads, 0]), a.values.site_sd_after_repeat < a.values.site_sd_after_new_site - 0.1];
    },
    rs: async ({ a, moved }) => [
      a.evaluations === 50 && near(a.model.noise_variance, 9, 2),
      (await moved({ repeats: 10 })).step < a.step,
      near((await moved({ repeats: 1 })).model.noise_variance, 9, 2),
    ],
    ms: async ({ moved }) => {
      const sites = (await moved({ steps: 1 })).history.slice(5).map(({ x }) => x[0]);
      return [sites.length === 3, Math.max(...sites) - Math.min(...sites) > 0.5];
    },
    batches: ({ a, b }) => [a.step === 25, b.step === 5, near(b.best.x[0], MINIMUM, 0.02)],
    needle: ({ b }) => [b.evaluations === 25, near(b.best.x[0], 0.3, 0.05), b.history.every(({ y }) => y[0] > -0.5)],
  },
  "kriging-game": {
    response: async ({ sweep }) => [falls(await sweep("concept.rival", [0, 0.5, 1], ({ values }) => values.response))],
    equilibrium: async ({ moved }) => {
      const { values } = await moved({ "concept.cost_1": 0.8 });
      return [values.equilibrium_1 < 0.5, values.equilibrium_2 > 0.5];
    },
    site: async ({ sweep }) => {
      const [few, many] = await sweep("concept.repeats", [1000, 4000], ({ values }) => values.standard_error);
      return [near(few / many, 2, 0.1)];
    },
    kriging: ({ a }) => [a.sites === 50, `${a.true_equilibria}` === "0.5,0.5", a.spec.model.trend === "quadratic"],
    test: async ({ a, sweep }) => [
      near(a.values.threshold, 1.645, 0.001),
      `${await sweep("concept.correlation", [0.5, 0.9], ({ values }) => values.verdict)}` === "kept,ruled out",
    ],
    cut: async ({ sweep }) => {
      const shares = await sweep("problem.noise_sd", [0.1, 1, 2], (report) => report.set_share[0]);
      return [rises(shares), shares[0] < 0.15, shares[2] > 0.5];
    },
    sets: async ({ a, moved }) => {
      const overlap = async (repeats) =>
        mean(
          await Promise.all([1, 2, 3, 4, 5, 6].map(async (seed) => (await moved({ repeats, seed })).potential_share)),
        );
      return [
        a.coverage === 1,
        (await moved({ alpha: 0.001 })).potential_share > a.potential_share,
        (await overlap(300)) < (await overlap(30)) / 2,
      ];
    },
    "few-repeats": ({ a, b }) => [b.potential_share > 5 * a.potential_share, b.coverage === 1],
    kink: ({ b }) => [b.true_equilibria.length === 101, b.true_equilibria.every(([, y]) => y === 0), b.coverage > 0.9],
    "paper-test": async ({ a, b, moved }) => {
      const others = await Promise.all(AT.slice(0, 50).map((_, seed) => moved({ test: "paper", grid: 51, seed })));
      return [
        a.coverage === 1 && b.coverage === 0,
        b.set_share[0] < a.set_share[0],
        b.potential_equilibria.length === 1,
        mean(others.map(({ coverage }) => 1 - coverage)) > 0.2,
      ];
    },
  },
  nash: {
    turns: async ({ sweep }) => {
      const [first, second] = await sweep("concept.turns", [3, 4], ({ values }) =>
        Math.hypot(values.played_1 - 0.5, values.played_2 - 0.5),
      );
      return [near(second / first, 0.5, 1e-9)];
    },
    models: ({ a }) => a.strategy_values.map(({ length }) => length === 31),
    drawn: async ({ a, sweep }) => {
      const counts = await sweep(
        "concept.draw",
        AT.slice(0, 30).map((_, index) => index + 1),
        (r) => r.values.equilibria,
      );
      return [
        a.spec.concept.runs === 6,
        counts.includes(0),
        counts.some((count) => count > 1),
        a.values.distance > 0.2,
      ];
    },
    cloud: async ({ sweep }) => [falls(await sweep("concept.runs", [2, 6, 15, 40], ({ values }) => values.distance))],
    "by-hand": async ({ moved }) => [
      (await moved({ "concept.sd": 0.1 })).values.probability > 0.999,
      (await moved({ "concept.sd": 0.1, "concept.margin_2": -0.4 })).values.probability < 0.001,
    ],
    search: async ({ a, moved }) => [
      a.spec.caution === 1.5,
      `${(await moved({ steps: null })).equilibrium.x}` === "0.5,0.5",
    ],
    "taking-turns": ({ a, b }) => [
      a.evaluations === 20 && a.estimates.every((own) => own.is_true || own.evaluations < 12),
      b.evaluations > 100,
    ],
    sur: async ({ moved }) => [(await moved({ steps: 8 })).estimates.at(-1).is_true],
    two: ({ b }) => [
      b.evaluations === 40 && b.true_equilibria.length === 2,
      ...b.true_equilibria.map(({ x }) => b.equilibria.some((own) => `${own.x}` === `${x}` && own.probability > 0.5)),
    ],
    noise: ({ b }) => [b.estimates.at(-1).is_true === false, b.equilibrium.probability < 1 / 3],
  },
  dbn: {
    traces: async ({ moved }) => [(await moved({ "concept.first": 0 })).values.broken_first === 0],
    table: async ({ moved }) => {
      const { values } = await moved({ "concept.runs": 200, "concept.gap": 5 });
      return [near(values.breaks, values.stays_broken, 0.1)];
    },
    bayes: async ({ a, moved }) => {
      const news = ({ values }) => values.was_broken - values.share_broken_first;
      return [a.spec.concept.first === 3, news(a) > 0.2, news(await moved({ "concept.repair_rate": 2 })) < news(a) / 2];
    },
    network: async ({ a, moved }) => [
      a.arcs.some(({ from, to, added }) => added && from.variable === "server" && to.variable === "customers"),
      (await moved({ runs: 100 })).arcs.length < a.arcs.length,
    ],
    between: async ({ a, moved }) => [
      a.spec.concept.breakdown_rate === 0.3 && a.spec.concept.repair_rate === 0.5,
      (await moved({ "concept.slices": 12 })).values.error < a.values.error / 5,
    ],
    slices: async ({ a, moved }) => {
      const { slices, max_error } = await moved({ slices: 13 });
      return [
        a.runs === 10_000 && a.max_error > 0.1 && max_error < 0.01,
        [2, 6, 8].every((corner) => slices.some((time) => near(time, corner, 0.11))),
        !slices.some((time) => (time > 0 && time < 1.9) || (time > 6.1 && time < 7.9)),
      ];
    },
    query: ({ a }) => [a.inference === "rates", stray(a) < 0.02, answer(a).agrees_with_runs],
    // 0.8 arrivals are expected by time 4, and 2.8 by time 9.
    "later-evidence": ({ a, b }) => [
      near(answer(a).probabilities[0], Math.exp(-0.8), 0.02),
      near(answer(b).probabilities[0], 2 / 2.8, 0.04),
    ],
    rates: ({ a, b }) => [stray(a) > 0.3, stray(b) < 0.02],
    memory: ({ a, b }) => [
      answer(a).probabilities[1] > answer(a).from_runs[1] + 0.1,
      near(answer(b).probabilities[1], answer(b).from_runs[1], 0.04),
    ],
  },
  "fictitious-play": {
    game: async ({ sweep }) => [`${await sweep("concept.belief", [0.54, 0.55], (r) => r.values.best_reply)}` === "B,A"],
    round: async ({ sweep }) => {
      const replies = await sweep(
        "concept.played",
        [1, 2, 3, 4, 5, 6, 11],
        ({ values }) => values.reply_1 + values.reply_2,
      );
      return [`${replies}` === "BA,BA,AB,BA,AA,AA,AA"];
    },
    beliefs: async ({ a, moved }) => [
      ...a.beliefs.map(([first]) => first > 0.9),
      (await moved({ iterations: 400 })).gap < a.gap / 5,
    ],
    poor: async ({ b, sweep }) => [
      b.gap === 0 && b.beliefs.every(([first]) => first === 0),
      ...(await sweep(
        "start",
        [
          [0, 0],
          [0, 1],
          [1, 0],
        ],
        ({ beliefs }) => beliefs[0][0] > 0.8,
      )),
    ],
    samples: async ({ moved }) => [
      (await moved({ "concept.samples": 40 })).values.error_probability < 0.02,
      (await moved({ "concept.samples": 40, "concept.belief": 0.55 })).values.error_probability > 0.3,
    ],
    growth: async ({ a, moved }) => [
      a.step === 200 && a.gap > 0.5,
      ...(await moved({ "samples.beta": 1 })).beliefs.map(([first]) => first > 0.95),
    ],
    town: async ({ moved }) => {
      const { traffic, evaluations } = await moved({ steps: null });
      return [traffic.vehicles === 2000, evaluations === 20, traffic.mean_time < 0.8 * traffic.unaided_time];
    },
    bystanders: ({ a, b }) => [b.traffic.unguided_time < 0.9 * a.traffic.unguided_time],
    braess: ({ a, b }) => [near(a.traffic.mean_time, 92, 0.01), near(b.traffic.mean_time, 83, 0.01)],
    cycle: ({ b }) => [b.step === 1000, b.history.slice(-10).every(({ gap }) => gap > 0.1)],
  },
};

for (const chapter of CHAPTERS) {
  for (const { id, spec, change, markup } of sectionsOf(chapter)) {
    test(`${chapter}: the words of "${id}" hold`, async () => {
      const moved = (patch) => run(patched(spec.lab === "gp" ? { ...spec, at: AT } : spec, Object.entries(patch)));
      const sweep = (path, values, read) => Promise.all(values.map((value) => moved({ [path]: value }).then(read)));
      const [a, b] = await Promise.all([moved({}), change && moved(change)]);
      const holds = await CLAIMS[chapter][id]({ a, b, moved, sweep });
      assert.deepEqual(
        holds,
        holds.map(() => true),
      );
      for (const slot of slotsIn(markup))
        assert.notEqual(slotText(b ? { before: a, after: b } : a, slot), "undefined", slot);
      assert.equal(markup.match(/data-right/g)?.length, change ? 1 : undefined);
    });
  }

  test(`${chapter} has a whole chapter's parts`, () => {
    const source = sourceOf(chapter);
    const words = source.replace(/<blackbox-lab.*?<\/blackbox-lab>|<[^>]*>|(\$\$?)[^$]+\1/gs, " ").match(/\p{L}+/gu);
    assert.ok(words.length >= 1500, `${words.length} words`);
    assert.ok(sectionsOf(chapter).filter(({ change }) => !change).length >= 6);
    assert.ok([3, 4].includes(exercisesOf(chapter).length));
    for (const part of ['class="worked"', 'id="method"', 'id="limits"', 'id="reading"', "\\tag{eq."])
      assert.ok(source.includes(part), part);
  });
}

test("a slot has its decimals, a true minus sign, and parentheses only around a negative number", () => {
  const report = { values: { low: -0.5, tiny: -0.0001, share: 0.256, none: null }, runs: 5000, best: { x: [0.25] } };
  const slots = ["low:2", "(low)", "(share:1)", "tiny:2", "share:0%", "none", "runs", "best.x.0"];
  assert.deepEqual(
    slots.map((slot) => slotText(report, slot)),
    ["−0.50", "(−0.5)", "0.3", "0.00", "26%", "undefined", "5,000", "0.25"],
  );
});
