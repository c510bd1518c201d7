// The declarations that commit 4835664 shipped, without their comments. Never edit them.

import type { Spec } from "./spec.js";

export type { Spec };
export type Stop = "budget" | "steps" | "converged" | "exhausted" | "waiting" | "done";
export interface Options {
  files?: Record<string, Uint8Array | string>;
  evaluate?(
    x: number[],
    run: {
      seed: number;
      index: number;
    },
  ): number | number[] | Promise<number | number[]>;
  onProgress?(progress: { step: number; steps: number | null }): void;
  signal?: AbortSignal;
  workers?: number;
}
export interface Result {
  x: number[];
  y: (number | null)[];
}
export interface Lab {
  step(): Promise<{
    step: number;
    stop: Stop | null;
  }>;
  ask(): Promise<number[][]>;
  tell(results: Result[]): Promise<void>;
  report(): Promise<Report>;
  figures(): Promise<Figure[]>;
  export(format: string): Promise<string>;
  save(): Promise<string>;
  close(): void;
}
export interface Axis {
  label: string;
  min: number;
  max: number;
  scale: "linear" | "log" | "count";
  names: string[];
}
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
  below: boolean;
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
export interface Truth {
  true_costs: number[] | null;
  true_gains: number[] | null;
  distance: number | null;
}
export interface Answer {
  query: {
    ask: {
      variable: string;
      time: number;
    }[];
    given: {
      variable: string;
      time: number;
      state: string;
    }[];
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
export interface Solution {
  value: number;
  evaluations: number;
  profile?: number[];
  x?: number[];
  true_value?: number | null;
}
export interface LabReports {
  gp: {
    mean: number[];
    sd: number[];
    model: ModelReport;
    observations: number;
    sites: number;
  };
  optimize: {
    evaluations: number;
    best: {
      x: number[];
      mean: number;
      sd: number;
      true_value: number | null;
      regret: number | null;
    } | null;
    model: ModelReport;
    estimates: {
      evaluations: number;
      x: number[] | null;
      regret: number | null;
    }[];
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
    robust: {
      x: number[];
      worst_case: number;
    } | null;
    models: (ModelReport & {
      variance_factor: number;
      left_out_within_95: number | null;
    })[];
    next: number[][];
  };
  nash: {
    evaluations: number;
    equilibrium:
      | (Equilibrium &
          Truth & {
            gains: number[] | null;
          })
      | null;
    equilibria: Equilibrium[];
    estimates: {
      evaluations: number;
      x: number[] | null;
      costs: number[];
      probability: number | null;
      is_true: boolean | null;
    }[];
    true_equilibria:
      | {
          x: number[];
          costs: number[];
        }[]
      | null;
    start:
      | (Truth & {
          x: number[];
        })
      | null;
    models: ModelReport[];
    history: Result[];
    next: number[][];
  };
  dbn: {
    runs: number;
    variables: {
      name: string;
      states: string[];
    }[];
    slices: number[];
    max_error: number;
    arcs: (Record<
      "from" | "to",
      {
        variable: string;
        slice: number;
      }
    > & {
      added: boolean;
    })[];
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
    history: {
      evaluations: number;
      value: number | null;
      gap: number | null;
    }[];
    beliefs?: number[][];
    pure_equilibria?: number[][];
    levels?: number[][];
    next?: number[][];
    traffic?: Record<"nodes" | "links" | "vehicles" | "players" | "mean_time" | "unaided_time", number> &
      Record<"guided_time" | "unguided_time" | "price_of_anarchy", number | null>;
  };
}
export type Report<Name extends keyof LabReports = keyof LabReports> = LabReports[Name] & {
  spec: Spec;
  stop: Stop | null;
  step: number;
  notes: string[];
};
