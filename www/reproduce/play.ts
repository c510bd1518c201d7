// Sampled fictitious play: convergence, traffic and the radios.

import type { Report } from "../api/types.ts";
import { axis, band, categoryAxis, figure, type Point, stripPlot } from "../study/charts.ts";
import { meanEstimate } from "../study/statistics.ts";
import type { Experiment } from "./plan.ts";
import { beyond, type Claim, near, notComparable, onStandIn, ratioEstimate } from "./verdicts.ts";

const lab = "fictitious-play";

/** Identical payoffs from 0 to 1 for three players with five strategies each, by Lehmer's generator. */
export function randomGame(seed: number): number[][][] {
  let state = 1 + ((Math.imul(seed, 2654435761) >>> 0) % 2147483646);
  const uniform = (): number => {
    state = (state * 48271) % 2147483647;
    return Math.round(state / 2147483.647) / 1000;
  };
  const five = <T>(make: () => T): T[] => Array.from({ length: 5 }, make);
  return five(() => five(() => five(uniform)));
}

const convergence: Experiment = {
  id: "convergence",
  lab,
  title: "Convergence on random games with identical payoffs",
  plan({ batch }) {
    const steps = [0, 1, 2, 4, 9, 19, 49, 99, 199, 499, 999];
    const batches = [0, 0.3, 0.6, 0.9].map((beta) => {
      const replications = batch(
        { lab, iterations: 999, samples: { beta }, baselines: false } as const,
        [20, 100],
        0.02 + 0.2 * beta ** 3,
        async (seeded, { run }) => {
          const { history } = await run({ ...seeded, problem: { common: randomGame(seeded.seed) } });
          return steps.map((step): Point => [step + 1, history[step]?.gap ?? NaN]);
        },
      );
      return { beta, replications };
    });
    const gap = (course: Point[], t: number): number => course.find(([at]) => at === t)?.[1] ?? NaN;
    return () => ({
      claims: batches.map(({ beta, replications }) => {
        const fall = beyond(
          meanEstimate(replications.values().map((course) => gap(course, 1000) - gap(course, 100))),
          "below",
          0,
        );
        const outside = `The theorem says nothing of β ≤ ½. Here the gap ${fall.verdict === "agrees" ? "falls too" : "does not clearly fall"}.`;
        return {
          claim: `With β = ${beta}, the beliefs approach equilibrium.`,
          where: "Theorem 5",
          printed: beta > 0.5 ? "the gap tends to 0" : "no claim",
          measure: "the gap at t = 1,000 less that at t = 100",
          judged: beta > 0.5 ? fall : notComparable(fall.ours, outside),
          spec: { ...replications.spec, problem: { common: randomGame(replications.spec.seed as number) } },
        };
      }),
      figures: [
        figure(
          "gaps",
          "The gap to equilibrium",
          "Medians and quartiles over 5 × 5 × 5 games.",
          [axis("profiles played", [1.3, 770]), axis("gap", [3e-4, 0.5])],
          batches.flatMap(({ beta, replications }, index) => band(`β = ${beta}`, index, replications.values())),
          "wide",
        ),
      ],
    });
  },
};

type Traffic = NonNullable<Report<typeof lab>["traffic"]> & { rerouted: number };

const traffic: Experiment = {
  id: "traffic",
  lab,
  title: "Guiding a city's traffic",
  plan({ batch }) {
    const city = (guided: number) =>
      batch({ lab, problem: { kind: "city", guided } } as const, [3, 10], 1 + 8 * guided, async (seeded, { run }) => {
        const { traffic, baselines } = await run(seeded);
        return { ...traffic, rerouted: (baselines.rerouting ?? NaN) / (traffic?.vehicles ?? NaN) } as Traffic;
      });
    const [few, many] = [city(0.05), city(0.25)];
    const row = (
      claim: string,
      printed: number,
      measure: string,
      judged: Claim["judged"],
      replications = few,
    ): Claim => ({
      claim,
      where: "§5.2.1",
      printed,
      measure,
      judged,
      spec: replications.spec,
    });
    const ratio = (replications: typeof few, read: (own: Traffic) => number) =>
      beyond(ratioEstimate(replications.values().map(read)), "below", 1);
    const minutes = (replications: typeof few): number[] => replications.values().map(({ mean_time }) => mean_time);
    const standIn = (replications: typeof few) =>
      notComparable(meanEstimate(minutes(replications)), "Our city is a stand-in of the same size.");
    const further = (): number[] =>
      many.results.flatMap((own, seed) =>
        own && few.results[seed] ? [own.mean_time / few.results[seed].mean_time] : [],
      );
    return () => ({
      claims: [
        row("The mean trip, with 5% guided.", 17.22, "minutes", standIn(few)),
        row(
          "The guided are then quicker than the rest.",
          0.9,
          "their time over the others'",
          onStandIn(ratio(few, (own) => (own.guided_time ?? NaN) / (own.unguided_time ?? NaN))),
        ),
        row(
          "Play does a little better than SAVaNT.",
          0.99,
          "its time over repeated rerouting's",
          notComparable(ratio(few, (own) => own.mean_time / own.rerouted).ours, "SAVaNT is a baseline that we lack."),
        ),
        row("The mean trip, with 25% guided.", 8.82, "minutes", standIn(many), many),
        row(
          "Guiding 25% is better for everybody than guiding 5%.",
          0.512,
          "the one mean time over the other",
          onStandIn(beyond(ratioEstimate(further()), "below", 1)),
          many,
        ),
      ],
      figures: [
        figure(
          "times",
          "The mean trip",
          "Each seed is another city.",
          [categoryAxis("guided", ["nobody", "5%", "25%"]), "minutes"],
          stripPlot([few.values().map(({ unaided_time }) => unaided_time), minutes(few), minutes(many)]),
          "wide",
        ),
      ],
    });
  },
};

const radios: Experiment = {
  id: "radio",
  lab,
  title: "The radios, against both baselines",
  plan({ batch }) {
    const batteries = [100, 400, 1600].map((battery) => {
      const replications = batch(
        { lab, problem: { kind: "radio", battery } } as const,
        [5, 20],
        0.25,
        async (seeded, { run }) => {
          const { best, baselines } = await run(seeded);
          return { play: best?.value ?? NaN, annealing: baselines.annealing ?? NaN, random: baselines.random ?? NaN };
        },
      );
      return { battery, replications };
    });
    return () => ({
      claims: batteries.flatMap(({ battery, replications }): Claim[] => {
        const over = (rival: "annealing" | "random") =>
          ratioEstimate(replications.values().map((own) => own.play / own[rival]));
        const common = { where: "§5.2.2", spec: replications.spec };
        return [
          {
            ...common,
            claim: `With a battery of ${battery}, play does about as well as annealing.`,
            printed: "comparable",
            measure: "its error over annealing's",
            judged: onStandIn(near(over("annealing"), 1, 0.05)),
          },
          {
            ...common,
            claim: "It beats random search.",
            printed: "by up to 25%",
            measure: "its error over random search's",
            judged: onStandIn(beyond(over("random"), "below", 1)),
          },
        ];
      }),
      figures: batteries.map(({ battery, replications }) => {
        const names = ["play", "annealing", "random"] as const;
        return figure(
          String(battery),
          `With a battery of ${battery}`,
          "",
          [categoryAxis("search", [...names]), "position error, m"],
          stripPlot(names.map((name) => replications.values().map((own) => own[name]))),
        );
      }),
    });
  },
};

export const PLAY: Experiment[] = [convergence, traffic, radios];
