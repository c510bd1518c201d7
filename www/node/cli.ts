#!/usr/bin/env node
// The `blackbox-lab` command.

import { fileURLToPath } from "node:url";
import { LabError, messageOf } from "../api/error.ts";
import { isExperiment, readExperiment } from "../api/experiment.ts";
import type { Lab } from "../api/types.ts";
import { openJson } from "../runner/lab.ts";
import { pool } from "../worker/node-pool.ts";
import { openBeside, readText, UsageError } from "./input.ts";
import { printWarnings } from "./output.ts";
import { serve } from "./serve.ts";
import { reproduceCommand, studyCommand } from "./studies.ts";

declare const VERSION: string;

const USAGE = `Usage:
  blackbox-lab                  serve the lab on loopback (PORT sets the port)
  blackbox-lab run SPEC.json    print the report of a spec or a saved experiment; - reads standard input
  blackbox-lab export SPEC.json FORMAT
                                print a file that the lab writes, such as data.csv, next.csv or figures/ID.svg
  blackbox-lab study STUDY.json [--csv FILE] [--measure PATH] [--workers N]
                                run a spec for several settings and seeds
  blackbox-lab reproduce [--lab NAME] [--seed N] [--full] [--more ROW=SEEDS]... [--resume FILE]
                         [--html FILE] [--markdown FILE] [--site ADDRESS] [--workers N]
                                recompute the papers' results
  blackbox-lab --version`;

/** Runs a spec or a saved experiment to its end. */
async function finished(path: string): Promise<Lab> {
  const text = await readText(path);
  const saved = isExperiment(text) ? readExperiment(text) : undefined;
  const lab = await (saved
    ? openJson(pool, JSON.stringify(saved.spec), { files: saved.files })
    : openBeside(path, text, {}));
  while ((await lab.advance(Infinity)).stop === null);
  return lab;
}

async function runFile(path: string): Promise<void> {
  const report = await (await finished(path)).report();
  console.log(JSON.stringify(report, null, 2));
  printWarnings(report.warnings);
}

async function exportFile(path: string, format: string): Promise<void> {
  const lab = await finished(path);
  process.stdout.write(await lab.export(format));
  printWarnings((await lab.report()).warnings);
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
  if (command === "study") return studyCommand(rest);
  if (command === "reproduce") return reproduceCommand(rest);
  if (command === "export") {
    if (rest.length !== 2) throw new UsageError(`export takes a spec file and a format.\n${USAGE}`);
    return exportFile(...(rest as [string, string]));
  }
  if (command !== "run") throw new UsageError(`There is no command "${command}".\n${USAGE}`);
  if (rest[0] === undefined || rest.length > 1) throw new UsageError(`run takes one spec file.\n${USAGE}`);
  return runFile(rest[0]);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const isInternal =
    error instanceof LabError ? ["internal", "numerical"].includes(error.code) : !(error instanceof UsageError);
  console.error(`blackbox-lab: ${messageOf(error)}`);
  process.exitCode = isInternal ? 1 : 2;
});
