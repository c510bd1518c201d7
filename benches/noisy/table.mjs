// `npm run bench -- --noisy`: version 2's search under real noise, beside BoTorch's and Optuna's recorded runs.

import { heading, row, short } from "../tables.mjs";
import { geometricMean, mean, median, percent, read, SEEDS, searches } from "./searches.mjs";

const PEERS = ["BoTorch", "Optuna"];

/** @param {string} only */
export async function printTable(only) {
  const recorded = read("recorded.json");
  const columns = ["Version 1", "Version 2", ...PEERS, "Against the better", "Interval holds", "Its width", "Warned"];
  heading("Problem", "Runs", ...columns);
  const rows = [];
  for (const problem of read("problems.json").filter(({ name }) => name.includes(only))) {
    const [old, ours] = [await searches(problem, { version: 1 }), await searches(problem, { version: 2 })];
    const medians = (/** @type {string} */ key) => [old, ours].map((side) => median(side.map((one) => one[key])));
    const peers = PEERS.map((peer) => recorded[problem.name][peer]);
    const ratio = medians("regret")[1] / Math.min(...peers.map(({ regrets }) => median(regrets)));
    const coverage = mean(ours.map(({ holds }) => Number(holds)));
    const peerCell = ({ regrets }) =>
      short(median(regrets)) + (regrets.length < SEEDS ? ` (${regrets.length} seeds)` : "");
    const [oldWidth, width] = medians("width");
    row(
      problem.name,
      problem.budget,
      ...medians("regret").map(short),
      ...peers.map(peerCell),
      `${short(ratio)} ×`,
      percent(coverage),
      problem.is_plain ? `${short(width / oldWidth)} ×` : "",
      percent(mean(ours.map(({ isWarned }) => Number(isWarned)))),
    );
    rows.push({ ratio, coverage, speeds: peers.map(({ seconds }) => median(seconds) / medians("seconds")[1]) });
  }
  const overall = [
    `${short(geometricMean(rows.map(({ ratio }) => ratio)))} ×`,
    percent(mean(rows.map((one) => one.coverage))),
  ];
  row("All", "", "", "", "", "", ...overall, "", "");
  for (const [index, peer] of PEERS.entries()) {
    const speeds = rows.map((one) => one.speeds[index]);
    console.log(
      `\nA search is ${short(geometricMean(speeds))} times as fast as ${peer}'s recorded one, and at least ${short(Math.min(...speeds))} times.`,
    );
  }
}
