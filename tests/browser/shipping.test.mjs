import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { manifest } from "../../pkg-config/checks.mjs";
import { shippingOnly } from "../support/build.mjs";
import { DIST, startHost } from "../support/host.mjs";
import { click, drawn, LABS, picture, press, settled, specOf, startSite, type } from "../support/site.mjs";

const [site, host] = await Promise.all([startSite(), startHost()]);
after(() => Promise.all([site.stop(), host.stop()]));

const permissions = ["clipboard-read", "clipboard-write"];

async function copied(page, name) {
  await click(page, name);
  await page.getByRole("button", { name: "Copied" }).first().waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

test(
  "on a plain file host, each lab's page stays within its download limit, and takes all from there",
  shippingOnly,
  async () => {
    for (const lab of LABS) {
      const page = await site.open(`${host.folder}index.html#lab=${lab}`);
      const names = [...new Set(page.addresses.map((address) => address.replace(host.folder, "").replace(/#.*/, "")))];
      const bytes = names.reduce((sum, name) => sum + gzipSync(readFileSync(join(DIST, name))).length, 0);
      assert.ok(bytes <= manifest.limits.page_gzipped_bytes, `${lab} downloads ${bytes} bytes: ${names}`);
      assert.deepEqual([names.filter((name) => name.startsWith("part-")), page.errors], [[`part-${lab}.wasm`], []]);
      await page.close();
    }
  },
);

test("no other page asks anything of another origin", async () => {
  for (const path of [
    "",
    "#page=tour",
    "#page=reproduce",
    "#page=compare",
    "embed.html",
    "tutorial.html",
    "blackbox-lab.html",
  ]) {
    const page = await site.open(site.address + path, { wait: false });
    await page.locator("canvas, button.main").first().waitFor();
    assert.deepEqual(
      page.addresses.filter((address) => !address.startsWith(site.address)),
      [],
    );
    await page.close();
  }
});

test("the single file runs every lab, a workbook and a study from a disk with no network", async () => {
  const path = join(DIST, "blackbox-lab.html");
  const page = await site.open(pathToFileURL(path).href, { offline: true });
  for (const lab of LABS) {
    await page.locator(`nav [data-lab="${lab}"]`).click();
    await page.locator(`nav [data-lab="${lab}"][aria-current]`).waitFor();
    await settled(page);
    await drawn(page.locator("canvas").first());
  }
  await page.locator('.downloads input[type="file"]').setInputFiles("tests/fixtures/runs.xlsx");
  await page
    .locator(".summary")
    .getByText(/runs at \d+ sites/)
    .waitFor();
  await page.evaluate(() => Object.assign(location, { hash: "page=compare&spec.lab=gp&seeds=2" }) && undefined);
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await page.getByText("2 of 2 experiments finished").waitFor();
  assert.deepEqual([page.addresses, page.errors], [[], []]);
});

test("a copied link and copied embed code both show the present state, step included", async () => {
  const formula = { kind: "formula", variables: [{ name: "x", min: 0, max: 1 }], outputs: ["if(x < 0.5, x, 1 - x)"] };
  const page = await site.open(`lab=optimize&steps=2&problem=${encodeURIComponent(JSON.stringify(formula))}`, {
    permissions,
  });
  await press(page, "Step");
  const linked = await site.open(await copied(page, "Copy link"));
  assert.equal(await picture(linked, "surrogate"), await picture(page, "surrogate"));
  const embedded = await site.open(host.page(await copied(page, "Copy embed code")));
  assert.deepEqual(await specOf(embedded), { lab: "optimize", steps: 3, problem: formula });
  await page
    .getByRole("dialog")
    .getByText(/only on this computer, because 127.0.0.1/)
    .waitFor();
});

test("data that no link can hold are offered as a saved experiment", async () => {
  const page = await site.open("lab=gp");
  await page.locator('.downloads input[type="file"]').setInputFiles("tests/fixtures/runs.xlsx");
  await page.waitForURL(/runs.xlsx/);
  await click(page, "Copy link");
  const offer = page.getByRole("dialog").getByRole("button", { name: "Save experiment" });
  const [download] = await Promise.all([page.waitForEvent("download"), offer.click()]);
  assert.deepEqual(Object.keys(JSON.parse(readFileSync(await download.path(), "utf8")).files), ["runs.xlsx"]);
});

test("Back undoes one change at a time, and steps make no entries", async () => {
  const page = await site.open("lab=optimize&steps=0");
  await type(page, "repeats", "2");
  await page.waitForURL(/repeats=2/);
  await type(page, "points", "3");
  await page.waitForURL(/points=3/);
  await press(page, "Step");
  await page.waitForURL(/steps=1/);
  for (const expected of [{ repeats: 2 }, {}]) {
    await page.goBack();
    await settled(page);
    assert.deepEqual(await specOf(page), { lab: "optimize", steps: 0, ...expected });
  }
  await page.goForward();
  await settled(page);
  assert.equal((await specOf(page)).repeats, 2);
});
