// The styles of our elements, and the theme and font in which their figures are drawn.

import accessStyles from "./access.css";
import { make } from "./dom.ts";
import baseStyles from "./element.css";
import layoutStyles from "./layout.css";
import ownStyles from "./own.css";
import type { Look } from "./plot.ts";

const DARK = "(prefers-color-scheme: dark)";

const STYLES = baseStyles + layoutStyles + ownStyles + accessStyles;
const COLOURS = ["paper", "ink", "muted", "accent"];

let sheet: CSSStyleSheet | undefined;

/** Puts `root` in a shadow of `host`, with our styles. */
export function styleRoot(host: HTMLElement, root: HTMLElement): void {
  const shadow = host.attachShadow({ mode: "open" });
  shadow.append(root);
  if (!shadow.adoptedStyleSheets) {
    // Such a browser is too old for the lab, but it must be able to show the message that says so.
    shadow.append(make("style", {}, STYLES));
    return;
  }
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
  }
  shadow.adoptedStyleSheets = [sheet];
}

/** Any CSS colour as 0xRRGGBB, or -1 if it is none or transparent. */
function colourOf(text: string): number {
  const context = text && make("canvas", { width: "1", height: "1" }).getContext("2d", { willReadFrequently: true });
  if (!context) return -1;
  context.fillStyle = "transparent";
  context.fillStyle = text;
  context.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0, alpha] = context.getImageData(0, 0, 1, 1).data;
  return alpha ? (red << 16) | (green << 8) | blue : -1;
}

/** By the host's `theme`, or else the reader's system. */
export function applyLook(host: HTMLElement, root: HTMLElement): Look {
  const theme = host.getAttribute("theme");
  const dark = theme === "dark" || (theme !== "light" && matchMedia(DARK).matches);
  root.classList.toggle("dark", dark);
  const style = getComputedStyle(root);
  const colours = Int32Array.from(COLOURS, (name) => colourOf(style.getPropertyValue(`--blackbox-${name}`).trim()));
  return { dark, font: style.fontFamily || "sans-serif", colours };
}

/** Calls `restyle` now, and whenever the theme changes, or zooming changes the pixels that a canvas needs. */
export function watchLook(root: HTMLElement, restyle: () => void, signal: AbortSignal): void {
  const watchDensity = (): void => {
    restyle();
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", watchDensity, {
      signal,
      once: true,
    });
  };
  matchMedia(DARK).addEventListener("change", restyle, { signal });
  // No event says that a CSS variable has changed, but the end of the brief transition that it starts does.
  root.addEventListener("transitionend", ({ target }) => target === root && restyle(), { signal });
  watchDensity();
}
