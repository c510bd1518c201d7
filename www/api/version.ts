// The format version of a spec. Versions differ only in their defaults, and a spec without one has version 1.

import type { Tree } from "./paths.ts";

/** The version of everything that the lab's own pages start. A test holds it equal to the core's newest. */
export const NEWEST_VERSION = 2;

export function hasOlderVersion({ version }: Tree): boolean {
  return Number(version ?? 1) < NEWEST_VERSION;
}

/** The same spec with the newest version, which follows `lab` as it does in the core's specs and links. */
export function withNewestVersion({ lab, version: _, ...settings }: Tree): Tree {
  return { ...(lab !== undefined && { lab }), version: NEWEST_VERSION, ...settings };
}

/** The spec that shows a lab's defaults in place of a refused one. An older version is kept. */
export function defaultsOf(lab: unknown, refused: Tree): Tree {
  return hasOlderVersion(refused) ? { lab } : withNewestVersion({ lab });
}
