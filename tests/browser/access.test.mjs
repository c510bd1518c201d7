import assert from "node:assert/strict";
import { after, test } from "node:test";
import { run } from "blackbox-lab";
import { assertAccessible, violations } from "../support/axe.mjs";
import { canvas, control, LABS, press, settled, specOf, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };
const POINTS = "lab=gp&problem=points&problem.x=[0,1,2,4]&problem.y=[1,3,2,0]";

test("axe finds no violation in any lab, with its folds and a table open", async () => {
  for (const lab of LABS) {
    const page = await site.open(`lab=${lab}`, { reducedMotion: "reduce" });
    await page.locator(".panel details").evaluateAll((folds) => folds.map((fold) => fold.setAttribute("open", "")));
    await page.getByRole("button", { name: "Show as a table" }).last().click();
    await assertAccessible(page);
    await page.close();
  }
});

test("axe finds no violation on any other page", async () => {
  const click = (name, then) => async (page) => {
    await page.getByRole("button", { name, exact: true }).first().click();
    await page.getByText(then).first().waitFor();
  };
  const pages = {
    "": undefined,
    "#page=tour": undefined,
    "#page=reproduce": undefined,
    "#page=compare&spec.lab=gp&seeds=2": click("Run", "2 of 2 experiments finished"),
    "#lab=gp&problem=table": undefined,
    "#lab=optimize&problem=formula": undefined,
    "#lab=gp&problem=points&problem.x=[0,0,1]&problem.y=[1,2,3]&model.noise_variance=0": undefined,
    "#lab=optimize&version=2&problem=table&points=3": click("Plan the next batch", "Next batch: 3 runs"),
    "#lab=nash&version=2&problem=external&initial=4": click("Record the results", "Type a result first"),
    "embed.html": undefined,
    "tutorial.html": undefined,
  };
  for (const [path, act] of Object.entries(pages)) {
    const page = await site.open(site.address + path, { wait: false, reducedMotion: "reduce" });
    await page.locator("canvas, button.main").first().waitFor();
    await act?.(page);
    await assertAccessible(page);
    await page.close();
  }
});

test("axe finds no violation while a lab computes on a phone, nor in its menus", async () => {
  const page = await site.open("lab=nash&version=2&criterion=sur", { ...PHONE, wait: false });
  await page.locator("canvas").first().waitFor();
  await page.getByRole("button", { name: "Stop", exact: true }).waitFor();
  assert.deepEqual(await violations(page), []);
  await page.getByText(/^Example/).click();
  assert.deepEqual(await violations(page), []);
  await page.close();
});

test("the keyboard moves, removes and adds a data point", async () => {
  const page = await site.open(POINTS);
  const type = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    await settled(page);
    return (await specOf(page)).problem;
  };
  await canvas(page, "posterior").focus();
  const moved = await type("n", "n", "Shift+ArrowDown", "Shift+ArrowRight");
  assert.deepEqual([moved.y.toSpliced(1, 1), moved.y[1] < 3, Number(moved.x[1]) > 1], [[1, 2, 0], true, true]);
  assert.ok(await page.locator(".cursor.holding").isVisible());
  assert.deepEqual((await type("Delete")).y, [1, 2, 0]);
  assert.equal((await type("Shift+ArrowRight", "Enter")).y.length, 4);
});

test("a figure's summary and its table hold its data", async () => {
  const page = await site.open(POINTS);
  assert.match(await canvas(page, "posterior").getAttribute("aria-label"), /4 points, lowest 0 at 4, highest 3 at 1\./);
  const figure = page.locator('figure[data-id="posterior"]');
  await figure.getByRole("button", { name: "Show as a table" }).click();
  const cells = await figure.getByRole("table", { name: "runs", exact: true }).getByRole("cell").allTextContents();
  assert.deepEqual(cells.map(Number), [0, 1, 1, 3, 2, 2, 4, 0]);
});

test("a screen reader hears one result for a whole experiment", async () => {
  const page = await site.open("lab=optimize&budget=9&steps=0");
  const heard = await page.locator(".status .announcer").evaluate(
    (announcer) =>
      new Promise((resolve) => {
        new MutationObserver(() => resolve(announcer.textContent)).observe(announcer, { childList: true });
        announcer.getRootNode().host.play();
      }),
  );
  assert.ok(heard.endsWith(await page.locator(".summary").textContent()));
  assert.equal(await page.locator(".transport .count").textContent(), "Step 4 of 4");
});

test("on a phone, the first figure stays on screen beside any slider, and a finger drags a point", async () => {
  const page = await site.open(POINTS, PHONE);
  await canvas(page, "posterior").focus();
  await page.keyboard.press("n");
  const { x, y, width, height } = await page.locator(".cursor.holding").boundingBox();
  await page.keyboard.press("Escape");
  const session = await page.context().newCDPSession(page);
  const finger = (rise) => [{ x: x + width / 2, y: y + height / 2 - rise }];
  for (const [type, touchPoints] of [
    ["touchStart", finger(0)],
    ["touchMove", finger(20)],
    ["touchMove", finger(40)],
    ["touchEnd", []],
  ])
    await session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await settled(page);
  const [first, ...others] = (await specOf(page)).problem.y;
  assert.deepEqual([first > 1.3, others], [true, [3, 2, 0]]);

  const slider = control(page, "model.noise_variance").locator('input[type="range"]');
  await slider.evaluate((track) => track.scrollIntoView({ block: "end" }));
  const [plot, track] = await Promise.all([canvas(page, "posterior").boundingBox(), slider.boundingBox()]);
  assert.ok(
    plot.y >= 0 && plot.y + plot.height <= track.y && track.y + track.height <= 801,
    JSON.stringify([plot, track]),
  );
});

test("a student races the algorithm, and the link replays their picks", async () => {
  for (const link of ["lab=optimize&race=true&initial=3&budget=5", "lab=nash&race=true&budget=8"]) {
    const page = await site.open(link);
    assert.equal(await page.getByText("Next batch as CSV").count(), 0);
    for (const share of [0.4, 0.7]) {
      const plot = page.locator("canvas").first();
      const { width, height } = await plot.boundingBox();
      await plot.click({ position: { x: share * width, y: height / 2 } });
      await settled(page);
    }
    const spec = await specOf(page);
    assert.equal((await run(spec)).evaluations, spec.budget);
    assert.match(await page.locator("canvas").first().getAttribute("aria-label"), /the algorithm's runs/);
    await press(page, "New seed");
    assert.match(await page.locator(".summary").textContent(), /You have 2 choices left/);
    assert.deepEqual(page.errors, []);
  }
});
