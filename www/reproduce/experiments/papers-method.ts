// A paper's claim is tested by the paper's own method. These specs turn off what our defaults add to each.

import type { Tree } from "../../api/paths.ts";
import { NEWEST_VERSION as version } from "../../api/version.ts";

const PLAIN_MODEL = { transform: "none", noise: "shared", robust: false };

/** Eqs. 16 and 23 of Israelsen et al.: Matérn 3/2, with Laplace's approximation around the MAP. */
export const ISRAELSEN_MODEL = { ...PLAIN_MODEL, sparse: false, kernel: "matern32", fit: "laplace" };

/** Its hyperpriors are uniform in the logarithm. */
export const uniform = (min: number, max: number): Tree => ({ kind: "uniform", min, max });

/** Where it says only that their ranges are broad. These suit an input from 0 to 1, and outputs of up to about 20. */
export const BROAD_MODEL = {
  ...ISRAELSEN_MODEL,
  priors: { length_scales: uniform(0.01, 10), signal_variance: uniform(0.01, 1e4), noise_variance: uniform(1e-4, 100) },
};

export const REGRESSION = { lab: "gp", version } as const;
export const OPTIMIZE = { lab: "optimize", version, caution: 0, explore: false, margin: 0 } as const;
export const KRIGING = { lab: "kriging-game", version, test: "paper", model: PLAIN_MODEL } as const;
export const NASH = {
  lab: "nash",
  version,
  caution: 1,
  check_deviations: false,
  model: { ...PLAIN_MODEL, fit: "mle" },
} as const;
export const DBN = { lab: "dbn", version, placement: "curves", inference: "interpolation" } as const;
export const PLAY = { lab: "fictitious-play", version } as const;

/** A lab with our own defaults, for the rows that test our improvements. */
export const ourMethod = <Name extends string>(lab: Name): { lab: Name; version: number } => ({ lab, version });
