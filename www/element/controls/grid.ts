// The control for a small table of numbers, such as a game's payoffs.

import type { Setting } from "../../worker/protocol.ts";
import { make } from "../dom.ts";
import type { Control, Setter } from "./control.ts";

/** By row, then column, then the setting's items. */
type Cells = unknown[][][];

export function grid(setting: Setting, set: Setter): Control {
  const body = make("tbody");
  let boxes: HTMLInputElement[][][] = [];
  const typed = (box: HTMLInputElement): unknown => (Number.isFinite(box.valueAsNumber) ? box.valueAsNumber : null);
  body.addEventListener("change", () => set(() => boxes.map((row) => row.map((cell) => cell.map(typed)))));

  const build = (cells: Cells): void => {
    const box = (row: number, column: number, item: string): HTMLInputElement =>
      make("input", { type: "number", step: "any", "aria-label": `Row ${row + 1}, column ${column + 1}, ${item}` });
    boxes = cells.map((line, row) => line.map((_, column) => setting.items.map((item) => box(row, column, item))));
    body.replaceChildren(...boxes.map((row) => make("tr", {}, ...row.map((cell) => make("td", {}, ...cell)))));
  };
  const key = setting.items.length > 1 ? setting.items.join(" over ") : "";
  return {
    element: make(
      "div",
      { class: "control" },
      make("div", { class: "row" }, make("span", {}, setting.label, " ", make("span", { class: "state" }, key))),
      make("table", { class: "cells", "aria-label": setting.label }, body),
    ),
    update({ value }) {
      const cells = value as Cells;
      const isNew = cells.length !== boxes.length || cells[0]?.length !== boxes[0]?.length;
      if (isNew) build(cells);
      const numbers = cells.flat(2);
      for (const [index, box] of boxes.flat(2).entries())
        if (isNew || !box.matches(":focus")) box.value = String(numbers[index]);
    },
  };
}
