// Every experiment, in the order of its paper.

import type { Experiment } from "../plan.ts";
import { ACKLEY } from "./ackley.ts";
import { AIR_COMBAT } from "./air-combat.ts";
import { DUEL, SWEEPS } from "./duel.ts";
import { THREE_WAYS, WALK_THROUGH } from "./forrester.ts";
import { HEAT } from "./heat.ts";
import { LIKELIHOOD, MEANS_ONLY } from "./hyperparameters.ts";
import { KINK, SADDLE, SUPPORT_TIME } from "./kriging.ts";
import { DIFFERENTIAL, P1 } from "./nash.ts";
import { CONVERGENCE, TRAFFIC } from "./play.ts";
import { POISSON } from "./poisson.ts";
import { RADIO } from "./radio.ts";

export const EXPERIMENTS: Experiment[] = [
  [SWEEPS, WALK_THROUGH, THREE_WAYS, MEANS_ONLY, LIKELIHOOD, ACKLEY, DUEL],
  [SADDLE, KINK, SUPPORT_TIME],
  [P1, DIFFERENTIAL, HEAT],
  [POISSON, AIR_COMBAT],
  [CONVERGENCE, TRAFFIC, RADIO],
].flat();
