// Sampled fictitious play: convergence, and traffic.

import type { Report } from "../../api/types.ts";
import { axis, band, categoryAxis, figure, layer, type Point, stripPlot } from "../../study/charts.ts";
import type { Batch } from "../batch.ts";
import { median, type Part, paired, within } from "../claims.ts";
import type { Experiment } from "../plan.ts";
import { PLAY } from "./papers-method.ts";

const lab = "fictitious-play";

/** Identical payoffs from 0 to 1 for three players with five strategies each, by Lehmer's generator. */
function randomGame(seed: number): number[][][] {
  let state = 1 + ((Math.imul(seed, 2654435761) >>> 0) % 2147483646);
  const uniform = (): number => {
    state = (state * 48271) % 2147483647;
    return Math.round(state / 2147483.647) / 1000;
  };
  const five = <T>(make: () => T): T[] => Array.from({ length: 5 }, make);
  return five(() => five(() => five(uniform)));
}

export const CONVERGENCE: Experiment = {
  id: "convergence",
  lab,
  title: "Convergence on random games with identical payoffs",
  plan({ batch }) {
    const played = [1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000];
    const batches = [0, 0.3, 0.6, 0.9].map((beta) => {
      const spec = { ...PLAY, iterations: 999, samples: { beta }, baselines: false };
      const courses = batch(spec, [20, 100], 0.02 + 0.2 * beta ** 3, async (seeded, { run }) => {
        const { history } = await run({ ...seeded, problem: { common: randomGame(seeded.seed) } });
        return played.map((count): Point => [count, history[count - 1]?.gap ?? NaN]);
      });
      return { beta, courses };
    });
    const gapAt = (count: number) => (course: Point[]) => course[played.indexOf(count)]?.[1] ?? NaN;
    const falls = (chosen: typeof batches) => ({
      measure: "the gap to equilibrium at t = 1,000 less that at t = 100",
      parts: chosen.map(
        ({ beta, courses }): Part => ({
          name: `β = ${beta}`,
          evidence: within("difference", courses, gapAt(1000), gapAt(100)),
          below: 0,
        }),
      ),
      spec: { ...chosen[0]?.courses.spec, problem: { common: randomGame(chosen[0]?.courses.spec.seed ?? 1) } },
    });
    return {
      method:
        "The paper proves this, and has no experiment for it. Each of our seeds draws a game of three players with five strategies each, and takes ⌈t^β⌉ samples at iteration t.",
      claims: [
        {
          id: "theorem",
          claim: "With β above ½, the beliefs approach equilibrium.",
          gist: "the gap to equilibrium falls when β is above ½",
          where: "Theorem 5",
          printed: "the gap tends to 0",
          ...falls(batches.slice(2)),
          standIn: "finite runs of small random games",
          note: "A finite experiment can illustrate a limit, but can neither prove nor refute it.",
        },
        {
          id: "outside",
          claim: "The gap falls with smaller β too, of which the theorem says nothing.",
          gist: "the gap falls with smaller β too",
          where: "Theorem 5",
          printed: "",
          ...falls(batches.slice(0, 2)),
          isOurs: true,
        },
      ],
      figures: () => [
        figure(
          "",
          "Theorem 5: the gap to equilibrium",
          "Medians and quartiles. The paper has no figure for this.",
          [axis("profiles played", [1.3, 770]), axis("gap", [3e-4, 0.5])],
          batches.flatMap(({ beta, courses }, index) => band(`β = ${beta}`, index, courses.values())),
          "wide",
        ),
      ],
    };
  },
};

type Traffic = NonNullable<Report<typeof lab>["traffic"]> & { rerouted: number };

export const TRAFFIC: Experiment = {
  id: "traffic",
  lab,
  title: "Guiding a city's traffic",
  plan({ batch }) {
    const city = (guided: number): Batch<Traffic> =>
      batch({ ...PLAY, problem: { kind: "city", guided } }, [1, 20], 1 + 8 * guided, async (seeded, { run }) => {
        const { traffic, baselines } = await run(seeded);
        return { ...traffic, rerouted: (baselines.rerouting ?? NaN) / (traffic?.vehicles ?? NaN) } as Traffic;
      });
    const [few, many] = [city(0.05), city(0.25)];
    const minutes = (own: Traffic): number => own.mean_time;
    const unguided = (own: Traffic): number => own.unguided_time ?? NaN;
    const [where, standIn] = ["§5.2.1", "our stand-in city"];
    return {
      method:
        "The paper's network of Troy is not published. Each of our seeds draws a city of the same size, with 200 junctions and 16,500 vehicles, and plays 20 iterations of one sample each.",
      claims: [
        {
          id: "times",
          claim: "The mean trip takes 17.22 minutes with 5% of the vehicles guided, and 8.82 with 25%.",
          gist: "Troy's travel times",
          where,
          printed: "",
          measure: "minutes: median",
          parts: [
            { name: "5%", evidence: median(few, minutes), printed: "17.22" },
            { name: "25%", evidence: median(many, minutes), printed: "8.82" },
          ],
          notComparable: "These times belong to the paper's own network.",
        },
        {
          id: "guided",
          claim: "With 5% guided, the guided vehicles are quicker than the rest.",
          gist: "guided vehicles are quicker",
          where,
          printed: "about 10% quicker",
          measure: "their time over the others'",
          parts: [{ evidence: within("ratio", few, (own) => own.guided_time ?? NaN, unguided), below: 1 }],
          standIn,
        },
        {
          id: "everybody",
          claim: "Guiding 25% in place of 5% shortens the mean trip, even for the unguided.",
          gist: "guiding more helps everybody",
          where,
          printed: "shorter",
          measure: "the time with 25% over that with 5%",
          parts: [
            { name: "all", evidence: paired("ratio", many, few, minutes), below: 1, printed: "8.82 against 17.22" },
            { name: "the unguided", evidence: paired("ratio", many, few, unguided), below: 1 },
          ],
          standIn,
        },
        {
          id: "savant",
          claim: "Play does as well as SAVaNT, in fewer iterations.",
          gist: "the comparison with SAVaNT",
          where,
          printed: "17.22 against 17.39",
          measure: "play's mean trip over that of repeated rerouting",
          parts: [{ evidence: within("ratio", few, minutes, ({ rerouted }) => rerouted) }],
          notComparable: "SAVaNT is a baseline that we lack.",
        },
      ],
      figures: () => [
        figure(
          "",
          "§5.2.1: the mean trip",
          "Each seed is another city. The printed times are Troy's.",
          [categoryAxis("guided", ["nobody", "5%", "25%"]), "minutes"],
          [
            ...stripPlot([
              few.values().map((own) => own.unaided_time),
              few.values().map(minutes),
              many.values().map(minutes),
            ]),
            layer("points", "truth", "printed", [
              [1.36, 17.22],
              [2.36, 8.82],
            ]),
          ],
          "wide",
        ),
      ],
    };
  },
};
