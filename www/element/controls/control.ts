// What every control has in common.

import { getPath, patched, type Tree } from "../../api/paths.ts";
import type { Setting } from "../../worker/protocol.ts";
import { renumbered, variablesIn } from "./variable-types.ts";

export interface Control {
  element: HTMLElement;
  update(setting: Setting): void;
}

/** Changes the setting. `change` gets the newest value, which may be ahead of the one on show. */
export type Setter = (change: (old: unknown) => unknown) => void;

/** Applies a change to the newest spec, which may be ahead of the one on show. */
export type Changer = (change: (spec: Tree) => Tree) => void;

export function isVariables({ control, items }: Setting): boolean {
  return control.type === "rows" && items.includes("min");
}

/**
 * The spec with a setting changed, and without the settings that this clears. If the new value describes only some
 * variables, `all` lists every one.
 */
export function withValue(spec: Tree, setting: Setting, change: (old: unknown) => unknown, all?: Tree[]): Tree {
  const value = change(getPath(spec, setting.path));
  const result = patched(spec, [...setting.clears.map(cleared), [setting.path, value]]);
  if (!isVariables(setting)) return result;
  // The spec may be ahead of the setting on show.
  const given = variablesIn(getPath(spec, setting.path));
  const before = variablesIn(setting.value).map((shown) => given.find(({ name }) => name === shown.name) ?? shown);
  return patched(result, [["told", renumbered(result.told, before, all ?? variablesIn(value))]]);
}

export function cleared(path: string): [string, null] {
  return [path, null];
}
