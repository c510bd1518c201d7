import assert from "node:assert/strict";
import { after, test } from "node:test";
import { assertAccessible } from "../support/axe.mjs";
import { CHAPTERS } from "../support/chapters.mjs";
import { canvas, drawn, settled, specOf, startSite, type } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };
const SINGLE_FILE = new URL("../../dist/blackbox-lab.html", import.meta.url).href;
const loaded = (page) => page.locator("article:not([data-loading])").waitFor({ timeout: 120_000 });

test("every chapter works from the single file with no network, shows its evidence on a phone, and passes axe", async () => {
  for (const chapter of CHAPTERS) {
    const page = await site.open(`${SINGLE_FILE}#page=learn&chapter=${chapter}`, {
      ...PHONE,
      offline: true,
      wait: false,
    });
    const complaints = [];
    page.on(
      "console",
      (message) =>
        message.type() === "warning" && /blackbox-lab/.test(message.text()) && complaints.push(message.text()),
    );
    await loaded(page);
    for (const lab of await page.locator("blackbox-lab").all()) {
      await lab.scrollIntoViewIfNeeded();
      await drawn(lab.locator("canvas").first());
    }
    for (const prediction of await page.locator(".prediction").all()) {
      await prediction.locator(".choices button").first().click();
      await prediction.locator(".verdict b").first().waitFor();
      const [plot, verdict] = await Promise.all(
        ["canvas", ".verdict"].map((part) => prediction.locator(part).boundingBox()),
      );
      assert.ok(plot.y >= 0 && verdict.y + verdict.height <= 800, await prediction.getAttribute("id"));
    }
    assert.doesNotMatch((await page.locator("[data-live]").allTextContents()).join(), /…|undefined/);
    await assertAccessible(page);
    assert.deepEqual([page.addresses, page.errors, complaints], [[], [], []]);
    await page.close();
  }
});

test("the worked example follows its slider, and a prediction changes its own figure alone", async () => {
  const page = await site.open("page=learn&chapter=gp&section=by-hand");
  const worked = page.locator("#by-hand");
  await type(worked, "concept.at", "0.3");
  // At the run itself, the weight is 1 / 1.25.
  await worked.locator('[data-live="mean:3"]').getByText("1.200").waitFor();

  const prediction = page.locator("#more-runs");
  const sites = () => prediction.locator("blackbox-lab").evaluate((lab) => lab.report.sites);
  await prediction.getByRole("button", { name: "Remove it" }).click();
  await prediction.getByText("The answer is “Cut it to under half”.").waitFor();
  assert.equal(await sites(), 32);
  await prediction.getByRole("button", { name: "Cut it to under half" }).click();
  await prediction.getByText("Right.").waitFor();
  await prediction.getByRole("button", { name: "Show before" }).click();
  await page.waitForFunction(() => document.querySelector("#more-runs blackbox-lab").report.sites === 8);
  assert.equal(await worked.locator("blackbox-lab").evaluate((lab) => lab.spec.concept.at), 0.3);
  await page.close();
});

test("an exercise takes its numbers from the link's seed, and checks what is typed", async () => {
  const page = await site.open("page=learn&chapter=kriging-game&seed=7&section=exercises", { wait: false });
  const exercise = page.locator("#kriging-equilibrium");
  const costs = async () => {
    await exercise.locator('[data-live="cost_1"]').getByText(/\d/).waitFor();
    return (await exercise.locator("p:first-child [data-live]").allTextContents()).map(Number);
  };
  const feedback = async (text) => {
    await exercise.getByRole("textbox").fill(text);
    await page.keyboard.press("Enter");
    return exercise.locator(".feedback").textContent();
  };
  const [first, second] = await costs();
  assert.match(await feedback("<b>x"), /“<b>x” is not a number/);
  assert.equal(await exercise.getByText("Show the solution").isVisible(), false);
  assert.match(await feedback("0.1"), /not right/);
  assert.ok(await exercise.locator(".hint").isVisible());
  const top = 2 - 2 * first + second;
  for (const text of [`${top}/3`, (top / 3).toFixed(3).replace(".", ","), `${((100 * top) / 3).toFixed(1)}%`])
    assert.match(await feedback(text), /Right/, text);
  assert.equal(await page.locator(".tally").textContent(), "1 of 3 right");

  await page.getByLabel("Seed").fill("8");
  await page.keyboard.press("Enter");
  await page.waitForFunction(
    (old) =>
      `${[...document.querySelectorAll("#kriging-equilibrium p:first-child span")].map((slot) => slot.textContent)}` !==
      old,
    `${[first, second]}`,
  );
  const others = await costs();
  assert.equal(await page.locator(".tally").textContent(), "0 of 3 right");
  assert.match(await page.getByRole("link", { name: "The next chapter" }).getAttribute("href"), /seed=8/);
  await page.reload();
  assert.deepEqual(await costs(), others);
  await page.close();
});

test("a lab leads to its chapter, and Back finds the student's experiment as it was", async () => {
  const page = await site.open("lab=optimize&version=2&seed=5&steps=2");
  await type(page, "points", "2");
  await settled(page);
  const spec = await specOf(page);
  await page.getByRole("link", { name: "Read the chapter" }).click();
  await page.locator("#greedy .choices button").first().click();
  await page.locator("#greedy .verdict b").waitFor();
  await page.goBack();
  await page.locator(".heading.of-lab").waitFor();
  await settled(page);
  assert.deepEqual(await specOf(page), spec);
  for (const [link, complaint] of [
    ["chapter=gps", /chapter: expected one of gp, /],
    ["chapter=gp&seed=-1", /seed: expected a whole/],
  ]) {
    await page.goto(`${site.address}#page=learn&${link}`);
    await page.getByRole("alert").getByText(complaint).waitFor();
  }
  await page.close();
});

test("figures are printed in dark ink, whatever the screen shows", async () => {
  const page = await site.open("page=learn&chapter=gp", { colorScheme: "dark" });
  const hasInk = () =>
    canvas(page, "posterior")
      .first()
      .evaluate((plot) => {
        const pixels = new Uint32Array(plot.getContext("2d").getImageData(0, 0, plot.width, plot.height).data.buffer);
        return pixels.includes(0xff29231d);
      });
  assert.equal(await hasInk(), false);
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  assert.equal(await hasInk(), true);
  await page.close();
});

test("play that starts at an equilibrium shows what the other starts do", async () => {
  const page = await site.open("lab=fictitious-play");
  assert.deepEqual(await specOf(page), { lab: "fictitious-play" });
  assert.match(await canvas(page, "beliefs").getAttribute("aria-label"), /from other starts/);
  await page.close();
});
