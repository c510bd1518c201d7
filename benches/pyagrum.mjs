// `npm run check:pyagrum`: pyAgrum loads each exported network, and must give our answers at the slices.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { open, run } from "blackbox-lab";
import { FOLDER, installPython } from "./peers/install.mjs";

const [python, shown] = [installPython(), { stdio: "inherit" }];

/** At every slice: each variable alone, and the last slice with it, given the likeliest states at two others. */
async function questions(spec) {
  const { slices, variables } = await run(spec);
  const at = (slice, { name }) => ({ variable: name, time: slices.at(slice) });
  const likeliest = async (given, moment) => {
    const [{ probabilities, states }] = (await run({ ...spec, queries: [{ ask: [moment], given }] })).answers;
    return [...given, { ...moment, state: states[probabilities.indexOf(Math.max(...probabilities))][0] }];
  };
  const given = await likeliest(await likeliest([], at(4, variables[0])), at(-4, variables.at(-1)));
  const isFree = (moment) => given.every(({ variable, time }) => variable !== moment.variable || time !== moment.time);
  const moments = slices.slice(0, -1).flatMap((_, slice) => variables.map((variable) => at(slice, variable)));
  return moments
    .filter(isFree)
    .flatMap((moment) => [{ ask: [moment] }, { ask: [moment], given }, { ask: [at(-1, variables[0]), moment], given }]);
}

const problems = { poisson: "poisson", duel: "duel", queue: { kind: "queue", fixed_repair: true, power_cut: true } };
for (const [name, problem] of Object.entries(problems)) {
  const spec = { lab: "dbn", problem, inference: "interpolation" };
  const lab = await open({ ...spec, queries: await questions(spec) });
  writeFileSync(join(FOLDER, `${name}.json`), JSON.stringify(await lab.report()));
  for (const format of ["net", "xdsl", "bif"])
    writeFileSync(join(FOLDER, `${name}.${format}`), await lab.export(format));
  lab.close();
  execFileSync(python, [fileURLToPath(new URL("pyagrum_check.py", import.meta.url)), join(FOLDER, name)], shown);
}
