// Keeps Reproduce's finished replications in this browser, so that a reload loses none.

import { RELEASE } from "../reproduce/release.ts";
import { committed, result, storeIn } from "./indexed-db.ts";

const store = storeIn("blackbox-lab-reproduce", "replications");
const PREFIX = `${RELEASE}: `;

export class KeptReplications extends Map<string, unknown> {
  /** Whether the browser has refused to store them, so that they last only as long as the page. */
  isUnsaved = false;

  /** Reads those of this build, and deletes any other build's. */
  async load(): Promise<this> {
    await this.#write(async (replications) => {
      const [keys, values] = await Promise.all([result(replications.getAllKeys()), result(replications.getAll())]);
      for (const [index, key] of (keys as string[]).entries())
        if (key.startsWith(PREFIX)) super.set(key.slice(PREFIX.length), values[index]);
        else replications.delete(key);
    });
    return this;
  }

  override set(key: string, value: unknown): this {
    void this.#write((replications) => replications.put(value, PREFIX + key));
    return super.set(key, value);
  }

  override clear(): void {
    void this.#write((replications) => replications.clear());
    super.clear();
  }

  async #write(change: (replications: IDBObjectStore) => unknown): Promise<void> {
    try {
      const replications = await store("readwrite");
      await Promise.all([committed(replications), change(replications)]);
    } catch {
      this.isUnsaved = true;
    }
  }
}
