// The colours and font in which figures are drawn, read from the page.

import { hostColours, lineage, painted } from "./host-colours.ts";

export interface Theme {
  dark: boolean;
  font: string;
  /** The paper, ink, muted ink and accent as 0xRRGGBB, or -1 for the theme's own. */
  colours: Int32Array;
}

export const DEFAULT_THEME: Theme = { dark: false, font: "sans-serif", colours: new Int32Array() };

const DARK = "(prefers-color-scheme: dark)";

const COLOURS = ["paper", "ink", "muted", "accent"];

/** Paper is white, whatever the screen is. */
export let isPrinting = false;

/** By the host's `theme`, or else the reader's system. */
export function applyTheme(host: HTMLElement, root: HTMLElement): Theme {
  const theme = isPrinting ? "light" : host.getAttribute("theme");
  const page = theme === "host" && host.isConnected ? hostColours(host) : undefined;
  const dark = page?.dark ?? (theme === "dark" || (theme !== "light" && matchMedia(DARK).matches));
  root.classList.toggle("dark", dark);
  const muted = page && `color-mix(in srgb, ${page.ink} 75%, ${page.paper})`;
  for (const [name, colour] of Object.entries({ paper: page?.paper, ink: page?.ink, muted }))
    root.style.setProperty(`--host-${name}`, colour ?? null);
  const style = getComputedStyle(root);
  const variable = (name: string): string => style.getPropertyValue(name).trim();
  const colours = Int32Array.from(COLOURS, (name) =>
    painted(variable(`--blackbox-${name}`) || variable(`--host-${name}`)),
  );
  return { dark, font: style.fontFamily || "sans-serif", colours };
}

/** A page's own switch sets an attribute above the element, or changes the colour that the element inherits. */
function watchHost(host: Element, restyle: () => void, signal: AbortSignal): void {
  let seen = "";
  const check = (): void => {
    const colours = host.getAttribute("theme") === "host" ? JSON.stringify(hostColours(host)) : "";
    if (colours !== seen) restyle();
    seen = colours;
  };
  const observer = new MutationObserver(check);
  for (const element of lineage(host)) {
    if (element !== host) observer.observe(element, { attributes: true });
    element.addEventListener("transitionend", ({ target }) => target === element && check(), { signal });
  }
  signal.addEventListener("abort", () => observer.disconnect());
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
  for (const type of ["beforeprint", "afterprint"]) {
    const follow = (): void => {
      isPrinting = type === "beforeprint";
      restyle();
    };
    addEventListener(type, follow, { signal });
  }
  // No event says that a CSS variable has changed, but the end of the brief transition that it starts does.
  root.addEventListener("transitionend", ({ target }) => target === root && restyle(), { signal });
  watchHost((root.parentNode as ShadowRoot).host, restyle, signal);
  watchDensity();
}
