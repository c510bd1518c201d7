// The speed and memory of the release wasm in Chromium, against each lab's goals.

import { publicFile, skip } from "../tests/support/public.mjs";
import { onPage, withSite } from "./pages.mjs";
import { longestTask, playThrough, sliderDelays, stepTimes } from "./probes.mjs";
import { listOf, seeded } from "./seeded.mjs";
import { quantile } from "./studies.mjs";
import { heading, row } from "./tables.mjs";

const ms = (value) => ({ value, unit: "ms" });

const slider = (link, path) => () => onPage(link, async (page) => ms(quantile(await sliderDelays(page, path), 0.95)));

/** The median step, among those from step `from` on. */
const step = (spec, from) => () =>
  onPage("lab=gp", async (page) => ms(quantile((await stepTimes(page, spec)).slice(from), 0.5)));

const playing = (link) => () => onPage(link, async (page) => ms(await longestTask(page, () => playThrough(page))));

/** All the wasm instances of a page, after it has run a link. */
const memory = (link) => () => onPage(link, async (page) => ({ value: (await page.wasmBytes()) / 1e6, unit: "MB" }));

const repeatsRatio = () =>
  onPage("lab=gp", async (page) => {
    const times = await page.evaluate(async () => {
      const { run } = await import("./blackbox-lab.js");
      const totals = { 1: 0, 10: 0 };
      for (let seed = 0; seed <= 30; seed++) {
        for (const repeats of [1, 10]) {
          const started = performance.now();
          await run({
            lab: "gp",
            problem: { kind: "ackley", noise_sd: 1 },
            sites: 100,
            repeats,
            seed,
          });
          if (seed > 0) totals[repeats] += performance.now() - started;
        }
      }
      return totals;
    });
    return { value: times[10] / times[1], unit: "×" };
  });

const REPAIRS = { version: 2, lab: "dbn", problem: { kind: "queue", fixed_repair: true } };

/** What each of 40 further queries adds to a run. */
const durationsQuery = () =>
  onPage("lab=gp", async (page) => {
    const times = await page.evaluate(async (spec) => {
      const [{ run }, times] = [await import("./blackbox-lab.js"), []];
      for (const count of [1, 1, 41]) {
        const queries = Array.from({ length: count }, (_, index) => ({
          ask: [{ variable: "customers", time: 2.5 + index / 10 }],
          given: [{ variable: "server", time: 1 + index / 10, state: "broken" }],
        }));
        const started = performance.now();
        await run({ ...spec, inference: "durations", queries, seed: times.length });
        times.push(performance.now() - started);
      }
      return times;
    }, REPAIRS);
    return ms((times[2] - times[1]) / 40);
  });

/** The median time of a whole run, over several seeds, divided by `parts`. */
const whole =
  (spec, parts = 1) =>
  () =>
    onPage("lab=gp", async (page) => {
      const times = await page.evaluate(async (spec) => {
        const [{ run }, times] = [await import("./blackbox-lab.js"), []];
        for (let seed = 0; seed < 12; seed++) {
          const started = performance.now();
          await run({ ...spec, seed });
          times.push(performance.now() - started);
        }
        return times.slice(3);
      }, spec);
      return ms(quantile(times, 0.5) / parts);
    });

/** How many times as long the second spec takes as the first, run in turn. */
const ratio = (small, large) => () =>
  onPage("lab=gp", async (page) => {
    const ratios = await page.evaluate(
      async (specs) => {
        const [{ run }, ratios] = [await import("./blackbox-lab.js"), []];
        for (let seed = 0; seed < 6; seed++) {
          const times = [];
          for (const spec of specs) {
            const started = performance.now();
            await run({ ...spec, seed });
            times.push(performance.now() - started);
          }
          ratios.push(times[1] / times[0]);
        }
        return ratios.slice(1);
      },
      [small, large],
    );
    return { value: quantile(ratios, 0.5), unit: "×" };
  });

/** The median iteration of the second city against that of the first, each on one worker. */
const cityRatio = (small, large) => () =>
  onPage("lab=gp", async (page) => {
    const medians = [];
    for (const vehicles of [small, large]) {
      const spec = { ...CITY, problem: { kind: "city", vehicles }, iterations: 8 };
      medians.push(quantile(await stepTimes(page, spec, { workers: 1 }), 0.5));
    }
    return { value: medians[1] / medians[0], unit: "×" };
  });

/** Runs Sioux Falls on a new page, and gives its time and memory. */
const siouxFalls = (iterations) =>
  onPage("lab=gp", async (page) => {
    const files = { net: "SiouxFalls_net", trips: "SiouxFalls_trips" };
    for (const key in files) files[key] = String(publicFile(`tntp/${files[key]}.tntp`));
    const problem = { kind: "tntp", network: "net", trips: "trips", platoon: 20 };
    const time = await page.evaluate(
      async ([spec, files]) => {
        const [{ run }, started] = [await import("./blackbox-lab.js"), performance.now()];
        await run(spec, { files, workers: 1 });
        return performance.now() - started;
      },
      [{ lab: "fictitious-play", problem, iterations, polish: true }, files],
    );
    return { time, megabytes: (await page.wasmBytes()) / 1e6 };
  });

const SIOUX_FALLS = [
  ["fictitious-play: Sioux Falls, 100 iterations and polish", 5000, async () => ms((await siouxFalls(100)).time)],
  [
    "fictitious-play: Sioux Falls, wasm memory after 2,000 iterations against 200",
    1.5,
    async () => ({ value: (await siouxFalls(2000)).megabytes / (await siouxFalls(200)).megabytes, unit: "×" }),
  ],
];

/** Reads a table of this many rows on a new page, and gives its time and memory. */
const reading = (lab, rows) =>
  onPage("lab=gp", async (page) => {
    const before = await page.wasmBytes();
    const time = await page.evaluate(
      async ([lab, rows]) => {
        const { run } = await import("./blackbox-lab.js");
        const trace = (row) =>
          `${row % (rows / 50)},${(100 * Math.random()).toFixed(4)},${"abcd"[Math.floor(4 * Math.random())]}`;
        const result = (row) => `${row % 7},${row % 11},${Math.random()}`;
        const lines = Array.from({ length: rows }, (_, row) => (lab === "dbn" ? trace : result)(row));
        const files = { t: [lab === "dbn" ? "run,time,state" : "a,b,y", ...lines].join("\n") };
        const started = performance.now();
        await run({ lab, problem: { kind: "table", file: "t" } }, { files });
        return performance.now() - started;
      },
      [lab, rows],
    );
    return { time, bytes: (await page.wasmBytes()) - before };
  });

const readingRows = (lab, what) =>
  ["time", "bytes"].map((measure) => [
    `${lab}: reading 1,000,000 rows of ${what} against 100,000, in ${measure}`,
    12,
    async () => ({ value: (await reading(lab, 1e6))[measure] / (await reading(lab, 1e5))[measure], unit: "×" }),
  ]);

const crossedBarrel = () =>
  onPage("lab=gp", async (page) => {
    const fit = async (t) => {
      const [{ run }, started] = [await import("./blackbox-lab.js"), performance.now()];
      await run({ problem: { kind: "table", file: "t" } }, { files: { t } });
      return performance.now() - started;
    };
    return ms(await page.evaluate(fit, String(publicFile("results/crossed_barrel.csv"))));
  });

/** How many times as long a study takes on two workers as on one. */
const studyRatio = () =>
  onPage("lab=gp", async (page) => {
    const times = await page.evaluate(async () => {
      const [{ study }, times] = [await import("./blackbox-lab.js"), { 1: 0, 2: 0 }];
      for (const [round, workers] of [2, 1, 2, 1, 2].entries()) {
        const started = performance.now();
        await study(
          { spec: { lab: "optimize", problem: "ackley", budget: 60 }, vary: { repeats: [1, 2] }, seeds: 20 },
          { workers },
        );
        if (round > 0) times[workers] += performance.now() - started;
      }
      return times;
    });
    return { value: times[2] / times[1], unit: "×" };
  });

/** From the start of loading until the first figure has been drawn, with an empty cache. */
const firstFigure = (link, isSlow) => async () => {
  const prepare = async (page) => {
    await page.addInitScript(() =>
      addEventListener(
        "step",
        () => requestAnimationFrame(() => setTimeout(() => (globalThis.drawnAt ??= performance.now()))),
        true,
      ),
    );
    if (!isSlow) return;
    const session = await page.context().newCDPSession(page);
    const network = { offline: false, latency: 40, downloadThroughput: 4e6 / 8, uploadThroughput: 1e6 / 8 };
    await session.send("Network.enable");
    await session.send("Network.emulateNetworkConditions", network);
    await session.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  };
  const times = [];
  const drawnAt = async (page) =>
    (await page.waitForFunction(() => globalThis.drawnAt, null, { polling: 500 })).jsonValue();
  for (const _ of [1, 2, 3]) times.push(await onPage(link, drawnAt, { prepare, wait: false }));
  return ms(quantile(times, 0.5));
};

const firstFigures = ["gp", "optimize", "kriging-game", "nash", "dbn", "fictitious-play"].flatMap((lab) => [
  [`${lab}: the first figure, on loopback`, 1000, firstFigure(`lab=${lab}`, false)],
  [`${lab}: the first figure, at 4 Mbit/s with a CPU four times slower`, 3000, firstFigure(`lab=${lab}`, true)],
]);

const CITY = { lab: "fictitious-play", problem: "city" };
const FIFTY = "lab=gp&sites=50";
const MIXED = {
  version: 2,
  lab: "optimize",
  initial: 100,
  budget: 110,
  problem: {
    kind: "formula",
    noise_sd: 0.1,
    variables: [
      { name: "heat", min: 20, max: 90 },
      { name: "rate", min: 1e-6, max: 1, scale: "log" },
      { name: "cycles", min: 2, max: 30, type: "integer" },
      { name: "size", values: [16, 32, 64, 128] },
      { name: "metal", values: ["Pd", "Ni", "Cu"] },
      { name: "solvent", values: ["water", "ethanol", "toluene", "acetone"] },
    ],
    outputs: "sin(heat / 15 + metal) + (log10(rate) + 3)^2 / 5 + abs(cycles - 12) / 9 + log2(size) * cos(solvent) / 4",
  },
};
const ACKLEY = { lab: "optimize", problem: "ackley", initial: 95 };
const CONTINUOUS = { version: 2, lab: "nash", design: "continuous" };

/** The slowest of ten random games. */
const allEquilibria = () =>
  onPage("lab=fictitious-play", async (page) => {
    const uniform = seeded(1);
    const games = listOf(10, () => listOf(2, () => listOf(8, () => listOf(8, uniform))));
    const times = await page.evaluate(async (games) => {
      const { run } = await import("./blackbox-lab.js");
      const times = [];
      for (const payoffs of [[[[0]], [[0]]], ...games]) {
        const started = performance.now();
        await run({ lab: "fictitious-play", problem: { payoffs }, iterations: 1 });
        times.push(performance.now() - started);
      }
      return times.slice(1);
    }, games);
    return ms(Math.max(...times));
  });

const HEAT = { lab: "nash", problem: "heat", criterion: "sur" };
/** With arrivals from the start, one arrival is possible wherever the slider goes. */
const EARLY = "problem.rates=[0.2,0.4,0,1.2]";
const ROWS = [
  ...firstFigures,
  ["gp, 50 points: length-scale slider to repaint, 95th percentile", 16, slider(FIFTY, "model.length_scales")],
  ["gp, 50 points: noise slider to repaint, 95th percentile", 16, slider(FIFTY, "model.noise_variance")],
  ["gp: fitting 100 sites × 10 runs, against 100 × 1", 1.5, repeatsRatio],
  ["optimize, 100 sites and 3 inputs: a step", 150, step({ ...ACKLEY, steps: 10 }, 0)],
  ["optimize, the same with RS = MS = 3", 150, step({ ...ACKLEY, repeats: 3, points: 3, steps: 5 }, 0)],
  ["optimize, 100 sites and 6 mixed inputs: a step", 300, step(MIXED, 0)],
  [
    "optimize: longest main-thread task while Ackley plays",
    50,
    playing("lab=optimize&problem=ackley&repeats=3&points=3&steps=0"),
  ],
  ["optimize: longest main-thread task while Branin plays", 50, playing("lab=optimize&problem=branin&steps=0")],
  ["optimize: wasm memory after 200 Ackley sites", 64, memory("lab=optimize&problem=ackley")],
  ["duel: 10,000 engagements from patrol", 1000, whole({ lab: "gp", problem: "duel", sites: 100, repeats: 100 })],
  ["duel: 10,000 head-on, of the paper's 50,000", 1000, whole({ lab: "kriging-game", problem: "support-time" }, 5)],
  ["kriging-game: a whole run at the paper's settings", 150, whole({ lab: "kriging-game" })],
  ["kriging-game: α slider to repaint, 95th percentile", 50, slider("lab=kriging-game", "alpha")],
  ["nash, P1: a step by probability", 40, step({ lab: "nash" }, 0)],
  ["nash, P1: a step by SUR", 400, step({ lab: "nash", criterion: "sur" }, 0)],
  ["nash, P1: a continuous step", 100, step({ ...CONTINUOUS, budget: 30 }, 0)],
  ["nash, κ = 1: a continuous step", 1000, step({ ...CONTINUOUS, problem: "differential" }, 0)],
  ["fictitious-play: every equilibrium of an 8 × 8 game", 1000, allEquilibria],
  ["nash, κ = 1: a step by probability", 1000, step({ lab: "nash", problem: "differential", steps: 20 }, 0)],
  ["nash, κ = 1: a step by SUR", 3000, step({ lab: "nash", problem: "differential", criterion: "sur", steps: 10 }, 0)],
  ["nash, heat with 50 sites: a step by SUR", 3000, step({ ...HEAT, steps: 5 }, 0)],
  ["nash, heat with 200 sites: a step by SUR", 3000, step({ ...HEAT, initial: 195, steps: 5 }, 0)],
  ["nash, heat with 200 sites: wasm memory", 256, memory("lab=nash&problem=heat&criterion=sur&initial=198&steps=2")],
  [
    "nash, κ = 2 with 320 sites: wasm memory",
    256,
    memory("lab=nash&problem=differential&problem.kappa=2&criterion=sur&initial=318&steps=2"),
  ],
  ["dbn: simulating and building poisson, 10,000 runs", 300, whole({ lab: "dbn" })],
  ["dbn: building auto on poisson, 10,000 runs", 1000, whole({ version: 2, lab: "dbn" })],
  ["dbn: building auto on queue with fixed_repair, 10,000 runs", 1000, whole(REPAIRS)],
  ["dbn: a durations query there, with new evidence", 50, durationsQuery],
  [
    "dbn: auto there with 50,000 runs, against 5,000",
    12,
    ratio({ ...REPAIRS, runs: 5000 }, { ...REPAIRS, runs: 50_000 }),
  ],
  [
    "dbn: wasm memory there with 50,000 runs",
    256,
    memory("lab=dbn&version=2&problem.kind=queue&problem.fixed_repair=true&runs=50000"),
  ],
  ["dbn: query-time slider to repaint, 95th percentile", 16, slider("lab=dbn", "queries.ask.time")],
  ["dbn: evidence-time slider to repaint, 95th percentile", 16, slider(`lab=dbn&${EARLY}`, "queries.given.0.time")],
  ["dbn: 100,000 runs, against 10,000", 12, ratio({ lab: "dbn" }, { lab: "dbn", runs: 100_000 })],
  ["dbn: wasm memory with 100,000 runs", 256, memory("lab=dbn&runs=100000")],
  ["fictitious-play: an iteration of the full city, with its baseline", 500, step(CITY, 0)],
  ["fictitious-play: an iteration with 165,000 vehicles, against 16,500", 12, cityRatio(16_500, 165_000)],
  ["fictitious-play: wasm memory of the full city", 256, memory("lab=fictitious-play&problem=city")],
  ["a study on two workers, against one", 0.588, studyRatio],
  ...readingRows("dbn", "traces"),
  ...readingRows("gp", "results"),
  ...(skip ? [] : [...SIOUX_FALLS, ["gp: reading and fitting the crossed-barrel file", 5000, crossedBarrel]]),
];

export function printTable(text) {
  heading("Measure", "Result", "Goal", "Share of goal");
  return withSite(async () => {
    for (const [name, goal, measure] of ROWS.filter(([name]) => name.includes(text))) {
      const { value, unit } = await measure();
      row(name, `${Number(value.toPrecision(3))} ${unit}`, `${goal} ${unit}`, (value / goal).toFixed(2));
    }
  });
}
