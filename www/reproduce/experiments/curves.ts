// Dynamic Bayesian networks: the probability curves of the network, beside those of the runs.

import type { Tree } from "../../api/paths.ts";
import type { Answer, Figure, Layer } from "../../api/types.ts";
import { axis, figure, layer } from "../../study/charts.ts";
import type { Batch } from "../batch.ts";
import type { Planner } from "../plan.ts";

/** The probability of each state, by the network and by the runs that match the evidence. */
export type Distribution = Pick<Answer, "probabilities" | "evidence_probability"> & {
  runs: number[];
  matching: number;
};

/** The answers to some queries, for each seed. Its link opens the first query alone. */
export function answersTo(
  { batch }: Planner,
  spec: Tree & { lab: "dbn" },
  queries: Tree[],
  seconds: number,
  seeds: [number, number] = [20, 40],
): Batch<Distribution[]> {
  return batch({ ...spec, queries: queries.slice(0, 1) }, seeds, seconds, async (seeded, { run }) =>
    (await run({ ...seeded, queries })).answers.map(
      ({ probabilities, evidence_probability, from_runs, matching_runs }) => ({
        probabilities,
        evidence_probability,
        runs: from_runs.map((share) => share ?? NaN),
        matching: matching_runs,
      }),
    ),
  );
}

/** The greatest difference between the network and the runs, in any state's probability. */
export function worstGap(answers: Distribution[]): number {
  return Math.max(
    ...answers.flatMap(({ probabilities, runs }) =>
      probabilities.map((own, state) => Math.abs(own - (runs[state] ?? NaN))),
    ),
  );
}

/** The first seed's curves of the first few states, as in Figs. 4 and 6. */
export function curvesFigure(
  title: string,
  answers: Batch<Distribution[]>,
  times: number[],
  states: string[],
  printed: Layer[],
): Figure {
  const curve = (field: "probabilities" | "runs", state: number): number[][] =>
    times.map((time, step) => [time, answers.values()[0]?.[step]?.[field][state] ?? NaN]);
  const lines = states.flatMap((name, index) => [
    layer("line", "projected", "runs", curve("runs", index)),
    layer("line", "series", name, curve("probabilities", index), { index }),
  ]);
  return figure("", title, "", [axis("time", times, 0.02), axis("probability", [0, 1])], [...lines, ...printed]);
}
