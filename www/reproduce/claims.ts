// A claim, and the evidence that tests it. The rule for its verdict is in src/statistics/verdicts.rs.

import type { Tree } from "../api/paths.ts";
import type { Sample } from "../api/reports.ts";
import { summariseEach } from "../study/statistics.ts";
import type { Batch } from "./batch.ts";

export interface Evidence {
  /** Those that need more seeds if it is inconclusive. */
  batches: Batch<unknown>[];
  sample(): Sample;
}

/** A quantity, and where it lies if the claim holds. With both bounds, they are a margin of equivalence. */
export interface Part {
  name?: string;
  evidence: Evidence;
  above?: number;
  below?: number;
  printed?: number | string;
  exact?: number;
}

export interface Claim {
  /** With its experiment's id in front, this names the row. */
  id: string;
  claim: string;
  /** The same in a few words, for a list. */
  gist: string;
  where: string;
  printed: number | string;
  /** What our number is. */
  measure: string;
  /** The claim holds if all of these do. */
  parts: Part[];
  /** What its link opens. The default is the spec of the first evidence. */
  spec?: Tree;
  /** What a reader needs in order to weigh the verdict, such as where a margin comes from. */
  note?: string | (() => string);
  /** Set if the test is of our own improvement or question, and not of anything that the paper says. */
  isOurs?: true;
  /** What takes the place of the paper's problem, as in "our stand-in duel". The test then says nothing of the paper. */
  standIn?: string | undefined;
  /** Why no test can be made. Our number is then only shown. */
  notComparable?: string;
}

export function median<T>(batch: Batch<T>, read: (result: T) => number): Evidence {
  return { batches: [batch], sample: () => ({ estimate: "median", values: batch.bySeed(read) }) };
}

export function share<T>(batch: Batch<T>, holds: (result: T) => boolean): Evidence {
  return { batches: [batch], sample: () => ({ estimate: "share", outcomes: batch.bySeed(holds) }) };
}

/** Our share less that of the paper's own counts. */
export function shareAgainst<T>(
  batch: Batch<T>,
  holds: (result: T) => boolean,
  [successes, trials]: [number, number],
): Evidence {
  return {
    batches: [batch],
    sample: () => ({ estimate: "share-difference", outcomes: batch.bySeed(holds), successes, trials }),
  };
}

type Paired = "difference" | "ratio" | "spread";

/** One measure under two settings, paired by seed. */
export function paired<T>(estimate: Paired, first: Batch<T>, second: Batch<T>, read: (result: T) => number): Evidence {
  return { batches: [first, second], sample: () => ({ estimate, pair: [first.bySeed(read), second.bySeed(read)] }) };
}

/** The same for two groups of settings. Each seed has the mean of each group, if all of that group succeeded. */
export function pooled<T>(
  estimate: Paired,
  first: Batch<T>[],
  second: Batch<T>[],
  read: (result: T) => number,
): Evidence {
  const means = (group: Batch<T>[]): (number | null)[] => {
    const lists = group.map((batch) => batch.bySeed(read));
    const seeds = Math.min(...lists.map(({ length }) => length));
    const bySeed = Array.from({ length: seeds }, (_, seed) => lists.flatMap((list) => list[seed] ?? []));
    return summariseEach(bySeed).map(({ count, mean }) => (count === group.length ? mean : null));
  };
  return { batches: [...first, ...second], sample: () => ({ estimate, pair: [means(first), means(second)] }) };
}

/** Two measures of the same replications. */
export function within<T>(
  estimate: Paired,
  batch: Batch<T>,
  first: (result: T) => number,
  second: (result: T) => number,
): Evidence {
  return { batches: [batch], sample: () => ({ estimate, pair: [batch.bySeed(first), batch.bySeed(second)] }) };
}

/** "In 3 of 50 seeds", with what follows, or nothing if no seed is of that kind. */
export function seedsWhere<T>(batch: Batch<T>, holds: (result: T) => boolean, words: string): string {
  const count = batch.values().filter(holds).length;
  return count > 0 ? `In ${count} of ${batch.usable} seeds ${words}` : "";
}
