// The studies of the lab `dbn`, and the closed form that they are measured against.

const PAPER_SLICES = [0, 2, 2.53, 3.05, 3.65, 4.07, 4.76, 6, 8, 8.39, 8.91, 9.51, 10];

/** The mean arrivals by a time, at the paper's rates. */
const expected = (time) => 0.4 * Math.min(4, Math.max(0, time - 2)) + 1.2 * Math.max(0, time - 8);

/** P(x(time) = count | x(known) = 1). The one arrival is spread like the rate, and later ones are Poisson. */
function exact(count, time, known) {
  if (time < known) return [1 - expected(time) / expected(known), expected(time) / expected(known)][count] ?? 0;
  const mean = expected(time) - expected(known);
  let probability = count === 0 ? 0 : Math.exp(-mean);
  for (let more = 1; more < count; more++) probability *= mean / more;
  return probability;
}

const queries = [3.3, 4.5, 5.4, 8.6].flatMap((known) =>
  Array.from({ length: 101 }, (_, step) => ({
    ask: [{ variable: "arrivals", time: step / 10 }],
    given: [{ variable: "arrivals", time: known, state: 1 }],
  })),
);

const worst = (errors) => (report) => Math.max(...report.answers.flatMap(errors));

const fromExact = (field) =>
  worst(({ query, [field]: shares }) =>
    shares.map((share, count) => Math.abs(share - exact(count, query.ask[0].time, query.given[0].time))),
  );

const fromRuns = (field) =>
  worst(({ from_runs, [field]: shares }) => shares.map((share, index) => Math.abs(share - from_runs[index])));

/** The paper's Table 3: how the duel ends, given that blue is alive at a time. */
export const DUEL = {
  lab: "dbn",
  problem: "duel",
  slices: 15,
  queries: [100, 110, 120, 130, 140, 160, 200, 250, null].map((time) => ({
    ask: ["blue_alive", "red_alive"].map((variable) => ({ variable, time: 300 })),
    given: time === null ? [] : [{ variable: "blue_alive", time, state: 1 }],
  })),
};

const POISSON = { lab: "dbn", slices: PAPER_SLICES, queries };
const greatest = (values) => Math.max(...values);
const study = (name, spec, measure, goal, guard) => ({
  name,
  spec,
  measure,
  seeds: 10,
  average: greatest,
  goal,
  guard,
});

export const DBN_STUDIES = [
  study("Poisson, rates: worst error", POISSON, fromExact("by_rates"), 0.025, { seeds: 3, limit: 0.03 }),
  study("Poisson, interpolation: worst error", POISSON, fromExact("by_interpolation")),
  study("Poisson, the paper's slices: max_error", POISSON, (report) => report.max_error),
  study("Poisson, our 13 slices: max_error", { lab: "dbn" }, (report) => report.max_error),
  study("Duel, the default: worst gap to the runs", DUEL, fromRuns("probabilities"), 0.03, { seeds: 1, limit: 0.03 }),
  study("Poisson, version 2: worst error", { version: 2, lab: "dbn", queries }, fromExact("probabilities"), 0.025),
  study("Duel, version 2: worst gap to the runs", { ...DUEL, version: 2 }, fromRuns("probabilities"), 0.03),
  study("Duel, rates: worst gap to the runs", DUEL, fromRuns("by_rates")),
  study("Duel, interpolation: worst gap to the runs", DUEL, fromRuns("by_interpolation")),
];
