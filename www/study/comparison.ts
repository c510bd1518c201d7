// The paired differences between the groups of a study.

import type { Tree } from "../api/paths.ts";
import type { Comparison, Warning } from "../api/reports.ts";
import { caveatOf, measureLabel } from "./measures.ts";
import { compare } from "./statistics.ts";

export interface StudyComparison extends Comparison {
  /** The path of the measure that is compared. */
  measure: string;
  /** The same in words. */
  label: string;
  /** Why a difference in this measure may mislead, if it may. */
  caveat: string | null;
}

/** The words for a setting and for its value. */
export type Naming = (path: string, value: unknown) => [setting: string, value: string];

export const AS_IN_SPEC: Naming = (path, value) => [path, typeof value === "string" ? value : JSON.stringify(value)];

interface Results {
  groups: { settings: Tree }[];
  runs: { group: number; seed: number; measures: Record<string, number>; warnings: Warning[] }[];
}

/** Without a single result, a report's numbers are those of its prior. */
function hasData({ measures, warnings }: Results["runs"][number]): boolean {
  return (
    (measures.evaluations ?? measures.observations) !== 0 && !warnings.some(({ code }) => code === "no-successful-run")
  );
}

export function compareGroups(
  { groups, runs }: Results,
  measure: string,
  naming: Naming = AS_IN_SPEC,
): StudyComparison {
  const bySeed = groups.map(() => new Map<number, number | undefined>());
  for (const run of runs) bySeed[run.group]?.set(run.seed, hasData(run) ? run.measures[measure] : undefined);
  // A seed that some group has yet to run is not missing.
  const seeds = [...(bySeed[0]?.keys() ?? [])].filter((seed) => bySeed.every((own) => own.has(seed)));
  const compared = groups.map(({ settings }, group) => ({
    name: Object.entries(settings)
      .map(([path, value]) => naming(path, value).join(" = "))
      .join(", "),
    values: seeds.map((seed) => bySeed[group]?.get(seed) ?? null),
  }));
  const [comparison, caveat] = [compare(compared), caveatOf(measure)];
  for (const pair of comparison.pairs)
    if (caveat && pair.is_more_than_noise) pair.sentence += " It may be a difference in the estimates' bias alone.";
  return { measure, label: measureLabel(measure), caveat, ...comparison };
}
