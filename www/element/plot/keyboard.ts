// Does by keyboard what the pointer does to a figure. A cursor stands in for the pointer.

import type { Layer } from "../../api/types.ts";
import type { Edit } from "../../worker/protocol.ts";
import { make, setText } from "../dom.ts";
import type { DrawnFigure } from "./drawn-figure.ts";
import type { PointerEditor } from "./pointer.ts";

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
/** One press moves the cursor by this share of the plot, or five times as far with Shift. */
const CURSOR_STEP = 0.01;

export class KeyboardEditor {
  readonly cursor = make("div", { class: "cursor", hidden: "" });
  readonly hint = make("p", { class: "keys" });
  /** Says what is under the cursor. */
  readonly announcer = make("p", { class: "announcer", "aria-live": "polite" });
  readonly #view: DrawnFigure;
  readonly #editor: PointerEditor;
  readonly #onEdit: (edit: Edit) => void;
  #at: [number, number] | undefined;
  /** The index of the point that is selected, and moves with the cursor. */
  #selected: number | undefined;

  constructor(view: DrawnFigure, editor: PointerEditor, onEdit: (edit: Edit) => void) {
    [this.#view, this.#editor, this.#onEdit] = [view, editor, onEdit];
    this.hint.id = `keys-${view.figure.id}`;
    view.canvas.setAttribute("aria-describedby", this.hint.id);
    view.canvas.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.#press(event)) event.preventDefault();
    });
    for (const type of ["blur", "pointerdown"]) view.canvas.addEventListener(type, () => this.#leave(), true);
  }

  update(): void {
    const layer = this.#layer();
    const points = layer?.x.length ? " N and P: next and previous point." : "";
    const acts = layer?.editable ? ` Enter: add${points && ". Delete: remove"}.` : layer ? " Enter: choose." : "";
    setText(this.hint, `Arrows: move.${points}${acts}`);
    // A screen reader passes the arrow keys on only to an element whose role is `application`.
    this.#view.canvas.role = layer || this.#view.figure.follows_pointer ? "application" : "img";
  }

  #layer(): Layer | undefined {
    return this.#view.figure.layers.find(({ editable, pickable }) => editable || pickable);
  }

  /** Handles a key, and says whether it was used. */
  #press({ key, shiftKey }: KeyboardEvent): boolean {
    const [area, layer, arrow] = [this.#view.plot?.area(), this.#layer(), ARROWS[key]];
    if (!area) return false;
    const { left, right, top, bottom } = area;
    const [x, y] = this.#at ?? [(left + right) / 2, (top + bottom) / 2];
    if (arrow) {
      const moved = (from: number, direction: number, low: number, high: number): number =>
        Math.min(high - 0.5, Math.max(low + 0.5, from + direction * (high - low) * CURSOR_STEP * (shiftKey ? 5 : 1)));
      this.#move([moved(x, arrow[0], left, right), moved(y, arrow[1], top, bottom)]);
    } else if (/^[np]$/i.test(key) && layer?.x.length) {
      this.#selectNext(layer, /n/i.test(key) ? 1 : -1);
    } else if (key === "Enter" && layer) {
      this.#enter(layer, [x, y]);
    } else if ((key === "Delete" || key === "Backspace") && layer?.editable && this.#selected !== undefined) {
      this.#onEdit({ action: "remove", index: this.#selected });
      this.#leave();
    } else if (key === "Escape" && this.#at) {
      this.#leave();
    } else {
      return false;
    }
    return true;
  }

  #move(at: [number, number]): void {
    if (!this.#layer()?.editable) this.#select(undefined);
    if (this.#selected !== undefined)
      this.#onEdit({ action: "move", index: this.#selected, ...this.#editor.values(at) });
    this.#editor.follow(at);
    this.#showCursor(at);
  }

  /** Selects the next point from left to right, or the previous one. */
  #selectNext({ x, y }: Layer, direction: 1 | -1): void {
    const order = [...x.keys()].sort((a, b) => (x[a] as number) - (x[b] as number));
    const position = this.#selected === undefined ? Math.min(0, direction) : order.indexOf(this.#selected) + direction;
    const index = order.at(position % order.length) as number;
    this.#select(index);
    this.#showCursor(this.#view.plot?.pixel(x[index] as number, y[index] as number));
  }

  #enter({ editable }: Layer, at: [number, number]): void {
    const index = this.#selected ?? this.#view.readoutAt(at)?.handle ?? undefined;
    if (!editable && index !== undefined) this.#onEdit({ action: "pick", index });
    else if (this.#selected !== undefined) this.#select(undefined);
    else if (editable) this.#onEdit({ action: "add", ...this.#editor.values(at) });
    this.#showCursor(at);
  }

  #select(index: number | undefined): void {
    if (index === this.#selected) return;
    this.#selected = index;
    this.cursor.classList.toggle("holding", index !== undefined);
    this.#editor.freeze(index !== undefined);
  }

  #showCursor(at: [number, number]): void {
    this.#at = at;
    this.cursor.hidden = false;
    this.cursor.style.translate = `${at[0]}px ${at[1]}px`;
    this.#view.point(at);
    setText(
      this.announcer,
      this.#view
        .readoutAt(at)
        ?.lines.map((line) => line.join(" "))
        .join("; ") ?? "",
    );
  }

  #leave(): void {
    if (!this.#at) return;
    this.#select(undefined);
    [this.#at, this.cursor.hidden] = [undefined, true];
    this.#view.point(undefined);
  }
}
