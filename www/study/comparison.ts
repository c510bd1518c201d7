// The paired differences between the groups of a study.

import type { Tree } from "../api/paths.ts";
import type { Comparison } from "../api/reports.ts";
import { measureLabel } from "./measures.ts";
import { compare } from "./statistics.ts";

export interface StudyComparison extends Comparison {
  /** The path of the measure that is compared. */
  measure: string;
  /** The same in words. */
  label: string;
}

/** The words for a setting and for its value. */
export type Naming = (path: string, value: unknown) => [setting: string, value: string];

export const AS_IN_SPEC: Naming = (path, value) => [path, typeof value === "string" ? value : JSON.stringify(value)];

interface Results {
  groups: { settings: Tree }[];
  runs: { group: number; seed: number; measures: Record<string, number> }[];
}

export function compareGroups(
  { groups, runs }: Results,
  measure: string,
  naming: Naming = AS_IN_SPEC,
): StudyComparison {
  const bySeed = groups.map(() => new Map<number, number | undefined>());
  for (const { group, seed, measures } of runs) bySeed[group]?.set(seed, measures[measure]);
  // A seed that some group has yet to run is not missing.
  const seeds = [...(bySeed[0]?.keys() ?? [])].filter((seed) => bySeed.every((own) => own.has(seed)));
  const compared = groups.map(({ settings }, group) => ({
    name: Object.entries(settings)
      .map(([path, value]) => naming(path, value).join(" = "))
      .join(", "),
    values: seeds.map((seed) => bySeed[group]?.get(seed) ?? null),
  }));
  return { measure, label: measureLabel(measure), ...compare(compared) };
}
