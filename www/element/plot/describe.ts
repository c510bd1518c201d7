// A figure in words and in rows, made from its data, for those who cannot see it or want its numbers.

import { counted, formatNumber } from "../../api/format.ts";
import type { Axis, Figure, Layer } from "../../api/types.ts";

/** A summary of more layers than this is too long to listen to. */
const MAX_LAYERS = 8;

const isGrid = ({ kind }: Layer): boolean => ["heatmap", "cells", "table"].includes(kind);
const isPaired = ({ kind }: Layer): boolean => kind === "arcs" || kind === "segments";
/** Rules, and the handles of src/figure/layer.rs, mark places on the horizontal axis. */
const hasNoHeight = ({ kind, editable, index }: Layer): boolean => kind === "rules" || (editable && index === 104);

/** A value as the axis labels it. */
function labelOn(axis: Axis | null, value = NaN, digits = 3): string {
  return axis?.names[Math.round(value)] ?? (Number.isFinite(value) ? formatNumber(value, digits) : "unknown");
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
  const [low, high] = extremes(values).map((index) => labelOn(axis, values[index]));
  return low === high ? `at ${low}` : `from ${low} to ${high}`;
}

function describeLayer({ x: xAxis, y: yAxis }: Figure, layer: Layer): string {
  const { kind, x, y, upper, values } = layer;
  const at = (index: number): string => `${labelOn(yAxis, y[index])} at ${labelOn(xAxis, x[index])}`;
  const cell = (index: number): string =>
    `${labelOn(null, values[index])} at (${labelOn(xAxis, x[index % x.length])}, ${labelOn(yAxis, y[Math.floor(index / x.length)])})`;
  if (kind === "cells") return `${values.filter((value) => value > 0).length} of ${counted(values.length, "cell")}`;
  if (isGrid(layer)) return `from ${extremes(values).map(cell).join(" to ")}`;
  if (isPaired(layer)) return counted(x.length / 2, kind === "arcs" ? "arrow" : "stroke");
  if (hasNoHeight(layer)) return `${counted(x.length, "mark")} ${span(xAxis, x)}`;
  if (kind === "area") return `a region ${span(xAxis, x)} in x, and ${span(yAxis, y)} in y`;
  if (upper.length > 0)
    return `a width ${span(
      null,
      upper.map((top, index) => top - (y[index] as number)),
    )}`;
  if (x.length === 1) return at(0);
  const [low, high] = extremes(y);
  const range = y[low] === y[high] ? `level at ${labelOn(yAxis, y[low])}` : `lowest ${at(low)}, highest ${at(high)}`;
  if (kind === "line") return `${range}, and ending ${at(x.length - 1)}`;
  return `${counted(x.length, kind === "bars" ? "bar" : "point")}, ${range}`;
}

/** The layers with data, topmost first. Unlabelled ones are mostly decoration, and count only if none has a label. */
export function describedLayers({ layers }: Figure): Layer[] {
  const filled = layers.filter(({ x }) => x.length > 0).reverse();
  const named = filled.filter((layer) => layer.label !== "" || isGrid(layer) || layer.kind === "bars");
  return named.length > 0 ? named : filled;
}

export function nameOf({ label, colours, kind }: Layer): string {
  return label || colours?.label || kind;
}

export function summaryOf(figure: Figure): string {
  const { title, x, y } = figure;
  const layers = describedLayers(figure);
  return [
    x.label && y.label ? `${title}: ${y.label} against ${x.label}.` : `${title}.`,
    ...layers.slice(0, MAX_LAYERS).map((layer) => `${nameOf(layer)}: ${describeLayer(figure, layer)}.`),
    ...(layers.length > MAX_LAYERS ? [`The table has ${layers.length - MAX_LAYERS} more.`] : []),
  ].join(" ");
}

export interface Rows {
  headings: string[];
  count: number;
  row(index: number): string[];
}

export function rowsOf({ x: xAxis, y: yAxis }: Figure, layer: Layer): Rows {
  const { x, y, upper, values } = layer;
  const headings = [xAxis.label || "x", yAxis.label || "y"];
  const coordinates = (column: number, row = column): string[] => [
    labelOn(xAxis, x[column], 4),
    labelOn(yAxis, y[row], 4),
  ];
  if (isGrid(layer))
    return {
      headings: [...headings, layer.colours?.label || "value"],
      count: values.length,
      row: (index) => [...coordinates(index % x.length, Math.floor(index / x.length)), labelOn(null, values[index], 4)],
    };
  if (isPaired(layer))
    return {
      headings: ["from", "to"],
      count: x.length / 2,
      row: (index) => [2 * index, 2 * index + 1].map((end) => coordinates(end).join(", ")),
    };
  if (upper.length > 0)
    return {
      headings: [headings[0] as string, "from", "to"],
      count: x.length,
      row: (index) => [...coordinates(index), labelOn(yAxis, upper[index], 4)],
    };
  const width = hasNoHeight(layer) ? 1 : 2;
  return { headings: headings.slice(0, width), count: x.length, row: (index) => coordinates(index).slice(0, width) };
}
