import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { settled, specOf, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);
const folder = mkdtempSync(join(tmpdir(), "blackbox-lab-"));
after(() => rmSync(folder, { recursive: true }));

const click = (page, name) => page.getByRole("button", { name }).click();

test("Compare runs a lab's settings over seeds, and an experiment opens in its lab with the way back kept", async () => {
  const page = await site.open("lab=optimize&budget=8");
  await click(page, "Compare…");
  await page.getByLabel("Setting to vary").selectOption("repeats");
  await page.getByLabel("Values").fill("2, 99");
  await page.getByLabel("Seeds").fill("1");
  await click(page, /^Run$/);
  await page.getByText("1 of 2 experiments finished, and 1 failed").waitFor();
  assert.match(await page.locator("ul.failed").textContent(), /99, seed 1 failed: repeats/);

  const canvas = page.locator('figure[data-id="study"] canvas');
  const { width, height } = await canvas.boundingBox();
  // The one experiment is in the middle of the first group's strip, and halfway up.
  const position = { x: 60 + ((0.5 - 0.12) / 2) * (width - 76), y: (26 + height - 40) / 2 };
  await page.waitForFunction(
    () => document.querySelector("blackbox-figures").shadowRoot.querySelector("canvas").width > 300,
  );
  await canvas.click({ position });
  await settled(page);
  assert.deepEqual(await specOf(page), { lab: "optimize", repeats: 2, budget: 8, seed: 1 });
  await page.goBack();
  await page.getByText("1 of 2 experiments finished").waitFor();
  assert.deepEqual(page.errors, []);
});

test("Compare names its problem and measure in words, and says whether a difference is more than noise", async () => {
  const page = await site.open("page=compare&spec.lab=gp&spec.problem=branin&vary.sites=[9,30]&seeds=6", {
    wait: false,
  });
  await click(page, /^Run$/);
  await page.getByText("12 of 12 experiments finished").waitFor();
  assert.match(await page.locator(".subject").textContent(), /^Gaussian processes: Branin/);
  assert.doesNotMatch((await page.getByLabel("Measure").locator("option").allTextContents()).join(), /[._]\w/);
  await page.getByLabel("Measure").selectOption({ label: "Number of sites" });
  assert.deepEqual(await page.locator(".differences li > *").allTextContents(), [
    "30 against 9",
    "21 (21 to 21)",
    "On average it is 21 higher with Sites = 30 than with Sites = 9. That is more than noise.",
  ]);
  assert.deepEqual(page.errors, []);
});

test("a page can turn a stored report into CSV before any study has run", async () => {
  const page = await site.open("page=compare", { wait: false });
  const stored = {
    study: { vary: {} },
    groups: [],
    runs: [{ group: 0, seed: 1, measures: {}, error: { message: "=é" } }],
  };
  const text = await page.evaluate(async (report) => (await import("./blackbox-lab.js")).studyCsv(report), stored);
  assert.equal(text, `\ufeffseed,error,warnings\n1,"'=é",\n`);
});

test("Reproduce keeps its rows over a reload, runs more seeds for one, and saves a file whose links work offline", async () => {
  const page = await site.open("page=reproduce&lab=optimize&seed=5001", { wait: false });
  await click(page, /^Quick, about/);
  await page.locator('[data-row="three-ways-repeats"]').waitFor({ timeout: 120_000 });
  await click(page, "Stop");
  await page.getByText(/^Stopped\. Of \d+ claims/).waitFor();
  const before = await page.locator('[data-row="three-ways-repeats"]').textContent();
  await page.reload();
  await page.getByRole("button", { name: /^Resume quick/ }).waitFor();
  assert.equal(await page.locator('[data-row="three-ways-repeats"]').textContent(), before);

  const more = page.locator("tr:has(.inconclusive) button").first();
  const [id, [seeds]] = [
    await more.evaluate((own) => own.closest("tr").dataset.row),
    (await more.textContent()).match(/\d+/),
  ];
  await more.click();
  await page.locator(`[data-row="${id}"]`).getByText(`; ${seeds} seeds`).waitFor({ timeout: 120_000 });
  assert.equal(new URL(page.url()).hash, `#page=reproduce&lab=optimize&size=quick&seed=5001&more.${id}=${seeds}`);

  const [download] = await Promise.all([page.waitForEvent("download"), click(page, /Report as HTML/)]);
  const path = join(folder, "report.html");
  await download.saveAs(path);
  const saved = await site.open(pathToFileURL(path).href, { wait: false, offline: true });
  await saved.getByText(`blackbox-lab reproduce --lab optimize --seed 5001 --more ${id}=${seeds}`).waitFor();
  const link = saved.getByRole("link", { name: /three repeats give a better/ });
  const [lab] = await Promise.all([saved.context().waitForEvent("page"), link.click()]);
  await settled(lab);
  assert.equal((await specOf(lab)).repeats, 3);
  assert.deepEqual([page.errors, saved.errors, saved.addresses], [[], [], []]);
});
