// What the command reads: a spec or a study, and the files beside it.

import { isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { LabError } from "../api/error.ts";
import { checkSize } from "../api/files.ts";
import type { Options } from "../api/types.ts";
import { openJson } from "../runner/lab.ts";
import { pool } from "../worker/node-pool.ts";

export class UsageError extends Error {}

/** UTF-8, or UTF-16 with its byte-order mark. Any other code page would have to be guessed, so it is refused. */
function decode(bytes: Uint8Array, path: string): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  const text = new TextDecoder().decode(bytes);
  if (isUtf8(bytes)) return text;
  const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
  throw new LabError({
    code: "bad-file",
    line,
    message: `${path} line ${line}: the text is not UTF-8. Save it as UTF-8`,
  });
}

function readBytes(path: string, shown: string): Promise<Uint8Array> {
  return (path === "-" ? buffer(process.stdin) : readFile(path)).catch((error: NodeJS.ErrnoException) => {
    const reason = { ENOENT: "there is no such file", EISDIR: "it is a folder" }[error.code ?? ""] ?? error.message;
    throw new LabError({ code: "bad-file", message: `${shown}: ${reason}` });
  });
}

export async function readText(path: string): Promise<string> {
  const shown = path === "-" ? "standard input" : path;
  return decode(await readBytes(path, shown), shown);
}

/** Only the core knows which fields name files. So each file is read into `files` when the core reports it missing. */
export async function openBeside(
  path: string,
  json: string,
  files: Record<string, Uint8Array>,
  options: Options = {},
): ReturnType<typeof openJson> {
  for (;;) {
    try {
      return await openJson(pool, json, { ...options, files });
    } catch (error) {
      const name = error instanceof LabError ? error.missing : undefined;
      if (name === undefined || Object.hasOwn(files, name)) throw error;
      const beside = resolve(dirname(path), name);
      checkSize(name, (await stat(beside).catch(() => ({ size: 0 }))).size);
      Object.defineProperty(files, name, { value: await readBytes(beside, name), enumerable: true });
    }
  }
}
