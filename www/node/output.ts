// What the command prints beside its result.

import type { Warning } from "../api/types.ts";

/** They go to standard error, so that a user who pipes the result elsewhere still sees them. */
export function printWarnings(warnings: Warning[]): void {
  for (const { code, message } of warnings) console.error(`blackbox-lab: warning (${code}): ${message}`);
}
