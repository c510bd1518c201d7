// Calls the statistics of src/statistics, which are a small wasm file of their own. Load it before any other call.

import { LabError } from "../api/error.ts";
import type { ComparedGroup, Comparison, Judgement, Summary, Test } from "../api/reports.ts";
import { convert } from "../worker/converter.ts";

const FILE = "statistics.wasm";
const NO_VALUES: Summary = {
  count: 0,
  min: NaN,
  lower_quartile: NaN,
  median: NaN,
  upper_quartile: NaN,
  max: NaN,
  mean: NaN,
  sd: NaN,
};

let instance: WebAssembly.Instance | undefined;

export async function loadStatistics(compile: (file: string) => Promise<WebAssembly.Module>): Promise<void> {
  instance ??= await WebAssembly.instantiate(await compile(FILE));
}

/** For a caller that cannot wait. */
export function loadStatisticsNow(read: (file: string) => BufferSource): void {
  instance ??= new WebAssembly.Instance(new WebAssembly.Module(read(FILE)));
}

/** In JSON a NaN becomes `null`, which is a missing value to the other side. */
function call<T>(request: object): T {
  const answer = convert(instance as WebAssembly.Instance, new TextEncoder().encode(JSON.stringify(request)));
  if (answer instanceof Uint8Array) return JSON.parse(new TextDecoder().decode(answer));
  throw new LabError(answer);
}

/** A summary of the finite values of each list. That of an empty list is all NaN. */
export function summariseEach(lists: number[][]): Summary[] {
  return call<(Summary | null)[]>({ summarise: lists }).map((summary) => summary ?? NO_VALUES);
}

export function summarise(values: number[]): Summary {
  return summariseEach([values])[0] as Summary;
}

export function judge(tests: Test[]): Judgement {
  return call({ judge: tests });
}

export function compare(groups: ComparedGroup[]): Comparison {
  return call({ compare: groups });
}

/** A CSV file, by the core's own writer. */
export function csv(header: string[], rows: (number | string | undefined)[][]): string {
  return call({ csv: [header, rows] });
}
