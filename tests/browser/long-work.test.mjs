// Coarse frames while a slider moves, and the progress of one long fit.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { run } from "blackbox-lab";
import { runsOf, SIMULATORS } from "../../benches/large/problems.mjs";
import { canvas, control, picture, press, settled, specOf, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

/** Moves a slider back and forth until a coarse frame is on show. The reports from then on collect in the page. */
function slideUntilCoarse(page, path) {
  return control(page, path)
    .locator('[type="range"]')
    .evaluate(async (slider) => {
      const lab = document.querySelector("blackbox-lab");
      globalThis.reports = [];
      lab.addEventListener("report", ({ detail }) => globalThis.reports.push(detail));
      const [low, span] = [Number(slider.min), slider.max - slider.min];
      for (let move = 0; !lab.shadowRoot.querySelector(".coarse"); move++) {
        if (move > 1000) throw new Error("No coarse frame was drawn.");
        slider.value = low + span * (0.3 + 0.1 * (move % 2));
        slider.dispatchEvent(new Event("input", { bubbles: true }));
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
    });
}

for (const [lab, rest, limited] of [
  ["kriging-game", "", "grid"],
  ["optimize", "&repeats=2&points=2&steps=0", "draws"],
]) {
  test(`${lab}: a moving slider draws coarse frames, and only the exact one reaches the report and stays on show`, async () => {
    const page = await site.open(`lab=${lab}&version=2${rest}`);
    await slideUntilCoarse(page, "problem.noise_sd");
    await settled(page);
    assert.equal(await page.locator(".coarse").count(), 0);
    const spec = await specOf(page);
    assert.equal(spec[limited], undefined);
    const [reports, exact] = [await page.evaluate(() => globalThis.reports), await run(spec)];
    assert.deepEqual(reports.at(-1), exact);
    for (const report of reports) assert.equal(report.spec[limited], exact.spec[limited]);

    const id = await page.locator("figure[data-id]").first().getAttribute("data-id");
    await page.waitForURL(/noise_sd/);
    assert.equal(await picture(page, id), await picture(await site.open(page.url()), id));
    assert.deepEqual(page.errors, []);
  });
}

test("one long fit says how far it has come, and Stop brings the last result back", async () => {
  const page = await site.open("lab=gp&version=2");
  const before = await page.locator(".summary").textContent();
  const problem = { kind: "points", ...runsOf(SIMULATORS["Ripples on a slope"], 2500) };
  await page
    .locator("blackbox-lab")
    .evaluate((lab, spec) => void Object.assign(lab, { spec }), { version: 2, lab: "gp", problem });
  await page.getByText(/^Fitting the model: [1-9]\d?%$/).waitFor();
  assert.ok((await page.getByRole("progressbar").evaluate(({ position }) => position)) > 0);
  await press(page, "Stop");
  assert.equal(await page.locator(".summary").textContent(), before);
  assert.deepEqual(page.errors, []);
});

test("a slider redraws only the layers that it changes, and leaves the pixels of a whole drawing", async () => {
  const page = await site.open("lab=dbn&version=2&runs=500");
  const slide = async (value) => {
    await control(page, "queries.ask.time").locator('input[type="range"]').first().fill(value);
    await settled(page);
  };
  await slide("4");
  await canvas(page, "what-if").evaluate((element) => {
    const context = element.getContext("2d");
    globalThis.calls = [];
    for (const name of ["stroke", "fillText"])
      context[name] = (...args) => calls.push(name) && CanvasRenderingContext2D.prototype[name].apply(context, args);
  });
  await slide("7.5");
  assert.deepEqual(await page.evaluate(() => calls), ["stroke"]);
  await page.waitForURL(/7\.5/);
  assert.equal(await picture(page, "what-if"), await picture(await site.open(page.url()), "what-if"));
  assert.deepEqual(page.errors, []);
});
