// Draws coarse frames while a slider moves. They have a session of their own, so no report or export can come from one.

import type { Files } from "../../api/files.ts";
import { toJson } from "../../api/json.ts";
import { getPath, patched, type Tree } from "../../api/paths.ts";
import { pool } from "../../worker/browser-pool.ts";
import type { View } from "../../worker/protocol.ts";
import { Remote } from "../../worker/remote.ts";

/** A lab makes steps for a frame until this much time has gone. */
const FRAME_MS = 25;

/** Those of the view's changes that make this spec coarser. */
function limitsFor(spec: Tree, { coarse, settings }: View): View["coarse"] {
  return coarse.filter(([path, limit]) => {
    const setting = settings.find((own) => own.path === path);
    const value = getPath(spec, path) ?? setting?.value;
    return setting !== undefined && (typeof limit === "number" ? Number(value) > limit : value !== limit);
  });
}

export class Previewer {
  /** Whether a coarse frame has been drawn since the last `end`. */
  isOnShow = false;
  readonly #remote = new Remote(pool);
  readonly #onView: (view: View) => void;
  readonly #onIdle: () => void;
  /** The newest spec under its limits, until it is sent, and the view that its figures will join. */
  #waiting: [string, View] | undefined;
  #isWorking = false;
  /** Counts the calls of `end`, so that a frame which comes after one is dropped. */
  #ends = 0;

  constructor(onView: (view: View) => void, onIdle: () => void) {
    [this.#onView, this.#onIdle] = [onView, onIdle];
  }

  /** Starts on a coarse frame of a spec, whose lab is that of `view`. It is false if the spec has no coarser form. */
  show(spec: Tree, view: View, files: Files): boolean {
    const limits = limitsFor(spec, view);
    if (limits.length === 0) return false;
    [this.#waiting, this.#remote.files] = [[toJson(patched(spec, limits)), { ...view, spec }], files];
    if (!this.#isWorking) void this.#drain();
    return true;
  }

  /** Drops the frames that are still to come, and says whether one is on show. */
  end(): boolean {
    const wasOnShow = this.isOnShow;
    [this.isOnShow, this.#waiting] = [false, undefined];
    this.#ends++;
    if (this.#isWorking) this.#remote.interrupt();
    return wasOnShow;
  }

  close(): void {
    this.end();
    this.#remote.close();
  }

  async #drain(): Promise<void> {
    this.#isWorking = true;
    while (this.#waiting !== undefined) {
      const [[json, view], ends] = [this.#waiting, this.#ends];
      this.#waiting = undefined;
      // Whatever is wrong with a spec, the exact frame will say it.
      const shown = await this.#remote.call("sketch", json, FRAME_MS).catch(() => undefined);
      if (!shown || ends !== this.#ends) continue;
      this.isOnShow = true;
      this.#onView({ ...view, ...shown });
    }
    this.#isWorking = false;
    this.#onIdle();
  }
}
