// Keeps Reproduce's finished replications in a file, a line of JSON for each, so that a run can be resumed.

import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { LabError, messageOf } from "../api/error.ts";
import { RELEASE } from "../reproduce/release.ts";

const HEADER = "Replications of blackbox-lab reproduce, release ";

/** JSON has neither typed arrays nor numbers that are not finite. */
function written(_: string, value: unknown): unknown {
  if (value instanceof Float64Array) return [...value];
  return typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value;
}

function revived(_: string, value: unknown): unknown {
  return typeof value === "object" && value !== null && "$number" in value ? Number(value.$number) : value;
}

export class Journal extends Map<string, unknown> {
  readonly #path: string;

  /** Reads the file, or starts it. Any other file is refused, and left as it is. */
  constructor(path: string) {
    super();
    this.#path = path;
    const [header = "", ...lines] = this.#using(() => (existsSync(path) ? readFileSync(path, "utf8") : "")).split(
      /\r?\n/,
    );
    const isNew = header === "" && lines.length === 0;
    if (!isNew && header.trim() !== HEADER + RELEASE) {
      const fault = header.trim().startsWith(HEADER)
        ? `its results are from release ${header.trim().slice(HEADER.length, HEADER.length + 40)}, and this is ${RELEASE}`
        : "it is not a file of replications";
      throw new LabError({ code: "bad-file", line: 1, message: `${path} line 1: ${fault}. Give --resume a new file.` });
    }
    this.#using(() => appendFileSync(path, isNew ? HEADER + RELEASE : ""));
    for (const line of lines) {
      try {
        const [key, value] = JSON.parse(line, revived);
        if (typeof key === "string" && value !== undefined) super.set(key, value);
      } catch {
        // A crash can cut a line short, and its replication is then made again.
      }
    }
  }

  override set(key: string, value: unknown): this {
    this.#using(() => appendFileSync(this.#path, `\n${JSON.stringify([key, value], written)}`));
    return super.set(key, value);
  }

  #using<T>(access: () => T): T {
    try {
      return access();
    } catch (error) {
      throw new LabError({ code: "bad-file", message: `${this.#path} cannot be used: ${messageOf(error)}` });
    }
  }
}
