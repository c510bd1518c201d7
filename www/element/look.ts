// The styles of our elements, and the theme and font in which their figures are drawn.

import baseStyles from "./element.css";
import layoutStyles from "./layout.css";
import ownStyles from "./own.css";
import type { Look } from "./plot.ts";

const DARK = "(prefers-color-scheme: dark)";

const sheet = new CSSStyleSheet();
sheet.replaceSync(baseStyles + layoutStyles + ownStyles);

/** Puts `root` in a shadow of `host`, with our styles. */
export function styleRoot(host: HTMLElement, root: HTMLElement): void {
  const shadow = host.attachShadow({ mode: "open" });
  shadow.adoptedStyleSheets = [sheet];
  shadow.append(root);
}

/** By the host's `theme`, or else the reader's system. */
export function applyLook(host: HTMLElement, root: HTMLElement): Look {
  const theme = host.getAttribute("theme");
  const dark = theme === "dark" || (theme !== "light" && matchMedia(DARK).matches);
  root.classList.toggle("dark", dark);
  return { dark, font: getComputedStyle(root).fontFamily || "sans-serif" };
}

/** Calls `restyle` now, and whenever the theme changes, or zooming changes the pixels that a canvas needs. */
export function watchLook(restyle: () => void, signal: AbortSignal): void {
  const watchDensity = (): void => {
    restyle();
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", watchDensity, {
      signal,
      once: true,
    });
  };
  matchMedia(DARK).addEventListener("change", restyle, { signal });
  watchDensity();
}
