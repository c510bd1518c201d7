// Builds the figures of many experiments. They are data, which the core's one renderer draws.

import type { Summary } from "../api/reports.ts";
import type { Axis, Figure, Layer } from "../api/types.ts";
import { summariseEach } from "./statistics.ts";

export type Point = [number, number];

export function layer(kind: string, role: string, label: string, points: number[][], more: Partial<Layer> = {}): Layer {
  const finite = points.filter((point) => point.every(Number.isFinite));
  const column = (index: number): number[] => finite.flatMap((point) => point[index] ?? []);
  const flags = { pinnable: false, editable: false, pickable: false };
  return {
    kind,
    role,
    index: 0,
    label,
    x: column(0),
    y: column(1),
    upper: column(2),
    values: [],
    colours: null,
    ...flags,
    ...more,
  };
}

/** An axis that spans the values, with a margin. It is logarithmic if they are positive and span two decades. */
export function axis(label: string, values: ArrayLike<number>, margin = 0.04): Axis {
  const finite = Array.from(values).filter(Number.isFinite);
  const [low, high] =
    finite.length > 0 ? [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))] : [0, 1];
  if (low > 0 && high > 100 * low && margin > 0)
    return { label, min: low / 1.3, max: high * 1.3, scale: "log", names: [] };
  const padding = high > low ? margin * (high - low) : 0.1 * Math.abs(high) || 1;
  return { label, min: low - padding, max: high + padding, scale: "linear", names: [] };
}

export function categoryAxis(label: string, names: string[]): Axis {
  return { label, min: -0.5, max: Math.max(1, names.length) - 0.5, scale: "count", names };
}

/** An axis that is given as a label is fitted to the layers. */
export function figure(
  id: string,
  title: string,
  caption: string,
  [x, y]: [Axis | string, Axis | string],
  layers: Layer[],
  size: Figure["size"] = "half",
): Figure {
  const xAxis =
    typeof x === "string"
      ? axis(
          x,
          layers.flatMap((own) => own.x),
          0,
        )
      : x;
  const yAxis =
    typeof y === "string"
      ? axis(
          y,
          layers.flatMap((own) => [...own.y, ...own.upper]),
        )
      : y;
  return {
    id,
    title,
    caption,
    size,
    below: false,
    to_scale: false,
    follows_pointer: false,
    x: xAxis,
    y: yAxis,
    layers,
  };
}

/** Each group's values side by side, with their median and quartiles. The first layer's points are in the order given. */
export function stripPlot(groups: number[][]): Layer[] {
  const dots = groups.flatMap((values, group) =>
    values.map((value, index) => [group - 0.32 + (0.4 * (index + 0.5)) / values.length, value]),
  );
  const summaries = summariseEach(groups);
  const at = (read: (summary: Summary) => number[]): number[][] =>
    summaries.map((summary, group) => [group + 0.22, ...read(summary)]);
  return [
    layer("points", "projected", "experiments", dots),
    layer(
      "whiskers",
      "estimate",
      "quartiles",
      at((own) => [own.lower_quartile, own.upper_quartile]),
    ),
    layer(
      "points",
      "estimate",
      "median",
      at((own) => [own.median]),
    ),
  ];
}

/** What a band shows of its courses at one place. */
type Extent = (summary: Summary) => [middle: number, low: number, high: number];

const QUARTILES: Extent = (own) => [own.median, own.lower_quartile, own.upper_quartile];
export const ONE_SD: Extent = ({ mean, sd }) => [mean, mean - sd, mean + sd];

/** The middle of several courses as a line in a band. A course holds its value until its next point. */
export function band(label: string, index: number, courses: Point[][], extent: Extent = QUARTILES): Layer[] {
  const all = [...new Set(courses.flatMap((course) => course.map(([x]) => x)))].sort((a, b) => a - b);
  const xs = all.filter((_, position) => position % Math.ceil(all.length / 120) === 0 || position === all.length - 1);
  const rows = summariseEach(
    xs.map((x) => courses.flatMap((course) => course.findLast(([at]) => at <= x)?.[1] ?? [])),
  ).map((summary, position) => [xs[position] as number, ...extent(summary)]);
  const ends = rows.map(([x = NaN, , ...rest]) => [x, ...rest]);
  const middles = rows.map((row) => row.slice(0, 2));
  return [layer("band", "series", "", ends, { index }), layer("line", "series", label, middles, { index })];
}
