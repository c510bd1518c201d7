// How soon each chapter draws its first figure, and how long the main thread is held while a reader scrolls through it.

import { CHAPTERS } from "../tests/support/chapters.mjs";
import { onPage, withSite } from "./pages.mjs";
import { longestTask } from "./probes.mjs";
import { quantile } from "./studies.mjs";
import { heading, row, time } from "./tables.mjs";

const GOALS = { firstFigure: 1000, task: 50 };

/** Notes when a figure first puts a path on its canvas, counted from the start of navigation. */
function watchFirstFigure(page) {
  return page.addInitScript(() => {
    const { stroke } = CanvasRenderingContext2D.prototype;
    globalThis.firstFigure = new Promise((resolve) => {
      CanvasRenderingContext2D.prototype.stroke = function () {
        CanvasRenderingContext2D.prototype.stroke = stroke;
        stroke.call(this);
        // The drawing ends within this task.
        queueMicrotask(() => resolve(performance.now()));
      };
    });
  });
}

/** From the moment of the first figure, while the others still load, at about 2,000 pixels a second. */
function scrollThrough(page) {
  return page.evaluate(async () => {
    while (scrollY + innerHeight < document.documentElement.scrollHeight - 1) {
      scrollBy(0, 33);
      await new Promise(requestAnimationFrame);
    }
  });
}

async function measure(page) {
  const first = await page.evaluate(() => firstFigure);
  return [first, await longestTask(page, () => scrollThrough(page))];
}

export function printTable(text) {
  heading("Chapter", "First figure", "Longest task while scrolling");
  return withSite(async () => {
    for (const chapter of CHAPTERS.filter((name) => name.includes(text))) {
      const visits = [];
      for (let visit = 0; visit < 3; visit++)
        visits.push(await onPage(`page=learn&chapter=${chapter}`, measure, { wait: false, prepare: watchFirstFigure }));
      const medians = [0, 1].map((index) =>
        quantile(
          visits.map((visit) => visit[index]),
          0.5,
        ),
      );
      row(
        chapter,
        ...Object.values(GOALS).map((goal, index) => time(medians[index]) + (medians[index] > goal ? ", missed" : "")),
      );
    }
  });
}
