// The public shapes. `Spec` is generated from the settings that the Rust core declares.

import type { Spec } from "../generated/spec.ts";
import type { CommonReport, Stop, Warning } from "./reports.ts";

export type { Spec, Stop, Warning };

/** What `evaluate` is told about the run that it is to make. */
export interface Run {
  /** For the simulator's own random numbers. Each run has another. */
  seed: number;
  index: number;
  /** The values of `x` by their variables' names, with categories as text. */
  inputs: Record<string, number | string>;
}

export interface Options {
  /** For problems that read files: their contents, by the names that the spec uses. */
  files?: Record<string, Uint8Array | string>;
  /** Makes one run of an outside simulator. A throw or a NaN records the run as failed. */
  evaluate?(x: number[], run: Run): number | number[] | Promise<number | number[]>;
  /** The most calls of `evaluate` at once. The default is the whole batch. */
  concurrency?: number;
  onProgress?(progress: { step: number; steps: number | null }): void;
  signal?: AbortSignal;
  /** How many workers share each step, where a lab can. By default only slow steps are shared. */
  workers?: number;
}

/** The runs at one site, one after another. `null` marks a run that failed. */
export interface Result {
  x: number[];
  y: (number | null)[];
  /** A standard error for each value of `y`, if they are known. */
  se?: (number | null)[];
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

export interface ModelReport {
  length_scales: number[];
  signal_variance: number;
  noise_variance: number | null;
  log_likelihood: number | null;
}

export interface Equilibrium {
  x: number[];
  costs: number[];
  probability: number | null;
}

/** What a testbed knows about a profile. */
export interface Truth {
  true_costs: number[] | null;
  true_gains: number[] | null;
  distance: number | null;
}

/** Each list has an entry for each combination of the asked states. */
export interface Answer {
  query: {
    ask: { variable: string; time: number }[];
    given: { variable: string; time: number; state: string }[];
  };
  states: string[][];
  probabilities: number[];
  evidence_probability: number;
  by_rates: number[] | null;
  by_interpolation: number[] | null;
  from_runs: (number | null)[];
  intervals: ([number, number] | null)[];
  matching_runs: number;
  fallback_share: number;
  uses_fallback: boolean;
}

/** A solution of fictitious play. Traffic has no `profile`, and only a simulator has an `x`. */
export interface Solution {
  value: number;
  evaluations: number;
  profile?: number[];
  x?: number[];
  true_value?: number | null;
}

/** The fields that each lab adds to its report. */
export interface LabReports {
  gp: { mean: number[]; sd: number[]; model: ModelReport; observations: number; sites: number };
  optimize: {
    evaluations: number;
    best: { x: number[]; mean: number; sd: number; true_value: number | null; regret: number | null } | null;
    model: ModelReport;
    estimates: { evaluations: number; x: number[] | null; regret: number | null }[];
    history: Result[];
    next: number[][];
  };
  "kriging-game": {
    evaluations: number;
    sites: number;
    potential_equilibria: number[][];
    equilibria: number[][];
    set_share: number[];
    potential_share: number | null;
    thresholds: number[];
    coverage: number | null;
    true_equilibria: number[][] | null;
    robust: { x: number[]; worst_case: number } | null;
    models: (ModelReport & { variance_factor: number; left_out_within_95: number | null })[];
    next: number[][];
  };
  nash: {
    evaluations: number;
    equilibrium: (Equilibrium & Truth & { gains: number[] | null }) | null;
    equilibria: Equilibrium[];
    estimates: {
      evaluations: number;
      x: number[] | null;
      costs: number[];
      probability: number | null;
      is_true: boolean | null;
    }[];
    true_equilibria: { x: number[]; costs: number[] }[] | null;
    start: (Truth & { x: number[] }) | null;
    models: ModelReport[];
    history: Result[];
    next: number[][];
  };
  dbn: {
    runs: number;
    variables: { name: string; states: string[] }[];
    slices: number[];
    max_error: number;
    arcs: (Record<"from" | "to", { variable: string; slice: number }> & { added: boolean })[];
    inference: "rates" | "interpolation";
    answers: Answer[];
  };
  "fictitious-play": {
    best: Solution | null;
    plain: Solution | null;
    evaluations: number;
    gap: number | null;
    gap_is_exact: boolean;
    optimum: number | null;
    baselines: Partial<Record<"random" | "annealing" | "coordinate" | "rerouting", number | null>>;
    history: { evaluations: number; value: number | null; gap: number | null }[];
    beliefs?: number[][];
    pure_equilibria?: number[][];
    levels?: number[][];
    next?: number[][];
    traffic?: Record<"nodes" | "links" | "vehicles" | "players" | "mean_time" | "unaided_time", number> &
      Record<"guided_time" | "unguided_time" | "price_of_anarchy", number | null>;
  };
}

export type Report<Name extends keyof LabReports = keyof LabReports> = LabReports[Name] & CommonReport;
