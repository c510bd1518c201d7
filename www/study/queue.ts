// Works through a list of jobs, a few at a time, and says how long the rest will take.

import { badSpec } from "../api/error.ts";

export interface Job {
  /** About how long it takes, in any unit. */
  cost: number;
  /** It must not reject. */
  work(): Promise<void>;
}

export interface QueueProgress {
  done: number;
  total: number;
  seconds_left: number;
}

export function checkWorkers(workers: number | undefined): void {
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1 && workers <= 64))
    throw badSpec("workers", "expected a whole number from 1 to 64");
}

/** Once `signal` has aborted, no new job starts. */
export async function runJobs(
  jobs: Job[],
  concurrency: number,
  signal: AbortSignal | undefined,
  onDone: (progress: QueueProgress) => void,
): Promise<void> {
  const [started, whole] = [performance.now(), jobs.reduce((sum, { cost }) => sum + cost, 0)];
  let [next, done, spent] = [0, 0, 0];
  const consume = async (): Promise<void> => {
    for (let job = jobs[next++]; job && !signal?.aborted; job = jobs[next++]) {
      await job.work();
      if (signal?.aborted) return;
      [done, spent] = [done + 1, spent + job.cost];
      const seconds = ((performance.now() - started) / 1000) * Math.max(0, whole / spent - 1);
      onDone({ done, total: jobs.length, seconds_left: seconds });
    }
  };
  await Promise.all(Array.from({ length: concurrency }, consume));
}

/** Formats a time as "40 s" or "3 min". */
export function duration(seconds: number): string {
  return seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}
