// The experiments that measure how good the answers are. A guard is a smaller, looser copy for the tests.

import { run } from "blackbox-lab";
import { DBN_STUDIES } from "./dbn.mjs";
import { CONTINUOUS_STUDIES } from "./games/studies.mjs";
import { PLAY_STUDIES } from "./play.mjs";

const regret = (report) => report.best.regret;

/** The evaluations until the estimate is a true equilibrium and stays one. */
function settling({ estimates }) {
  const lastWrong = estimates.findLastIndex((estimate) => !estimate.is_true);
  return estimates[lastWrong + 1]?.evaluations ?? Infinity;
}

const nash = (name, spec, seeds, goals, guard) =>
  ["probability", "sur"].map((criterion, index) => ({
    name: `${name}, ${criterion}: evaluations to settle`,
    spec: { lab: "nash", criterion, ...spec },
    measure: settling,
    goal: goals[index],
    seeds,
    guard,
  }));

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The mean coverage of the true equilibria, and the mean size of the sets, from the same runs. */
const kriging = (name, spec, seeds, [coverage, share] = [], guard) => {
  const common = { spec: { lab: "kriging-game", ...spec }, seeds, average: mean };
  return [
    { ...common, name: `${name}: mean coverage`, measure: (report) => report.coverage, floor: coverage },
    { ...common, name: `${name}: mean set share`, measure: (report) => mean(report.set_share), goal: share, guard },
    { ...common, name: `${name}: mean overlap`, measure: (report) => report.potential_share },
  ];
};

const SEARCHES = [
  {
    name: "Branin, 10 + 30, squared-exponential: regret",
    spec: { lab: "optimize", problem: "branin", initial: 10, budget: 40, model: { kernel: "squared-exponential" } },
    measure: regret,
    seeds: 20,
    goal: 1e-6,
    guard: { seeds: 9, limit: 1e-6 },
  },
  {
    name: "Forrester, 5 + 25: regret",
    spec: { lab: "optimize", problem: "forrester", initial: 5, budget: 30 },
    measure: regret,
    seeds: 20,
    goal: 0.015,
    guard: { seeds: 101, limit: 0.015 },
  },
  {
    name: "Ackley, 20 + 180, RS = MS = 3: regret",
    spec: { lab: "optimize", problem: "ackley", initial: 20, budget: 200, repeats: 3, points: 3 },
    measure: regret,
    seeds: 20,
    goal: 4,
    guard: { seeds: 15, limit: 5.5 },
  },
];

export const STUDIES = [
  ...SEARCHES,
  ...SEARCHES.map(({ name, spec, guard: _, ...study }) => ({
    ...study,
    name: `Version 2, ${name}`,
    spec: { version: 2, ...spec },
  })),
  {
    name: "Version 2, a bowl in log(rate), 30 runs: regret",
    spec: {
      version: 2,
      lab: "optimize",
      budget: 30,
      problem: {
        kind: "formula",
        variables: [{ name: "rate", min: 1e-6, max: 1, scale: "log" }],
        outputs: "(log10(rate) + 3.5)^2",
        noise_sd: 0.01,
      },
    },
    measure: ({ best }) => (Math.log10(best.x[0]) + 3.5) ** 2,
    seeds: 20,
    goal: 0.01,
  },
  ...nash("P1, 6 + 14", { problem: "p1" }, 20, [10, 11], { seeds: 7, limit: 12 }),
  ...nash("Differential, κ = 1, 80 + 80", { problem: "differential" }, 5, [95, 95]),
  ...nash("Differential, κ = 2, 160 + 160", { problem: { kind: "differential", kappa: 2 } }, 5, [232, 232]),
  ...kriging("Saddle, posterior", { problem: "saddle" }, 100, [0.95, 0.35], { seeds: 15, limit: 0.35 }),
  ...kriging("Kink, posterior", { problem: "kink" }, 100, [0.9, 0.55], { seeds: 15, limit: 0.55 }),
  ...nash("Version 2, P1, 6 + 14", { version: 2, problem: "p1" }, 20, [10, 11]),
  ...kriging("Version 2, saddle", { version: 2, problem: "saddle" }, 100, [0.95, 0.35]),
  ...kriging("Version 2, kink", { version: 2, problem: "kink" }, 100, [0.9, 0.55]),
  ...kriging("Saddle, paper", { problem: "saddle", test: "paper" }, 100),
  ...kriging("Kink, paper", { problem: "kink", test: "paper" }, 100),
  ...kriging("Saddle, adaptive 30 + 20 sites", { problem: "saddle", sites: 30, budget: 5000 }, 100),
  ...kriging("Kink, adaptive 30 + 20 sites", { problem: "kink", sites: 30, budget: 5000 }, 100),
  ...CONTINUOUS_STUDIES,
  ...DBN_STUDIES,
  ...PLAY_STUDIES,
];

export function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return low === high ? low : low + (place % 1) * (high - low);
}

let kept = { key: "", reports: [] };

/** Runs `count` seeds from `first` on, two at a time. The centre is the median, unless the study has its own. */
export async function centreOf({ spec, bySeed, measure, average }, first, count) {
  const key = JSON.stringify([spec, first, count]);
  if (kept.key !== key) {
    kept = { key, reports: [] };
    let next = 0;
    const work = async () => {
      for (let index = next++; index < count; index = next++)
        kept.reports[index] = await run({ ...spec, ...bySeed?.(first + index), seed: first + index });
    };
    await Promise.all([work(), work()]);
  }
  const values = kept.reports.map(measure);
  return { centre: average?.(values) ?? quantile(values, 0.5), values };
}
