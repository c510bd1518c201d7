// The ways out of a lab: a button for each file that it can write, and a menu on each figure.

import type { LabError } from "../api/error.ts";
import type { Figure } from "../api/types.ts";
import { figureAs, Plot } from "../generated/core.js";
import type { View } from "../worker/protocol.ts";
import { button, make, save } from "./dom.ts";
import type { Look } from "./plot.ts";

/** The device pixels in a CSS pixel of a saved picture. */
const PNG_DENSITY = 2;
export const EXPERIMENT = "experiment.json";

export class Downloads {
  readonly element = make("div", { class: "downloads", role: "group", "aria-label": "Files" });
  readonly #write: (format: string) => Promise<string | undefined>;
  readonly #onError: (error: LabError) => void;
  readonly #input = make("input", { type: "file", hidden: "", multiple: "" });
  #shown = "";

  constructor(
    write: (format: string) => Promise<string | undefined>,
    take: (files: File[]) => void,
    onError: (error: LabError) => void,
  ) {
    this.#write = write;
    this.#onError = onError;
    this.#input.addEventListener("change", () => {
      take([...(this.#input.files ?? [])]);
      this.#input.value = "";
    });
  }

  update(lab: string, downloads: View["downloads"]): void {
    const wanted = JSON.stringify([lab, downloads]);
    if (wanted === this.#shown) return;
    this.#shown = wanted;
    const fetchAndSave = (format: string) => (): void =>
      void this.#write(format).then((text) => text === undefined || save(`${lab}.${format}`, text), this.#onError);
    const title = "A table, a batch's results, a game, a road network or a saved experiment";
    this.element.replaceChildren(
      ...downloads.map(({ format, label }) => button(`↓ ${label}`, fetchAndSave(format))),
      button("↓ Save experiment", fetchAndSave(EXPERIMENT)),
      button("↑ Open a file…", () => this.#input.click(), { title }),
      this.#input,
    );
  }
}

function savePicture(figure: Figure, shown: HTMLCanvasElement, { dark, font, colours }: Look): void {
  const canvas = make("canvas");
  [canvas.width, canvas.height] = [PNG_DENSITY * shown.clientWidth, PNG_DENSITY * shown.clientHeight];
  new Plot(figure, canvas, PNG_DENSITY, dark, font, colours).free();
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.resetTransform();
  context.globalCompositeOperation = "destination-over";
  context.fillStyle = getComputedStyle(shown).getPropertyValue("--paper");
  context.fillRect(0, 0, canvas.width, canvas.height);
  canvas.toBlob((blob) => blob && save(`${figure.id}.png`, blob));
}

/** `current` gives the figure as it is on show. */
export function figureMenu(canvas: HTMLCanvasElement, current: () => [Figure, Look]): HTMLElement {
  const saveAs = (format: string): void => {
    const [figure, look] = current();
    if (format === "PNG") savePicture(figure, canvas, look);
    else save(`${figure.id}.${format.toLowerCase()}`, figureAs(figure, format === "SVG"));
    menu.open = false;
  };
  const choices = make("div", {}, ...["PNG", "SVG", "CSV"].map((format) => button(format, () => saveAs(format))));
  const menu = make(
    "details",
    { class: "save" },
    make("summary", { "aria-label": "Save this figure", title: "Save this figure" }, "↓"),
    choices,
  );
  return menu;
}
