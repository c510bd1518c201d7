// `npm run bench -- --splits`: automatic RS and MS, beside every fixed split of a batch of 12.

import { heading, row, short } from "../tables.mjs";
import { geometricMean, median, read, searches } from "./searches.mjs";

const BATCH = 12;
const FIXED_REPEATS = [1, 2, 3, 4, 6];
/** Each plain problem is run with these multiples of its noise. */
const LOUDNESS = [0.2, 1, 5];

/** @param {string} only */
export async function printTable(only) {
  heading(
    "Problem",
    "Noise",
    ...FIXED_REPEATS.map((repeats) => `${repeats} × ${BATCH / repeats}`),
    "`auto`",
    "Against the best",
  );
  const ratios = [];
  for (const plain of read("problems.json").filter(({ name, is_plain }) => is_plain && name.includes(only))) {
    for (const loudness of LOUDNESS) {
      const problem = { ...plain, budget: 7 * BATCH, run: plain.run.replace("normal()", `${loudness} * normal()`) };
      const regret = async (/** @type {object} */ split) =>
        median((await searches(problem, { version: 2, initial: BATCH, ...split })).map((outcome) => outcome.regret));
      const fixed = [];
      for (const repeats of FIXED_REPEATS) fixed.push(await regret({ repeats, points: BATCH / repeats }));
      const automatic = await regret({ repeats: "auto", batch: BATCH });
      ratios.push(automatic / Math.min(...fixed));
      row(plain.name, `${loudness} ×`, ...[...fixed, automatic].map(short), `${short(ratios.at(-1))} ×`);
    }
  }
  console.log(`\nThe geometric mean is ${geometricMean(ratios).toFixed(2)}.`);
}
