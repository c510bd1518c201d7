import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { after, test } from "node:test";
import { control, drop, picture, says, settled, specOf, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return buffer(await file.createReadStream());
}

test("a dropped table is previewed as text, its roles can be changed, and a reload keeps it", async () => {
  const page = await site.open("lab=gp");
  const name = "<img src=x onerror=alert(1)>";
  await drop(page, { "runs.csv": `a,${name},y\n1,5,2\n2,6,3\n3,8,1\n3,9,0\n` });
  await says(page, "4 runs at 4 sites");
  await page.getByLabel(`Role of ${name}`).selectOption("not used");
  await says(page, "4 runs at 3 sites");
  await settled(page);
  const before = await picture(page, "posterior");
  await page.reload();
  await says(page, "4 runs at 3 sites");
  await settled(page);
  assert.deepEqual(
    [await picture(page, "posterior"), await page.locator("img:not(header *)").count(), page.errors],
    [before, 0, []],
  );
});

test("a reload that set out from the old address keeps the last change, and Back does not", async () => {
  const page = await site.open("lab=gp");
  const old = page.url();
  const change = async (seed) => {
    await page.evaluate(
      (seed) => Object.assign(document.querySelector("blackbox-lab"), { spec: { lab: "gp", seed } }),
      seed,
    );
    await page.waitForURL(/seed/);
  };
  await change(7);
  await page.goBack();
  await settled(page);
  assert.equal((await specOf(page)).seed, undefined);
  await change(8);
  await page.evaluate((old) => history.replaceState(null, "", old), old);
  await page.reload();
  await settled(page);
  assert.equal((await specOf(page)).seed, 8);
});

test("a pasted table that is ambiguous stays, even through a reload, until its setting is chosen", async () => {
  const page = await site.open("lab=gp");
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "x\ty\n1\t1,234\n2\t5,000\n");
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  });
  await says(page, "is ambiguous");
  await page.waitForURL(/pasted/);
  await page.evaluate(async () => {
    const { result } = await new Promise((resolve) =>
      indexedDB.open("blackbox-lab").addEventListener("success", ({ target }) => resolve(target)),
    );
    await new Promise((resolve) =>
      result.transaction("files").objectStore("files").count().addEventListener("success", resolve),
    );
  });
  await page.reload();
  await says(page, "is ambiguous");
  await control(page, "problem.decimal").locator("select").selectOption("comma");
  await says(page, "2 runs at 2 sites");
});

test("a formula with a mistake stays in its box, and works once its variable is added", async () => {
  const page = await site.open("lab=gp&problem=formula");
  await page.getByLabel("Formula 1", { exact: true }).fill("x * y");
  await says(page, "at character 5");
  await page.getByRole("button", { name: "Add to Variables" }).click();
  await says(page, "24 runs");
  assert.deepEqual((await specOf(page)).problem.outputs, ["x * y"]);
});

test("a batch is downloaded and dropped back, and the saved experiment reopens on another page", async () => {
  const page = await site.open("lab=optimize&problem=external&initial=3");
  const batch = String(await download(page, page.getByRole("button", { name: "Next batch as CSV" })));
  await drop(page, { "back.csv": batch.replace(/^([\d.]+),$/gm, "$1,$1") });
  await says(page, "After 3 of");
  await settled(page);
  const other = await site.open("lab=dbn&runs=100");
  await drop(other, { "saved.json": await download(page, page.getByRole("button", { name: "Save experiment" })) });
  await says(other, "After 3 of");
  assert.deepEqual(await specOf(other), await specOf(page));
});

test("workbooks, games and networks drop too, and only a workbook fetches its reader", async () => {
  const fetched = [];
  const page = await site.open("lab=gp", {
    prepare: (page) => page.on("request", (request) => fetched.push(request.url())),
  });
  await drop(page, { "g.nfg": 'NFG 1 R "" {"" ""} {2 1} 1 0 5 0' });
  await says(page, "best profile found is (2, 1)");
  await drop(page, { "t.tntp": "Origin 1\n2 : 7;", "n.tntp": "<NUMBER OF NODES> 2\n1 2 1 1 3 0 1;" });
  await says(page, "total travel time is 21,");
  assert.ok(!fetched.some((url) => url.endsWith("workbook.wasm")));
  await drop(page, { "runs.xlsx": readFileSync(new URL("../fixtures/runs.xlsx", import.meta.url)) });
  await says(page, "4 runs at 4 sites");
});

test("a figure is saved as PNG, SVG and CSV", async () => {
  const page = await site.open("lab=gp&problem=branin");
  const [figure, saved] = [page.locator("figure").first(), {}];
  for (const name of ["PNG", "SVG", "CSV"]) {
    await figure.getByLabel("Save this figure").click();
    saved[name] = await download(page, figure.getByRole("button", { name }));
  }
  assert.equal(saved.PNG.readUInt32BE(16), 2 * Math.round((await figure.locator("canvas").boundingBox()).width));
  const rootOf = (text) =>
    new DOMParser().parseFromString(text, "image/svg+xml").querySelector("parsererror, svg > g text").textContent;
  assert.match(await page.evaluate(rootOf, String(saved.SVG)), /^[\w ]+$/);
  assert.equal(String(saved.CSV).match(/,runs,points,/g).length, 24);
});
