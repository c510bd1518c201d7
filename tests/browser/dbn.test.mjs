import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";
import { open } from "blackbox-lab";
import { canvas, control, picture, press, settled, specOf, startSite, type } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

test("the question's controls edit the queries, and impossible evidence keeps the last answer", async () => {
  const page = await site.open("lab=dbn&runs=2000");
  const before = await picture(page, "what-if");
  await control(page, "queries.given.0.time").locator('input[type="range"]').fill("5.5");
  await type(page, "queries.given.0.state", "2");
  await press(page, "Add evidence");
  const [{ given }] = (await specOf(page)).queries;
  assert.deepEqual([given[0], given.length], [{ variable: "arrivals", time: 5.5, state: "2" }, 2]);
  assert.notEqual(await picture(page, "what-if"), before);

  await type(page, "queries.given.0.time", "1");
  await settled(page);
  assert.match(await page.getByRole("alert").textContent(), /arrivals = 2 at 1 is impossible/);
  assert.deepEqual((await specOf(page)).queries[0].given, given);
  await press(page, "Remove evidence");
  assert.equal(await page.getByRole("alert", { includeHidden: true }).textContent(), "");
});

test("a slice is dragged, a node shows its table, and the network downloads", async () => {
  const page = await site.open("lab=dbn&runs=2000&slices=[0,5,10]", { viewport: { width: 1280, height: 2400 } });
  const { x, y, width } = await canvas(page, "curves").boundingBox();
  const across = (time) => x + 60 + (time / 10) * (width - 76);
  await page.mouse.move(across(5), y + 37);
  await page.mouse.down();
  await page.mouse.move(across(8), y + 60, { steps: 4 });
  await page.mouse.up();
  await settled(page);
  assert.ok(Math.abs((await specOf(page)).slices[1] - 8) < 0.1);

  const network = await canvas(page, "network").boundingBox();
  await canvas(page, "network").click({ position: { x: network.width - 16 - (network.width - 90) / 6, y: 75 } });
  await settled(page);
  assert.equal(
    await page.locator('[data-id="table"] h3').textContent(),
    "The conditional probability table of arrivals at 10",
  );

  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "↓ Network as BIF")]);
  const lab = await open(await specOf(page));
  assert.equal(await text(await download.createReadStream()), await lab.export("bif"));
  await assert.rejects(lab.export("pdf"), { code: "bad-spec", message: /one of net, xdsl, bif/ });
  lab.close();
});
