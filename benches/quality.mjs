// `npm run quality -- [--first SEED] [--seeds COUNT] [--only PATTERN]`: how good the answers are, over many seeds.

import { parseArgs } from "node:util";
import { centreOf, quantile, STUDIES } from "./studies.mjs";

const text = { type: "string" };
const { values: options } = parseArgs({ options: { first: text, seeds: text, only: text } });
const shown = (value) => String(Number(value.toPrecision(3)));

console.log("| Study | Seeds | Median or mean | Quartiles | Greatest | Goal |\n|---|---|---|---|---|---|");
for (const study of STUDIES.filter(({ name }) => new RegExp(options.only ?? "").test(name))) {
  const [first, count] = [Number(options.first ?? 1), Number(options.seeds ?? study.seeds)];
  const { centre, values } = await centreOf(study, first, count);
  const quartiles = [0.25, 0.75].map((share) => shown(quantile(values, share))).join(" to ");
  const isMissed = centre > study.goal || centre < study.floor;
  const goal = `${study.goal ? `≤ ${study.goal}` : study.floor ? `≥ ${study.floor}` : ""}${isMissed ? ", missed" : ""}`;
  console.log(
    `| ${study.name} | ${first}–${first + count - 1} | ${shown(centre)} | ${quartiles} | ${shown(Math.max(...values))} | ${goal} |`,
  );
}
