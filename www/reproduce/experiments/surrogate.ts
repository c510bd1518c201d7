// Shows a search's last surrogate in the lab `gp`, which can predict anywhere.

import type { Tree } from "../../api/paths.ts";
import type { Report } from "../../api/types.ts";
import type { Tools } from "../batch.ts";
import { ISRAELSEN_MODEL, REGRESSION } from "./papers-method.ts";

/** The spec that shows a search's runs in `gp`, with the hyperparameters of `model` held. */
export function asRegression(
  { spec, history }: Report<"optimize">,
  { length_scales, signal_variance, noise_variance }: Report<"optimize">["model"],
): Tree & { lab: "gp" } {
  const { mean } = ((spec as Tree).model as Tree).priors as Tree;
  const model = { ...ISRAELSEN_MODEL, fit: "fixed", priors: { mean }, length_scales, signal_variance, noise_variance };
  return { ...REGRESSION, seed: spec.seed, problem: spec.problem, sites: 0, told: history, model };
}

/** At some points: a search's last posterior mean, the σ of a new run, and the true mean if the testbed knows it. */
export async function surrogateAt(
  { run }: Tools,
  search: Report<"optimize">,
  at: number[][],
): Promise<{ mean: number[]; sigma: number[]; truth: number[] }> {
  const { mean, sd, true_mean } = await run({ ...asRegression(search, search.model), at });
  const sigma = sd.map((own) => Math.sqrt(own ** 2 + (search.model.noise_variance ?? 0)));
  return { mean, sigma, truth: true_mean ?? [] };
}

/** Eq. 24 of Israelsen et al. */
export function sumOfSquaredErrors(estimates: number[], truths: number[]): number {
  return estimates.reduce((sum, estimate, index) => sum + (estimate - (truths[index] ?? NaN)) ** 2, 0);
}

/** The results at each distinct site of a report's history, without the runs that failed. */
export function sitesOf({ history }: Report<"gp">): { x: number[]; y: number[] }[] {
  const sites = new Map<string, { x: number[]; y: number[] }>();
  for (const { x, y } of history) {
    const site = sites.get(x.join()) ?? { x, y: [] };
    site.y.push(...y.filter((value) => value !== null));
    sites.set(x.join(), site);
  }
  return [...sites.values()];
}
