// Optimises a separate program. From a checkout: `npm run build && node examples/optimise-program.mjs`.

import { execFile } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { run } from "blackbox-lab";

const program = fileURLToPath(new URL("reactor.mjs", import.meta.url));

/** A program that exits with an error makes this throw, and the run is recorded as failed. */
async function evaluate(_, { inputs, seed }) {
  const words = [program, inputs.temperature, inputs.minutes, seed].map(String);
  const { stdout } = await promisify(execFile)(process.execPath, words);
  return Number.parseFloat(stdout);
}

const variables = [
  { name: "temperature", min: 100, max: 200 },
  { name: "minutes", min: 5, max: 60 },
];
const problem = { kind: "external", variables, outputs: ["yield"], goal: "max" };

// The runs of a batch are made at the same time, but never more of them than the machine has cores.
const { best, notes, warnings } = await run(
  { lab: "optimize", version: 2, problem, points: 3, budget: 31 },
  { evaluate, concurrency: availableParallelism() },
);
const [temperature, minutes] = best.x.map(Math.round);
console.log(`The best yield is about ${best.mean.toFixed(1)}%, at ${temperature} °C for ${minutes} minutes.`);
for (const note of notes) console.log(note);
for (const { message } of warnings) console.error(`Warning: ${message}`);
