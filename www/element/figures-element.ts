// <blackbox-figures>: figures that belong to no single lab, such as a study's. A click on a point sends `pick`.

import type { Figure } from "../api/types.ts";
import { catalogue } from "./core.ts";
import { make } from "./dom.ts";
import { Gallery } from "./plot/gallery.ts";
import { applyTheme, watchTheme } from "./plot/theme.ts";
import { styleRoot } from "./styles.ts";

export class BlackboxFigures extends HTMLElement {
  readonly #gallery = new Gallery((figure, edit) => {
    if (edit.action === "pick") this.dispatchEvent(new CustomEvent("pick", { detail: { figure, index: edit.index } }));
  });
  readonly #root = make("div", { class: "lab" }, make("div", {}, this.#gallery.details));
  #figures: Figure[] = [];
  #listeners = new AbortController();

  constructor() {
    super();
    styleRoot(this, this.#root);
  }

  get figures(): Figure[] {
    return this.#figures;
  }

  set figures(figures: Figure[]) {
    this.#figures = figures;
    void catalogue().then(() => this.#gallery.showDetails(this.isConnected ? this.#figures : []));
  }

  connectedCallback(): void {
    this.#listeners = new AbortController();
    watchTheme(this.#root, () => this.#gallery.restyle(applyTheme(this, this.#root)), this.#listeners.signal);
    this.figures = this.#figures.slice();
  }

  disconnectedCallback(): void {
    this.#listeners.abort();
    this.#gallery.showDetails([]);
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "blackbox-figures": BlackboxFigures;
  }
}
