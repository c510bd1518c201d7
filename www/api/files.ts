// The user's files, as bytes by name.

import { badSpec } from "./error.ts";

/** It is never changed, only replaced, so that a worker can tell what it has not been sent. */
export type Files = ReadonlyMap<string, Uint8Array>;

export function toFiles(given: unknown = {}): Files {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw badSpec("files", "expected an object with the contents of each file by its name");
  const bytesOf = ([name, content]: [string, unknown]): [string, Uint8Array] => {
    if (typeof content === "string") return [name, new TextEncoder().encode(content)];
    if (content instanceof ArrayBuffer) return [name, new Uint8Array(content.slice(0))];
    if (!ArrayBuffer.isView(content)) throw badSpec("files", `expected text or a Uint8Array for ${name}`);
    // A copy, because a view would take its whole buffer to the worker, and the caller may reuse it.
    return [name, new Uint8Array(content.buffer, content.byteOffset, content.byteLength).slice()];
  };
  return new Map((given instanceof Map ? [...given] : Object.entries(given)).map(bytesOf));
}
