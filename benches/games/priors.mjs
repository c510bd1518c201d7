// `npm run bench -- --game-priors`: priors on the length-scales of `nash`, on the games that its defaults are chosen on.

import { heading, row } from "../tables.mjs";
import { judge } from "./random.mjs";
import { held, searchEach } from "./searches.mjs";

const FIRST_GAME = 1001;
const GAMES = 96;
const SHARES = [0.2, 0.3, 0.4, 0.45, 0.6];
const SPREADS = [0.6, 1];

/** The mean log-probability that the estimates of every step gave to what was true. Higher is better. */
function logScore(/** @type {any[]} */ reports) {
  const estimates = reports.flatMap(({ estimates }) => estimates.filter(({ x }) => x));
  const scores = estimates.map(({ is_true, probability }) => Math.max(0.002, is_true ? probability : 1 - probability));
  return scores.reduce((sum, score) => sum + Math.log(score), 0) / scores.length;
}

export async function printTable() {
  heading("Share", "Spread", "Log score", "A probability of 0.99 is right", "Right at the end");
  for (const share of SHARES) {
    for (const spread of SPREADS) {
      const model = { priors: { length_scales: { share, spread } } };
      const searches = await searchEach(FIRST_GAME, GAMES, { design: "grid", stop_early: true, budget: 40, model });
      const reports = searches.map(({ report }) => report);
      const claims = searches.map(({ game, report }) => judge(game, report));
      const right = reports.filter(({ estimates }) => estimates.at(-1).is_true).length;
      row(share, spread, logScore(reports).toFixed(3), held(claims, "probable"), `${right} of ${GAMES}`);
    }
  }
}
