// Holds every field of the specs, reports and figures against the declarations that were released.

import type * as Now from "blackbox-lab";
import type * as Released from "./released/types.js";

/** Compiles only if a `Given` can be used where a `Wanted` is expected. */
type Fits<Given extends Wanted, Wanted> = [Given, Wanted];

/** A type that takes any text in place of each choice, since what the package returns may gain choices. */
type Open<T> = T extends string
  ? string
  : T extends Float64Array
    ? T
    : T extends object
      ? { [Key in keyof T]: Open<T[Key]> }
      : T;

/** The dotted path of every field. Assignment alone would not notice that an optional field is gone. */
type Paths<T> = T extends readonly (infer Entry)[] | Float64Array
  ? Paths<Entry>
  : T extends object
    ? { [Key in keyof T & string]: Key | `${Key}.${Paths<T[Key]>}` }[keyof T & string]
    : never;

type Name = keyof Released.LabReports;
type SpecOf<Spec, Lab> = Extract<Spec, { lab?: Lab }>;
type SpecPaths<Spec> = { [Lab in Name]: `${Lab}: ${Paths<SpecOf<Spec, Lab>>}` }[Name];
type ReportPaths<Reports extends Record<Name, unknown>> = { [Lab in Name]: `${Lab}: ${Paths<Reports[Lab]>}` }[Name];

/** What a program makes, the package must still take. */
export type Inputs = [
  Fits<Released.Spec, Now.Spec>,
  Fits<SpecPaths<Released.Spec>, SpecPaths<Now.Spec>>,
  Fits<Released.Options, Now.Options>,
  Fits<keyof Released.Options, keyof Now.Options>,
  Fits<Released.Result, Now.Result>,
  Fits<Released.Figure, Now.Figure>,
  Fits<Released.Stop, Now.Stop>,
];

/** What the package returns, a program must still be able to read. */
export type Outputs = [
  Fits<Now.LabReports, Open<Released.LabReports>>,
  Fits<ReportPaths<Released.LabReports>, ReportPaths<Now.LabReports>>,
  Fits<{ [Lab in Name]: Now.Report<Lab> }, Open<{ [Lab in Name]: Omit<Released.Report<Lab>, "spec"> }>>,
  Fits<Released.LabReports["dbn"]["inference"], Now.LabReports["dbn"]["inference"]>,
  Fits<Now.ModelReport, Released.ModelReport>,
  Fits<Now.Equilibrium, Released.Equilibrium>,
  Fits<Now.Truth, Released.Truth>,
  Fits<Now.Answer, Released.Answer>,
  Fits<Now.Solution, Released.Solution>,
  Fits<Now.Result, Released.Result>,
  Fits<Now.Figure, Open<Released.Figure>>,
  Fits<Now.Layer, Open<Released.Layer>>,
  Fits<Now.Axis, Open<Released.Axis>>,
];
