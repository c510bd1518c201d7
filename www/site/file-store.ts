// Keeps the user's files in this browser, so that a reload or a crash does not lose them.

import { committed, result, storeIn } from "./indexed-db.ts";

/** How many files are kept. The oldest go first. */
const MAX_FILES = 30;

/** The key of each file that a page uses, by its name. */
export type FileKeys = Record<string, string>;

/** A key is the time at which the file was kept, a random part, and its name. */
const nameOf = (key: string): string => key.split(" ").slice(2).join(" ");

const keys = new WeakMap<Uint8Array, string>();
const store = storeIn("blackbox-lab", "files");

async function put(key: string, bytes: Uint8Array): Promise<void> {
  const files = await store("readwrite");
  files.put(bytes, key);
  for (const old of (await result(files.getAllKeys())).slice(0, -MAX_FILES)) files.delete(old);
  await committed(files);
}

/** Starts to store the files that are new, and gives the key of every one. */
export function storeFiles(files: ReadonlyMap<string, Uint8Array>, onFailure: (name: string) => void): FileKeys {
  const entryOf = ([name, bytes]: [string, Uint8Array]): [string, string] => {
    const key = keys.get(bytes) ?? `${Date.now()} ${Math.random()} ${name}`;
    if (!keys.has(bytes)) put(key, bytes).catch(() => onFailure(name));
    keys.set(bytes, key);
    return [name, key];
  };
  return Object.fromEntries([...files].map(entryOf));
}

/** The stored files with these names. `fileKeys` says which file of a name is meant, and otherwise the newest is. */
export async function loadFiles(names: string[], fileKeys: FileKeys): Promise<Map<string, Uint8Array>> {
  const [found, files] = [new Map<string, Uint8Array>(), await store("readonly")];
  const newestFirst = ((await result(files.getAllKeys())) as string[]).reverse();
  for (const name of names) {
    const key = Object.hasOwn(fileKeys, name) ? fileKeys[name] : newestFirst.find((key) => nameOf(key) === name);
    const bytes: Uint8Array | undefined = key === undefined ? undefined : await result(files.get(key));
    if (!bytes || key === undefined) continue;
    keys.set(bytes, key);
    found.set(name, bytes);
  }
  return found;
}
