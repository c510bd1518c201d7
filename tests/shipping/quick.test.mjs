// `npm run test:quick`: the quick build against the shipping build, and the watcher. It edits sources, and restores them.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../../pkg-config/chromium.mjs";
import { root, run } from "../../pkg-config/commands.mjs";
import { installChromium } from "../../pkg-config/setup.mjs";
import { DIST } from "../support/host.mjs";

const SHIPPED = join(root, "target", "shipped");

installChromium();
run(process.execPath, ["pkg-config/build.mjs"]);
cpSync(DIST, SHIPPED, { recursive: true });
run(process.execPath, ["pkg-config/build.mjs", "--quick"]);

test("every preset's report is the same bytes from the quick build as from the shipping build", async () => {
  await import("../../pkg-config/reference.mjs");
  const { catalogue } = await import("../../www/generated/core.js");
  const load = (folder) => import(pathToFileURL(join(folder, "node.js")));
  const [quick, shipped] = [await load(DIST), await load(SHIPPED)];
  for (const { name, presets } of catalogue())
    for (const { label, spec } of presets) {
      const reports = await Promise.all([quick, shipped].map((build) => build.run({ lab: name, ...spec })));
      assert.equal(JSON.stringify(reports[0]), JSON.stringify(reports[1]), `${name}: ${label}`);
    }
});

test("the watcher shows each change in the open page, outlives errors, and leaves no trace in dist/", async (context) => {
  const watcher = spawn(process.execPath, ["pkg-config/dev.mjs"], {
    cwd: root,
    env: { ...process.env, PORT: "0" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const originals = new Map();
  context.after(() => {
    watcher.kill();
    for (const [path, text] of originals) writeFileSync(path, text);
  });
  /** Replaces any earlier edit of that file. */
  const edit = (name, change) => {
    const path = join(root, name);
    if (!originals.has(path)) originals.set(path, readFileSync(path, "utf8"));
    writeFileSync(path, change(originals.get(path)));
  };

  let address;
  for await (const line of createInterface(watcher.stdout)) {
    address = line.match(/http\S+/)?.[0];
    if (address) break;
  }
  watcher.stdout.resume();
  const browser = await launchChromium();
  context.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(600_000);
  await page.goto(address);
  const failure = page.getByText("The build failed");

  edit("www/site/site.ts", (text) => `${text}\nconst = ;`);
  await failure.waitFor();
  edit("www/site/site.ts", (text) => `${text}\ndocument.body.append("From TypeScript");`);
  await page.getByText("From TypeScript").waitFor();
  edit("www/site/site.css", (text) => `${text}\nfooter { display: none !important; }`);
  await page.waitForFunction(() => document.querySelector("body > footer")?.checkVisibility() === false);

  edit("src/labs/gp/mod.rs", (text) => `${text}\nfn`);
  await failure.waitFor();
  edit("src/labs/gp/mod.rs", (text) => text.replace('question: "', 'question: "From Rust. '));
  await page.getByText("From Rust.").first().waitFor();
  assert.equal(await failure.count(), 0);

  for (const name of readdirSync(DIST)) assert.ok(!readFileSync(join(DIST, name)).includes("EventSource"), name);
});
