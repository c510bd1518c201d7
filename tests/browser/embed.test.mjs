import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { run } from "blackbox-lab";
import { watchMemory } from "../../benches/probes.mjs";
import { shippingOnly } from "../support/build.mjs";
import { startHost } from "../support/host.mjs";
import { canvas, drawn, settled, specOf, startSite } from "../support/site.mjs";

const [site, ours, theirs] = await Promise.all([startSite(), startHost(), startHost()]);
after(() => Promise.all([site.stop(), ours.stop(), theirs.stop()]));

const SCRIPT = `<script type="module" src="${ours.folder}blackbox-lab.js"></script>`;
const SMALL = `<blackbox-lab spec='{"lab":"gp"}' controls="model.length_scales" figures="posterior"></blackbox-lab>`;
const embed = (body, options, headers) => site.open(theirs.page(SCRIPT + body, headers), options);
const wasmOf = (page) => page.addresses.filter((url) => url.endsWith(".wasm")).map((url) => url.split("/").pop());
const height = (page) => page.locator("blackbox-lab").evaluate((lab) => lab.offsetHeight);

test("one plot with one slider works from another origin and a sub-path, under the policy in the docs", async () => {
  const [, policy] = /```text\nContent-Security-Policy: (.*)/.exec(readFileSync("docs/embedding.md", "utf8"));
  const headers = {
    "content-security-policy": `${policy.replaceAll("https://lab.example", ours.origin)}; img-src data:`,
  };
  const page = await embed(SMALL, { viewport: { width: 700, height: 900 } }, headers);
  await drawn(canvas(page, "posterior"));
  assert.deepEqual([await page.locator("canvas").count(), await page.getByRole("slider").count()], [1, 1]);
  const address = page.url();
  await page.getByRole("slider").press("ArrowLeft");
  await settled(page);
  assert.ok((await specOf(page)).model.length_scales);
  assert.deepEqual([page.url(), page.errors], [address, []]);
});

test("the host's styles stay out, ours stay in, and CSS variables reach the plot", async () => {
  const hostile = `<style>*{font-size:40px;color:red;letter-spacing:9px}p,h3,canvas{display:none}body{direction:rtl}</style>`;
  const [plain, page] = [await embed(SMALL), await embed(`${hostile}${SMALL}<button>Host</button>`)];
  assert.equal(await height(page), await height(plain));
  assert.notEqual(await page.locator("body > button").evaluate((own) => getComputedStyle(own).borderRadius), "6px");
  await page.evaluate(() => document.body.style.setProperty("--blackbox-accent", "magenta"));
  await page.waitForFunction(() => {
    const own = document.querySelector("blackbox-lab").shadowRoot.querySelector("canvas");
    const pixels = own.getContext("2d").getImageData(0, 0, own.width, own.height).data;
    return new Uint32Array(pixels.buffer).includes(0xffff00ff);
  });
});

test("an embed keeps about its height before it has loaded", async () => {
  const page = await embed(`<p style="height:3000px"></p>${SMALL}`, {
    wait: false,
    viewport: { width: 700, height: 900 },
  });
  await page.getByText("Loading…").waitFor();
  const before = await height(page);
  assert.deepEqual(wasmOf(page), []);
  await page.locator("blackbox-lab").scrollIntoViewIfNeeded();
  await settled(page);
  assert.ok(Math.abs((await height(page)) - before) < 40, `${before} became ${await height(page)}`);
});

test(
  "twelve embeds start as they come into view, fetch each file once, and share a few workers",
  shippingOnly,
  async () => {
    const specs = ['{"lab":"gp"}', '{"lab":"optimize","steps":1}', '{"lab":"dbn"}'];
    const one = (_, index) => `<blackbox-lab spec='${specs[index % 3]}' controls=""></blackbox-lab>`;
    const page = await embed(Array.from({ length: 12 }, one).join(""));
    assert.ok((await page.locator("blackbox-lab[aria-busy]").count()) < 4);
    for (const lab of await page.locator("blackbox-lab").all()) {
      await lab.scrollIntoViewIfNeeded();
      await drawn(lab.locator("canvas").first());
    }
    assert.deepEqual(wasmOf(page).sort(), ["core.wasm", "part-dbn.wasm", "part-gp.wasm", "part-optimize.wasm"]);
    assert.ok(page.workers().length <= 4);
    const closed = Promise.all(page.workers().map((worker) => worker.waitForEvent("close")));
    await page.evaluate(() => document.body.replaceChildren());
    await closed;
    assert.deepEqual(page.errors, []);
  },
);

test("adding and removing an embed 200 times leaves memory flat", async () => {
  const page = await embed(SMALL, { prepare: watchMemory });
  const cycle = async (times) => {
    await page.evaluate(
      async ([times, markup]) => {
        for (let time = 0; time < times; time++) {
          document.body.innerHTML = markup;
          await new Promise((resolve) => document.body.firstChild.addEventListener("step", resolve));
          await new Promise(requestAnimationFrame);
        }
      },
      [times, SMALL],
    );
    const session = await page.context().newCDPSession(page);
    for (const _ of [1, 2]) await session.send("HeapProfiler.collectGarbage");
    const { nodes, jsEventListeners } = await session.send("Memory.getDOMCounters");
    const { usedSize } = await session.send("Runtime.getHeapUsage");
    return { nodes, jsEventListeners, usedSize, wasm: await page.wasmBytes() };
  };
  const [early, late] = [await cycle(20), await cycle(200)];
  for (const key in early) assert.ok(late[key] < 1.5 * early[key], `${key} went from ${early[key]} to ${late[key]}`);
});

test("an author's script drives it, even before it has started, and hears of steps, changes and errors", async () => {
  const script = `<script>
    const lab = document.querySelector("blackbox-lab"), heard = [];
    for (const type of ["step", "change", "error"]) lab.addEventListener(type, ({ detail }) => heard.push([type, detail]));
    lab.spec = { lab: "optimize", steps: 0 };
    customElements.whenDefined("blackbox-lab").then(() => [lab.step(), lab.step()]);
  </script>`;
  const page = await embed(`<p style="height:3000px"></p><blackbox-lab hide="transport"></blackbox-lab>${script}`);
  await page.waitForFunction(() => heard.some(([type, detail]) => type === "change" && detail.steps === 2));
  assert.equal(await page.evaluate(() => heard.findLast(([type]) => type === "step")[1].step), 2);
  assert.equal(await page.getByRole("button", { name: "Play" }).count(), 0);
  await page.evaluate(() => Object.assign(lab, { spec: { lab: "optimize", repeats: 99 } }));
  await page.waitForFunction(() => heard.some(([type, detail]) => type === "error" && detail.field === "repeats"));
});

test("its report is the one that a program gets, as a property and as an event", async () => {
  const listener = `<script>const heard = []; document.querySelector("blackbox-lab").addEventListener("report", ({ detail }) => heard.push(detail));</script>`;
  const page = await embed(SMALL + listener);
  await page.getByRole("slider").press("ArrowLeft");
  await settled(page);
  const reports = [await run({ lab: "gp" }), await run(await specOf(page))];
  assert.deepEqual(await page.evaluate(() => heard), reports);
  assert.deepEqual(await page.locator("blackbox-lab").evaluate((lab) => lab.report), reports[1]);
});

test("the host theme follows the page and not the system, and the keys that a figure uses stay inside", async () => {
  const style = "<style>body{background:#fff8e0;color:#321}body.night{background:#102030;color:#eee}</style>";
  const keys = `<script>const keys = []; addEventListener("keydown", ({ key }) => keys.push(key));</script>`;
  const page = await embed(style + SMALL.replace("spec=", 'theme="host" spec=') + keys, { colorScheme: "dark" });
  const look = () =>
    page
      .locator(".lab")
      .evaluate((own) => [own.classList.contains("dark"), getComputedStyle(own).getPropertyValue("--paper")]);
  assert.deepEqual(await look(), [false, "#fff8e0"]);
  await page.evaluate(() => document.body.classList.add("night"));
  assert.deepEqual(await look(), [true, "#102030"]);
  await page.waitForFunction(() => {
    const own = document.querySelector("blackbox-lab").shadowRoot.querySelector("canvas");
    return new Uint32Array(own.getContext("2d").getImageData(0, 0, own.width, own.height).data.buffer).includes(
      0xffeeeeee,
    );
  });
  for (const key of ["p", "ArrowUp", "q"]) await canvas(page, "posterior").press(key);
  await page.getByRole("spinbutton").press("s");
  assert.deepEqual(await page.evaluate(() => keys), ["q"]);
});

test("autoplay plays from the start, unless the reader wants less motion", async () => {
  const markup = `<blackbox-lab spec='{"lab":"optimize"}' autoplay></blackbox-lab>`;
  await (await embed(markup, { wait: false })).getByText("Step 2 of").waitFor();
  const still = await embed(markup, { reducedMotion: "reduce" });
  assert.deepEqual(await specOf(still), { lab: "optimize" });
});

test("src opens a saved experiment with its files, and names an address that fails", async () => {
  const address = theirs.file("saved.json", readFileSync("tests/fixtures/version-1/gp.experiment.json"));
  const page = await embed(`<blackbox-lab src="${address}"></blackbox-lab>`);
  await page.getByText("6 runs at 5 sites").waitFor();
  await page.locator("blackbox-lab").evaluate((lab) => lab.setAttribute("src", "absent.json"));
  await page.getByText("absent.json could not be fetched (status 404)").waitFor();
});

test("the iframe page takes its spec from its link, and its attributes from its query", async () => {
  const source = `${ours.folder}embed.html?controls=repeats&figures=surrogate#lab=optimize&steps=3`;
  const page = await site.open(
    theirs.page(`<iframe sandbox="allow-scripts" src="${source}" width="700" height="700">`),
    { wait: false },
  );
  const frame = page.frameLocator("iframe");
  await frame.getByText("Step 3 of").waitFor();
  await drawn(frame.locator("canvas"));
  assert.deepEqual(page.errors, []);
});

test("the iframe page fits a fixed frame, and tells its parent its report and the height that it would like", async () => {
  const listener = `<script>const heard = {}; addEventListener("message", ({ data }) => Object.assign(heard, data));</script>`;
  const frameTag = `<iframe src="${ours.folder}embed.html#lab=gp&version=2" width="900" height="800"></iframe>`;
  const page = await site.open(theirs.page(listener + frameTag), { wait: false });
  await page.waitForFunction(() => heard.report);
  const frame = page.frames()[1];
  // The further figures come after the report, and make the frame want more height.
  await settled(frame);
  const heard = await page.evaluate("heard");
  const fits = () => frame.evaluate(() => document.documentElement.scrollHeight <= innerHeight);
  assert.deepEqual([heard.type, heard.report.sites, heard.height > 800, await fits()], ["blackbox-lab", 8, true, true]);
  await page.locator("iframe").evaluate((own) => own.setAttribute("height", heard.height));
  await drawn(frame.locator('figure[data-id="kernel"] canvas:visible'));
  assert.ok(await fits());
});

test("no SIMD, a blocked worker and a failed download each get a plain message", async () => {
  const withoutSimd = (page) => page.addInitScript(() => Object.assign(WebAssembly, { validate: () => false }));
  const failing = (file) => (page) => page.route(`**/${file}`, (route) => route.abort());
  const cases = [
    [/lacks WebAssembly with SIMD/, withoutSimd],
    [/may not run a Web Worker/, undefined, { "content-security-policy": "worker-src 'none'" }],
    [/core.wasm did not arrive/, failing("core.wasm")],
  ];
  if (!shippingOnly.skip) cases.push([/part-gp.wasm did not arrive/, failing("part-gp.wasm")]);
  for (const [words, prepare, headers] of cases) {
    await (await embed(SMALL, { prepare }, headers)).getByText(words).waitFor();
    if (prepare) await (await site.open("lab=gp", { prepare, wait: false })).getByText(words).waitFor();
  }
});

test("the tutorial's embeds draw, and its own buttons drive one", async () => {
  const page = await site.open(`${site.address}tutorial.html`);
  await page.getByRole("button", { name: "Make one run" }).click();
  await page.getByText(/^1 of \d+ runs$/).waitFor();
  for (const lab of await page.locator("blackbox-lab").all()) {
    await lab.scrollIntoViewIfNeeded();
    await drawn(lab.locator("canvas"));
  }
  assert.deepEqual(page.errors, []);
});

test("a misspelt control or figure gets a warning that lists the right names", async () => {
  const warnings = [];
  const prepare = (page) => page.on("console", (line) => line.type() === "warning" && warnings.push(line.text()));
  await embed(`<blackbox-lab controls="model seed lengthscale" figures="kernel surrogate"></blackbox-lab>`, {
    prepare,
  });
  assert.equal(warnings.length, 2);
  assert.match(warnings.join("\n"), /"surrogate" is not.*posterior.*\n.*"lengthscale" is not.*model.length_scales/);
});
