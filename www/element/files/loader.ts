// Reads a lab's inputs: the user's files, saved experiments, and the address in `src`.

import { LabError } from "../../api/error.ts";
import { isExperiment, readExperiment } from "../../api/experiment.ts";
import { checkSize, type Files } from "../../api/files.ts";
import type { Spec } from "../../api/types.ts";

export class Loader {
  /** Every file read so far, which a spec may name. */
  files: Files = new Map();
  #source: string | null = null;
  /** Identifies the newest fetch, so that the answer to an older one is ignored. */
  #fetching: object | undefined;

  /** The address that the spec is to come from, or `null`. Setting it abandons any fetch in progress. */
  get source(): string | null {
    return this.#source;
  }

  set source(address: string | null) {
    this.#source = address;
    this.#fetching = undefined;
  }

  async add(file: File): Promise<void> {
    checkSize(file.name, file.size);
    const bytes = new Uint8Array(await file.arrayBuffer());
    this.files = new Map([...this.files, [file.name, bytes]]);
  }

  /** Gives the spec of a saved experiment, and keeps its files. Any other text is given back as it is. */
  specIn(text: string): Spec | string {
    if (!isExperiment(text)) return text;
    const saved = readExperiment(text);
    this.files = new Map([...this.files, ...Object.entries(saved.files)]);
    // On a page `steps` is only a place on the timeline, from which the user can always go on.
    const { resume: _, ...spec } = saved.spec;
    return spec;
  }

  /** The text at `source`. It is `undefined` if there is no source, or if that changed during the fetch. */
  async fetchSource(): Promise<string | undefined> {
    if (this.#source === null) return undefined;
    const token = {};
    this.#fetching = token;
    const text = await textAt(this.#source);
    return this.#fetching === token ? text : undefined;
  }
}

async function textAt(address: string): Promise<string> {
  const response = await fetch(address).catch(() => undefined);
  if (response?.ok) return response.text();
  const reason = response ? `status ${response.status}` : "no answer";
  throw new LabError({ code: "bad-file", field: "src", message: `src: ${address} could not be fetched (${reason})` });
}
