// Counts the warnings of a study's experiments.

import type { Warning } from "../api/types.ts";

interface Outcome {
  warnings: Warning[];
}

/** How many of the experiments had each code. One that had a code twice counts once. */
export function countWarnings(experiments: Outcome[]): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const { warnings } of experiments) {
    for (const code of new Set(warnings.map((warning) => warning.code))) counts[code] = (counts[code] ?? 0) + 1;
  }
  return counts;
}

/** One warning for each code, which says how many experiments had it, and quotes the first. */
export function summariseWarnings({ runs: experiments }: { runs: Outcome[] }): Warning[] {
  const counts = countWarnings(experiments);
  const summaries = new Map<string, Warning>();
  for (const { code, message } of experiments.flatMap(({ warnings }) => warnings)) {
    if (summaries.has(code)) continue;
    summaries.set(code, {
      code,
      message: `In ${counts[code]} of ${experiments.length} experiments. The first: ${message}`,
    });
  }
  return [...summaries.values()];
}
