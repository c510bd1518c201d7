// From a sheet to the next batch: the set-up of a table, the variables' editor, and typing results in.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { formatLink } from "blackbox-lab";
import { drop, press, says, settled, specOf, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

/** Eighteen runs with a category, a count and an input that spans three decades. */
const SHEET = [
  "Metal,Cycles,Dose,Yield",
  ...[...Array(18).keys()].map((run) => {
    const [metal, cycles, dose] = [run % 3, 2 + ((5 * run) % 7), [0.01, 0.1, 1, 10][run % 4]];
    return [["Pd", "Ni", "Cu"][metal], cycles, dose, 60.5 - 9 * metal - (cycles - 5) ** 2 - Math.log10(dose) ** 2];
  }),
].join("\n");
const VARIABLES = [
  { name: "metal", values: ["Pd", "Ni"] },
  { name: "heat", min: 20, max: 90 },
];

const field = (page, label) => page.getByLabel(label, { exact: true });
const valuesOf = (page, ...labels) => Promise.all(labels.map((label) => field(page, label).inputValue()));
const titled = (page, title) => page.getByRole("heading", { name: title, exact: true }).waitFor();

function openExternal(variables = VARIABLES) {
  const problem = { kind: "external", variables, outputs: ["y"] };
  return site.open(formatLink({ lab: "optimize", version: 2, problem, initial: 4, points: 2, budget: 12 }));
}

async function enter(page, label, text) {
  await field(page, label).fill(text);
  await field(page, label).blur();
  await settled(page);
}

function paste(page, label, text) {
  return field(page, label).evaluate((box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true, composed: true }));
  }, text);
}

test("a sheet that is chosen on the home page is set up, and its next batch is typed in", async () => {
  const page = await site.open("");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByText("Choose a file…").click()]);
  await chooser.setFiles({ name: "runs.csv", mimeType: "text/csv", buffer: Buffer.from(SHEET) });
  await page.getByText("Is more or less Yield better?").waitFor();
  const inferred = ["Role of Yield", "Metal, type", "Cycles, type", "Dose, scale"];
  assert.deepEqual(await valuesOf(page, ...inferred), ["outputs", "categories", "integer", "log"]);

  await press(page, "Plan the next batch");
  await page.getByText("First say whether more or less is better.").waitFor();
  await field(page, "More is better").check();
  await enter(page, "Batch size", "3");
  await enter(page, "Cycles, max", "12");
  await press(page, "Plan the next batch");
  await titled(page, "Next batch: 3 runs");
  const { problem } = await specOf(page);
  assert.deepEqual([problem.goal, problem.variables], ["max", [{ name: "Cycles", min: 2, max: 12, type: "integer" }]]);

  const [metal, cycles, dose] = await valuesOf(page, "Run 1, Metal", "Run 1, Cycles", "Run 1, Dose");
  assert.match(`${metal} ${cycles} ${dose}`, /^(Pd|Ni|Cu) \d+ [\d.]{1,6}$/);
  await page.keyboard.type("61,5\n40\nfailed\n\n");
  await says(page, "After 21 of");
  const { told } = await specOf(page);
  assert.deepEqual(told[0].x.slice(1), [Number(cycles), Number(dose)]);
  assert.deepEqual(
    told.flatMap(({ y }) => y),
    [61.5, 40, null],
  );

  await page.getByText("Check the columns").click();
  assert.ok(await field(page, "More is better").isChecked());
  assert.deepEqual(page.errors, []);
});

test("what was inferred can be overruled, and that outlasts a change of role", async () => {
  const page = await site.open("");
  await drop(page, { "runs.csv": SHEET });
  for (const [label, option] of [
    ["Cycles, type", "continuous"],
    ["Dose, type", "listed values"],
    ["Role of Metal", "not used"],
  ]) {
    await field(page, label).selectOption({ label: option });
    await settled(page);
  }
  assert.deepEqual(await valuesOf(page, "Cycles, type", "Dose, values"), ["real", "0.01, 0.1, 1, 10"]);
  await field(page, "Less is better").check();
  await page.getByRole("button", { name: "Add to Constraints" }).click();
  await enter(page, "Constraints 1", "Cycles + Dos <= 4");
  await page.locator(".setup .complaint").getByText("Dos").waitFor();
  await enter(page, "Constraints 1", "Cycles + Dose <= 4");
  await press(page, "Plan the next batch");
  const [cycles, dose] = (await valuesOf(page, "Run 1, Cycles", "Run 1, Dose")).map(Number);
  assert.ok(cycles + dose <= 4 && [0.01, 0.1, 1].includes(dose), `${cycles}, ${dose}`);
  assert.deepEqual([(await specOf(page)).problem.goal, page.errors], ["min", []]);
});

test("a batch is recorded in parts, with a changed input and a failed run", async () => {
  const page = await openExternal();
  const [waiting] = await valuesOf(page, "Run 4, heat");
  const heat = Number(await field(page, "Run 1, heat").inputValue()) + 0.25;
  await field(page, "Run 1, heat").fill(String(heat).replace(".", ","));
  await paste(page, "Run 1, y", "y\r\n1.234,5\r\n\r\n−2,5\r\n");
  await field(page, "Run 2 failed").check();
  await press(page, "Record the results");
  await titled(page, "Next batch: 1 run");
  const { told } = await specOf(page);
  assert.deepEqual([told[0].x[1], told.flatMap(({ y }) => y)], [heat, [1234.5, null, -2.5]]);
  assert.deepEqual(await valuesOf(page, "Run 1, heat", "Run 1, y"), [waiting, ""]);
  await field(page, "Run 1, y").fill("3");
  await press(page, "Record the results");
  await titled(page, "Next batch: 2 runs");

  // Going back along the timeline and forward again must not stop the lab from asking.
  await paste(page, "Run 1, y", "1\n2");
  await press(page, "Record the results");
  await says(page, "After 6 of");
  await press(page, "Back");
  await press(page, "Step");
  await page.getByRole("button", { name: "Next batch as CSV" }).waitFor();
  assert.deepEqual([(await specOf(page)).steps, page.errors], [undefined, []]);
});

test("typed text outlasts a mistake, a refusal and a new plan", async () => {
  const page = await openExternal([{ name: "rate", min: 0.001, max: 1, scale: "log" }]);
  const complains = (text) => page.locator(".batch .complaint").getByText(text).waitFor();
  await paste(page, "Run 3, y", "1\n2\n3");
  await complains("room for only 2 rows");
  await field(page, "Run 2, y").fill("1,234");
  await press(page, "Record the results");
  await complains('Run 2, y: "1,234" is ambiguous');
  await field(page, "Run 2, y").fill("7");
  await field(page, "Run 2, rate").fill("-1");
  await press(page, "Record the results");
  await complains(/^Run 2: .*above 0/);
  await page.locator(".batch tr", { hasText: "2" }).getByLabel("rate").fill("0.5");
  await press(page, "New seed");
  await press(page, "Record the results");
  await titled(page, "Next batch: 3 runs");
  assert.deepEqual((await specOf(page)).told, [{ x: [0.5], y: [7], step: 0 }]);
});

test("editing a variable keeps its other fields, and a recorded run keeps its category", async () => {
  const count = { name: "n", min: 1, max: 100, type: "integer", scale: "log", levels: 5 };
  const page = await openExternal([VARIABLES[0], count]);
  await enter(page, "Variables 2, max", "1000");
  assert.deepEqual((await specOf(page)).problem.variables, [VARIABLES[0], { ...count, max: 1000 }]);
  await field(page, "Run 1, metal").selectOption("Ni");
  await field(page, "Run 1, y").fill("1");
  await press(page, "Record the results");
  await titled(page, "Next batch: 3 runs");
  await enter(page, "Variables 1, values", "Cu, Pd, Ni");
  assert.equal((await specOf(page)).told[0].x[0], 2);
  await enter(page, "Variables 1, values", "Cu, Pd");
  await says(page, "a recorded run has metal = Ni");
  await field(page, "Variables 2, type").selectOption("fixed");
  await enter(page, "Variables 2, value", "2,5");
  assert.deepEqual(JSON.parse(JSON.stringify((await specOf(page)).problem.variables[1])), {
    name: "n",
    min: 2.5,
    max: 2.5,
  });
});
