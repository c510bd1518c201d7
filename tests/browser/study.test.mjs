import assert from "node:assert/strict";
import { after, test } from "node:test";
import { settled, specOf, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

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

test("Reproduce computes a paper's rows at one click, and stopping keeps those that are done", async () => {
  const page = await site.open("page=reproduce&lab=nash", { wait: false });
  await click(page, /^Quick, about/);
  await page.locator("table.rows").first().waitFor({ timeout: 120_000 });
  await click(page, "Stop");
  await page.getByText(/^Stopped\. Of \d+ rows/).waitFor();
  await page.getByRole("link", { name: /SUR needs about ten/ }).click();
  await page.waitForURL("**/#lab=nash&version=2&criterion=sur*");
  assert.deepEqual(page.errors, []);
});
