// Repeat and multi-point sampling: the study on Ackley's function.

import type { Tree } from "../api/paths.ts";
import { mean, meanEstimate } from "../study/statistics.ts";
import { analysis, searches } from "./hybrid.ts";
import { type Experiment, linspace } from "./plan.ts";
import { beyond, notComparable, reaches } from "./verdicts.ts";

function ackley(x: number[]): number {
  return (
    20 * (1 - Math.exp(-0.2 * Math.sqrt(mean(x.map((own) => own ** 2))))) +
    Math.E -
    Math.exp(mean(x.map((own) => Math.cos(2 * Math.PI * own))))
  );
}

const uniform = (power: number): Tree => ({ kind: "uniform", min: Math.exp(-power), max: Math.exp(2 * power) });

const FEW_EXPERIMENTS =
  "The cause is the paper's evidence: ten experiments of each kind, compared by eye. In the full study about one search in five of either kind never finds the funnel, and the others end about equally near. Ten experiments are ranked by which of them miss it.";

const onAckley: Experiment = {
  id: "ackley",
  lab: "optimize",
  title: "Ackley's function: RS × MS × three acquisitions",
  plan(planner) {
    const mesh = linspace(-32.768, 32.768, 9).flatMap((a) =>
      linspace(-12.21, 32.768, 7).flatMap((b) => linspace(-32.768, 5.14, 7).map((c) => [a, b, c])),
    );
    // The paper bounds every length-scale and standard deviation by e⁻¹ and e².
    const priors = { length_scales: uniform(1), signal_variance: uniform(2), noise_variance: uniform(2) };
    const cells = searches(planner, { problem: "ackley", model: { kernel: "matern32", fit: "laplace", priors } }, mesh);
    return () => {
      const truth = { x: [0, 0, 0], value: 0, at: ackley, mean: mesh.map(ackley), sigma: mesh.map(() => 5) };
      const { measures, ratio, regretDifference, deviationDifference, all, figures, claim } = analysis(cells, truth);
      return {
        claims: [
          claim(
            "RS = MS = 3 finds a lower minimum than single sampling.",
            "Fig. 8",
            "lower",
            "its regret less single sampling's",
            beyond(regretDifference(), "below", 0),
            FEW_EXPERIMENTS,
          ),
          claim(
            "Its result varies less from seed to seed.",
            "Fig. 8",
            "less",
            "its regrets' mean deviation less single sampling's",
            beyond(deviationDifference(), "below", 0),
            FEW_EXPERIMENTS,
          ),
          claim(
            "It needs fewer evaluations in an hour's search.",
            "Fig. 9",
            "fewer",
            "its iterations for our fixed count of evaluations",
            notComparable(
              meanEstimate(all(3, 3).map(({ path }) => path.length - 1)),
              "The paper limits time, which does not replay. We limit evaluations.",
            ),
          ),
          claim(
            "It locates the optimum better.",
            "Fig. 10",
            "better",
            "its distance from the optimum, over single sampling's",
            beyond(ratio(measures.distance), "below", 1),
            FEW_EXPERIMENTS,
          ),
          claim(
            "It estimates the optimum's value better.",
            "Fig. 10",
            "better",
            "its error in that value, over single sampling's",
            beyond(ratio(measures.valueError), "below", 1),
            FEW_EXPERIMENTS,
          ),
          claim(
            "Its surrogate's mean is nearer the truth.",
            "Fig. 11",
            "nearer",
            "its sum of squared errors, over single sampling's",
            beyond(ratio(measures.meanError), "below", 1),
          ),
          claim(
            "Its surrogate's σ is no nearer the truth.",
            "Fig. 11",
            "no nearer",
            "its sum of squared errors, over single sampling's",
            reaches(ratio(measures.sigmaError), "above", 1),
          ),
        ],
        figures: figures(["x₁", "x₂", "x₃"]),
      };
    };
  },
};

export const ACKLEY: Experiment[] = [onAckley];
