// Large fits, a large table to its next batch, and large road networks. Each ratio is of times from this one run.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { open, run } from "blackbox-lab";
import { onPage, withSite } from "../pages.mjs";
import { releasedDist } from "../released.mjs";
import { heading, row, short, time } from "../tables.mjs";
import { asCsv, roadNetwork, runsOf, SIMULATORS } from "./problems.mjs";

/** The least time of some tries, and the last result. */
async function timed(work, tries = 2) {
  let [ms, result] = [Infinity, undefined];
  for (let attempt = 0; attempt < tries; attempt++) {
    const started = performance.now();
    result = await work();
    ms = Math.min(ms, performance.now() - started);
  }
  return { ms, result };
}

const fitOf = (runs, model) => ({ version: 2, lab: "gp", problem: { kind: "points", ...runs }, model });

function memoryOf(spec) {
  return onPage("lab=gp", async (page) => {
    await page.evaluate(async (spec) => void (await (await import("./blackbox-lab.js")).run(spec)), spec);
    return page.wasmBytes();
  });
}

async function fits(text) {
  const sizes = ["1,000 sites", "Unstaged", "Log-likelihood, less that unstaged", "3,000 sites", "Memory"];
  heading("Runs", ...sizes, "Table to batch");
  for (const [name, simulator] of Object.entries(SIMULATORS).filter(([name]) => `Fit: ${name}`.includes(text))) {
    const [runs, more] = [1000, 3000].map((sites) => runsOf(simulator, sites));
    const staged = await timed(() => run(fitOf(runs)), 3);
    const plain = await timed(() => run(fitOf(runs, { staged: false })), 1);
    const large = await timed(() => run(fitOf(more)), 1);
    const table = { version: 2, lab: "optimize", problem: { kind: "table", file: "runs.csv", goal: "min" }, points: 4 };
    const batch = await timed(() => run(table, { files: { "runs.csv": asCsv(runs) } }));
    if (batch.result.next.length !== 4) throw new Error(`${name} gave no batch of 4.`);
    const against = ({ ms }) => `${time(ms)}, ${short(ms / staged.ms)} ×`;
    const gap = staged.result.model.log_likelihood - plain.result.model.log_likelihood;
    const memory = `${Math.round((await memoryOf(fitOf(more))) / 1e6)} MB`;
    row(name, time(staged.ms), against(plain), gap.toFixed(2), against(large), memory, against(batch));
  }
}

/** The mean time of an experiment's iterations on one worker, with its baseline, and the best value that they find. */
async function iterations(start, spec, files) {
  const lab = await start({ lab: "fictitious-play", ...spec }, { files, workers: 1 });
  const { ms } = await timed(async () => {
    for (let step = 0; step < spec.iterations; step++) await lab.step();
  }, 1);
  const { best } = await lab.report();
  lab.close();
  return { ms: ms / spec.iterations, value: best.value };
}

async function roads() {
  heading("An iteration", "Time", "Beside", "Ratio", "Check");
  const released = await import(pathToFileURL(join(releasedDist(), "node.js")));
  const spec = { problem: { kind: "tntp", network: "net.tntp", trips: "trips.tntp", platoon: 50 }, iterations: 4 };
  const files = roadNetwork();
  const [ours, theirs] = [
    await iterations(open, { version: 2, ...spec }, files),
    await iterations(released.open, spec, files),
  ];
  const check = `best totals differ by ${short(Math.abs(ours.value / theirs.value - 1))}`;
  row(
    "4,600 nodes and 250 zones",
    time(ours.ms),
    `${time(theirs.ms)} as released`,
    `${short(theirs.ms / ours.ms)} × as fast`,
    check,
  );

  const city = (vehicles) => iterations(open, { version: 2, problem: { kind: "city", vehicles }, iterations: 5 });
  const times = [[], []];
  for (let round = 0; round < 3; round++)
    for (const [index, vehicles] of [16_500, 165_000].entries()) times[index].push((await city(vehicles)).ms);
  const [small, large] = times.map((own) => Math.min(...own));
  row("`city`, 165,000 vehicles", time(large), `${time(small)} with 16,500`, `${short(large / small)} × as long`, "");
}

export async function printTable(text) {
  await withSite(() => fits(text));
  console.log();
  if ("Roads".includes(text)) await roads();
}
