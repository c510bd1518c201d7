// JSON for the core. `JSON.stringify` alone would turn NaN into null, which means "use the default".

import { badSpec, LabError, messageOf } from "./error.ts";

const MAX_DEPTH = 64;

export function toJson(value: unknown, path = ""): string {
  return JSON.stringify(checked(value, path, 0) ?? null);
}

function checked(value: unknown, path: string, depth: number): unknown {
  const refuse = (reason: string): LabError => badSpec(path.slice(0, 100) || "spec", reason);
  if (depth > MAX_DEPTH) throw refuse("it is nested too deeply, or holds itself");
  if (typeof value === "number" && !Number.isFinite(value))
    throw refuse(`expected a finite number, but found ${value}`);
  if (["function", "bigint", "symbol"].includes(typeof value)) throw refuse(`JSON cannot hold a ${typeof value}`);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return Array.from(value as ArrayLike<unknown>, (entry, index) => checked(entry, `${path}[${index}]`, depth + 1));
  }
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind !== "Object") throw refuse(`JSON cannot hold a ${kind}`);
  const entries = Object.entries(value);
  return Object.fromEntries(
    entries.map(([key, entry]) => [key, checked(entry, path ? `${path}.${key}` : key, depth + 1)]),
  );
}

/** Parses the text of a spec. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new LabError({ code: "bad-spec", message: `The spec is not valid JSON: ${messageOf(error)}` });
  }
}
