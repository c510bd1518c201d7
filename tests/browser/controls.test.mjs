import assert from "node:assert/strict";
import { after, test } from "node:test";
import { run } from "blackbox-lab";
import { control, picture, press, settled, specOf, startSite, type } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

const text = (page, selector) => page.locator(selector).textContent();

test("moving a slider holds its hyperparameter, and Fit moves it back", async () => {
  const page = await site.open("lab=gp");
  const scale = control(page, "model.length_scales");
  const fitted = Number((await run({ lab: "gp" })).model.length_scales[0].toPrecision(3));
  const state = async () => [
    Number(await scale.locator('[type="number"]').inputValue()),
    await scale.locator(".state").textContent(),
  ];
  const before = await picture(page, "posterior");
  assert.deepEqual(await state(), [fitted, "fitted"]);
  await scale.locator('[type="range"]').fill("-1");
  await page.waitForURL("**/#lab=gp&model.length_scales=0.1");
  assert.deepEqual(await state(), [0.1, "held"]);
  assert.notEqual(await picture(page, "posterior"), before);
  await press(page, "Fit");
  assert.deepEqual([await state(), await picture(page, "posterior")], [[fitted, "fitted"], before]);
});

test("one input's length-scale can be held alone, and a new problem lets go of it", async () => {
  const page = await site.open("lab=optimize&problem=branin&repeats=2&steps=1");
  await page.locator("summary", { hasText: "Model" }).click();
  await type(page, "model.length_scales", "3");
  await settled(page);
  assert.deepEqual((await specOf(page)).model, { length_scales: [3, null] });
  await control(page, "problem.kind").locator("select").selectOption("ackley");
  await page.waitForURL("**/#lab=optimize&problem=ackley&repeats=2&steps=1");
});

test("step, back, the timeline and reset all show the step that a link would", async () => {
  const page = await site.open("lab=optimize&steps=0");
  const start = await picture(page, "surrogate");
  const second = await picture(await site.open("lab=optimize&steps=2"), "surrogate");
  await page.bringToFront();
  for (const name of ["Step", "Step", "Step", "Back"]) await press(page, name);
  assert.deepEqual([await text(page, ".count"), await picture(page, "surrogate")], ["Step 2 of 25", second]);
  await page.getByLabel("Timeline").fill("20");
  await page.waitForURL("**/#lab=optimize&steps=20");
  await settled(page);
  assert.match(await text(page, ".summary"), /^After 25 of 30 runs/);
  await press(page, "Reset");
  assert.equal(await picture(page, "surrogate"), start);
});

test("play runs to the end without moving the page", async () => {
  const page = await site.open("lab=optimize&repeats=3&points=2&steps=0", { viewport: { width: 390, height: 800 } });
  await page.evaluate(() => {
    const lab = document.querySelector("blackbox-lab");
    const tops = () =>
      [...lab.shadowRoot.querySelectorAll("canvas, .panel")].map((part) => part.getBoundingClientRect().top);
    globalThis.layouts = new Set([String(tops())]);
    lab.addEventListener("step", () => layouts.add(String(tops())));
  });
  await press(page, "Play");
  await page.getByText("Step 5 of 5").waitFor();
  await page.getByRole("button", { name: "Play" }).waitFor();
  assert.equal(await page.evaluate(() => layouts.size), 1);
});

test("a pinned experiment stays on show beside the next", async () => {
  const page = await site.open("lab=optimize");
  await press(page, "Pin result");
  await press(page, "New seed");
  assert.notEqual((await specOf(page)).seed, undefined);
  await page.locator('[data-id="regret"] canvas').hover();
  assert.deepEqual(await page.locator(".readout:visible dt").allTextContents(), [
    "evaluations",
    "this experiment",
    "pinned: Seed 1",
  ]);
  const both = await picture(page, "regret");
  await press(page, "Unpin");
  assert.notEqual(await picture(page, "regret"), both);
});

test("a bad value or a broken link is named, and the last good result stays", async () => {
  const page = await site.open("lab=optimize&steps=3");
  const good = await picture(page, "surrogate");
  const refused = async (message) => {
    await page.getByRole("alert").filter({ hasText: message }).waitFor();
    await settled(page);
    assert.equal(await picture(page, "surrogate"), good);
  };
  await type(page, "repeats", "11");
  await refused(/^repeats: .*1 to 10/);
  await page.goto(`${site.address}#lab=optimize&pointz=2`);
  await refused(/^pointz: .*"points"/);
  await page.goto(`${site.address}#lab=optimize&told=[{"x":`);
  await refused(/^told: .*cut short/);
  await press(page, "Step");
  assert.deepEqual([await text(page, ".message"), await text(page, ".count"), page.errors], ["", "Step 4 of 25", []]);
});

test("a page that opens on a broken link says why, keeps the link, and shows the defaults", async () => {
  for (const link of ["lab=optimize&budget=-4", "lab=optimize&budget=%E0"]) {
    const page = await site.open(link, { wait: false });
    await page.getByText("Step 25 of 25").waitFor();
    assert.match(await text(page, ".message"), /^budget: .*defaults are shown/);
    assert.ok(page.url().endsWith(link));
  }
});

const ENDLESS = { lab: "gp", problem: "hartmann6", sites: 3000, model: { restarts: 100 } };
const show = (page, spec) =>
  page.evaluate((spec) => Object.assign(document.querySelector("blackbox-lab"), { spec }) && null, spec);

test("a newer setting cancels older work, even inside one long fit", async () => {
  const page = await site.open("lab=gp");
  await show(page, ENDLESS);
  await page.getByRole("progressbar").waitFor();
  await show(page, { lab: "gp", sites: 5 });
  await settled(page);
  assert.match(await text(page, ".summary"), /^5 runs/);
});

test("long work shows its progress, and stopping it keeps what is on show", async () => {
  const page = await site.open("lab=optimize&problem=hartmann6&budget=2000", { wait: false });
  await page.waitForFunction(
    () => document.querySelector("blackbox-lab")?.shadowRoot.querySelector("progress").value > 2,
  );
  await press(page, "Stop");
  const { steps } = await specOf(page);
  assert.equal(await text(page, ".count"), `Step ${steps} of 1970`);

  await show(page, ENDLESS);
  await press(page, "Stop");
  await press(page, "Step");
  assert.equal(await text(page, ".count"), `Step ${steps + 1} of 1970`);
});

test("a crashed worker restarts with a message, and the lab goes on", async () => {
  const page = await site.open("lab=optimize&steps=2");
  // The worker reads the clock at the start of each piece of work.
  await page.workers()[0].evaluate(() => {
    Date.now = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await press(page, "Step");
  assert.match(await text(page, ".message"), /crashed.*restarted/);
  assert.equal(await text(page, ".count"), "Step 3 of 25");
});

test("an embed shows only the controls that it lists, and leaves the address alone", async () => {
  const page = await site.open("");
  await page.evaluate(() => {
    document.body.innerHTML = `<blackbox-lab spec='{"lab":"gp"}' controls="model.length_scales"></blackbox-lab>`;
  });
  await settled(page);
  assert.deepEqual(await page.locator("[data-path]:visible").evaluateAll((all) => all.map((one) => one.dataset.path)), [
    "model.length_scales",
  ]);
  await type(page, "model.length_scales", "0.5");
  await settled(page);
  assert.deepEqual([await specOf(page), new URL(page.url()).hash], [{ lab: "gp", model: { length_scales: 0.5 } }, ""]);
});
