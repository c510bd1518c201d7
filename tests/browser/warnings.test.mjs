import assert from "node:assert/strict";
import { after, test } from "node:test";
import { formatLink, run } from "blackbox-lab";
import { canvas, control, press, settled, startSite, type } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

/** Two runs at one site disagree, which a noise variance of 0 cannot explain. */
const REPEATS = { lab: "gp", problem: { kind: "points", x: [0, 0, 1], y: [1, 2, 3] } };
const EXACT = { ...REPEATS, model: { noise_variance: 0 } };

const warnings = (page) => page.getByRole("list", { name: "Warnings" });
const top = async (locator) => (await locator.boundingBox()).y;

test("a warning stands between the summary and the figures, is announced, and goes when its cause does", async () => {
  const [{ message }] = (await run(EXACT)).warnings;
  const page = await site.open(formatLink(EXACT));
  assert.equal(await warnings(page).textContent(), `Warning: ${message}`);
  const { y, height } = await warnings(page).boundingBox();
  assert.ok((await top(page.locator(".summary"))) < y && y + height <= (await top(page.locator("figure").first())));
  await page.locator('.status [aria-live="polite"]', { hasText: `Warning: ${message}` }).waitFor();
  await type(page, "model.noise_variance", "0.5");
  await settled(page);
  assert.deepEqual([await warnings(page).count(), page.errors], [0, []]);
});

test("an embed shows a warning unless it hides the summary", async () => {
  const embed = (hide) => site.open(`${site.address}embed.html?controls=&figures=&hide=${hide}#${formatLink(EXACT)}`);
  assert.ok(await warnings(await embed("transport,story,titles,captions,help")).isVisible());
  assert.equal(await warnings(await embed("summary")).count(), 0);
});

test("markup in a warning stays text", async () => {
  const message = '<img src="x"> is <b>odd</b>';
  // The page's workers answer as usual, except that every view gets this warning.
  const addWarning = (message) => {
    globalThis.Worker = class extends Worker {
      constructor(...given) {
        super(...given);
        this.addEventListener("message", ({ data: { value } }) => {
          if (value?.json)
            value.json = JSON.stringify({ ...JSON.parse(value.json), warnings: [{ code: "odd", message }] });
        });
      }
    };
  };
  const page = await site.open("lab=gp", { prepare: (page) => page.addInitScript(addWarning, message) });
  assert.equal(await warnings(page).textContent(), `Warning: ${message}`);
});

test("a warning that arrives during playback shows at once, and moves nothing until playback ends", async () => {
  // The starting design has single runs. The first step brings repeats, which disagree.
  const spec = { lab: "optimize", repeats: 3, initial: 5, budget: 14, model: { noise_variance: 0 }, steps: 0 };
  for (const width of [1280, 390]) {
    const page = await site.open(formatLink(spec), { viewport: { width, height: 900 } });
    assert.equal(await warnings(page).count(), 0);
    await page.locator("blackbox-lab").evaluate((lab) => {
      const find = (selector) => lab.shadowRoot.querySelector(selector);
      const frame = () => [find("canvas").getBoundingClientRect().top, find(".warnings ul").checkVisibility()];
      globalThis.seen = [frame()];
      lab.addEventListener("step", () => seen.push(frame()));
    });
    await press(page, "Play");
    await page.getByText("Step 3 of 3").waitFor();
    await page.getByRole("button", { name: "Play" }).waitFor();
    const seen = await page.evaluate(() => seen);
    assert.deepEqual([new Set(seen.map(([top]) => top)).size, seen.at(-1)[1]], [1, true]);
    const { y, height } = await warnings(page).boundingBox();
    assert.ok(y + height <= (await top(page.locator("canvas").first())));
  }
});

test("a warning that goes during a drag moves nothing until the release", async () => {
  const page = await site.open(formatLink(EXACT));
  const before = await top(canvas(page, "posterior"));
  const { x, y, width, height } = await control(page, "model.noise_variance").getByRole("slider").boundingBox();
  await page.mouse.move(x + 0.8 * width, y + height / 2);
  await page.mouse.down();
  await warnings(page).waitFor({ state: "hidden" });
  assert.equal(await top(canvas(page, "posterior")), before);
  await page.mouse.up();
  assert.ok((await top(canvas(page, "posterior"))) < before);
});

test("Compare says how many experiments had a warning, above its figures", async () => {
  const study = { page: "compare", spec: REPEATS, vary: { model: { noise_variance: [0, 0.5] } }, seeds: 2 };
  const page = await site.open(formatLink(study), { wait: false });
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await page.getByText("4 of 4 experiments finished").waitFor();
  assert.match(await warnings(page).textContent(), /^Warning \(noise-not-zero\): In 2 of 4 experiments/);
  assert.ok((await top(warnings(page))) < (await top(page.locator("blackbox-figures"))));
  assert.deepEqual(await page.locator(".groups tr > :last-child").allTextContents(), ["noise-not-zero", "2", "0"]);
});
