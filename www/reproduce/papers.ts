// The five papers, and the misprints in them that the labs correct.

import type { Experiment } from "./plan.ts";

export interface Paper {
  lab: Experiment["lab"];
  topic: string;
  citation: string;
  /** `null` if the paper's text gives none. */
  doi: string | null;
  misprints: { where: string; correction: string; reason: string }[];
}

const misprints = (...rows: [string, string, string][]): Paper["misprints"] =>
  rows.map(([where, correction, reason]) => ({ where, correction, reason }));

export const PAPERS: Paper[] = [
  {
    lab: "optimize",
    topic: "Repeat and multi-point sampling",
    citation:
      "Israelsen, Ahmed, Center, Green and Bennett (2018). Adaptive simulation-based training of artificial-intelligence decision makers using Bayesian optimization. Journal of Aerospace Information Systems.",
    doi: "10.2514/1.I010553",
    misprints: misprints(
      ["Eqs. 11 to 13", "Their signs are turned round.", "They seek a maximum, but every experiment seeks a minimum."],
      ["Expected improvement", "Φ is the distribution and φ the density.", "The text names them the other way round."],
      [
        "GP-UCB-PE",
        "We call its rule GP-BUCB.",
        "It maximises the bound again for each point, and the rule of the other name does not.",
      ],
    ),
  },
  {
    lab: "kriging-game",
    topic: "Kriging games",
    citation:
      "Pousi, Poropudas and Virtanen (2010). Game theoretic simulation metamodeling using stochastic kriging. Proceedings of the Winter Simulation Conference, 1456–1467.",
    doi: null,
    misprints: misprints(
      [
        "Eq. 5",
        "Each site subtracts its own trend value.",
        "With the prediction point's, the estimate would not pass through exact data.",
      ],
      ["Eq. 14", "Player 1's payoff is its negative.", "As printed, (½, ½) is player 1's worst response."],
      [
        "Eqs. 16 and 17",
        "The second term is the probability of surviving.",
        "As printed, a pilot gains by being shot down.",
      ],
    ),
  },
  {
    lab: "nash",
    topic: "Nash search",
    citation:
      "Picheny, Binois and Habbal (2019). A Bayesian optimization approach to find Nash equilibria. Journal of Global Optimization 73(1), 171–192.",
    doi: "10.1007/s10898-018-0688-0",
    misprints: misprints(
      ["Algorithm 1", "The last line maximises.", "The estimate is the likeliest equilibrium, not the least likely."],
      [
        "Below eq. 14",
        "Z has the sign of its mean, and one formula for all its covariances.",
        "As printed, the vector and its mean disagree.",
      ],
      [
        "Eq. 25",
        "The noise joins λ's denominator, and each path draws its own.",
        "Otherwise a noisy result would be taken as exact.",
      ],
      ["Eq. 26", "It is divided by σ.", "Without that it is not a density."],
      ["Eq. 27", "The second term is Φ((T_L − μ)/σ).", "The difference must be the probability of the box."],
      ["§4.3.3", "The flux is that of u = eˣcos y.", "That solution does not have the stated flux of 0."],
    ),
  },
  {
    lab: "dbn",
    topic: "Dynamic Bayesian networks",
    citation:
      "Poropudas and Virtanen (2010). Simulation metamodeling in continuous time using dynamic Bayesian networks. Proceedings of the Winter Simulation Conference, 935–946.",
    doi: null,
    misprints: misprints(
      ["Eq. 5", "The evidence is a knot too, as in §4.1.", "Otherwise the evidence is not certain at its own time."],
      [
        "Table 1, j = 6",
        "We show the exact 0.006 beside it.",
        "The printed share of the runs, 0.001, is four standard errors below that.",
      ],
    ),
  },
  {
    lab: "fictitious-play",
    topic: "Sampled fictitious play",
    citation:
      "Lambert, Epelman and Smith (2005). A fictitious play approach to large-scale optimization. Operations Research 53.",
    doi: null,
    misprints: misprints([
      "Proof of Theorem 5",
      "α is (β − ½)/4.",
      "The fourth root is taken of t^(½ − β), not of its exponent.",
    ]),
  },
];
