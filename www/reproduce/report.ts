// What Reproduce reports.

import type { Verdict as Tested } from "../api/reports.ts";
import type { Figure } from "../api/types.ts";
import type { Paper } from "./papers.ts";
import type { Table } from "./plan.ts";

export type Verdict = Tested | "not-comparable";

export interface RowPart {
  name: string;
  printed: number | string;
  exact: number | null;
  ours: number | null;
  /** The intervals of all the parts of a row hold together at 95%. */
  interval: [number, number] | null;
}

/** One claim. If it has several parts, its own numbers are those of the part that is worst for it. */
export interface Row extends Omit<RowPart, "name"> {
  id: string;
  lab: string;
  experiment: string;
  claim: string;
  /** The claim in a few words. */
  gist: string;
  where: string;
  /** Whether it tests our own improvement or question, and not anything that the paper says. */
  is_ours: boolean;
  /** What `ours` measures. */
  measure: string;
  parts: RowPart[];
  /** The index of the part that is worst for the claim. */
  weakest_part: number;
  /** How many seeds it rests on. */
  seeds: number;
  verdict: Verdict;
  /** For a row that is not comparable because its problem is a stand-in: what the test says of the stand-in. */
  stand_in_verdict: Tested | null;
  /** For a test that is inconclusive: the seeds in all that would decide it, if any number would. */
  seeds_needed: number | null;
  reason: string;
  link: string;
}

export interface Section {
  id: string;
  lab: string;
  title: string;
  /** How ours is run, where the paper is silent or we had to depart from it. */
  method: string;
  /** How many replications are planned. */
  runs: number;
  finished: number;
  /** The message of each replication that failed. */
  failures: string[];
  figures: Figure[];
  tables: Table[];
}

export interface Reproduction {
  size: "quick" | "full";
  about: string;
  seed: number;
  /** The version of the package, and a fingerprint of the code that computed the report. */
  release: string;
  /** The command that computes the same report. */
  command: string;
  /** How to cite it. */
  citation: string;
  /** `null` while it runs. */
  stop: "done" | "cancelled" | null;
  rows: Row[];
  experiments: Section[];
  /** `summary` has a few sentences on what held. */
  papers: (Paper & { summary: string[] })[];
}
