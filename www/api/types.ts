// The public shapes. `Spec` is generated from the settings that the Rust core declares, and reports.ts from
// the reports' structs.

import type { ConceptSpec, Spec } from "../generated/spec.ts";
import type {
  CommonReport,
  ConceptReport,
  DbnReport,
  FictitiousPlayReport,
  GpReport,
  KrigingGameReport,
  NashReport,
  OptimizeReport,
  Result,
  Stop,
} from "./reports.ts";

export type { Answer, Equilibrium, ModelReport, Solution, Truth, Warning } from "./reports.ts";
export type { ConceptSpec, Result, Spec, Stop };

/** What `evaluate` is told about the run that it is to make. */
export interface Run {
  /** For the simulator's own random numbers. Each run has another. */
  seed: number;
  index: number;
  /** The values of `x` by their variables' names, with categories as text. The lab always gives them. */
  // biome-ignore lint/suspicious/noExplicitAny: a program that calls its own `evaluate` may leave it out, and only `any` is optional without being possibly undefined.
  inputs?: any;
}

/** How far a long computation has come, such as one fit. */
export interface Work {
  /** What is being done, such as "Fitting the model". */
  task: string;
  /** From 0 to 1. It starts again with each task. */
  share: number;
}

export interface Options {
  /** For problems that read files: their contents, by the names that the spec uses. */
  files?: Record<string, Uint8Array | string>;
  /** Makes one run of an outside simulator. A throw or a NaN records the run as failed. */
  evaluate?(x: number[], run: Run): number | number[] | Promise<number | number[]>;
  /** The most calls of `evaluate` at once. The default is the whole batch. */
  concurrency?: number;
  onProgress?(progress: { step: number; steps: number | null }): void;
  /** Called about ten times a second while one computation goes on for long, as a large fit does. */
  onWork?(work: Work): void;
  signal?: AbortSignal;
  /** How many workers share each step, where a lab can. By default only slow steps are shared. */
  workers?: number;
}

/** An open lab. `Name` says which one, and so what its report holds. */
export interface Lab<Name extends keyof LabReports = keyof LabReports> {
  step(): Promise<{ step: number; stop: Stop | null }>;
  /**
   * A row for each run wanted. The answer stays the same until it is told. With `more`, it gives up to that many further
   * rows instead, chosen knowing that the earlier ones are pending.
   */
  ask(options?: { more?: number }): Promise<number[][]>;
  tell(results: Result[]): Promise<void>;
  report(): Promise<Report<Name>>;
  figures(): Promise<Figure[]>;
  /** The text of a file, such as `data.csv`, `next.csv` or `figures/ID.svg`. docs/api.md lists them. */
  export(format: string): Promise<string>;
  /** The text of a saved experiment, which opens at the same step and carries on. `readExperiment` reads it. */
  save(): Promise<string>;
  close(): void;
}

export interface Axis {
  label: string;
  min: number;
  max: number;
  scale: "linear" | "log" | "count";
  /** What stands at 0, 1, 2 and so on, if those are not plain numbers. */
  names: string[];
}

/** docs/api.md says what each kind of layer holds. */
export interface Layer {
  kind: string;
  role: string;
  index: number;
  label: string;
  x: number[];
  y: number[];
  upper: number[];
  values: Float64Array | number[];
  colours: Axis | null;
  pinnable: boolean;
  editable: boolean;
  pickable: boolean;
}

export interface Figure {
  id: string;
  title: string;
  caption: string;
  size: "wide" | "strip" | "half" | "map";
  /** Whether it shares its x axis with the figure before it. */
  below: boolean;
  /** Whether both axes need one scale. */
  to_scale: boolean;
  follows_pointer: boolean;
  x: Axis;
  y: Axis;
  layers: Layer[];
}

/** The fields that each lab adds to its report. */
export interface LabReports {
  gp: GpReport;
  optimize: OptimizeReport;
  "kriging-game": KrigingGameReport;
  nash: NashReport;
  dbn: DbnReport;
  "fictitious-play": FictitiousPlayReport;
}

export type Report<Name extends keyof LabReports = keyof LabReports> = LabReports[Name] & CommonReport;

/** The report of the lab `concept`. */
export type ReportOfConcept = ConceptReport & Omit<CommonReport, "spec"> & { spec: ConceptSpec };
