// `npm run bench -- --tuning`: the problems on which version 2's defaults are chosen. No figure is reported from them.

import { heading, row, short } from "../tables.mjs";
import { mean, median, percent, read, searches } from "./searches.mjs";

/** @param {string} only */
export async function printTable(only) {
  heading("Problem", "Version", "Median regret", "Interval holds", "Its median width", "Warned");
  for (const problem of read("tuning.json").filter(({ name }) => name.includes(only))) {
    for (const version of [1, 2]) {
      const outcomes = await searches(problem, { version }, 101, 40);
      const all = (/** @type {string} */ key) => outcomes.map((outcome) => Number(outcome[key]));
      const [regret, width] = ["regret", "width"].map((key) => short(median(all(key))));
      row(problem.name, version, regret, percent(mean(all("holds"))), width, percent(mean(all("isWarned"))));
    }
  }
}
