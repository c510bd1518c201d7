// `npm run bench -- --games`: how often the claims of `nash` hold, on random games that no default was chosen on.

import { heading, row } from "../tables.mjs";
import { judge } from "./random.mjs";
import { held, searchEach } from "./searches.mjs";

const FIRST_GAME = 1;

/** Each row's name, its number of games, and its settings. */
const ROWS = [
  ["Continuous", 200, { stop_early: true }],
  ["Continuous, 20 runs", 200, { budget: 20 }],
  ["Grid, `probability`", 200, { design: "grid", stop_early: true }],
  ["Grid, `sur`, 64 candidates", 48, { design: "grid", criterion: "sur", candidates: 64, stop_early: true }],
  ["Version 1, grid, `probability`", 200, { version: 1, stop_early: true }],
];

/** @param {string} only */
export async function printTable(only) {
  heading("Search", "Games", "`converged` is right", "A probability of 0.99 is right", "`gain_bound` holds");
  for (const [name, count, settings] of ROWS.filter(([name]) => name.includes(only))) {
    const claims = (await searchEach(FIRST_GAME, count, settings)).map(({ game, report }) => judge(game, report));
    row(name, count, ...["converged", "probable", "bound"].map((claim) => held(claims, claim)));
  }
}
