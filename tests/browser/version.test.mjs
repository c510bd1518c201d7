// The lab's own pages start version 2. What a user stored keeps its own version.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { parseLink, readExperiment } from "blackbox-lab";
import { control, LABS, press, settled, specOf, startSite, type } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

const OFFER = "Use the newer defaults";
const isOffered = (page) => page.getByRole("button", { name: OFFER }).isVisible();
const versionsOn = (page) => page.locator("blackbox-lab").evaluateAll((labs) => labs.map((lab) => lab.spec.version));
const saved = (page) => page.locator("blackbox-lab").evaluate((lab) => lab.save());
const openFile = (page, file) => page.locator('.downloads input[type="file"]').setInputFiles(file);

/** Changes a setting and the problem, steps, resets and opens a table. It gives the version in each link written. */
async function versionsWhileWorking(page) {
  const table = { name: "runs.csv", mimeType: "text/csv", buffer: Buffer.from("x,y\n1,2\n2,3\n3,1\n") };
  const versions = [];
  for (const [act, link] of [
    [() => type(page, "repeats", "2"), /repeats=2/],
    [() => control(page, "problem.kind").locator("select").selectOption("branin"), /branin/],
    [() => press(page, "Step"), /steps=1/],
    [() => press(page, "Reset"), /steps=0/],
    [() => openFile(page, table), /runs.csv/],
  ]) {
    await act();
    await page.waitForURL(link);
    await settled(page);
    versions.push(parseLink(new URL(page.url()).hash).version);
  }
  return versions;
}

test("the home page and the navigation start the core's newest version, which is 2", async () => {
  const page = await site.open("");
  const settings = await page.evaluate(async () => (await import("./blackbox-lab.js")).settingsOf({}));
  assert.equal(settings.find(({ path }) => path === "version").control.max, 2);
  assert.deepEqual(await versionsOn(page), [2]);
  const links = await page.locator('a[href^="#lab="]').evaluateAll((links) => links.map((link) => link.hash));
  assert.deepEqual(
    links.map((link) => parseLink(link).version),
    Array(2 * LABS.length).fill(2),
  );
});

test("the tour, the tutorial and an empty Compare page have version 2", async () => {
  const tour = await site.open("page=tour");
  assert.deepEqual(await versionsOn(tour), Array(5).fill(2));
  const tutorial = await site.open(`${site.address}tutorial.html`);
  assert.deepEqual(await versionsOn(tutorial), Array(3).fill(2));
  assert.match(await tutorial.getByRole("link").getAttribute("href"), /spec\.version=2/);
  const compare = await site.open("page=compare", { wait: false });
  assert.equal(await compare.getByRole("link", { name: "your settings" }).getAttribute("href"), "#lab=gp&version=2");
});

test("version 2 lasts through every change, and into a study and a saved experiment", async () => {
  const page = await site.open("lab=optimize&version=2&steps=0");
  assert.deepEqual(await versionsWhileWorking(page), Array(5).fill(2));
  const { version, spec } = JSON.parse(await saved(page));
  assert.deepEqual([version, spec.version, await isOffered(page)], [1, 2, false]);
  await page.getByRole("button", { name: "Compare…" }).click();
  await page.waitForURL(/page=compare.*spec\.version=2/);
});

test("a link with no version stays version 1 through every change, until a preset starts afresh", async () => {
  const page = await site.open("lab=optimize&steps=0");
  assert.deepEqual(await versionsWhileWorking(page), Array(5).fill(undefined));
  assert.deepEqual([JSON.parse(await saved(page)).spec.version, await isOffered(page)], [undefined, true]);
  await page.getByText(/^Example/).click();
  await page.locator(".presets button").first().click();
  await page.waitForURL(/version=2/);
  assert.equal(await isOffered(page), false);
});

test("an embed with no version stays version 1, and makes no offer", async () => {
  const page = await site.open(`${site.address}embed.html#lab=optimize&steps=0`);
  await press(page, "Step");
  assert.deepEqual([await specOf(page), await isOffered(page)], [{ lab: "optimize", steps: 1 }, false]);
});

test("the offer keeps the user's settings and told results, and Back undoes it", async () => {
  const link = 'lab=optimize&problem=external&initial=3&seed=7&told=[{"x":[0.25],"y":[4]}]';
  const page = await site.open(link);
  await press(page, OFFER);
  await page.waitForURL(/version=2/);
  assert.deepEqual(await specOf(page), { ...parseLink(link), version: 2 });
  assert.match(await page.locator(".summary").textContent(), /^After 1 of 28 runs, the minimum seems to be 4 /);
  assert.equal(await isOffered(page), false);
  await page.goBack();
  await page.getByRole("button", { name: OFFER }).waitFor();
  assert.deepEqual([(await specOf(page)).version, page.errors], [undefined, []]);
});

test("a saved experiment of version 1 opens as such on a page of version 2, and the offer keeps its files", async () => {
  const path = "tests/fixtures/version-1/gp.experiment.json";
  const { spec, files } = readExperiment(readFileSync(path));
  const page = await site.open("lab=gp&version=2");
  await openFile(page, path);
  await press(page, OFFER);
  assert.deepEqual(readExperiment(await saved(page)), { spec: { ...spec, version: 2 }, files });
});

test("the defaults that stand in for a broken link have that link's version", async () => {
  for (const [link, version] of [
    ["lab=gp&sites=-4", undefined],
    ["lab=gp&version=2&sites=-4", 2],
    ["lab=gp&version=2&sites=%E0", 2],
    ["lab=gp&version=99", 2],
  ]) {
    const page = await site.open(link, { wait: false });
    await page.locator("canvas").first().waitFor();
    await settled(page);
    assert.deepEqual([(await specOf(page)).version, await isOffered(page)], [version, version === undefined], link);
    assert.ok(page.url().endsWith(link));
  }
});
