import assert from "node:assert/strict";
import { after, test } from "node:test";
import { control, picture, press, settled, specOf, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

test("editing a payoff changes the equilibria, and a low β is called outside the theorem", async () => {
  const page = await site.open("lab=fictitious-play");
  const notes = () => page.locator(".notes").textContent();
  assert.match(await notes(), /equilibria are \(1, 1\), \(2, 2\)/);
  await page.getByLabel("Row 1, column 2, both").fill("5");
  await page.keyboard.press("Enter");
  await settled(page);
  assert.match(await notes(), /one pure equilibrium is \(1, 2\)/);
  await page.getByLabel("Identical payoffs").uncheck();
  await settled(page);
  assert.equal(JSON.stringify((await specOf(page)).problem), '{"payoffs":[[[3,5],[0,2]],[[3,5],[0,2]]]}');
  assert.doesNotMatch(await notes(), /outside the theorem/);
  await control(page, "samples.beta").locator('input[type="range"]').fill("0.4");
  await settled(page);
  assert.match(await notes(), /outside the theorem/);
});

test("playing the time moves the radio units", async () => {
  const page = await site.open("lab=fictitious-play&problem=radio&iterations=2");
  const before = await picture(page, "units");
  await page.getByRole("button", { name: "Play the time" }).click();
  await page.waitForFunction(() => document.querySelector("blackbox-lab").spec.view?.time > 320);
  await press(page, "Stop the time");
  assert.notEqual(await picture(page, "units"), before);
});

test("a network's two files are chosen one after the other", async () => {
  const page = await site.open("lab=fictitious-play&problem=tntp");
  for (const [field, text] of [
    ["network", "<NUMBER OF NODES> 2\n1 2 1 1 3 0 1;"],
    ["trips", "Origin 1\n2 : 7;"],
  ]) {
    const file = { name: `${field}.tntp`, mimeType: "text/plain", buffer: Buffer.from(text) };
    await control(page, `problem.${field}`).locator("input").setInputFiles(file);
    await page.getByText(field === "network" ? "needs its file of trips" : "total travel time is 21,").waitFor();
  }
});
