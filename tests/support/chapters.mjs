// The chapters' sources, taken apart for the tests, and the arithmetic that checks them.

import { readFileSync } from "node:fs";

export const CHAPTERS = ["gp", "optimize", "kriging-game", "nash", "dbn", "fictitious-play"];

export const sourceOf = (name) =>
  readFileSync(new URL(`../../www/lessons/chapters/${name}.html`, import.meta.url), "utf8");

const attribute = (markup, name) => new RegExp(`\\s${name}=(["'])(.*?)\\1`).exec(markup)?.[2];
const json = (markup, name) => JSON.parse(attribute(markup, name) ?? "null");

/** What a text quotes from a report, as it is written between the brackets. */
export const slotsIn = (markup) => [...markup.matchAll(/\[\[(\(?[a-z][^\]\s]*)\]\]/g)].map(([, slot]) => slot);

/** The sections that have a figure. A prediction has a `change`. */
export function sectionsOf(chapter) {
  const sections = sourceOf(chapter).match(/<section\s.*?<\/section>/gs);
  return sections
    .map((markup) => ({
      markup,
      id: attribute(markup, "id"),
      spec: json(markup, "spec"),
      change: json(markup, "data-change"),
    }))
    .filter(({ id, spec }) => spec && id !== "exercises");
}

export function exercisesOf(chapter) {
  return sourceOf(chapter)
    .match(/<li\s+id=.*?<\/li>/gs)
    .map((markup) => ({
      id: attribute(markup, "id"),
      spec: json(markup, "data-spec"),
      figure: json(markup, "spec"),
      vary: json(markup, "data-vary"),
      answer: attribute(markup, "data-answer"),
      tolerance: json(markup, "data-tolerance"),
      question: /<p>.*?<\/p>/s.exec(markup)[0],
      markup,
    }));
}

export const near = (value, target, tolerance) => Math.abs(value - target) <= tolerance;
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const density = (z) => Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);

/** By the midpoint rule. */
export const integral = (integrand, from, to, count = 20_000) =>
  (to - from) *
  mean(Array.from({ length: count }, (_, index) => integrand(from + ((index + 0.5) * (to - from)) / count)));

export const normalCdf = (z) => integral(density, -9, z);
