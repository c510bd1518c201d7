// Repeat and multi-point sampling: what the paper's two large studies, of every RS × MS, share.

import type { Figure } from "../../api/types.ts";
import { categoryAxis, figure, layer, stripPlot } from "../../study/charts.ts";
import type { Batch } from "../batch.ts";

/** The paper's levels. It names a configuration as RS/MS. */
export const CONFIGURATIONS = [1, 3, 5, 10].flatMap((repeats) =>
  [1, 3, 5].map((points) => ({ repeats, points, name: `${repeats}/${points}` })),
);
export type Configuration = (typeof CONFIGURATIONS)[number];

/** The searches of each configuration, by its name. */
export type Searches<T> = (name: string) => Batch<T>;

export function everyConfiguration<T>(batchOf: (configuration: Configuration) => Batch<T>): Searches<T> {
  const batches = new Map(CONFIGURATIONS.map((own) => [own.name, batchOf(own)]));
  return (name) => batches.get(name) as Batch<T>;
}

/** About how long a search takes: it fits a model for each step, at a cost that grows with its sites. */
export function searchSeconds({ repeats, points }: Configuration, budget: number): number {
  return 0.1 + (7 * (budget / 200) ** 2.7) / (repeats ** 1.9 * points ** 0.6);
}

/** One measure by configuration, as in Figs. 10 to 12 and 14. */
export function byConfiguration<T>(
  searches: Searches<T>,
  title: string,
  label: string,
  measure: (search: T) => number,
  truth?: number,
): Figure {
  const names = categoryAxis(
    "RS/MS",
    CONFIGURATIONS.map(({ name }) => name),
  );
  const ends = truth === undefined ? [] : [names.min, names.max].map((x) => [x, truth]);
  const line = ends.length > 0 ? [layer("line", "truth", "truth", ends)] : [];
  const dots = stripPlot(CONFIGURATIONS.map(({ name }) => searches(name).values().map(measure)));
  return figure("", title, "", [names, label], [...line, ...dots]);
}
