// The figures of a lab. It draws them a few at a time, so that the page never stalls.

import type { Figure } from "../../api/types.ts";
import type { Edit } from "../../worker/protocol.ts";
import { arrange, make } from "../dom.ts";
import { PlotView } from "./plot-view.ts";
import { DEFAULT_THEME, isPrinting, type Theme } from "./theme.ts";

/** How long one task may go on drawing. */
const TIME_SLICE_MS = 2;

export class Gallery {
  /** On a narrow screen the controls come between these two. */
  readonly main = make("div", { class: "figures main" });
  readonly details = make("div", { class: "figures details" });
  readonly #onEdit: (figure: string, edit: Edit) => void;
  readonly #views = new Map<string, PlotView>();
  readonly #stale = new Set<PlotView>();
  readonly #observer = new ResizeObserver((entries) => this.#resized(entries));
  #theme = DEFAULT_THEME;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(onEdit: (figure: string, edit: Edit) => void) {
    this.#onEdit = onEdit;
  }

  /** Shows the main figures. The first is drawn at once. */
  showMain(figures: Figure[]): void {
    const [first, ...others] = this.#fill(this.main, figures);
    if (first?.isDrawn === false) first.draw(this.#theme);
    this.#queue(others.filter((view) => !view.isDrawn));
  }

  showDetails(figures: Figure[]): void {
    this.#queue(this.#fill(this.details, figures).filter((view) => !view.isDrawn));
  }

  #fill(holder: HTMLElement, figures: Figure[]): PlotView[] {
    const views = figures.map((figure) => {
      const view = this.#views.get(figure.id) ?? this.#create(figure);
      view.update(figure);
      return view;
    });
    for (const old of this.#views.values())
      if (old.element.parentNode === holder && !views.includes(old)) this.#remove(old);
    arrange(
      holder,
      views.map((view) => view.element),
    );
    return views;
  }

  /** Also redraws at the screen's present density. */
  restyle(theme: Theme): void {
    this.#theme = theme;
    this.#redraw(this.#views.values());
  }

  #create(figure: Figure): PlotView {
    const view: PlotView = new PlotView(
      figure,
      (edit) => this.#onEdit(figure.id, edit),
      () => this.#queue([view]),
    );
    this.#views.set(figure.id, view);
    this.#observer.observe(view.canvas);
    return view;
  }

  #remove(view: PlotView): void {
    this.#observer.unobserve(view.canvas);
    this.#views.delete(view.figure.id);
    this.#stale.delete(view);
    view.release();
  }

  #resized(entries: ResizeObserverEntry[]): void {
    const views = [...this.#views.values()];
    for (const { target, contentRect } of entries)
      views.find((view) => view.canvas === target)?.resize(contentRect.width, contentRect.height);
    const resized = views.filter((view) => entries.some((entry) => entry.target === view.canvas));
    // A first drawing is slow, because its code is compiled then. It gets a task of its own, apart from the page's layout.
    if (isPrinting || resized.some((view) => view.isDrawn)) this.#redraw(resized);
    else this.#queue(resized);
  }

  /** Figures take turns in the order in which they went stale, so a long drag starves none of them. */
  #queue(views: Iterable<PlotView>): void {
    for (const view of views) if (this.#views.get(view.figure.id) === view) this.#stale.add(view);
    if (this.#stale.size === 0) return;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#redraw([]);
    });
  }

  #redraw(views: Iterable<PlotView>): void {
    for (const view of views) this.#stale.add(view);
    // A page is printed as it stands, so then no figure may wait for its turn.
    const deadline = performance.now() + (isPrinting ? Infinity : TIME_SLICE_MS);
    for (const view of this.#stale) {
      this.#stale.delete(view);
      view.draw(this.#theme);
      if (performance.now() > deadline) break;
    }
    this.#queue([]);
  }
}
