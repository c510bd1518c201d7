#!/usr/bin/env node
// The `blackbox-lab` command.

import { isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { LabError, messageOf } from "../api/error.ts";
import { isExperiment, readExperiment } from "../api/experiment.ts";
import { checkSize } from "../api/files.ts";
import { openJson } from "../api/lab.ts";
import type { Lab } from "../api/types.ts";
import { pool } from "../worker/node-pool.ts";
import { serve } from "./serve.ts";

declare const VERSION: string;

const USAGE = `Usage:
  blackbox-lab                  serve the lab on loopback (PORT sets the port)
  blackbox-lab run SPEC.json    print the report of a spec or a saved experiment; - reads standard input
  blackbox-lab export SPEC.json FORMAT
                                print a file that the lab writes, such as data.csv, next.csv or figures/ID.svg
  blackbox-lab --version`;

class UsageError extends Error {}

/** UTF-8, or UTF-16 with its mark. Any other code page would have to be guessed, so it is refused. */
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

/** Runs a spec to its end. Only the core knows which fields name files, so each is read when it is missed. */
async function finished(path: string): Promise<Lab> {
  const shown = path === "-" ? "standard input" : path;
  const text = decode(await readBytes(path, shown), shown);
  const saved = isExperiment(text) ? readExperiment(text) : undefined;
  const json = saved ? JSON.stringify(saved.spec) : text;
  for (let files = saved?.files ?? {}; ; ) {
    try {
      const lab = await openJson(pool, json, { files });
      while ((await lab.advance(Infinity)).stop === null);
      return lab;
    } catch (error) {
      const name = error instanceof LabError ? error.missing : undefined;
      if (name === undefined || saved || Object.hasOwn(files, name)) throw error;
      const beside = resolve(dirname(path), name);
      checkSize(
        name,
        await stat(beside).then(
          ({ size }) => size,
          () => 0,
        ),
      );
      files = { ...files, [name]: await readBytes(beside, name) };
    }
  }
}

async function runFile(path: string): Promise<void> {
  console.log(JSON.stringify(await (await finished(path)).report(), null, 2));
}

async function exportFile(path: string, format: string): Promise<void> {
  process.stdout.write(await (await finished(path)).export(format));
}

async function serveLab(): Promise<void> {
  const { PORT } = process.env;
  if (PORT && !(/^\d{1,5}$/.test(PORT) && Number(PORT) < 65536))
    throw new UsageError(`PORT must be from 0 to 65535, not "${PORT}"`);
  const address = await serve(fileURLToPath(new URL(".", import.meta.url)), PORT ? Number(PORT) : undefined);
  console.log(`Blackbox Lab is at ${address}`);
}

async function main([command, ...rest]: string[]): Promise<void> {
  if (command === undefined) return serveLab();
  if ([command, ...rest].some((word) => ["--help", "-h"].includes(word))) return console.log(USAGE);
  if (command === "--version") return console.log(VERSION);
  if (command === "export") {
    if (rest.length !== 2) throw new UsageError(`export takes a spec file and a format.\n${USAGE}`);
    return exportFile(...(rest as [string, string]));
  }
  if (command !== "run") throw new UsageError(`There is no command "${command}".\n${USAGE}`);
  if (rest[0] === undefined || rest.length > 1) throw new UsageError(`run takes one spec file.\n${USAGE}`);
  return runFile(rest[0]);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const isOurs =
    error instanceof LabError ? ["internal", "numerical"].includes(error.code) : !(error instanceof UsageError);
  console.error(`blackbox-lab: ${messageOf(error)}`);
  process.exitCode = isOurs ? 1 : 2;
});
