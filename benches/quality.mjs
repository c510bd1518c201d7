// `npm run quality -- [--first SEED] [--seeds COUNT] [--only TEXT]`: how good the answers are, over many seeds.

import { parseArgs } from "node:util";
import { medianOf, quantile, STUDIES } from "./studies.mjs";

const text = { type: "string" };
const { values: options } = parseArgs({ options: { first: text, seeds: text, only: text } });
const shown = (value) => String(Number(value.toPrecision(3)));

console.log("| Study | Seeds | Median | Quartiles | Worst | Goal |\n|---|---|---|---|---|---|");
for (const study of STUDIES.filter(({ name }) => name.includes(options.only ?? ""))) {
  const [first, count] = [Number(options.first ?? 1), Number(options.seeds ?? study.seeds)];
  const { median, values } = await medianOf(study, first, count);
  const quartiles = [0.25, 0.75].map((share) => shown(quantile(values, share))).join(" to ");
  const goal = `${study.goal}${median <= study.goal ? "" : ", missed"}`;
  console.log(
    `| ${study.name} | ${first}–${first + count - 1} | ${shown(median)} | ${quartiles} | ${shown(Math.max(...values))} | ${goal} |`,
  );
}
