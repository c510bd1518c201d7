import assert from "node:assert/strict";
import { after, test } from "node:test";
import { canvas, control, LABS, settled, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

const KERNEL = ["model.length_scales", "model.signal_variance"];
const SLIDERS = {
  gp: KERNEL,
  optimize: ["repeats", ...KERNEL],
  "kriging-game": KERNEL,
  nash: KERNEL,
  dbn: ["queries.ask.time"],
  "fictitious-play": ["iterations"],
};
const bottom = async (locator) => locator.boundingBox().then(({ y, height }) => y + height);

test("each lab's first screen has its plot and its sliders, on a laptop and on a phone", async () => {
  const page = await site.open("");
  for (const lab of LABS) {
    await page.setViewportSize({ width: 1280, height: 800 });
    await page.locator(`nav [data-lab="${lab}"]`).click();
    await page.locator(`nav [data-lab="${lab}"][aria-current]`).waitFor();
    await settled(page);
    const sliders = SLIDERS[lab].map((path) => control(page, path).getByRole("slider").first());
    assert.ok((await page.locator("canvas").first().boundingBox()).y <= 260, lab);
    for (const part of [...sliders, ...(lab === "optimize" ? [canvas(page, "acquisition")] : [])])
      assert.ok((await bottom(part)) <= 800, lab);
    assert.doesNotMatch(await control(page, "problem.kind").textContent(), /The simulator|The game to play/);

    await page.setViewportSize({ width: 390, height: 800 });
    assert.ok((await bottom(page.locator("canvas").first())) < (await bottom(sliders[0])), lab);
    assert.ok((await bottom(sliders[0])) <= 800, lab);
  }
});
