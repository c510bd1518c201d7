// What the pointer and the keyboard may know of a figure on the page.

import type { Figure } from "../../api/types.ts";
import type { Plot } from "../../generated/core.js";

/** The values under a pixel. `handle` is the index of the point there, if it can be dragged or picked. */
export interface Readout {
  pixel: [number, number];
  lines: [string, string][];
  handle: number | null;
}

export interface DrawnFigure {
  readonly canvas: HTMLCanvasElement;
  readonly figure: Figure;
  /** The core's drawing, which converts between pixels and values. */
  readonly plot: Plot | undefined;
  /** The position of an event on the canvas. */
  pixel(event: { clientX: number; clientY: number }): [number, number];
  readoutAt(pixel: [number, number]): Readout | null;
  /** Shows the readout at a pixel, or hides it. */
  point(pixel: [number, number] | undefined): void;
}
