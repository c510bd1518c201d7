// A figure's table view. It lies over the plot, so that opening it moves nothing.

import type { Figure, Layer } from "../../api/types.ts";
import { button, icon, make } from "../dom.ts";
import { describedLayers, nameOf, rowsOf, summaryOf } from "./describe.ts";

/** A longer layer shows this many rows, evenly spaced. */
const MAX_ROWS = 60;
const TABLE_ICON = "M1 2h14v12H1zM2 5v3.5h5.5V5zM8.5 5v3.5H14V5zM2 9.5V13h5.5V9.5zM8.5 9.5V13H14V9.5z";

function table(figure: Figure, layer: Layer): HTMLElement {
  const { headings, count, row } = rowsOf(figure, layer);
  const length = Math.min(count, MAX_ROWS);
  const rows = Array.from({ length }, (_, index) => row(Math.round((index * (count - 1)) / Math.max(1, length - 1))));
  const part = count > length ? ` (${length} of ${count} rows; the CSV has all)` : "";
  return make(
    "table",
    {},
    make("caption", {}, nameOf(layer) + part),
    make("tr", {}, ...headings.map((heading) => make("th", { scope: "col" }, heading))),
    ...rows.map((cells) => make("tr", {}, ...cells.map((cell) => make("td", {}, cell)))),
  );
}

export class TableView {
  readonly element = make("div", { class: "numbers", role: "group", tabindex: "0", hidden: "" });
  readonly toggle: HTMLButtonElement;
  #figure: Figure | undefined;

  constructor(canvas: HTMLCanvasElement) {
    const name = "Show as a table";
    const flip = (): void => {
      this.element.hidden = !this.element.hidden;
      canvas.inert = !this.element.hidden;
      this.toggle.ariaPressed = String(canvas.inert);
      this.#fill();
    };
    this.toggle = button("", flip, { class: "as-table", "aria-label": name, title: name, "aria-pressed": "false" });
    this.toggle.append(icon(TABLE_ICON));
  }

  update(figure: Figure): void {
    this.#figure = figure;
    if (!this.element.hidden) this.#fill();
  }

  #fill(): void {
    const figure = this.element.hidden ? undefined : this.#figure;
    this.element.ariaLabel = `${figure?.title}, as a table`;
    this.element.replaceChildren(
      ...(figure
        ? [...describedLayers(figure).map((layer) => table(figure, layer)), make("p", {}, summaryOf(figure))]
        : []),
    );
  }
}
