// Sampled fictitious play: tuning the radios, against annealing and random search.

import type { Tree } from "../../api/paths.ts";
import { categoryAxis, figure, layer, stripPlot } from "../../study/charts.ts";
import { summarise } from "../../study/statistics.ts";
import type { Batch } from "../batch.ts";
import { type Part, paired, within } from "../claims.ts";
import type { Experiment } from "../plan.ts";
import { PLAY } from "./papers-method.ts";

const BATTERIES = [100, 400, 1600];
const SEARCHES = ["play", "annealing", "random"] as const;
type Search = (typeof SEARCHES)[number];
/** The mean error in position that each search ends with, in metres, and the evaluations that each has. */
type Errors = Record<Search, number> & { evaluations: number };

interface Version {
  name: string;
  instances: { battery: number; errors: Batch<Errors> }[];
}

export const RADIO: Experiment = {
  id: "radio",
  lab: "fictitious-play",
  title: "The radios, against both baselines",
  plan({ batch }) {
    const version = (name: string, per_unit: boolean, seeds: [number, number], seconds: number): Version => ({
      name,
      instances: BATTERIES.map((battery) => {
        const problem = { kind: "radio", battery, per_unit };
        const errors = batch({ ...PLAY, problem }, seeds, seconds, async (seeded, { run }) => {
          const { best, baselines, evaluations } = await run({
            ...seeded,
            problem: { ...problem, scenario: seeded.seed },
          });
          return {
            play: best?.value ?? NaN,
            annealing: baselines.annealing ?? NaN,
            random: baselines.random ?? NaN,
            evaluations,
          };
        });
        return { battery, errors };
      }),
    });
    const [shared, perUnit] = [version("shared", false, [5, 100], 0.3), version("for each unit", true, [1, 20], 2.8)];
    const against = ({ instances }: Version, rival: Search, region: Partial<Part>) => {
      const spec: Tree = instances[1]?.errors.spec ?? {};
      return {
        where: "§5.2.2",
        measure: `play's error over ${rival === "random" ? "random search" : rival}'s`,
        parts: instances.map(({ battery, errors }) => ({
          name: `battery ${battery}`,
          evidence: within(
            "ratio",
            errors,
            ({ play }) => play,
            (own) => own[rival],
          ),
          ...region,
        })),
        spec: { ...spec, problem: { ...(spec.problem as Tree), scenario: spec.seed } },
        standIn: "our stand-in radios",
      };
    };
    const comparable = { above: 0.95, below: 1.05 };
    return {
      method:
        "The paper's simulator is not published, and ours stands in for it. Each seed is another scenario, with its own paths and fading. Play has the paper's 10 levels and 30 iterations, and each baseline gets as many evaluations as play used.",
      claims: [
        {
          id: "annealing",
          claim: "Play and simulated annealing find solutions of comparable quality.",
          gist: "play matches annealing",
          printed: "comparable",
          ...against(shared, "annealing", comparable),
          note: "The margin is 5%.",
        },
        {
          id: "random",
          claim: "Play beats random search.",
          gist: "play beats random search",
          printed: "by as much as 25%",
          ...against(shared, "random", { below: 1 }),
        },
        {
          id: "scales",
          claim: "Play scales to parameters for each unit with little more computing time, where annealing does not.",
          gist: "the time that parameters for each unit take",
          where: "§5.2.2",
          printed: "no significant increase",
          measure: "play's evaluations with parameters for each unit, over those with shared ones",
          parts: perUnit.instances.map(({ battery, errors }, index) => ({
            name: `battery ${battery}`,
            evidence: paired("ratio", errors, shared.instances[index]?.errors ?? errors, (own) => own.evaluations),
          })),
          notComparable:
            "That is time on parallel processors, which we do not measure. The next row compares the solutions.",
        },
        {
          id: "per-unit",
          claim: "On our radios with parameters for each unit, play still finds solutions as good as annealing's.",
          gist: "play matches annealing with parameters for each unit",
          printed: "",
          ...against(perUnit, "annealing", { below: 1.05 }),
          note: "The margin is 5%.",
          standIn: undefined,
          isOurs: true,
        },
      ],
      tables: () => [
        {
          title: "§5.2.2: the error in position that each search ends with",
          caption: "Medians over the scenarios, in metres. The paper prints no values.",
          columns: [
            "Parameters",
            "Battery",
            "Play",
            "Annealing",
            "Random search",
            "Play's wins, ties and losses to annealing",
          ],
          rows: [shared, perUnit].flatMap(({ name, instances }) =>
            instances.map(({ battery, errors }) => [
              name,
              battery,
              ...SEARCHES.map((search) => summarise(errors.values().map((own) => own[search])).median),
              [-1, 0, 1]
                .map((sign) => errors.values().filter((own) => Math.sign(own.play - own.annealing) === sign).length)
                .join(", "),
            ]),
          ),
        },
      ],
      figures: () =>
        [shared, perUnit].map(({ name, instances }) => {
          const ratios = instances.map(({ errors }) => errors.values().map(({ play, annealing }) => play / annealing));
          const equal = layer(
            "line",
            "guide",
            "equal",
            [-0.5, BATTERIES.length - 0.5].map((x) => [x, 1]),
          );
          const axes = [categoryAxis("battery", BATTERIES.map(String)), "ratio of the errors"] as const;
          return figure(
            "",
            `§5.2.2: with parameters ${name}`,
            "Play's error over annealing's. A ring is one scenario.",
            [...axes],
            [equal, ...stripPlot(ratios)],
          );
        }),
    };
  },
};
