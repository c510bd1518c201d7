// Fills a text's slots with the numbers of a report.

import { setText } from "../element/dom.ts";

function at(tree: unknown, path: string): unknown {
  return path.split(".").reduce((parent, key) => (parent as Record<string, unknown> | null | undefined)?.[key], tree);
}

/** The value at a dotted path. A concept's values and settings need only their own names. */
export function valueIn(report: unknown, name: string): unknown {
  return at(report, `values.${name}`) ?? at(report, `spec.concept.${name}`) ?? at(report, name);
}

/**
 * A slot is a name, and perhaps a colon and its decimals, with `%` after those for a percentage. A slot in parentheses
 * keeps them around a negative number alone.
 */
export function slotText(report: unknown, slot: string): string {
  const [name = "", format] = slot.replace(/[()]/g, "").split(":");
  const value = valueIn(report, name);
  if (typeof value !== "number") return typeof value === "string" ? value : "undefined";
  const [scale, unit] = format?.endsWith("%") ? [100, "%"] : [1, ""];
  const size = Math.abs(scale * value);
  const digits =
    format === undefined
      ? size.toLocaleString("en", { maximumSignificantDigits: 6 })
      : size.toFixed(Number.parseInt(format, 10));
  if (value >= 0 || Number(digits) === 0) return digits + unit;
  return slot.startsWith("(") ? `(−${digits}${unit})` : `−${digits}${unit}`;
}

export function quote(holder: Element, report: unknown): void {
  for (const slot of holder.querySelectorAll<HTMLElement>("[data-live]"))
    setText(slot, slotText(report, slot.dataset.live ?? ""));
}
