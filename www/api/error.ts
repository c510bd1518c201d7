import type { Report } from "./types.ts";

export type Code =
  "bad-spec" | "bad-file" | "too-large" | "impossible-evidence" | "numerical" | "cancelled" | "internal";

/** An error as it crosses from a worker. */
export interface Failure {
  code: Code;
  message: string;
  field?: string;
  line?: number;
  character?: number;
  missing?: string;
}

export class LabError extends Error {
  override name = "LabError";
  code: Code;
  /** The dotted path of the setting at fault. */
  declare field?: string;
  declare line?: number;
  /** In a formula: the character at fault, counted from 1. */
  declare character?: number;
  /** A file that the spec names, but that was not given. */
  declare missing?: string;
  /** The work so far. */
  declare report?: Report;

  constructor({ code, message, field, line, character, missing }: Failure) {
    super(message);
    this.code = code;
    if (field !== undefined) this.field = field;
    if (line !== undefined) this.line = line;
    if (character !== undefined) this.character = character;
    if (missing !== undefined) this.missing = missing;
  }
}

export function badSpec(field: string, reason: string): LabError {
  return new LabError({ code: "bad-spec", field: field.split("[")[0], message: `${field}: ${reason}` });
}

export function messageOf(error: unknown): string {
  return typeof error === "object" && error !== null && "message" in error ? String(error.message) : String(error);
}
