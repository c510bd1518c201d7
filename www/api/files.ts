// The user's files, as bytes by name.

import { badSpec, LabError } from "./error.ts";
import { leaves, type Tree } from "./paths.ts";

/** Mirrors `MAX_FILE_BYTES` in src/spec/files.rs, so that a larger file is never even read. */
const MAX_FILE_BYTES = 200_000_000;

/** The map is replaced and never changed, so comparing references shows which files a worker still needs. */
export type Files = ReadonlyMap<string, Uint8Array>;

export function checkSize(name: string, bytes: number): void {
  if (bytes > MAX_FILE_BYTES)
    throw new LabError({ code: "too-large", message: `${name} is past the limit of ${MAX_FILE_BYTES / 1e6} MB` });
}

/** Any text in a spec's problem may be the name of a file. */
export function namesIn(spec: Tree): string[] {
  const isName = ([path, value]: [string, unknown]): boolean =>
    /^problem\.(?!kind$)/.test(path) && typeof value === "string";
  return leaves(spec)
    .filter(isName)
    .map(([, name]) => name as string);
}

export function usedBy(spec: Tree, files: Files): Files {
  const names = files.size > 0 ? namesIn(spec) : [];
  return new Map([...files].filter(([name]) => names.includes(name)));
}

export function toFiles(given: unknown = {}, copies = true): Files {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw badSpec("files", "expected an object with the contents of each file by its name");
  const bytesOf = ([name, content]: [string, unknown]): [string, Uint8Array] => {
    checkSize(name, typeof content === "string" ? content.length : ((content as ArrayBuffer | null)?.byteLength ?? 0));
    if (typeof content === "string") return [name, new TextEncoder().encode(content)];
    if (content instanceof ArrayBuffer) return [name, new Uint8Array(content.slice(0))];
    if (!ArrayBuffer.isView(content)) throw badSpec("files", `expected text or a Uint8Array for ${name}`);
    if (!copies && content instanceof Uint8Array) return [name, content];
    // A copy, because a view would take its whole buffer to the worker, and the caller may reuse it.
    return [name, new Uint8Array(content.buffer, content.byteOffset, content.byteLength).slice()];
  };
  return new Map((given instanceof Map ? [...given] : Object.entries(given)).map(bytesOf));
}
