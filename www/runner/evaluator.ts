// Makes runs with the caller's `evaluate`.

import { badSpec } from "../api/error.ts";
import type { Options, Result, Run } from "../api/types.ts";

export class Evaluator {
  /** What the simulator threw, for as long as no run has succeeded. */
  onlyError: unknown;
  #hasSucceeded = false;
  readonly #evaluate: NonNullable<Options["evaluate"]>;
  readonly #outputs: number;

  constructor(evaluate: NonNullable<Options["evaluate"]>, outputs: number | null) {
    if (typeof evaluate !== "function") throw badSpec("evaluate", "expected a function");
    if (outputs === null)
      throw badSpec("problem", 'this problem runs itself. To use evaluate, give {"kind": "external"}');
    this.#evaluate = evaluate;
    this.#outputs = outputs;
  }

  async run({ x, seed, index, inputs }: Run & { x: number[] }): Promise<Result> {
    let values: unknown[];
    try {
      const value: unknown = await this.#evaluate([...x], { seed, index, inputs });
      values = Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as unknown[]) : [value];
    } catch (error) {
      if (!this.#hasSucceeded) this.onlyError ??= error;
      return { x, y: [null] };
    }
    const notNumber = values.findIndex((value) => typeof value !== "number" && value !== null);
    if (notNumber >= 0)
      throw badSpec("evaluate", `run ${index} gave ${typeof values[notNumber]} where a number belongs`);
    if (!values.every(Number.isFinite)) return { x, y: [null] };
    if (values.length !== this.#outputs) {
      throw badSpec("evaluate", `run ${index} gave ${values.length} values, but problem.outputs has ${this.#outputs}`);
    }
    this.#hasSucceeded = true;
    this.onlyError = undefined;
    return { x, y: values as number[] };
  }
}
