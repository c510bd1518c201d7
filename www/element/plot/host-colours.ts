// The colours of the page around an element, for `theme="host"`.

import { make } from "../dom.ts";

/** What a browser paints behind a dark page that has no background of its own. */
const DARK_CANVAS = "#121212";

/** The colour that results from painting CSS colours over each other, as 0xRRGGBB. It is -1 if none of them shows. */
export function painted(...colours: string[]): number {
  const canvas = colours.some(Boolean) ? make("canvas", { width: "1", height: "1" }) : undefined;
  const context = canvas?.getContext("2d", { willReadFrequently: true });
  if (!context) return -1;
  for (const colour of colours) {
    // Text that is no colour leaves the style as it was.
    context.fillStyle = "transparent";
    context.fillStyle = colour;
    context.fillRect(0, 0, 1, 1);
  }
  const [red = 0, green = 0, blue = 0, alpha] = context.getImageData(0, 0, 1, 1).data;
  return alpha ? (red << 16) | (green << 8) | blue : -1;
}

/** From 0 for black to 255 for white. */
const brightness = (colour: number): number =>
  0.299 * (colour >> 16) + 0.587 * ((colour >> 8) & 255) + 0.114 * (colour & 255);

const asCss = (colour: number): string => `#${colour.toString(16).padStart(6, "0")}`;

/** From the document's root down to the element itself, through any shadow roots. */
export function lineage(element: Element): Element[] {
  const parent = element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  return parent ? [...lineage(parent), element] : [element];
}

/** The background behind an element and the colour of its text, both opaque. */
export function hostColours(host: Element): { paper: string; ink: string; dark: boolean } {
  const text = getComputedStyle(host).color;
  const backgrounds = lineage(host).map((element) => getComputedStyle(element).backgroundColor);
  const layers = [brightness(painted("gray", text)) > 160 ? DARK_CANVAS : "white", ...backgrounds];
  const [paper, ink] = [painted(...layers), painted(...layers, text)];
  return { paper: asCss(paper), ink: asCss(ink), dark: brightness(paper) < brightness(ink) };
}
