import assert from "node:assert/strict";
import { after, test } from "node:test";
import { run } from "blackbox-lab";
import { canvas, picture, press, settled, specOf, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

/** For each canvas, the share of its pixels that have been drawn on. */
function coverage(page) {
  return page.locator("canvas").evaluateAll((canvases) =>
    canvases.map((element) => {
      const { data } = element.getContext("2d").getImageData(0, 0, element.width, element.height);
      return new Uint32Array(data.buffer).reduce((count, pixel) => count + (pixel !== 0), 0) / (data.length / 4);
    }),
  );
}

test("the home page leads to every lab, and every preset draws every figure within a phone's width", async () => {
  const requests = [];
  const page = await site.open("", {
    viewport: { width: 390, height: 800 },
    prepare: (page) => page.on("request", (request) => requests.push(request.url())),
  });
  const links = await page.locator(".card").evaluateAll((cards) => cards.map((card) => card.href));
  assert.ok(links.length >= 2);
  for (const link of links) {
    await page.goto(link);
    await settled(page);
    // A preset that starts with "…" is the game before it at the paper's size, which the benchmark covers.
    for (const name of await page.locator(".presets button", { hasNotText: /^…/ }).allTextContents()) {
      await press(page, name);
      const shares = await coverage(page);
      assert.ok(shares.length > 1 && shares.every((share) => share > 0.02), `${name}: ${shares}`);
      assert.equal(await page.locator('.presets [aria-pressed="true"]').textContent(), name);
      assert.doesNotMatch(await page.locator(".lab").innerText(), /NaN|undefined|null/);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), name);
    }
  }
  assert.deepEqual(page.errors, []);
  assert.deepEqual(
    requests.filter((url) => !url.replace("blob:", "").startsWith(site.address)),
    [],
  );
});

test("a canvas has a pixel for each device pixel, at any width", async () => {
  const page = await site.open("lab=gp", { deviceScaleFactor: 2 });
  for (const width of [1280, 500]) {
    await page.setViewportSize({ width, height: 900 });
    await settled(page);
    const [pixels, size] = await canvas(page, "posterior").evaluate((element) => [element.width, element.clientWidth]);
    assert.ok(Math.abs(pixels - 2 * size) <= 1 && size > width / 2 && size < width, `${pixels} for ${size}`);
  }
});

test("figures follow the colour scheme", async () => {
  const page = await site.open("lab=gp");
  const light = await picture(page, "kernel");
  await page.emulateMedia({ colorScheme: "dark" });
  await settled(page);
  assert.notEqual(await picture(page, "kernel"), light);
});

test("the readout gives the model's mean under the pointer", async () => {
  const page = await site.open("lab=gp");
  await canvas(page, "posterior").hover({ position: { x: 420, y: 60 } });
  const read = async (name) =>
    Number((await page.locator(`.readout:visible dt:text-is("${name}") + dd`).textContent()).replace("−", "-"));
  const { mean } = await run({ lab: "gp", at: [[await read("x")]] });
  assert.ok(Math.abs((await read("mean")) - mean[0]) < 0.05);
});

test("points are added, dragged and removed, and the link replays them", async () => {
  const page = await site.open("lab=gp&problem.kind=forrester&sites=0");
  const { x, y } = await canvas(page, "posterior").boundingBox();
  const told = async () => {
    await settled(page);
    return (await specOf(page)).told;
  };
  const drag = async (from, to) => {
    await page.mouse.move(x + from[0], y + from[1]);
    await page.mouse.down();
    await page.mouse.move(x + to[0], y + to[1], { steps: 5 });
    await page.mouse.up();
  };
  for (const across of [200, 400, 600]) await page.mouse.click(x + across, y + 150);
  const before = await told();
  assert.equal(before.length, 3);
  await drag([400, 150], [500, 100]);
  const moved = await told();
  assert.ok(Math.abs(moved[1].x[0] - (before[1].x[0] + before[2].x[0]) / 2) < 0.005 && moved[1].y[0] > before[1].y[0]);
  await page.waitForTimeout(700);
  await page.mouse.dblclick(x + 200, y + 150);
  assert.deepEqual(await told(), moved.slice(1));
  // The axis has grown with the band, so the keyboard's cursor shows where the last point now is.
  await canvas(page, "posterior").press("p");
  const cursor = await page.locator('figure[data-id="posterior"] .cursor').boundingBox();
  await drag([600, cursor.y + cursor.height / 2 - y], [600, 380]);
  assert.deepEqual(await told(), [moved[1]]);
  await page.waitForURL((url) => decodeURIComponent(url.hash).includes(JSON.stringify([moved[1]])));
  assert.equal(
    await picture(await site.open(new URL(page.url()).hash.slice(1)), "posterior"),
    await picture(page, "posterior"),
  );
});

test("pointing at the sets moves the cuts", async () => {
  const page = await site.open("lab=kriging-game");
  const before = await picture(page, "cut-0");
  await canvas(page, "sets").hover({ position: { x: 120, y: 90 } });
  await settled(page);
  const [x, y] = (await specOf(page)).view.through;
  assert.ok(x < 0.3 && y > 0.7);
  assert.notEqual(await picture(page, "cut-0"), before);
});

test("a click on a run of the duel replays that engagement, and the page says that it is a toy", async () => {
  const spec = { lab: "optimize", problem: "duel", initial: 3, steps: 0 };
  const page = await site.open("lab=optimize&problem=duel&initial=3&steps=0");
  const { x, y } = (await run(spec)).history[1];
  const { width, height } = await canvas(page, "surrogate").boundingBox();
  await canvas(page, "replay").evaluate((element) => {
    globalThis.filmFrames = new Set();
    setInterval(() => filmFrames.add(element.toDataURL()), 50);
  });
  // The plot lies inside fixed margins, below a legend of one or two rows.
  await canvas(page, "surrogate").click({
    position: { x: 60 + (x[0] / 5) * (width - 136), y: height - 40 - (x[1] / 500) * (height - 75) },
  });
  await settled(page);
  assert.equal((await specOf(page)).view.replay, 1);
  assert.match(
    await page.locator('[data-id="replay"] figcaption').textContent(),
    new RegExp(`time to kill ${Number(y[0].toPrecision(3))},`),
  );
  await page.waitForFunction(() => filmFrames.size > 4);
  assert.match(await page.locator(".notes").textContent(), /teaching toy/);
});

test("a user's text stays text", async () => {
  const name = '<img src=x onerror="document.title=1">';
  const variables = encodeURIComponent(
    JSON.stringify([
      { name, min: 0, max: 1 },
      { name: "b", min: 0, max: 1 },
    ]),
  );
  const page = await site.open(`lab=gp&problem=points&problem.variables=${variables}`);
  await canvas(page, "posterior").hover();
  assert.equal(await page.locator("blackbox-lab img").count(), 0);
  assert.equal(await page.locator(".readout:visible dt").first().textContent(), name);
});

test("Chromium and Node give the same bytes", async () => {
  const page = await site.open("lab=gp");
  for (const spec of [
    { lab: "gp", model: { fit: "laplace" }, at: [[0.3]] },
    { lab: "optimize", problem: "ackley", points: 3, steps: 3 },
  ]) {
    const inPage = await page.evaluate(
      async (spec) => JSON.stringify(await (await import("./blackbox-lab.js")).run(spec)),
      spec,
    );
    assert.equal(inPage, JSON.stringify(await run(spec)));
  }
});
