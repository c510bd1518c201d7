// The measures of a study: their order, and their names in words.

/** What people most often compare. The first that the experiments have is shown first. */
const MAIN_MEASURES: Record<string, string> = {
  "best.regret": "regret of the recommended point",
  "best.true_value": "true value of the recommended point",
  "best.value": "value of the best solution",
  "best.mean": "estimated value of the recommended point",
  "equilibrium.distance": "distance from the true equilibrium",
  "equilibrium.probability": "probability that the estimate is an equilibrium",
  coverage: "share of the true equilibria that are found",
  potential_share: "share of the grid that may be an equilibrium",
  max_error: "greatest error between the slices",
  "model.log_likelihood": "log-likelihood of the model",
  evaluations: "number of runs",
};

/** A search picks the point that looks best, so what it says of that point is too good, by an amount that its settings change. */
const SELECTED = ["best.mean", "best.interval.0", "best.interval.1", "best_observed.mean"];

const COURSES: Record<string, string> = {
  "estimates.regret": "regret of the recommended point",
  "estimates.probability": "probability that the estimate is an equilibrium",
  "estimates.is_true": "whether the estimate is a true equilibrium",
  "history.value": "value of the best solution",
  "history.gap": "gap to equilibrium",
};

/** The words for the fields whose own names are not words, or stand for one of a list. */
const FIELDS: Record<string, string> = {
  answers: "answer",
  best: "best point",
  best_observed: "best site that was run",
  costs: "cost of player",
  gain_bound: "bound on any player's gain",
  gains: "gain of player",
  gap: "gap to equilibrium",
  importance: "importance, rank",
  interval: "95% interval, end",
  length_scales: "length-scale",
  mixed_equilibria: "mixed equilibrium",
  models: "model",
  observations: "number of runs that succeeded",
  plain: "best solution before polishing",
  probabilities: "probability of state",
  sd: "posterior standard deviation",
  sites: "number of sites",
  sparse: "whether few inputs matter",
  step: "number of steps",
  thresholds: "threshold of player",
  set_share: "share of the grid in the set of player",
  true_costs: "true cost of player",
  true_gains: "true gain of player",
  x: "input",
};

/** As in the middle of a sentence. `models.0.length_scales.1` is "model 1: length-scale 2". */
export function measureLabel(path: string): string {
  const words = (key: string): string =>
    /^\d+$/.test(key)
      ? ` ${Number(key) + 1}`
      : `: ${Object.hasOwn(FIELDS, key) ? FIELDS[key] : key.replaceAll("_", " ")}`;
  const known = [MAIN_MEASURES, COURSES].find((table) => Object.hasOwn(table, path));
  return known?.[path] ?? path.split(".").map(words).join("").replace(/^:? /, "");
}

/** Why a difference in this measure may mislead, if it may. */
export function caveatOf(path: string): string | null {
  return SELECTED.includes(path)
    ? "This is the search's own estimate. Under noise it flatters the point, more so with few runs, so a better estimate need not mean a better point. Make new runs at the recommended points to settle that."
    : null;
}

/** Single runs and steps are no outcome to compare, and inputs by name repeat those by number. */
export function isOutcome(path: string): boolean {
  return !/^(history|splits)\.|\.inputs\./.test(path);
}

/** The same paths, with the main ones first. */
export function inOrder(paths: string[]): string[] {
  return [...new Set([...Object.keys(MAIN_MEASURES).filter((path) => paths.includes(path)), ...paths])];
}
