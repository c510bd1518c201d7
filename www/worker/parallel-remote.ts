// A session whose slow steps are shared with helpers on other workers. The result is the same either way.

import type { LabError } from "../api/error.ts";
import type { Pool } from "./pool.ts";
import type { Calls, Progress, Shown } from "./protocol.ts";
import { Remote } from "./remote.ts";

/** Sharing a quicker step would save less time than its messages take. */
const SLOW_STEP_MS = 60;

export class ParallelRemote extends Remote {
  readonly #pool: Pool;
  readonly #workers: number | undefined;
  /** The sessions on other workers, each with the spec that it has loaded. */
  readonly #helpers = new Map<Remote, string | undefined>();
  #step = 0;
  /** How long the last step would take one worker. */
  #stepTime = 0;

  /** With `workers` given, every step is shared among that many. Otherwise slow ones are, among all. */
  constructor(pool: Pool, workers?: number, onCrash?: (error: LabError) => void) {
    super(pool, onCrash);
    this.#pool = pool;
    this.#workers = workers;
  }

  override async call<Name extends keyof Calls>(
    name: Name,
    ...args: Parameters<Calls[Name]>
  ): Promise<ReturnType<Calls[Name]>> {
    const [started, result] = [performance.now(), await super.call(name, ...args)];
    if ((name === "load" || name === "show") && args[0] !== null) this.#step = 0;
    if (name === "advance" || name === "show") {
      const { step } = name === "show" ? (result as Shown).progress : (result as Progress);
      if (step > this.#step) this.#stepTime = (performance.now() - started) / (step - this.#step);
      this.#step = step;
    }
    return result;
  }

  /** Makes the next step with helpers. If that would save no time, it makes no step and gives `undefined`. */
  async shareStep(): Promise<Progress | undefined> {
    const size = this.#workers ?? (this.#stepTime > SLOW_STEP_MS ? this.#pool.size : 1);
    const [own, ...others] = size > 1 ? await this.call("share", size) : [];
    if (!own || others.length === 0) return undefined;
    while (this.#helpers.size < others.length) this.#helpers.set(new Remote(this.#pool), undefined);
    const helpers = [...this.#helpers.keys()];
    await Promise.all(helpers.map((helper) => this.#loadSpec(helper)));
    const started = performance.now();
    const shared = others.map((job, index) => (helpers[index] as Remote).call("work", job));
    const progress = await this.call("stepWith", await Promise.all([this.call("work", own), ...shared]));
    [this.#step, this.#stepTime] = [progress.step, (performance.now() - started) * size];
    return progress;
  }

  async #loadSpec(helper: Remote): Promise<void> {
    const { spec } = this;
    if (spec === undefined || (this.#helpers.get(helper) === spec && helper.files === this.files)) return;
    helper.files = this.files;
    await helper.call("load", spec);
    this.#helpers.set(helper, spec);
  }

  override interrupt(): void {
    super.interrupt();
    for (const helper of this.#helpers.keys()) helper.interrupt();
  }

  override close(): void {
    super.close();
    for (const helper of this.#helpers.keys()) helper.close();
  }
}
