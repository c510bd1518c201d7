// A paper's experiment: the batches that it asks for, the claims that they test, and what it draws.

import type { Tree } from "../api/paths.ts";
import type { Figure, LabReports } from "../api/types.ts";
import type { Batch, Tools } from "./batch.ts";
import type { Claim } from "./claims.ts";

export interface Planner {
  isFull: boolean;
  /**
   * Asks for replications of a spec. `seeds` is their count at the quick size and at the full one, and `seconds` about how long
   * one takes. `measure` gets the spec with its seed.
   */
  batch<T, const S extends Tree>(
    spec: S,
    seeds: [number, number],
    seconds: number,
    measure: (spec: S & { seed: number }, tools: Tools) => Promise<T>,
  ): Batch<T>;
}

/** One of a paper's tables, with our numbers beside the printed ones. */
export interface Table {
  title: string;
  caption: string;
  columns: string[];
  rows: (number | string | null)[][];
}

/** The functions here, and those in the claims, are called only once the batches have been run. */
export interface Plan {
  /** How ours is run, where the paper is silent or we had to depart from it. */
  method: string;
  claims: Claim[];
  figures(): Figure[];
  tables?(): Table[];
}

export interface Experiment {
  id: string;
  lab: Exclude<keyof LabReports, "gp">;
  title: string;
  plan(planner: Planner): Plan;
}

/** Asks for a lab's own figures of the first seed. Each is chosen by its id, and gets a new title and caption. */
export function labFigures(
  { batch }: Planner,
  spec: Tree & { lab: keyof LabReports },
  seconds: number,
  chosen: Record<string, [title: string, caption?: string]>,
): () => Figure[] {
  const figures = batch(spec, [1, 1], seconds, (seeded, { using }) =>
    using(seeded, async (lab) => (await lab.figures()).filter(({ id }) => id in chosen)),
  );
  return () =>
    Object.entries(chosen).flatMap(([id, [title, caption]]) =>
      figures
        .values()
        .flat()
        .filter((figure) => figure.id === id)
        .map((figure) => ({ ...asPicture(figure), title, caption: caption ?? figure.caption })),
    );
}

/** Without what shows or takes a choice in its lab. */
function asPicture(figure: Figure): Figure {
  const layers = figure.layers
    .filter(({ role, label }) => label !== "selected" && !(figure.follows_pointer && role === "guide"))
    .map((layer) => ({ ...layer, pickable: false, editable: false }));
  return { ...figure, below: false, follows_pointer: false, layers };
}

export function linspace(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => from + ((to - from) * index) / (count - 1));
}
