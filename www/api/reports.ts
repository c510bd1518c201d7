import type { Spec } from "../generated/spec.ts";

export type Stop = "budget" | "steps" | "converged" | "exhausted" | "waiting" | "done";
export type Warning = { code: string; message: string };
export type CommonReport = { spec: Spec; stop: Stop | null; step: number; notes: string[]; warnings: Warning[] };
