// Reads things out of the labs `gp` and `optimize` that their reports do not hold.

import type { Tree } from "../api/paths.ts";
import type { Report } from "../api/types.ts";
import type { Tools } from "./plan.ts";

/** The spec that shows a search's runs in `gp`, with the hyperparameters of `model` held. */
export function asRegression(
  { spec, history }: Report<"optimize">,
  model: Report<"optimize">["model"],
): Tree & { lab: "gp" } {
  const { kernel, priors } = (spec as Tree).model as { kernel: string; priors: Tree };
  const { length_scales, signal_variance, noise_variance } = model;
  const held = { kernel, fit: "fixed", priors: { mean: priors.mean }, length_scales, signal_variance, noise_variance };
  return { lab: "gp", seed: spec.seed, problem: spec.problem, sites: 0, told: history, model: held };
}

/** A search's last surrogate at some points: its mean, and the σ of a new run there. */
export async function surrogateAt(
  tools: Tools,
  search: Report<"optimize">,
  at: number[][],
): Promise<{ mean: number[]; sigma: number[] }> {
  const { mean, sd } = await tools.run({ ...asRegression(search, search.model), at });
  return { mean, sigma: sd.map((own) => Math.sqrt(own ** 2 + (search.model.noise_variance ?? 0))) };
}

/** The runs of a `gp` spec, by site. */
export function runsOf(tools: Tools, spec: Tree): Promise<{ x: number[]; y: number[] }[]> {
  return tools.using(spec, async (lab) => {
    const sites = new Map<string, { x: number[]; y: number[] }>();
    for (const line of (await lab.export("data.csv")).trim().split("\n").slice(1)) {
      const x = line.split(",").map(Number);
      const [y, key] = [x.pop() as number, x.join()];
      sites
        .set(key, sites.get(key) ?? { x, y: [] })
        .get(key)
        ?.y.push(y);
    }
    return [...sites.values()];
  });
}

export function squaredError(estimates: number[], truths: number[]): number {
  return estimates.reduce((sum, estimate, index) => sum + (estimate - (truths[index] as number)) ** 2, 0);
}
