// Each lab's time and peak memory, at its usual size and at ten times that.

import { onPage, withSite } from "./pages.mjs";
import { heading, row, short, time } from "./tables.mjs";

/** What grows; the usual size; the powers of it that the algorithm needs, in time and in memory; the spec. */
const ROWS = [
  ["sites", 100, [3, 2], (sites) => ({ lab: "gp", problem: "ackley", sites })],
  ["sites", 100, [3, 2], (initial) => ({ lab: "optimize", problem: "ackley", initial, steps: 2 })],
  ["sites", 50, [3, 2], (sites) => ({ lab: "kriging-game", sites })],
  // Every line of profiles is sampled jointly, which is quadratic in its length.
  ["profiles", 961, [1.5, 1], (profiles) => ({ lab: "nash", levels: Math.round(Math.sqrt(profiles)) })],
  ["runs", 10_000, [1, 1], (runs) => ({ lab: "dbn", runs })],
  [
    "vehicles",
    16_500,
    [1, 1],
    (vehicles) => ({ lab: "fictitious-play", problem: { kind: "city", vehicles }, iterations: 5 }),
  ],
];

/** The quickest of three runs after a first, and all the wasm memory of the page. */
const measure = (spec) =>
  onPage("lab=gp", async (page) => {
    const runs = async (spec) => {
      const [{ run }, times] = [await import("./blackbox-lab.js"), []];
      for (const _ of [0, 1, 2, 3]) {
        const started = performance.now();
        await run(spec, { workers: 1 });
        times.push(performance.now() - started);
      }
      return Math.min(...times.slice(1));
    };
    return { ms: await page.evaluate(runs, spec), megabytes: (await page.wasmBytes()) / 1e6 };
  });

export function printTable(text) {
  heading("Lab", "Size", "Time", "Ratio", "Needed", "Memory", "Ratio", "Needed");
  return withSite(async () => {
    for (const [what, size, powers, specAt] of ROWS.filter((own) => own[3](1).lab.includes(text))) {
      const [small, large] = [await measure(specAt(size)), await measure(specAt(10 * size))];
      const grown = (key, shown, power) => [
        `${shown(small[key])} → ${shown(large[key])}`,
        `${short(large[key] / small[key])} ×`,
        `${short(10 ** power)} ×`,
      ];
      const memory = grown("megabytes", (value) => `${short(value)} MB`, powers[1]);
      row(`\`${specAt(size).lab}\``, `${size} → ${10 * size} ${what}`, ...grown("ms", time, powers[0]), ...memory);
    }
  });
}
