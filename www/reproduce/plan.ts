// The parts of a paper's experiment: batches of replications, and the claims that they test.

import type { Tree } from "../api/paths.ts";
import type { Figure, Lab, LabReports, Report } from "../api/types.ts";
import type { Claim } from "./verdicts.ts";

/** Runs further specs for a measure. */
export interface Tools {
  run<Name extends keyof LabReports>(spec: Tree & { lab: Name }): Promise<Report<Name>>;
  /** Runs a spec to its end, and lets `read` use the open lab. */
  using<T>(spec: Tree, read: (lab: Lab) => Promise<T>): Promise<T>;
}

/** One spec over several seeds. */
export interface Batch<T> {
  spec: Tree;
  /** By seed. A seed that failed leaves a gap. */
  results: (T | undefined)[];
  /** The same, without the gaps. */
  values(): T[];
}

export interface Planner {
  isFull: boolean;
  /**
   * Asks for replications of a spec. `seeds` is their count at the quick size and at the full one, and `seconds` about how long
   * one takes. `measure` gets the spec with its seed.
   */
  batch<T, S extends Tree>(
    spec: S,
    seeds: [number, number],
    seconds: number,
    measure: (spec: S & { seed: number }, tools: Tools) => Promise<T>,
  ): Batch<T>;
}

export interface Finding {
  claims: Claim[];
  figures?: Figure[];
}

export interface Experiment {
  id: string;
  lab: Exclude<keyof LabReports, "gp">;
  title: string;
  /** Asks for its batches. What it returns is called once they have all been run. */
  plan(planner: Planner): () => Finding;
}

/** For each seed that both batches have, `combine` of their two results. */
export function paired<T>(first: Batch<T>, second: Batch<T>, combine: (a: T, b: T) => number): number[] {
  return first.results.flatMap((a, seed) => {
    const b = second.results[seed];
    return a === undefined || b === undefined ? [] : [combine(a, b)];
  });
}

export function linspace(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => from + ((to - from) * index) / (count - 1));
}
