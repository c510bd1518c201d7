// The main thread's own instance of the core, which draws figures and lists the labs.

import { toFiles } from "../api/files.ts";
import { toJson } from "../api/json.ts";
import type { Tree } from "../api/paths.ts";
import type { Figure, Options, Spec } from "../api/types.ts";
import init, { concepts, figureAs, catalogue as listLabs } from "../generated/core.js";
import { pool } from "../worker/browser-pool.ts";
import type { Setting } from "../worker/protocol.ts";
import { Remote } from "../worker/remote.ts";

export interface Action {
  label: string;
  help: string;
  after: string;
  clears: string[];
  clears_if: [string, string][];
}

/** Mirrors `Kind` in src/labs/lab.rs. */
export interface LabKind {
  name: string;
  title: string;
  question: string;
  summary: string;
  presets: { label: string; spec: Tree; about: string }[];
  actions: Action[];
}

let starting: Promise<unknown> | undefined;
let labs: LabKind[] | undefined;
let conceptKind: LabKind | undefined;

/** Every lab. Once this has resolved, the core can be called. */
export async function catalogue(): Promise<LabKind[]> {
  const module = await pool.module();
  starting ??= init({ module_or_path: module });
  await starting;
  labs ??= listLabs() as LabKind[];
  conceptKind ??= concepts() as LabKind;
  return labs;
}

/** The lab with this name, or else the default one. The catalogue must have loaded. */
export function kindOf(name: unknown): LabKind {
  return ([...(labs ?? []), conceptKind].find((kind) => kind?.name === name) ?? labs?.[0]) as LabKind;
}

/** A figure as the text of an SVG file. The catalogue must have loaded. */
export function figureSvg(figure: Figure): string {
  return figureAs(figure, true);
}

/** The settings of a spec, or those up to the one at fault. */
export async function settingsOf(spec: Spec, files?: Options["files"]): Promise<Setting[]> {
  const remote = Object.assign(new Remote(pool), { files: toFiles(files) });
  return JSON.parse(await remote.call("outline", toJson(spec)).finally(() => remote.close()));
}
