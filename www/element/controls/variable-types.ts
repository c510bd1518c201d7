// The types that a variable can have, and how a spec changes when it is given another.

import { badSpec } from "../../api/error.ts";
import { isTree, type Tree } from "../../api/paths.ts";
import { decimalMarkOf, readNumber } from "./typed-numbers.ts";

export const TYPES = {
  real: "continuous",
  integer: "integer",
  listed: "listed values",
  categories: "categories",
  fixed: "fixed",
} as const;
export type VariableType = keyof typeof TYPES;

export function variablesIn(value: unknown): Tree[] {
  return Array.isArray(value) ? value.map((entry) => (isTree(entry) ? entry : {})) : [];
}

export function listedValues({ values }: Tree): unknown[] | undefined {
  return Array.isArray(values) ? values : undefined;
}

function categoriesOf(variable: Tree): unknown[] | undefined {
  const values = listedValues(variable);
  return typeof values?.[0] === "string" ? values : undefined;
}

export function typeOf(variable: Tree): VariableType {
  const values = listedValues(variable);
  if (values) return values.length === 1 ? "fixed" : categoriesOf(variable) ? "categories" : "listed";
  if (variable.min === variable.max) return "fixed";
  return variable.type === "integer" ? "integer" : "real";
}

/** The variable with another type, over about the same values. `seen` are the distinct cells of its column, if it has one. */
export function withType(variable: Tree, type: VariableType, seen: unknown[] = []): Tree {
  const { name, player, scale, levels } = variable;
  const own = listedValues(variable) ?? [variable.min, variable.max];
  const isRange = listedValues(variable) === undefined;
  const hasNoRange = typeOf(variable) === "fixed";
  const takesList = type === "listed" || type === "categories";
  const source = seen.length > 1 && (hasNoRange || (takesList && isRange)) ? seen : own;
  const mark = decimalMarkOf(source.map(String));
  const readable = source.map((value) => readNumber(String(value), mark)).filter((value) => typeof value === "number");
  const numbers = [...new Set(readable)].sort((a, b) => a - b);
  const min = numbers[0] ?? 0;
  const max = numbers.length > 1 ? (numbers.at(-1) as number) : min + Math.max(1, Math.abs(min));
  const common = { name, player };
  // The type and the scale are always written, or else a table would go on inferring them.
  const scaled = { ...common, scale: scale === "log" && min > 0 ? "log" : "linear" };
  switch (type) {
    case "real":
      return { ...scaled, type, min, max, levels };
    case "integer":
      return { ...scaled, type, min: Math.ceil(min), max: Math.max(Math.floor(max), Math.ceil(min) + 1), levels };
    case "listed":
      return { ...scaled, values: numbers.length > 1 ? numbers : [min, max] };
    case "categories": {
      const names = [...new Set(source.map(String))];
      return { ...common, values: names.length > 1 ? names : [...names, "other"] };
    }
    case "fixed":
      return categoriesOf(variable) ? { ...common, values: own.slice(0, 1) } : { ...common, min, max: min };
  }
}

/** A told run holds the index of its category. This keeps its meaning when the list changes, or refuses the change. */
export function renumbered(told: unknown, before: Tree[], after: Tree[]): unknown {
  if (!Array.isArray(told) || before.length !== after.length) return told;
  const moved = (value: number, axis: number): number => {
    const [old, now] = [before, after].map((variables) => categoriesOf(variables[axis] ?? {}));
    if (!old && !now) return value;
    const meaning = String(old ? old[value] : value);
    const index = now ? now.indexOf(meaning) : Number(meaning);
    if (now ? index >= 0 : Number.isFinite(index)) return index;
    const reason = `a recorded run has ${after[axis]?.name} = ${meaning}, so that must stay one of its values`;
    throw badSpec("problem.variables", reason);
  };
  return told.map((entry) => ({ ...entry, x: [entry.x].flat().map(moved) }));
}
