// One spec, replicated over seeds.

import type { Tree } from "../api/paths.ts";
import type { Lab, LabReports, Report } from "../api/types.ts";

/** Runs specs for a measure. */
export interface Tools {
  run<Name extends keyof LabReports>(spec: Tree & { lab: Name }): Promise<Report<Name>>;
  /** Runs a spec to its end, and lets `read` use the open lab. */
  using<Name extends keyof LabReports, T>(spec: Tree & { lab: Name }, read: (lab: Lab<Name>) => Promise<T>): Promise<T>;
}

export class Batch<T> {
  /** With the first seed. */
  readonly spec: Tree & { seed: number };
  /** The seeds that the chosen size has. */
  readonly baseSeeds: number;
  /** The seeds to run, which are more if a claim asks for more. */
  seeds: number;
  /** About how long one replication takes. */
  readonly seconds: number;
  readonly measure: (spec: never, tools: Tools) => Promise<T>;
  /** By the seed's distance from the first. A seed that failed has `undefined`. */
  readonly finished = new Map<number, T | undefined>();

  constructor(spec: Tree & { seed: number }, seeds: number, seconds: number, measure: Batch<T>["measure"]) {
    [this.spec, this.baseSeeds, this.seeds, this.seconds, this.measure] = [spec, seeds, seeds, seconds, measure];
  }

  /** How many seeds a verdict may use. Further seeds count only once all have finished, so that stopping cannot pick a result. */
  get usable(): number {
    if (this.finished.size === this.seeds) return this.seeds;
    return [...Array(this.baseSeeds).keys()].every((offset) => this.finished.has(offset)) ? this.baseSeeds : 0;
  }

  /** `read` of each seed's result, or `null` for a seed that failed. */
  bySeed<Value>(read: (result: T) => Value): (Value | null)[] {
    return Array.from({ length: this.usable }, (_, offset) => this.finished.get(offset)).map((result) =>
      result === undefined ? null : read(result),
    );
  }

  /** The results of the seeds that succeeded, for figures and tables. */
  values(): T[] {
    return this.bySeed((result) => result).filter((result) => result !== null);
  }
}
