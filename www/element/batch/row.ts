// One run of the next batch: a box for each input and output, and a mark for a run that failed.

import type { Result } from "../../api/types.ts";
import type { Batch } from "../../worker/protocol.ts";
import { type DecimalMark, readNumber } from "../controls/typed-numbers.ts";
import { make, setText } from "../dom.ts";

export type Cell = HTMLInputElement | HTMLSelectElement;

/** What is wrong with one cell. */
export interface Fault {
  cell: Cell;
  message: string;
}

/** What may stand in place of a result, as in a column that was pasted. */
const FAILED = /^(fail(ed|ure)?|error|nan)$/i;

export class BatchRow {
  readonly element: HTMLElement;
  /** The inputs, then the outputs. */
  readonly cells: Cell[];
  readonly outputs: HTMLInputElement[];
  readonly planned: Batch["rows"][number];
  /** Whether its result is on its way to the lab. */
  isSent = false;
  readonly #names: string[];
  readonly #number = make("th", { scope: "row" });
  readonly #failed = make("input", { type: "checkbox" });

  constructor({ inputs, outputs }: Batch, planned: Batch["rows"][number]) {
    this.planned = planned;
    this.#names = [...inputs.map(({ name }) => name), ...outputs];
    const box = (): HTMLInputElement =>
      make("input", { type: "text", size: "1", spellcheck: "false", autocomplete: "off", enterkeyhint: "next" });
    const given = inputs.map(({ categories }, axis) => {
      const options = categories.map((name) => new Option(name, name));
      const cell = options.length > 0 ? make("select", {}, ...options) : box();
      cell.value = planned.texts[axis] ?? "";
      if (options.length === 0) cell.style.minWidth = `${cell.value.length + 2}ch`;
      return cell;
    });
    this.outputs = outputs.map(box);
    this.cells = [...given, ...this.outputs];
    this.element = make(
      "tr",
      {},
      this.#number,
      ...given.map((cell) => make("td", { class: "input" }, cell)),
      ...this.outputs.map((cell) => make("td", { class: "output" }, cell)),
      make("td", { class: "failed" }, make("label", {}, this.#failed)),
    );
  }

  get hasResult(): boolean {
    return this.#failed.checked || this.outputs.some(({ value }) => value.trim() !== "");
  }

  /** The texts that the user has put in. */
  get typed(): string[] {
    return this.cells.map(({ value }) => value).filter((text, index) => text !== (this.planned.texts[index] ?? ""));
  }

  setNumber(number: number): void {
    if (this.#number.textContent === String(number)) return;
    setText(this.#number, String(number));
    for (const [index, cell] of this.cells.entries()) cell.ariaLabel = `Run ${number}, ${this.#names[index]}`;
    this.#failed.ariaLabel = `Run ${number} failed`;
  }

  read(mark: DecimalMark | undefined): Result | Fault {
    const hasFailed = this.#failed.checked || this.outputs.some(({ value }) => FAILED.test(value.trim()));
    const inputs = this.planned.x.length;
    const values: number[] = [];
    for (const [index, cell] of this.cells.slice(0, hasFailed ? inputs : undefined).entries()) {
      const value = this.#valueOf(cell, index, mark);
      if (typeof value === "string") return { cell, message: `${cell.ariaLabel}: ${value}.` };
      values.push(value);
    }
    return { x: values.slice(0, inputs), y: hasFailed ? [null] : values.slice(inputs) };
  }

  /** The cell's number, or else a complaint. */
  #valueOf(cell: Cell, index: number, mark: DecimalMark | undefined): number | string {
    if (cell.value === this.planned.texts[index]) return this.planned.x[index] as number;
    if (cell.value.trim() === "") return "it needs a value";
    return cell instanceof HTMLSelectElement ? cell.selectedIndex : readNumber(cell.value, mark);
  }
}
