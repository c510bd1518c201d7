// Runs `nash` on many random games.

import { run } from "blackbox-lab";
import { listOf } from "../seeded.mjs";
import { randomGame } from "./random.mjs";

/**
 * @param {number} first The number of the first game, which is its seed too.
 * @param {number} count
 * @param {object} settings Further fields of the spec.
 */
export async function searchEach(first, count, settings) {
  const searches = listOf(count, (index) => ({ seed: first + index, game: randomGame(first + index), report: {} }));
  const waiting = [...searches];
  const work = async () => {
    for (let one = waiting.shift(); one; one = waiting.shift())
      one.report = await run({ version: 2, lab: "nash", seed: one.seed, problem: one.game.problem, ...settings });
  };
  await Promise.all([work(), work()]);
  return searches;
}

/**
 * @param {import("./random.mjs").Claims[]} claims
 * @param {string} claim
 * @returns {string} Such as "97 of 100", among the reports that make it.
 */
export function held(claims, claim) {
  const made = claims.filter((one) => one[claim] !== undefined);
  return made.length === 0 ? "" : `${made.filter((one) => one[claim]).length} of ${made.length}`;
}
