// The studies of the lab `fictitious-play`.

import { listOf, seeded } from "./seeded.mjs";

const lab = "fictitious-play";

/** A 5 × 5 × 5 game with payoffs from 0 to 1. */
function randomGame(seed) {
  const uniform = seeded(seed);
  return { problem: { common: listOf(5, () => listOf(5, () => listOf(5, uniform))) } };
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

const city = (guided) =>
  Object.entries({
    "nobody guided": ({ traffic }) => traffic.unaided_time,
    all: ({ traffic }) => traffic.mean_time,
    guided: ({ traffic }) => traffic.guided_time,
    unguided: ({ traffic }) => traffic.unguided_time,
    "all, by rerouting": ({ baselines, traffic }) => baselines.rerouting / traffic.vehicles,
  }).map(([name, measure]) => ({
    name: `City, ${100 * guided}% guided: minutes, ${name}`,
    spec: { lab, problem: { kind: "city", guided } },
    measure,
    seeds: 10,
    average: mean,
  }));

const radio = (battery) =>
  Object.entries({
    optimum: (report) => report.optimum,
    play: (report) => report.best.value,
    annealing: (report) => report.baselines.annealing,
    coordinate: (report) => report.baselines.coordinate,
    random: (report) => report.baselines.random,
    evaluations: (report) => report.evaluations,
  }).map(([name, measure]) => ({
    name: `Radio, battery ${battery}: ${name}`,
    spec: { lab, problem: { kind: "radio", battery }, exhaustive: true },
    measure,
    seeds: 20,
    average: mean,
  }));

export const PLAY_STUDIES = [
  {
    name: "Random 5 × 5 × 5 games: the gap after 500 iterations",
    spec: { lab, iterations: 500, samples: { c: 1, beta: 0.6 }, baselines: false },
    bySeed: randomGame,
    measure: (report) => report.gap,
    seeds: 100,
    goal: 0.01,
  },
  ...[0.05, 0.25].flatMap(city),
  ...[100, 400, 1600].flatMap(radio),
];
