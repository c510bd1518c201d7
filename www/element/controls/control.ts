// What every control has in common.

import type { Tree } from "../../api/paths.ts";
import type { Setting } from "../../worker/protocol.ts";

export interface Control {
  element: HTMLElement;
  update(setting: Setting): void;
}

/** Changes the setting. `change` gets the newest value, which may be ahead of the one on show. */
export type Setter = (change: (old: unknown) => unknown) => void;

/** Applies a change to the newest spec, which may be ahead of the one on show. */
export type Changer = (change: (spec: Tree) => Tree) => void;
