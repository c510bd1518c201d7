// One figure on the page: its canvas, its title and caption, and the readout under the pointer.

import type { Figure } from "../../api/types.ts";
import { Plot } from "../../generated/core.js";
import type { Edit } from "../../worker/protocol.ts";
import { assign, make, setText } from "../dom.ts";
import { Animator } from "./animation.ts";
import { summaryOf } from "./describe.ts";
import type { DrawnFigure, Readout } from "./drawn-figure.ts";
import { KeyboardEditor } from "./keyboard.ts";
import { PointerEditor } from "./pointer.ts";
import { figureMenu } from "./save-menu.ts";
import { TableView } from "./table-view.ts";
import { DEFAULT_THEME, type Theme } from "./theme.ts";

function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return Object.is(a, b);
  if (a instanceof Float64Array && b instanceof Float64Array)
    return a.length === b.length && a.every((value, index) => Object.is(value, b[index]));
  const [ours, theirs] = [Object.values(a), Object.values(b)];
  return ours.length === theirs.length && ours.every((value, index) => isSame(value, theirs[index]));
}

export class PlotView implements DrawnFigure {
  readonly element: HTMLElement;
  readonly canvas = make("canvas", { tabindex: "0" });
  figure: Figure;
  plot: Plot | undefined;
  /** Whether the canvas shows the present figure, so that a slider which leaves it alone need not redraw it. */
  isDrawn = false;
  readonly #title = make("h3");
  readonly #caption = make("figcaption");
  readonly #readout = make("dl", { class: "readout", hidden: "" });
  readonly #editor: PointerEditor;
  readonly #keyboard: KeyboardEditor;
  readonly #table = new TableView(this.canvas);
  readonly #animator: Animator;
  #theme = DEFAULT_THEME;
  #density = 0;
  #size = { width: 0, height: 0 };
  #pointer: [number, number] | undefined;

  constructor(figure: Figure, onEdit: (edit: Edit) => void, redraw: () => void) {
    this.figure = figure;
    this.#animator = new Animator(redraw);
    this.#editor = new PointerEditor(this, onEdit, redraw);
    this.#keyboard = new KeyboardEditor(this, this.#editor, onEdit);
    const { cursor, hint, announcer } = this.#keyboard;
    this.element = make(
      "figure",
      { "data-id": figure.id },
      this.#title,
      this.#table.toggle,
      figureMenu(this.canvas, () => [this.figure, this.#theme]),
      make("div", { class: "plot" }, this.canvas, cursor, hint, announcer, this.#readout, this.#table.element),
      this.#caption,
    );
    for (const type of ["pointermove", "pointerdown"] as const)
      this.canvas.addEventListener(type, (event) => this.point(this.pixel(event)));
    this.canvas.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.point(undefined));
    this.canvas.addEventListener("pointercancel", () => this.point(undefined));
  }

  update(figure: Figure): void {
    if (this.isDrawn && isSame(figure, this.figure)) return;
    this.isDrawn = false;
    this.figure = figure;
    this.#animator.load(figure);
    assign(this.element, { className: figure.below ? `${figure.size} below` : figure.size });
    setText(this.#title, figure.title);
    setText(this.#caption, figure.caption);
    assign(this.canvas, { ariaLabel: summaryOf(figure) });
    this.#keyboard.update();
    this.#table.update(figure);
  }

  resize(width: number, height: number): void {
    this.#size = { width, height };
  }

  draw(theme: Theme): void {
    const { dark, font, colours } = theme;
    const density = window.devicePixelRatio;
    const [width, height] = [Math.round(this.#size.width * density), Math.round(this.#size.height * density)];
    const isResized = this.canvas.width !== width || this.canvas.height !== height;
    if (isResized || theme !== this.#theme || density !== this.#density) this.release();
    [this.#theme, this.#density] = [theme, density];
    if (width === 0 || height === 0) return;
    if (isResized) Object.assign(this.canvas, { width, height });
    // The new plot takes the old one over, with the layers that it keeps.
    const [figure, previous] = [{ ...this.#animator.frame(this.figure), ...this.#editor.frozenAxes }, this.plot];
    this.plot = undefined;
    this.plot = new Plot(figure, this.canvas, density, dark, font, colours, previous);
    this.isDrawn = true;
    if (this.#pointer) this.point(this.#pointer);
  }

  release(): void {
    this.plot?.free();
    this.plot = undefined;
  }

  pixel(event: { clientX: number; clientY: number }): [number, number] {
    const { left, top } = this.canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  readoutAt([x, y]: [number, number]): Readout | null {
    return this.plot?.readout(x, y) ?? null;
  }

  point(pointer: [number, number] | undefined): void {
    this.#pointer = pointer;
    const readout = pointer ? this.readoutAt(pointer) : null;
    assign(this.#readout, { hidden: readout === null });
    this.canvas.style.cursor = readout === null ? "" : readout.handle === null ? "crosshair" : "pointer";
    if (readout === null) return;
    this.#readout.replaceChildren(
      ...readout.lines.flatMap(([name, value]) => [make("dt", {}, name), make("dd", {}, value)]),
    );
    // It sits on the side of the pointer with more room, and never leaves the figure.
    const [[x, y], { width, height }] = [readout.pixel, this.#size];
    const [wide, high] = [this.#readout.offsetWidth, this.#readout.offsetHeight];
    const left = Math.max(0, Math.min(width - wide, x > width / 2 ? x - wide - 14 : x + 14));
    this.#readout.style.translate = `${left}px ${y > height / 2 ? y - high - 12 : y + 12}px`;
  }
}
