// Solves every exercise as a student would: from the rounded numbers in its question, and without the core.

import assert from "node:assert/strict";
import { test } from "node:test";
import { run } from "blackbox-lab";
import { importTypeScript } from "../../pkg-config/typescript.mjs";
import { CHAPTERS, exercisesOf, near, normalCdf, slotsIn } from "../support/chapters.mjs";

const { givens, patched, slotText, valueIn } = await importTypeScript(
  ["api/paths", "lessons/live", "lessons/givens"].map((file) => `export * from "./www/${file}.ts";`).join(""),
);

/** Each gets the question's numbers by name, and the spec of its figure if it has one. */
const SOLUTIONS = {
  "gp-condition": (q) => Math.sqrt(1 - q.correlation ** 2),
  "gp-length-scale": (q) => q.distance / Math.sqrt(-2 * Math.log(q.correlation)),
  "gp-one-run": (q) => (q.output * Math.exp(-0.5 * ((q.at - 0.3) / q.length_scale) ** 2)) / (1 + q.noise_variance),
  async "gp-fit"(_, figure) {
    // The slider moves in hundredths of a decade, and a student need not try them all.
    const scales = Array.from({ length: 26 }, (_, index) => 10 ** (-1.2 + 0.03 * index));
    const reports = await Promise.all(scales.map((scale) => run(patched(figure, [["model.length_scales", scale]]))));
    return Math.max(...reports.map(({ model }) => Number(model.log_likelihood.toPrecision(4))));
  },
  "optimize-tie": (q) => (q.explore_mean - q.exploit_mean) / (q.explore_sd - q.exploit_sd),
  "optimize-improvement": (q) => (q.incumbent - q.mean) * q.probability + q.sd * q.density,
  "optimize-repeats": (q) => Math.round(q.variance / q.standard_error ** 2),
  "optimize-regret": (q) => q["best.true_value"] + 6.02,
  "kriging-equilibrium": (q) => (2 - 2 * q.cost_1 + q.cost_2) / 3,
  "kriging-error": (q) => Math.sqrt(q.variance / q.repeats),
  "kriging-gap": (q) => 1.645 * Math.sqrt(2 * q.sd ** 2 * (1 - q.correlation)),
  "nash-turns": (q) => (2 - q.cost_1 - (2 - q.cost_2 - (2 - q.cost_1 - q.rival) / 2) / 2) / 2,
  "nash-probability": (q) => normalCdf(q.margin_1 / q.sd) * normalCdf(q.margin_2 / q.sd),
  "nash-share": (q) => q.probability / q.probability_1,
  "dbn-table": (q) => q.working_broken / (q.working_broken + q.working_working),
  "dbn-bayes": (q) => 1 / (1 + ((1 - q.share_broken_first) * q.breaks) / (q.share_broken_first * q.stays_broken)),
  "dbn-interpolate": (q) => q.at_before + ((q.time - q.before) / (q.after - q.before)) * (q.at_after - q.at_before),
  "dbn-rates": ({ breakdown_rate: a, repair_rate: b, time }) => (a / (a + b)) * (1 - Math.exp(-(a + b) * time)),
  "play-payoff": (q) => (q.count_2 * q.payoff_ba + (q.played - q.count_2) * q.payoff_bb) / q.played,
  "play-tie": (q) => (q.payoff_bb - q.payoff_ab) / (q.payoff_aa - q.payoff_ba + q.payoff_bb - q.payoff_ab),
  "play-samples": ({ belief: q }) => (1 - q) ** 3 + 3 * q * (1 - q) ** 2,
};

for (const { id, spec, figure, vary, answer, tolerance, question, markup } of CHAPTERS.flatMap(exercisesOf)) {
  test(`${id} accepts the answer that its question leads to, and seeds change it`, async () => {
    const answers = [];
    for (let seed = 0; seed < (figure ? 8 : 60); seed++) {
      const values = givens(vary, id, seed);
      const report = await run(patched(spec, values));
      for (const slot of slotsIn(markup)) assert.notEqual(slotText(report, slot), "undefined", slot);
      const read = (slot) => [slot.split(":")[0], Number.parseFloat(slotText(report, slot).replace("−", "-"))];
      const solved = await SOLUTIONS[id](
        Object.fromEntries(slotsIn(question).map(read)),
        figure && patched(figure, values),
      );
      answers.push(valueIn(report, answer));
      assert.ok(near(solved, answers.at(-1), tolerance), `seed ${seed}: ${solved} is not ${answers.at(-1)}`);
    }
    const copied =
      answers.flatMap((own) => answers.filter((other) => near(own, other, tolerance))).length - answers.length;
    assert.ok(copied < 0.25 * answers.length ** 2, "a neighbour's answer passes too often");
  });
}
