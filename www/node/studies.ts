// The commands `study` and `reproduce`.

import { readFile, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { LabError, messageOf } from "../api/error.ts";
import { parseJson } from "../api/json.ts";
import { isTree } from "../api/paths.ts";
import { figureAs, initSync } from "../generated/core.js";
import { type Destination, reproductionHtml } from "../reproduce/html.ts";
import { reproductionMarkdown } from "../reproduce/markdown.ts";
import { reproduceWith, secondsNeeded } from "../reproduce/reproduce.ts";
import { bind } from "../runner/api.ts";
import { csvOfStudy } from "../study/csv.ts";
import { duration, type QueueProgress } from "../study/queue.ts";
import { loadStatistics } from "../study/statistics.ts";
import { measuresOf, type Study } from "../study/study.ts";
import { summariseWarnings } from "../study/warnings.ts";
import { pool } from "../worker/node-pool.ts";
import { openBeside, readText, UsageError } from "./input.ts";
import { Journal } from "./journal.ts";
import { printWarnings } from "./output.ts";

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
async function writerOf(path: string | undefined): Promise<(text: () => string | Promise<string>) => Promise<void>> {
  if (path === undefined) return async () => {};
  await writeFile(path, "", { flag: "a" }).catch((error: unknown) => {
    throw new LabError({ code: "bad-file", message: `${path} cannot be written: ${messageOf(error)}` });
  });
  return async (text) => writeFile(path, await text());
}

export async function studyCommand(args: string[]): Promise<void> {
  const { values, positionals } = parsed(() =>
    parseArgs({ args, options: { csv: TEXT, measure: TEXT, workers: TEXT }, allowPositionals: true }),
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
  const report = await api.study(study as Study, {
    files,
    measure: values.measure,
    workers: numberOf(values.workers),
    ...terminalOptions(),
  });
  const refusal = report.failed === report.total ? report.runs[0]?.error : null;
  if (refusal) throw new LabError({ ...refusal, message: `Every experiment failed. The first: ${refusal.message}` });
  await writeCsv(() => csvOfStudy(report));
  console.log(JSON.stringify(report, null, 2));
  printWarnings(summariseWarnings(report));
  const failure = report.runs.find(({ error }) => error)?.error;
  if (failure) console.error(`${report.failed} of ${report.total} experiments failed. The first: ${failure.message}`);
  if (values.measure !== undefined && report.comparison === null && report.stop === "done")
    throw new UsageError(
      `No experiment has the measure "${values.measure}". They have ${measuresOf(report).join(", ")}.`,
    );
}

/** Each of these is ROW=SEEDS. */
function moreIn(pairs: string[] = []): Record<string, number> {
  const entry = (pair: string): [string, number] => {
    const [, row, seeds] = /^([^=]+)=(\d+)$/.exec(pair) ?? [];
    if (row === undefined) throw new UsageError(`--more takes ROW=SEEDS, such as ackley-regret=400, not "${pair}".`);
    return [row, Number(seeds)];
  };
  return Object.fromEntries(pairs.map(entry));
}

function siteIn(address: string | undefined): string | undefined {
  if (address === undefined) return undefined;
  if (/^https?:\/\//.test(address) && URL.canParse(address)) return new URL(address).href.replace(/#.*/, "");
  throw new UsageError(`--site takes the lab's address, such as https://example.org/lab/, not "${address}".`);
}

export async function reproduceCommand(args: string[]): Promise<void> {
  const flags = {
    lab: TEXT,
    seed: TEXT,
    workers: TEXT,
    html: TEXT,
    markdown: TEXT,
    site: TEXT,
    resume: TEXT,
    more: { type: "string", multiple: true },
    full: { type: "boolean" },
  } as const;
  const { values } = parsed(() => parseArgs({ args, options: flags }));
  const [site, workers] = [siteIn(values.site), numberOf(values.workers)];
  if (site && !values.html && !values.markdown) throw new UsageError("--site needs --html or --markdown.");
  const paths = [values.html, values.markdown, values.resume].flatMap((path) => (path ? resolve(path) : []));
  if (new Set(paths).size < paths.length)
    throw new UsageError("--html, --markdown and --resume each need a file of their own.");
  const choices = { lab: values.lab, seed: numberOf(values.seed), full: values.full, more: moreIn(values.more) };
  // This refuses bad choices before any file is made.
  secondsNeeded(1, choices);
  const [writeHtml, writeMarkdown] = [await writerOf(values.html), await writerOf(values.markdown)];
  const options = { ...choices, workers, kept: values.resume === undefined ? undefined : new Journal(values.resume) };
  if (values.full) console.error(`This will take about ${duration(secondsNeeded(workers || pool.size, options))}.`);
  await loadStatistics((file) => pool.module(file));
  const report = await reproduceWith(api, pool.size, { ...options, ...terminalOptions() });
  initSync({ module: await pool.module() });
  const destination = async (): Promise<Destination> =>
    site ? { site } : { singleFile: await readFile(new URL("blackbox-lab.html", import.meta.url), "utf8") };
  await writeHtml(async () => reproductionHtml(report, (figure) => figureAs(figure, true), await destination()));
  await writeMarkdown(() => reproductionMarkdown(report, site));
  console.log(
    JSON.stringify({ ...report, experiments: report.experiments.map(({ figures: _, ...rest }) => rest) }, null, 2),
  );
}
