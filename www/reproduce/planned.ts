// A paper's experiment at one size, with the jobs that replicate it and what they have found.

import { badSpec, messageOf } from "../api/error.ts";
import type { Tree } from "../api/paths.ts";
import type { Job } from "../study/queue.ts";
import { Batch, type Tools } from "./batch.ts";
import type { Experiment, Plan, Planner } from "./plan.ts";
import type { Row, Section } from "./report.ts";
import { rowId, rowOf } from "./rows.ts";

interface Choices {
  seed: number;
  full: boolean;
  more: Record<string, number>;
  kept: Map<string, unknown> | undefined;
}

type Findings = Pick<Section, "figures" | "tables"> & { rows: Row[] };

export class PlannedExperiment {
  readonly #experiment: Experiment;
  readonly #plan: Plan;
  readonly #batches: Batch<unknown>[] = [];
  readonly #kept: Choices["kept"];
  readonly #waiting: { batch: Batch<unknown>; offset: number; spec: Tree; key: string }[] = [];
  readonly #failures: string[] = [];
  #findings: Findings = { rows: [], figures: [], tables: [] };
  /** The usable seeds of each batch when the findings were made. */
  #basis = "";

  constructor(experiment: Experiment, { seed, full, more, kept }: Choices) {
    const batch: Planner["batch"] = (spec, seeds, seconds, measure) => {
      const made = new Batch({ ...spec, seed }, seeds[full ? 1 : 0], seconds, measure);
      this.#batches.push(made);
      return made;
    };
    [this.#experiment, this.#plan, this.#kept] = [experiment, experiment.plan({ isFull: full, batch }), kept];
    for (const claim of this.#plan.claims) {
      const [id, batches] = [rowId(experiment, claim), claim.parts.flatMap(({ evidence }) => evidence.batches)];
      const [wanted, fewest] = [more[id], Math.min(...batches.map(({ baseSeeds }) => baseSeeds))];
      if (wanted !== undefined && wanted < fewest)
        throw badSpec(`more.${id}`, `this size already gives it ${fewest} seeds`);
      for (const own of batches) own.seeds = Math.max(own.seeds, wanted ?? 0);
    }
    for (const [index, own] of this.#batches.entries())
      for (let offset = 0; offset < own.seeds; offset++) {
        const spec = { ...own.spec, seed: (seed + offset) % 2 ** 32 };
        const key = `${experiment.id} ${index} ${JSON.stringify(spec)}`;
        if (kept?.has(key)) own.finished.set(offset, kept.get(key));
        else this.#waiting.push({ batch: own, offset, spec, key });
      }
  }

  get id(): string {
    return this.#experiment.id;
  }

  get rowIds(): string[] {
    return this.#plan.claims.map((claim) => rowId(this.#experiment, claim));
  }

  /** About how long the replications that were not kept will take, on one core. */
  get seconds(): number {
    return this.#waiting.reduce((sum, { batch }) => sum + batch.seconds, 0);
  }

  /** Long jobs go first, so that no worker is left waiting for one at the end. */
  jobs(tools: Tools, signal: AbortSignal | undefined): Job[] {
    const jobs = this.#waiting.map(({ batch, offset, spec, key }) => ({
      cost: batch.seconds,
      work: async (): Promise<void> => {
        let result: unknown;
        try {
          result = await batch.measure(spec as never, tools);
        } catch (error) {
          if (signal?.aborted) return;
          this.#failures.push(`Seed ${spec.seed}: ${messageOf(error)}`);
        }
        batch.finished.set(offset, result);
        if (result !== undefined) this.#kept?.set(key, result);
      },
    }));
    return jobs.sort((a, b) => b.cost - a.cost);
  }

  /** There are no rows until every batch has the seeds of its size. The same rows are given until the seeds change. */
  report(): { section: Section; rows: Row[] } {
    const usable = this.#batches.map((batch) => batch.usable);
    if (!usable.includes(0) && this.#basis !== usable.join()) {
      this.#basis = usable.join();
      this.#findings = {
        rows: this.#plan.claims.map((claim) => rowOf(this.#experiment, claim)),
        figures: this.#plan.figures().map((own, index) => ({ ...own, id: `${this.#experiment.id}-${index}` })),
        tables: this.#plan.tables?.() ?? [],
      };
    }
    const total = (count: (batch: Batch<unknown>) => number): number =>
      this.#batches.reduce((sum, batch) => sum + count(batch), 0);
    const [{ id, lab, title }, { rows, figures, tables }] = [this.#experiment, this.#findings];
    const progress = { runs: total(({ seeds }) => seeds), finished: total(({ finished }) => finished.size) };
    const failures = [...this.#failures].sort();
    return { section: { id, lab, title, method: this.#plan.method, ...progress, failures, figures, tables }, rows };
  }
}
