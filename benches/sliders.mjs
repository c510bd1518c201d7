// Drags every slider of each lab's default preset, folded ones included, and then those of the chapters.

import { formatLink } from "blackbox-lab";
import { CHAPTERS, sectionsOf } from "../tests/support/chapters.mjs";
import { settled, startSite } from "../tests/support/site.mjs";
import { catalogue } from "../www/generated/core.js";
import { onPage, withSite } from "./pages.mjs";
import { longestTask, sliderDelays } from "./probes.mjs";
import { releasedDist } from "./released.mjs";
import { quantile } from "./studies.mjs";
import { heading, row, short, time } from "./tables.mjs";

const KERNEL = "(model\\.(length_scales|signal_variance|noise_variance)|concept\\.length_scale)$";
/** In milliseconds, by what the slider moves. Any other reruns an experiment, and its first frame counts. */
const GOALS = [
  [new RegExp(`^(gp|optimize|concept) ${KERNEL}|^dbn queries|^concept concept\\.time`), 16],
  [new RegExp(`^(kriging-game|nash) ${KERNEL}`), 50],
  [/./, 100],
];

const pathsIn = async (holder) => {
  const tracks = holder.locator('[data-path] input[type="range"]');
  return new Set(await tracks.evaluateAll((all) => all.map((track) => track.closest("[data-path]").dataset.path)));
};

/** Opens every fold, and gives the paths of the sliders. */
async function unfolded(page) {
  await page.locator(".panel details").evaluateAll((folds) => folds.map((fold) => fold.setAttribute("open", "")));
  await settled(page);
  return pathsIn(page);
}

/** The median and the 95th percentile of the delays, and the longest task. A trace slows a page, so it has a drag of its own. */
async function drag(page, name, selector) {
  const [, path] = name.split(" ");
  const [, goal] = GOALS.find(([pattern]) => pattern.test(name));
  const delays = await sliderDelays(page, path, goal < 100 ? 40 : 10, selector);
  const task = await longestTask(page, () => sliderDelays(page, path, 4, selector));
  return { median: quantile(delays, 0.5), slow: quantile(delays, 0.95), task, goal };
}

const cells = ({ median, slow, task, goal }) => [
  time(median),
  time(slow),
  time(goal) + (slow > goal ? ", missed" : ""),
  time(task),
];

async function labs(text, released) {
  heading("Lab", "Slider", "Median", "95th percentile", "Goal", "Longest task", "As released", "Ratio");
  for (const { name: lab, presets } of catalogue()) {
    const link = formatLink({ lab, ...presets[0].spec });
    for (const path of await onPage(link, unfolded)) {
      const name = `${lab} ${path}`;
      if (!name.includes(text)) continue;
      const measure = async (page) => ((await unfolded(page)).has(path) ? drag(page, name) : undefined);
      const now = await onPage(link, measure, {});
      const page = await released.open(formatLink({ lab, ...presets[0].spec, version: null }));
      const then = await measure(page).finally(() => page.close());
      row(lab, path, ...cells(now), ...(then ? [time(then.slow), short(now.slow / then.slow)] : ["", ""]));
    }
  }
}

async function chapters(text) {
  heading("Section", "Slider", "Median", "95th percentile", "Goal", "Longest task");
  for (const chapter of CHAPTERS.filter((name) => `chapter ${name}`.includes(text))) {
    const measure = async (page) => {
      await page.locator("article:not([data-loading])").waitFor();
      for (const { id, spec } of sectionsOf(chapter)) {
        const selector = `#${id} blackbox-lab`;
        await page.locator(selector).scrollIntoViewIfNeeded();
        for (const path of await pathsIn(page.locator(selector)))
          row(`${chapter}, ${id}`, path, ...cells(await drag(page, `${spec.lab} ${path}`, selector)));
      }
    };
    await onPage(`page=learn&chapter=${chapter}`, measure, {});
  }
}

export function printTable(text) {
  return withSite(async () => {
    if (!text.startsWith("chapter")) {
      const released = await startSite(releasedDist());
      await labs(text, released).finally(released.stop);
      console.log();
    }
    await chapters(text);
  });
}
