// The colours and font in which figures are drawn, read from the page.

import { make } from "../dom.ts";

export interface Theme {
  dark: boolean;
  font: string;
  /** The paper, ink, muted ink and accent as 0xRRGGBB, or -1 for the theme's own. */
  colours: Int32Array;
}

export const DEFAULT_THEME: Theme = { dark: false, font: "sans-serif", colours: new Int32Array() };

const DARK = "(prefers-color-scheme: dark)";

const COLOURS = ["paper", "ink", "muted", "accent"];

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
export function applyTheme(host: HTMLElement, root: HTMLElement): Theme {
  const theme = host.getAttribute("theme");
  const dark = theme === "dark" || (theme !== "light" && matchMedia(DARK).matches);
  root.classList.toggle("dark", dark);
  const style = getComputedStyle(root);
  const colours = Int32Array.from(COLOURS, (name) => colourOf(style.getPropertyValue(`--blackbox-${name}`).trim()));
  return { dark, font: style.fontFamily || "sans-serif", colours };
}

/** Calls `restyle` now, and whenever the theme changes, or zooming changes the pixels that a canvas needs. */
export function watchTheme(root: HTMLElement, restyle: () => void, signal: AbortSignal): void {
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
