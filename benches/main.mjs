// `npm run bench -- [--TABLE] [TEXT]`: prints one table of docs/performance.md, or its rows that hold the text.

import { cpus } from "node:os";
import { parseArgs } from "node:util";

const TABLES = {
  peers: "./peers/table.mjs",
  builds: "./builds/table.mjs",
  mixed: "./mixed/table.mjs",
  noisy: "./noisy/table.mjs",
  tuning: "./noisy/tuning.mjs",
  splits: "./noisy/splits.mjs",
  uneven: "./noisy/uneven.mjs",
  "what-if": "./what-if/table.mjs",
  games: "./games/table.mjs",
  "game-priors": "./games/priors.mjs",
  large: "./large/table.mjs",
  growth: "./growth.mjs",
  chapters: "./chapters.mjs",
  sliders: "./sliders.mjs",
};

const options = Object.fromEntries(Object.keys(TABLES).map((name) => [name, { type: "boolean" }]));
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const chosen = Object.keys(values).map((name) => TABLES[name]);

console.log(`${cpus()[0].model}, ${cpus().length} cores`);
for (const file of chosen.length > 0 ? chosen : ["./speed.mjs"]) {
  const { printTable } = await import(file);
  console.log();
  await printTable(positionals[0] ?? "");
}
