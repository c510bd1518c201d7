// The commands `study` and `reproduce`.

import { writeFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { LabError, messageOf } from "../api/error.ts";
import { parseJson } from "../api/json.ts";
import { isTree } from "../api/paths.ts";
import { figureAs, initSync } from "../generated/core.js";
import { reproductionHtml, reproductionMarkdown } from "../reproduce/files.ts";
import { estimate, reproduceWith } from "../reproduce/reproduce.ts";
import { bind } from "../runner/api.ts";
import { studyCsv } from "../study/csv.ts";
import { duration, type QueueProgress } from "../study/queue.ts";
import type { Study } from "../study/study.ts";
import { summariseWarnings } from "../study/warnings.ts";
import { pool } from "../worker/node-pool.ts";
import { openBeside, readText, UsageError } from "./input.ts";
import { printWarnings } from "./output.ts";
import { DEFAULT_ADDRESS } from "./serve.ts";

const api = bind(pool);
const TEXT = { type: "string" } as const;

function parsed<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw new UsageError(messageOf(error).replace(/\. To specify.*/s, "."));
  }
}

const numberOf = (text: string | undefined): number | undefined =>
  text === undefined ? undefined : /^\d+$/.test(text) ? Number(text) : NaN;

/** Shows the time left on a terminal. The first Ctrl-C stops the work, and what has finished is still printed. */
function terminalOptions(): { signal: AbortSignal; onProgress(progress: QueueProgress): void } {
  const controller = new AbortController();
  process.once("SIGINT", () => {
    process.exitCode = 130;
    controller.abort();
  });
  const onProgress = ({ done, total, seconds_left }: QueueProgress): void => {
    if (process.stderr.isTTY)
      process.stderr.write(
        `\r\x1b[K${done < total ? `${done} of ${total} experiments. About ${duration(seconds_left)} left.` : ""}`,
      );
  };
  return { signal: controller.signal, onProgress };
}

/** Makes sure that the file can be written before the long work starts, and leaves it as it is. */
async function writerOf(path: string | undefined): Promise<(text: () => string) => Promise<void>> {
  if (path === undefined) return async () => {};
  await writeFile(path, "", { flag: "a" }).catch((error: unknown) => {
    throw new LabError({ code: "bad-file", message: `${path} cannot be written: ${messageOf(error)}` });
  });
  return (text) => writeFile(path, text());
}

export async function studyCommand(args: string[]): Promise<void> {
  const { values, positionals } = parsed(() =>
    parseArgs({ args, options: { csv: TEXT, workers: TEXT }, allowPositionals: true }),
  );
  const [path] = positionals;
  if (path === undefined || positionals.length > 1) throw new UsageError("study takes one file.");
  const study = parseJson(await readText(path));
  // Opening the spec finds the files that it names. Any other fault in it is left for its experiments to report.
  const files: Record<string, Uint8Array> = {};
  if (isTree(study) && isTree(study.spec)) {
    const opened = await openBeside(path, JSON.stringify({ ...study.spec, steps: 0 }), files).catch(
      (error: LabError) => {
        if (error.code === "bad-file") throw error;
      },
    );
    opened?.close();
  }
  const writeCsv = await writerOf(values.csv);
  const report = await api.study(study as Study, { files, workers: numberOf(values.workers), ...terminalOptions() });
  const refusal = report.failed === report.total ? report.runs[0]?.error : null;
  if (refusal) throw new LabError({ ...refusal, message: `Every experiment failed. The first: ${refusal.message}` });
  await writeCsv(() => studyCsv(report));
  console.log(JSON.stringify(report, null, 2));
  printWarnings(summariseWarnings(report));
}

export async function reproduceCommand(args: string[]): Promise<void> {
  const flags = {
    lab: TEXT,
    seed: TEXT,
    workers: TEXT,
    html: TEXT,
    markdown: TEXT,
    full: { type: "boolean" },
  } as const;
  const { values } = parsed(() => parseArgs({ args, options: flags }));
  const options = {
    lab: values.lab,
    seed: numberOf(values.seed),
    full: values.full,
    workers: numberOf(values.workers),
  };
  const seconds = estimate(api, options.workers || pool.size, options);
  const [writeHtml, writeMarkdown] = [await writerOf(values.html), await writerOf(values.markdown)];
  if (values.full) console.error(`The full size takes about ${duration(seconds)}.`);
  const report = await reproduceWith(api, pool.size, { ...options, ...terminalOptions() });
  initSync({ module: await pool.module() });
  await writeHtml(() => reproductionHtml(report, (figure) => figureAs(figure, true), DEFAULT_ADDRESS));
  await writeMarkdown(() => reproductionMarkdown(report, ["blackbox-lab reproduce", ...args].join(" ")));
  console.log(
    JSON.stringify({ ...report, experiments: report.experiments.map(({ figures: _, ...rest }) => rest) }, null, 2),
  );
}
