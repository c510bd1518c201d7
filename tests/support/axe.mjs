// axe-core's WCAG 2.2 AA rules, on a page as it stands.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

export async function violations(page) {
  await page.evaluate(AXE);
  const found = await page.evaluate((runOnly) => axe.run({ runOnly, resultTypes: ["violations"] }), WCAG);
  return found.violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.target} ${node.failureSummary}`),
  );
}

/** Looks at a page as it is now: wide and light, then dark at the width of a 1280 px window zoomed to 400%. */
export async function assertAccessible(page) {
  for (const [colorScheme, width] of [
    ["dark", 320],
    ["light", 1280],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    await page.evaluate(async () => {
      scrollTo(0, 0);
      // A change of theme starts a brief transition in one frame, which has ended two frames later.
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    });
    assert.deepEqual(await violations(page), [], `${page.url()}, ${colorScheme}`);
    assert.ok(
      await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
      `${page.url()} is too wide`,
    );
  }
}
