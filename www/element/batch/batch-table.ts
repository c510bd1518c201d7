// The next batch, as a table to type results into.

import { messageOf } from "../../api/error.ts";
import { counted } from "../../api/format.ts";
import type { Result } from "../../api/types.ts";
import type { Batch } from "../../worker/protocol.ts";
import { decimalMarkOf } from "../controls/typed-numbers.ts";
import { arrange, assign, button, make, setText } from "../dom.ts";
import { BatchRow, type Cell } from "./row.ts";

const HELP =
  "Type each result, or paste a column of them. Change an input if the run was made at another value. Rows that you leave empty stay in the batch.";

export class BatchTable {
  readonly element: HTMLElement;
  readonly #record: (results: Result[]) => Promise<void>;
  readonly #title = make("h3");
  readonly #headings = make("tr");
  readonly #body = make("tbody");
  readonly #submit = button("Record the results", () => void this.#send(), { class: "primary" });
  readonly #complaint = make("p", { class: "complaint", "aria-live": "assertive" });
  readonly #leftOver = make("p", { class: "help" });
  /** The rows of each set of columns. A row that was typed in stays until it is recorded, whatever the lab asks for. */
  readonly #rowsByColumns = new Map<string, BatchRow[]>();
  #columns = "";
  #batch: Batch | null = null;
  #isSending = false;

  /** `record` resolves once the lab shows the results, and rejects if it has not taken them. */
  constructor(record: (results: Result[]) => Promise<void>) {
    this.#record = record;
    const table = make("table", { "aria-label": "Next batch" }, make("thead", {}, this.#headings), this.#body);
    this.element = make(
      "section",
      { class: "batch", hidden: "" },
      this.#title,
      make("div", { class: "scroller" }, table),
      this.#leftOver,
      make("p", { class: "help" }, HELP),
      make("div", { class: "finish" }, this.#submit, this.#complaint),
    );
    this.#body.addEventListener("keydown", (event) => this.#move(event));
    this.#body.addEventListener("paste", (event) => this.#paste(event));
    this.#body.addEventListener("input", () => this.#complain(""));
  }

  get #rows(): BatchRow[] {
    return this.#rowsByColumns.get(this.#columns) ?? [];
  }

  update(batch: Batch | null): void {
    this.#batch = batch;
    assign(this.element, { hidden: !batch });
    if (!batch) return;
    const columns = JSON.stringify([batch.inputs, batch.outputs]);
    if (columns !== this.#columns) {
      const names = ["Run", ...batch.inputs.map(({ name }) => name), ...batch.outputs, "Failed"];
      this.#headings.replaceChildren(...names.map((name) => make("th", { scope: "col" }, name)));
    }
    this.#columns = columns;

    const unmatched = this.#rows.filter((row) => !row.isSent);
    const wanted = batch.rows.map((planned) => {
      const index = unmatched.findIndex((row) => String(row.planned.x) === String(planned.x));
      return index < 0 ? new BatchRow(batch, planned) : (unmatched.splice(index, 1)[0] as BatchRow);
    });
    const leftOver = unmatched.filter((row) => row.hasResult || row.typed.length > 0);
    const rows = [...wanted, ...leftOver];
    this.#rowsByColumns.set(columns, rows);
    for (const [index, row] of rows.entries()) row.setNumber(index + 1);
    arrange(
      this.#body,
      rows.map(({ element }) => element),
    );
    const cut = wanted.length < batch.wanted ? `, of which the first ${wanted.length} are shown` : "";
    setText(this.#title, `Next batch: ${counted(batch.wanted, "run")}${cut}`);
    const which = leftOver.length === 1 ? `Run ${rows.length} is` : `Runs ${wanted.length + 1} to ${rows.length} are`;
    setText(this.#leftOver, `${which} from an earlier plan. What you typed there can still be recorded.`);
    assign(this.#leftOver, { hidden: leftOver.length === 0 });
  }

  /** Puts the cursor in the first result. False if there is no table. */
  focus(): boolean {
    if (this.#batch) this.#rows[0]?.outputs[0]?.focus();
    return this.#batch !== null;
  }

  #complain(message: string, at?: Cell): void {
    setText(this.#complaint, message);
    for (const cell of this.#rows.flatMap(({ cells }) => cells)) cell.ariaInvalid = cell === at ? "true" : null;
    at?.focus();
  }

  async #send(): Promise<void> {
    if (this.#isSending) return;
    const filled = this.#rows.filter((row) => row.hasResult);
    if (filled.length === 0)
      return this.#complain("Type a result first, or mark a run as failed.", this.#rows[0]?.outputs[0]);
    const mark = decimalMarkOf(filled.flatMap((row) => row.typed));
    const results: Result[] = [];
    for (const row of filled) {
      const read = row.read(mark);
      if ("cell" in read) return this.#complain(read.message, read.cell);
      results.push(read);
    }
    const columns = this.#columns;
    this.#complain("");
    this.#setSending(filled, true);
    try {
      await this.#record(results);
      if (this.#submit.matches(":focus")) this.focus();
    } catch (error) {
      const others = this.#rowsByColumns.get(columns)?.filter((row) => !filled.includes(row)) ?? [];
      this.#rowsByColumns.set(columns, [...filled, ...others]);
      this.#setSending(filled, false);
      this.update(this.#batch);
      // The core counts the entries that it was sent, and the user sees the runs of the table.
      const runOf = (_: string, entry: string): string =>
        `Run ${this.#rows.indexOf(filled[Number(entry)] as BatchRow) + 1}:`;
      this.#complain(messageOf(error).replace(/^told\[(\d+)\]\S*:/, runOf));
    }
    this.#setSending([], false);
  }

  #setSending(rows: BatchRow[], isSending: boolean): void {
    this.#isSending = isSending;
    this.#submit.ariaDisabled = String(isSending);
    for (const row of rows) row.isSent = row.element.inert = isSending;
  }

  #placeOf(target: EventTarget | null): { row: number; column: number } | undefined {
    const row = this.#rows.findIndex(({ cells }) => cells.includes(target as Cell));
    return row < 0 ? undefined : { row, column: this.#rows[row]?.cells.indexOf(target as Cell) ?? 0 };
  }

  /** Enter and the arrows go down and up a column, as in a spreadsheet. Below the last row is the button. */
  #move(event: KeyboardEvent): void {
    const place = this.#placeOf(event.target);
    if (!place || !(event.target instanceof HTMLInputElement) || event.isComposing) return;
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const next = this.#rows[place.row + step]?.cells[place.column];
    if (next instanceof HTMLInputElement) {
      next.focus();
      next.select();
    } else if (event.key === "Enter" && step > 0) this.#submit.focus();
  }

  /** Cells from a spreadsheet fill the table down and to the right. */
  #paste(event: ClipboardEvent): void {
    const place = this.#placeOf(event.target);
    const text = event.clipboardData?.getData("text/plain").replace(/[\r\n]+$/, "") ?? "";
    if (!place || !/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r\n?|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    if (lines[0]?.[0] === this.#headings.children[place.column + 1]?.textContent) lines.shift();
    const rows = this.#rows.slice(place.row);
    const room = (rows[0]?.cells.length ?? 0) - place.column;
    if (lines.length > rows.length || lines.some((line) => line.length > room)) {
      const size = `${counted(rows.length, "row")} of ${counted(room, "cell")}`;
      this.#complain(`Nothing was pasted, because from here there is room for only ${size}.`);
      return;
    }
    for (const [down, line] of lines.entries())
      for (const [across, value] of line.entries()) (rows[down]?.cells[place.column + across] as Cell).value = value;
    this.#complain("");
  }
}
