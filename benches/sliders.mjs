// Drags every slider of each lab's default preset, folded ones included.

import { formatLink } from "blackbox-lab";
import { settled } from "../tests/support/site.mjs";
import { catalogue } from "../www/generated/core.js";
import { onPage, withSite } from "./pages.mjs";
import { longestTask, sliderDelays } from "./probes.mjs";
import { quantile } from "./studies.mjs";
import { heading, row, time } from "./tables.mjs";

/** In milliseconds, by what the slider moves. Any other reruns an experiment, and its first frame counts. */
const GOALS = [
  [/^gp (model|view)\.|^dbn queries/, 16],
  [/^kriging-game (alpha|model\.(length|signal|noise))|view\.time/, 50],
  [/./, 100],
];

/** Opens every fold, and gives the paths of the sliders. */
async function unfolded(page) {
  await page.locator(".panel details").evaluateAll((folds) => folds.map((fold) => fold.setAttribute("open", "")));
  await settled(page);
  const tracks = page.locator('[data-path] input[type="range"]');
  return new Set(await tracks.evaluateAll((all) => all.map((track) => track.closest("[data-path]").dataset.path)));
}

async function drag(page, path, moves) {
  await unfolded(page);
  let delays;
  const task = await longestTask(page, async () => {
    delays = await sliderDelays(page, path, moves);
  });
  return [quantile(delays, 0.5), quantile(delays, 0.95), task];
}

export function printTable(text) {
  heading("Lab", "Slider", "Median", "95th percentile", "Goal", "Longest task");
  return withSite(async () => {
    for (const { name: lab, presets } of catalogue()) {
      const link = formatLink({ lab, ...presets[0].spec });
      for (const path of await onPage(link, unfolded)) {
        const name = `${lab} ${path}`;
        if (!name.includes(text)) continue;
        const [, goal] = GOALS.find(([pattern]) => pattern.test(name));
        const [median, slow, task] = await onPage(link, (page) => drag(page, path, goal < 100 ? 50 : 10));
        row(lab, path, time(median), time(slow), time(goal) + (slow > goal ? ", missed" : ""), time(task));
      }
    }
  });
}
