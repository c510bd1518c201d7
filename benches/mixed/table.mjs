// `npm run bench -- --mixed`: the median regret on mixed and constrained problems, beside Ax's and Optuna's recorded runs.

import { readFileSync } from "node:fs";
import { run } from "blackbox-lab";
import { listOf } from "../seeded.mjs";
import { quantile } from "../studies.mjs";

const SEEDS = 20;
const PEERS = ["Ax", "Optuna GP", "Optuna TPE"];
const read = (/** @type {string} */ name) => JSON.parse(readFileSync(new URL(name, import.meta.url), "utf8"));

/** The best value among the runs that met the constraints, as it is for the peers. Null if none did. */
async function bestFeasibleValue({ variables, objective, constraints, budget }, seed) {
  const outputs = [objective, ...constraints];
  const limits = constraints.map((_, index) => `f${index + 2} <= 0`);
  const problem = { kind: "formula", variables, outputs, constraints: limits };
  const report = await run({ version: 2, lab: "optimize", problem, budget, seed });
  return report.best_observed?.mean ?? null;
}

/** @param {string} only */
export async function printTable(only) {
  const recorded = read("recorded.json");
  console.log(`| Problem | Runs | Ours | ${PEERS.join(" | ")} |\n|---|---|---|${"---|".repeat(PEERS.length)}`);
  for (const problem of read("problems.json").filter(({ name }) => name.includes(only))) {
    const cell = (/** @type {(number | null)[]} */ values) => {
      if (values.length === 0) return "not recorded";
      const regrets = values.map((value) => (value ?? Number.MAX_VALUE) - problem.optimum);
      const seeds = values.length < SEEDS ? ` (${values.length} seeds)` : "";
      return `${Number(quantile(regrets, 0.5).toPrecision(2))}${seeds}`;
    };
    const ours = await Promise.all(listOf(SEEDS, (index) => bestFeasibleValue(problem, index + 1)));
    const cells = [ours, ...PEERS.map((peer) => recorded[problem.name]?.[peer] ?? [])].map(cell);
    console.log(`| ${problem.name} | ${problem.budget} | ${cells.join(" | ")} |`);
  }
}
