// The figures of a lab. It draws them a few at a time, so that the page never stalls.

import type { Figure } from "../api/types.ts";
import type { Edit } from "../worker/protocol.ts";
import { arrange, make } from "./dom.ts";
import { type Look, PlotView } from "./plot.ts";

/** How long one task may go on drawing, in milliseconds. */
const SLICE = 5;

export class Gallery {
  /** On a narrow screen the controls come between these two. */
  readonly lead = make("div", { class: "figures lead" });
  readonly rest = make("div", { class: "figures rest" });
  readonly #onEdit: (figure: string, edit: Edit) => void;
  #views = new Map<string, PlotView>();
  readonly #stale = new Set<PlotView>();
  readonly #observer = new ResizeObserver((entries) => this.#resized(entries));
  #look: Look = { dark: false, font: "sans-serif" };
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(onEdit: (figure: string, edit: Edit) => void) {
    this.#onEdit = onEdit;
  }

  update(figures: Figure[]): void {
    const views = figures.map((figure) => this.#views.get(figure.id) ?? this.#create(figure));
    for (const old of this.#views.values()) if (!views.includes(old)) this.#remove(old);
    this.#views = new Map(views.map((view) => [view.figure.id, view]));
    for (const [index, view] of views.entries()) view.update(figures[index] as Figure);
    const leading = figures.findLastIndex((figure) => figure.size !== "half") + 1 || 2;
    arrange(
      this.lead,
      views.slice(0, leading).map((view) => view.element),
    );
    arrange(
      this.rest,
      views.slice(leading).map((view) => view.element),
    );
    // The first figure never waits. The others take turns, so a long drag starves none of them.
    views[0]?.draw(this.#look);
    this.#redraw(views.slice(1));
  }

  /** Also redraws at the screen's present density. */
  restyle(look: Look): void {
    this.#look = look;
    this.#redraw(this.#views.values());
  }

  #create(figure: Figure): PlotView {
    const view: PlotView = new PlotView(
      figure,
      (edit) => this.#onEdit(figure.id, edit),
      () => queueMicrotask(() => this.#redraw([view])),
    );
    this.#observer.observe(view.canvas);
    return view;
  }

  #remove(view: PlotView): void {
    this.#observer.unobserve(view.canvas);
    this.#stale.delete(view);
    view.release();
  }

  #resized(entries: ResizeObserverEntry[]): void {
    const views = [...this.#views.values()];
    for (const { target, contentRect } of entries)
      views.find((view) => view.canvas === target)?.resize(contentRect.width, contentRect.height);
    this.#redraw(views.filter((view) => entries.some((entry) => entry.target === view.canvas)));
  }

  #redraw(views: Iterable<PlotView>): void {
    for (const view of views) this.#stale.add(view);
    const deadline = performance.now() + SLICE;
    for (const view of this.#stale) {
      this.#stale.delete(view);
      view.draw(this.#look);
      if (performance.now() > deadline) break;
    }
    clearTimeout(this.#timer);
    if (this.#stale.size > 0) this.#timer = setTimeout(() => this.#redraw([]));
  }
}
