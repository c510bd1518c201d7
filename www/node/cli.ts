#!/usr/bin/env node
// The `blackbox-lab` command.

import { fileURLToPath } from "node:url";
import { LabError, messageOf } from "../api/error.ts";
import { isExperiment, readExperiment } from "../api/experiment.ts";
import type { Lab, Report } from "../api/types.ts";
import { openJson } from "../runner/lab.ts";
import { pool } from "../worker/node-pool.ts";
import { openBeside, readText, UsageError } from "./input.ts";
import { ProgressLine, printWarnings } from "./output.ts";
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

/** Runs a spec or a saved experiment to its end, and prints what `write` makes of it. */
async function print(path: string, write: (lab: Lab, report: Report) => string | Promise<string>): Promise<void> {
  const text = await readText(path);
  const saved = isExperiment(text) ? readExperiment(text) : undefined;
  const line = new ProgressLine();
  const options = { onProgress: line.onProgress, onWork: line.onWork };
  try {
    const lab = await (saved
      ? openJson(pool, JSON.stringify(saved.spec), { ...options, files: saved.files })
      : openBeside(path, text, {}, options));
    while ((await lab.advance(Infinity)).stop === null);
    const report = await lab.report();
    const result = await write(lab, report);
    line.clear();
    process.stdout.write(result);
    printWarnings(report.warnings);
  } finally {
    line.clear();
  }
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
    const [path, format] = rest as [string, string];
    return print(path, (lab) => lab.export(format));
  }
  if (command !== "run") throw new UsageError(`There is no command "${command}".\n${USAGE}`);
  if (rest[0] === undefined || rest.length > 1) throw new UsageError(`run takes one spec file.\n${USAGE}`);
  return print(rest[0], (_, report) => `${JSON.stringify(report, null, 2)}\n`);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const isInternal =
    error instanceof LabError ? ["internal", "numerical"].includes(error.code) : !(error instanceof UsageError);
  console.error(`blackbox-lab: ${messageOf(error)}`);
  process.exitCode = isInternal ? 1 : 2;
});
