// A figure in words and in rows, made from its data, for those who cannot see it or want its numbers.

import { shown } from "../../api/shown.ts";
import type { Axis, Figure, Layer } from "../../api/types.ts";

/** A summary of more layers than this is too long to listen to. */
const MOST_LAYERS = 8;

const isGrid = ({ kind }: Layer): boolean => ["heatmap", "cells", "table"].includes(kind);
const isPaired = ({ kind }: Layer): boolean => kind === "arcs" || kind === "segments";

function on(axis: Axis | null, value = NaN, digits = 3): string {
  return axis?.names[Math.round(value)] ?? (Number.isFinite(value) ? shown(value, digits) : "unknown");
}

/** The indices of the least and the greatest known value. */
function extremes(values: ArrayLike<number>): [number, number] {
  let [low, high] = [-1, -1];
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    if (!Number.isFinite(value)) continue;
    if (low < 0 || value < (values[low] as number)) low = index;
    if (high < 0 || value > (values[high] as number)) high = index;
  }
  return [low, high];
}

function span(axis: Axis | null, values: ArrayLike<number>): string {
  const [low, high] = extremes(values).map((index) => on(axis, values[index]));
  return low === high ? `at ${low}` : `from ${low} to ${high}`;
}

function layerWords({ x: across, y: up }: Figure, layer: Layer): string {
  const { kind, x, y, upper, values } = layer;
  const counted = (count: number, what: string): string => `${count} ${what}${count === 1 ? "" : "s"}`;
  const at = (index: number): string => `${on(up, y[index])} at ${on(across, x[index])}`;
  const cell = (index: number): string =>
    `${on(null, values[index])} at (${on(across, x[index % x.length])}, ${on(up, y[Math.floor(index / x.length)])})`;
  if (kind === "cells") return `${values.filter((value) => value > 0).length} of ${counted(values.length, "cell")}`;
  if (isGrid(layer)) return `from ${extremes(values).map(cell).join(" to ")}`;
  if (isPaired(layer)) return counted(x.length / 2, kind === "arcs" ? "arrow" : "stroke");
  if (kind === "rules") return `${counted(x.length, "mark")} ${span(across, x)}`;
  if (kind === "area") return `a region ${span(across, x)} across, and ${span(up, y)} up`;
  if (upper.length > 0)
    return `a width ${span(
      null,
      upper.map((top, index) => top - (y[index] as number)),
    )}`;
  if (x.length === 1) return at(0);
  const [low, high] = extremes(y);
  const range = y[low] === y[high] ? `level at ${on(up, y[low])}` : `lowest ${at(low)}, highest ${at(high)}`;
  if (kind === "line") return `${range}, and ending ${at(x.length - 1)}`;
  return `${counted(x.length, kind === "bars" ? "bar" : "point")}, ${range}`;
}

/** Those that hold something, topmost first. Nameless ones are mostly decoration, and count only if all are. */
export function telling({ layers }: Figure): Layer[] {
  const filled = layers.filter(({ x }) => x.length > 0).reverse();
  const named = filled.filter((layer) => layer.label !== "" || isGrid(layer) || layer.kind === "bars");
  return named.length > 0 ? named : filled;
}

export function nameOf({ label, colours, kind }: Layer): string {
  return label || colours?.label || kind;
}

export function summaryOf(figure: Figure): string {
  const { title, x, y } = figure;
  const layers = telling(figure);
  return [
    x.label && y.label ? `${title}: ${y.label} against ${x.label}.` : `${title}.`,
    ...layers.slice(0, MOST_LAYERS).map((layer) => `${nameOf(layer)}: ${layerWords(figure, layer)}.`),
    ...(layers.length > MOST_LAYERS ? [`The table has ${layers.length - MOST_LAYERS} more.`] : []),
  ].join(" ");
}

export interface Rows {
  headings: string[];
  count: number;
  row(index: number): string[];
}

export function rowsOf({ x: across, y: up }: Figure, layer: Layer): Rows {
  const { kind, x, y, upper, values } = layer;
  const headings = [across.label || "across", up.label || "up"];
  const place = (column: number, row = column): string[] => [on(across, x[column], 4), on(up, y[row], 4)];
  if (isGrid(layer))
    return {
      headings: [...headings, layer.colours?.label || "value"],
      count: values.length,
      row: (index) => [...place(index % x.length, Math.floor(index / x.length)), on(null, values[index], 4)],
    };
  if (isPaired(layer))
    return {
      headings: ["from", "to"],
      count: x.length / 2,
      row: (index) => [2 * index, 2 * index + 1].map((end) => place(end).join(", ")),
    };
  if (upper.length > 0)
    return {
      headings: [headings[0] as string, "from", "to"],
      count: x.length,
      row: (index) => [...place(index), on(up, upper[index], 4)],
    };
  const width = kind === "rules" ? 1 : 2;
  return { headings: headings.slice(0, width), count: x.length, row: (index) => place(index).slice(0, width) };
}
