// The studies of `npm run quality` on continuous games, each against a closed form.

const unitBox = (/** @type {string} */ names, min = 0) => [...names].map((name) => ({ name, min, max: 1 }));

const SADDLE = "(y - 0.587)^2 - (x - 0.412)^2 - 2 * (x - 0.412) * (y - 0.587)";
/** In a lottery contest, each player's effort buys its share of a prize of 1, at its own cost. */
const COSTS = [1, 1.2, 1.5];
const TOTAL_EFFORT = (COSTS.length - 1) / COSTS.reduce((sum, cost) => sum + cost);

/** A search with no estimate counts as infinitely far away. */
const distanceFrom = (/** @type {number[]} */ point) => (/** @type {any} */ report) =>
  Math.hypot(...point.map((value, axis) => value - (report.equilibrium?.x[axis] ?? Infinity)));
const distance = (/** @type {any} */ report) => report.equilibrium?.distance ?? Infinity;

/**
 * @param {string} name
 * @param {object} spec
 * @param {(report: any) => number} measure
 * @param {number} goal
 */
const study = (name, spec, measure, goal) => ({
  name: `Continuous, ${name}`,
  spec: { version: 2, lab: "nash", design: "continuous", ...spec },
  seeds: 10,
  measure,
  goal,
});

export const CONTINUOUS_STUDIES = [
  study("P1, 30 runs: distance", { problem: "p1", budget: 30 }, distance, 0.02),
  study(
    "the moved saddle, 60 runs: distance",
    {
      problem: { kind: "formula", goal: "max", variables: unitBox("xy"), outputs: [SADDLE, `-(${SADDLE})`] },
      budget: 60,
    },
    distanceFrom([0.412, 0.587]),
    0.005,
  ),
  study(
    "a contest of three, 60 runs: distance",
    {
      problem: {
        kind: "formula",
        goal: "max",
        variables: unitBox("xyz", 0.01),
        outputs: [..."xyz"].map((own, player) => `${own} / (x + y + z) - ${COSTS[player]} * ${own}`),
      },
      budget: 60,
    },
    distanceFrom(COSTS.map((cost) => TOTAL_EFFORT * (1 - cost * TOTAL_EFFORT))),
    0.005,
  ),
  study("differential, κ = 1, 160 runs: distance", { problem: "differential" }, distance, 0.05),
  study("differential, κ = 2, 320 runs: distance", { problem: { kind: "differential", kappa: 2 } }, distance, 0.5),
  study(
    "heat, 1,000 runs: the sum of the true costs",
    { problem: "heat" },
    ({ equilibrium }) => (equilibrium ? equilibrium.true_costs[0] + equilibrium.true_costs[1] : Infinity),
    1,
  ),
];
