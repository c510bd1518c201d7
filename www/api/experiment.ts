// A saved experiment: one JSON file with a spec, which holds any told results, and the files that it names.

import { LabError, messageOf } from "./error.ts";
import { type Files, usedBy } from "./files.ts";
import { isTree, type Tree } from "./paths.ts";
import type { Spec } from "./types.ts";

const FORMAT = "blackbox-lab experiment";
/** The version of this file's layout. The spec inside it has a version of its own. */
const VERSION = 1;
/** How many bytes go through `fromCharCode` at once, which takes only so many arguments. */
const CHUNK_BYTES = 30_000;

export interface Experiment {
  spec: Spec;
  files: Record<string, Uint8Array>;
}

function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let first = 0; first < bytes.length; first += CHUNK_BYTES)
    text += btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(first, first + CHUNK_BYTES)));
  return text;
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return bytes;
}

export function writeExperiment(spec: Tree, files: Files): string {
  const contents = Object.fromEntries([...usedBy(spec, files)].map(([name, bytes]) => [name, toBase64(bytes)]));
  return `${JSON.stringify({ format: FORMAT, version: VERSION, spec, files: contents })}\n`;
}

/** Whether JSON text is a saved experiment. Only those contain the name of the format. */
export function isExperiment(text: string): boolean {
  return text.includes(JSON.stringify(FORMAT));
}

/** Gives the arguments for `run` or `open`: `run(spec, { files })`. */
export function readExperiment(content: string | Uint8Array): Experiment {
  const refuse = (reason: string): LabError =>
    new LabError({ code: "bad-file", message: `The experiment cannot be opened: ${reason}` });
  const attempt = <T>(read: () => T, reason: string): T => {
    try {
      return read();
    } catch (error) {
      throw refuse(`${reason} (${messageOf(error)})`);
    }
  };
  const text = (): string => (typeof content === "string" ? content.trim() : new TextDecoder().decode(content));
  const saved: unknown = attempt(() => JSON.parse(text()), "it is not valid JSON. Was it cut short?");
  if (!isTree(saved) || saved.format !== FORMAT) throw refuse(`its format is not "${FORMAT}"`);
  const { version, spec, files = {} } = saved;
  if (typeof version === "number" && version > VERSION)
    throw refuse(`it has version ${version}, but this release reads up to ${VERSION}. Use a newer release`);
  if (version !== VERSION || !isTree(spec) || !isTree(files)) throw refuse("it needs a version, a spec and its files");
  const decoded = ([name, data]: [string, unknown]): [string, Uint8Array] => {
    if (typeof data !== "string") throw refuse(`its copy of ${name} is not text`);
    return [name, attempt(() => fromBase64(data), `its copy of ${name} is damaged`)];
  };
  // A file that a page or release 0.1.0 saved has no `resume`, and its `steps` is where it was left.
  const resumable = { ...spec, resume: spec.resume ?? true };
  return { spec: resumable as Spec, files: Object.fromEntries(Object.entries(files).map(decoded)) };
}
