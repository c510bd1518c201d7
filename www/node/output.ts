// What the command prints beside its result.

import type { Warning, Work } from "../api/types.ts";

/** They go to standard error, so that a user who pipes the result elsewhere still sees them. */
export function printWarnings(warnings: Warning[]): void {
  for (const { code, message } of warnings) console.error(`blackbox-lab: warning (${code}): ${message}`);
}

/** Work that ends within this time shows no progress, which would only flicker. */
const QUIET_MS = 500;
/** Goes back to the start of the line, and erases it. */
const ERASE = "\r\x1b[K";

/** One line on standard error that says how far the work has come. It is written only to a terminal. */
export class ProgressLine {
  readonly #started = performance.now();
  #step = "";
  #isShown = false;

  readonly onProgress = ({ step, steps }: { step: number; steps: number | null }): void => {
    this.#step = steps === null ? `Step ${step}` : `Step ${step} of ${steps}`;
    this.#write([this.#step]);
  };

  readonly onWork = ({ task, share }: Work): void => this.#write([this.#step, `${task}: ${Math.floor(100 * share)}%`]);

  clear(): void {
    if (this.#isShown) process.stderr.write(ERASE);
    this.#isShown = false;
  }

  #write(parts: string[]): void {
    if (!process.stderr.isTTY || performance.now() - this.#started < QUIET_MS) return;
    process.stderr.write(ERASE + parts.filter(Boolean).join(" · "));
    this.#isShown = true;
  }
}
