// The menu that saves a figure as PNG, SVG or CSV.

import type { Figure } from "../../api/types.ts";
import { figureAs, Plot } from "../../generated/core.js";
import { button, make, save } from "../dom.ts";
import type { Theme } from "./theme.ts";

/** The device pixels in a CSS pixel of a saved picture. */
const PNG_DENSITY = 2;

function savePicture(figure: Figure, shown: HTMLCanvasElement, { dark, font, colours }: Theme): void {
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
export function figureMenu(canvas: HTMLCanvasElement, current: () => [Figure, Theme]): HTMLElement {
  const saveAs = (format: string): void => {
    const [figure, theme] = current();
    if (format === "PNG") savePicture(figure, canvas, theme);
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
