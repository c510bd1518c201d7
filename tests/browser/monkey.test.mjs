// Works each lab's controls at random. SEED chooses another sequence, and ROUNDS a longer one.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { seeded } from "../../benches/seeded.mjs";
import { drawn, LABS, settled, specOf, startSite } from "../support/site.mjs";

const site = await startSite();
after(site.stop);

const [SEED, ROUNDS, ACTIONS] = [Number(process.env.SEED ?? 1), Number(process.env.ROUNDS ?? 5), 30];

/** Runs in the page. Like an impatient student, it waits only briefly for each result. */
async function fiddle(draws) {
  const lab = document.querySelector("blackbox-lab");
  const all = (selector) =>
    [...lab.shadowRoot.querySelectorAll(selector)].filter((one) => one.checkVisibility() && !one.disabled);
  const pick = (list, share) => list[Math.floor(share * list.length)];
  const set = (input, value, type) => {
    input.value = value;
    input.dispatchEvent(new Event(type, { bubbles: true }));
  };
  const key = (target, key) => target.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey: true }));
  const acts = [
    [
      'input[type="range"]',
      (track, share) => set(track, Number(track.min) + share ** 2 * (track.max - track.min), "input"),
    ],
    ['input[type="range"]', (track, share) => set(track, Number(track.min) + share * (track.max - track.min), "input")],
    [
      'input[type="number"]',
      (box, share) => set(box, pick(["", "0", "-1", "1", "2", "0.5", "1e-300", "1e300"], share), "change"),
    ],
    ["select", (list, share) => set(list, pick(list.options, share).value, "change")],
    ['input[type="checkbox"], input[type="radio"], .panel button:not(.file), .as-table', (one) => one.click()],
    [".bar button", (button) => button.click()],
    [".presets button", (button) => button.textContent.startsWith("…") || button.click()],
    [
      "canvas",
      (canvas, share) =>
        pick(["ArrowLeft Enter", "ArrowUp Enter", "n ArrowRight", "p Delete", "n Enter"], share)
          .split(" ")
          .map((name) => key(canvas, name)),
    ],
  ];
  for (const [kind, which, how] of draws) {
    for (const fold of lab.shadowRoot.querySelectorAll(".panel details")) fold.open = true;
    const [selector, act] = pick(acts, kind);
    const target = pick(all(selector), which);
    if (target) act(target, how);
    await new Promise((resolve) => {
      lab.addEventListener("step", resolve, { once: true });
      setTimeout(resolve, 40);
    });
  }
  lab.stop();
}

for (const lab of LABS) {
  test(`${lab}: ${ROUNDS * ACTIONS} random actions give no exception, NaN or blank figure`, async () => {
    const [page, random, specs] = [await site.open(`lab=${lab}`), seeded(SEED), new Set()];
    await page.evaluate(() =>
      document
        .querySelector("blackbox-lab")
        .addEventListener("error", ({ detail }) => detail.code === "internal" && console.error(detail.message)),
    );
    for (let round = 0; round < ROUNDS; round++) {
      await page.evaluate(
        fiddle,
        Array.from({ length: ACTIONS }, () => [random(), random(), random()]),
      );
      await settled(page);
      const spec = JSON.stringify(await specOf(page));
      specs.add(spec);
      assert.deepEqual(page.errors, [], spec);
      const figures = await page.locator("canvas:visible").all();
      const words = [page.locator(".lab").innerText(), ...figures.map((figure) => figure.getAttribute("aria-label"))];
      assert.doesNotMatch((await Promise.all(words)).join(" "), /NaN|undefined|Infinity/, spec);
      assert.ok(figures.length > 0, spec);
      for (const figure of figures) await drawn(figure);
    }
    assert.ok(specs.size > ROUNDS / 2, "the actions should change the spec");
    await page.close();
  });
}
