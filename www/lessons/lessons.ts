// Each lab's lesson: its text, and its experiments.

import type { Tree } from "../api/paths.ts";
import dbn from "./dbn.html";
import experiments from "./experiments.json" with { type: "json" };
import play from "./fictitious-play.html";
import gp from "./gp.html";
import kriging from "./kriging-game.html";
import nash from "./nash.html";
import optimize from "./optimize.html";

/** tests/node/lessons.test.mjs runs each of these, and checks what it claims. */
export interface Experiment {
  title: string;
  /** The spec that the student sees while predicting. */
  before: Tree;
  /** What trying it sets, by dotted paths. */
  change: Tree;
  question: string;
  choices: string[];
  /** The index of the right choice. */
  answer: number;
  outcome: string;
}

export const TEXTS: Record<string, string> = {
  gp,
  optimize,
  "kriging-game": kriging,
  nash,
  dbn,
  "fictitious-play": play,
};

export const EXPERIMENTS: Record<string, Experiment[]> = experiments;
