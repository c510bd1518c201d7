// Passes on what the pointer does to a figure: adding, dragging, removing or picking points, or just pointing.

import type { Figure } from "../../api/types.ts";
import type { Edit } from "../../worker/protocol.ts";
import type { DrawnFigure } from "./drawn-figure.ts";

/** In pixels: how far a press may move and still be a click, and how far outside the plot a point must go to be removed. */
const CLICK_TOLERANCE = 4;
const REMOVAL_DISTANCE = 24;

export class PointerEditor {
  /** The axes stay as they are during a drag, or the point would run away from the pointer. */
  frozenAxes: Pick<Figure, "x" | "y"> | undefined;
  readonly #view: DrawnFigure;
  readonly #onEdit: (edit: Edit) => void;
  readonly #redraw: () => void;
  #press: { at: [number, number]; index: number | null; hasMoved: boolean } | undefined;
  /** When a point was last added. The second click of a double click must not remove it again. */
  #added = -Infinity;

  constructor(view: DrawnFigure, onEdit: (edit: Edit) => void, redraw: () => void) {
    this.#view = view;
    this.#onEdit = onEdit;
    this.#redraw = redraw;
    const { canvas } = view;
    canvas.addEventListener("pointerdown", (event) => this.#down(event));
    canvas.addEventListener("pointermove", (event) => this.#move(event));
    canvas.addEventListener("pointerup", (event) => this.#up(event));
    canvas.addEventListener("pointercancel", () => this.#end());
    canvas.addEventListener("dblclick", (event) => event.timeStamp - this.#added > 600 && this.#remove(event));
    canvas.addEventListener("contextmenu", (event) => this.#remove(event));
    // A finger on a point drags it. Anywhere else it scrolls the page.
    canvas.addEventListener("touchstart", (event) => this.#press?.index != null && event.preventDefault(), {
      passive: false,
    });
  }

  #down(event: PointerEvent): void {
    const at = this.#view.pixel(event);
    const readout = this.#view.readoutAt(at);
    const index = readout?.handle ?? null;
    if (index !== null && this.#view.figure.layers.some((layer) => layer.pickable))
      this.#onEdit({ action: "pick", index });
    this.follow(at);
    if (event.button !== 0 || !readout || !this.#view.figure.layers.some((layer) => layer.editable)) return;
    this.#press = { at, index: readout.handle, hasMoved: false };
    if (readout.handle === null) return;
    this.freeze(true);
    this.#view.canvas.setPointerCapture(event.pointerId);
  }

  #move(event: PointerEvent): void {
    const press = this.#press;
    const at = this.#view.pixel(event);
    this.follow(at);
    if (!press) return;
    press.hasMoved ||= Math.hypot(at[0] - press.at[0], at[1] - press.at[1]) > CLICK_TOLERANCE;
    if (press.hasMoved && press.index !== null)
      this.#onEdit({ action: "move", index: press.index, ...this.values(at) });
  }

  follow(at: [number, number]): void {
    if (this.#view.figure.follows_pointer && this.#view.readoutAt(at))
      this.#onEdit({ action: "point", ...this.values(at) });
  }

  #up(event: PointerEvent): void {
    const press = this.#press;
    const [x, y] = this.#view.pixel(event);
    const area = this.#view.plot?.area();
    if (press?.index === null && !press.hasMoved) {
      this.#added = event.timeStamp;
      this.#onEdit({ action: "add", ...this.values(press.at) });
    } else if (
      press?.index != null &&
      Math.max(area.left - x, x - area.right, area.top - y, y - area.bottom) > REMOVAL_DISTANCE
    ) {
      this.#onEdit({ action: "remove", index: press.index });
    }
    this.#end();
  }

  #end(): void {
    this.#press = undefined;
    this.freeze(false);
  }

  freeze(isFrozen: boolean): void {
    if (this.frozenAxes && !isFrozen) this.#redraw();
    const { x, y } = this.frozenAxes ?? this.#view.figure;
    this.frozenAxes = isFrozen ? { x, y } : undefined;
  }

  #remove(event: MouseEvent): void {
    const index = this.#view.readoutAt(this.#view.pixel(event))?.handle;
    if (index === null || index === undefined || !this.#view.figure.layers.some((layer) => layer.editable)) return;
    event.preventDefault();
    this.#end();
    this.#onEdit({ action: "remove", index });
  }

  /** The values at a pixel, with no more digits than a pixel resolves, which keeps links short. */
  values([left, top]: [number, number]): { x: number; y: number } {
    const [x, y]: [number, number] = this.#view.plot?.values(left, top) ?? [0, 0];
    const rounded = (value: number, { min, max, scale }: Figure["x"]): number => {
      const relativeSize = scale === "log" ? 1 / Math.log10(max / min) : Math.abs(value) / (max - min);
      const digits = Math.ceil(Math.log10(relativeSize * 2000));
      return digits > 0 ? Math.min(max, Math.max(min, Number(value.toPrecision(Math.min(17, digits + 1))))) : 0;
    };
    const axes = this.frozenAxes ?? this.#view.figure;
    return { x: rounded(x, axes.x), y: rounded(y, axes.y) };
  }
}
