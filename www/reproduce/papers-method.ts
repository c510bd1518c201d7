// A paper's claim is tested by the paper's own method, so Reproduce turns off what the newest defaults add to it.

import type { Tree } from "../api/paths.ts";
import { withNewestVersion } from "../api/version.ts";

const PLAIN_MODEL = { transform: "none", noise: "shared", robust: false };

const PAPERS_SETTINGS: Record<string, Tree> = {
  gp: { model: { ...PLAIN_MODEL, sparse: false } },
  optimize: { caution: 0, explore: false, model: { ...PLAIN_MODEL, sparse: false, kernel: "matern52" } },
  "kriging-game": { whole_cells: "if-needed", model: PLAIN_MODEL },
  nash: { caution: 1, check_deviations: false, model: { ...PLAIN_MODEL, priors: { length_scales: { share: 0.45 } } } },
  dbn: { placement: "curves", inference: "interpolation" },
};

/** The spec in the newest version, with the paper's method wherever the spec itself makes no choice. */
export function withPapersMethod(spec: Tree): Tree {
  const papers = PAPERS_SETTINGS[String(spec.lab)] ?? {};
  const model = papers.model && { model: { ...(papers.model as Tree), ...(spec.model as Tree | undefined) } };
  return withNewestVersion({ ...papers, ...spec, ...(model as Tree | undefined) });
}
