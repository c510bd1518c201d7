// What the main thread and a worker say to each other.

import type { Failure } from "../api/error.ts";
import type { Tree } from "../api/paths.ts";
import type { Figure, Run, Stop, Warning, Work } from "../api/types.ts";

export interface Progress {
  step: number;
  steps: number | null;
  stop: Stop | null;
}

export type Control =
  | { type: "integer" | "number"; min: number; max: number }
  | { type: "choice" | "several"; options: { value: string; label: string; offered: boolean }[] }
  | { type: "toggle" | "button" | "grid" | "texts" | "columns" }
  | { type: "rows"; can_grow: boolean }
  | { type: "file"; accept: string }
  | { type: "data"; shape: string };

/** Mirrors `Setting` in src/spec/setting.rs. */
export interface Setting {
  path: string;
  label: string;
  help: string;
  section: string;
  primary: boolean;
  applies: boolean;
  control: Control;
  slider: { min: number; max: number; log: boolean } | null;
  plays: boolean;
  value: unknown;
  default: unknown;
  default_rule: string | null;
  fitted: number[];
  items: string[];
  clears: string[];
  is_part: boolean;
  is_editor: boolean;
}

/** Mirrors `Batch` in src/labs/batch.rs. */
export interface Batch {
  inputs: { name: string; categories: string[] }[];
  outputs: string[];
  rows: { x: number[]; texts: string[] }[];
  wanted: number;
}

/** Mirrors `View` in src/labs/session.rs. */
export interface View {
  spec: Tree;
  progress: Progress;
  summary: string;
  story: string;
  notes: string[];
  warnings: Warning[];
  batch: Batch | null;
  /** The paths of the settings to show first. */
  featured: string[];
  /** Changes to the spec, which give a quick, coarse frame. A number is an upper limit. */
  coarse: [string, unknown][];
  settings: Setting[];
  downloads: { format: string; label: string }[];
  figures: Figure[];
}

/** What was done to a figure, or with `set` to the control of a part. Its target is the figure's id, or the part's path. */
export type Edit =
  | { action: "set"; value: unknown }
  | { action: "add" | "point"; x: number; y: number }
  | { action: "move"; index: number; x: number; y: number }
  | { action: "remove" | "pick"; index: number };

export interface Shown {
  progress: Progress;
  /** A `View` without its figures, as JSON. */
  json: string;
  figures: Figure[];
  failure: Failure | null;
}

/** The calls on one session. */
export interface Calls {
  /** Adds a file for the specs that follow, or removes it. A workbook comes with its converter. */
  file(name: string, bytes: Uint8Array | undefined, converter?: WebAssembly.Module): void;
  /** The settings of a spec that may be refused, as JSON. */
  outline(spec: string): string;
  /** The spec that uses these files, which the user has just given. */
  adopt(spec: string, names: string[]): string;
  /** Opens a spec, or moves to another. Gives the outputs that an outside simulator must have, if one can be used. */
  load(spec: string): { progress: Progress; outputs: number | null };
  /** Steps until the lab stops, reaches a step, or has used this much time. With no time, it makes no step. */
  advance(step: number, milliseconds: number): Progress;
  /**
   * `load` if a spec is given, then `advance`, in one trip. A step that fails still leaves a view. An `edit` of what is on
   * show changes the spec first, and its patch is sent ahead as news.
   */
  show(spec: string | null, milliseconds: number, edit?: [target: string, edit: Edit]): Shown;
  /** The same for a coarse frame, which has only the main figures. The time includes that of the `load`. */
  sketch(spec: string, milliseconds: number): Pick<View, "progress" | "figures">;
  /** Splits the slow part of the next step into jobs. */
  share(parts: number): Float64Array[];
  /** Does one of those jobs. */
  work(job: Float64Array): Float64Array;
  /** Makes the step from the results of all its jobs. */
  stepWith(results: Float64Array[]): Progress;
  /** Takes a saved experiment to the step at which it was left, and lets it carry on. */
  resume(): Progress;
  ask(): (Run & { x: number[] })[];
  askMore(count: number): number[][];
  tell(results: string): Progress;
  /** The spec that results from telling these results at the end of another. */
  record(spec: string, results: string): string;
  /** The report, as JSON. */
  report(): string;
  figures(): Figure[];
  /** The figures that a view leaves out. */
  details(): Figure[];
  export(format: string): string;
  close(): void;
}

export type Call = { [Name in keyof Calls]: { name: Name; args: Parameters<Calls[Name]> } }[keyof Calls];

/** The first message is the compiled core, and its parts follow as they are needed. Each call gets a reply, in order. */
export type Request = { module: WebAssembly.Module } | { part: WebAssembly.Module } | (Call & { session: number });

/** What a call tells before it ends: how far it has come, or how an edit has changed its spec. */
export type News = { work: Work } | { patch: [string, unknown][]; spec: string };

/** Any news comes before a call's reply. After `crash`, or `lacks` with the name of a part, the worker is of no more use. */
export type Reply = News | { value: unknown } | { failure: Failure } | { crash: string } | { lacks: string };
