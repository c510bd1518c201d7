// Animates a figure whose lines and points have times. It starts again whenever the title changes.

import type { Figure, Layer } from "../../api/types.ts";

const DURATION_MS = 3000;

const isTimed = (layer: Layer): boolean => ["line", "points"].includes(layer.kind) && layer.values.length > 0;

export class Animator {
  readonly #redraw: () => void;
  #title: string | undefined;
  #started = -Infinity;

  constructor(redraw: () => void) {
    this.#redraw = redraw;
  }

  /** The first figure is shown complete, so that a page never opens on an empty plot. */
  load(figure: Figure): void {
    const isNew = this.#title !== undefined && this.#title !== figure.title && figure.layers.some(isTimed);
    if (isNew && !matchMedia("(prefers-reduced-motion: reduce)").matches) this.#started = performance.now();
    this.#title = figure.title;
  }

  /** The figure at the present moment of the animation. */
  frame(figure: Figure): Figure {
    const share = (performance.now() - this.#started) / DURATION_MS;
    if (share >= 1) return figure;
    requestAnimationFrame(this.#redraw);
    const now = share * Math.max(...figure.layers.filter(isTimed).map((layer) => Math.max(...layer.values)));
    const cut = (layer: Layer): Layer => {
      const soFar = (values: number[]): number[] => values.filter((_, index) => (layer.values[index] ?? 0) <= now);
      return isTimed(layer) ? { ...layer, x: soFar(layer.x), y: soFar(layer.y) } : layer;
    };
    return { ...figure, layers: figure.layers.map(cut) };
  }
}
