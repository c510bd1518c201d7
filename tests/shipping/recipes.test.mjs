// The recipes of docs/embedding.md, in MkDocs Material and Jupyter themselves. `npm run test:recipes` installs both.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { startHost } from "../support/host.mjs";
import { canvas, drawn, settled, startSite } from "../support/site.mjs";

const VENV = resolve("target/recipes/venv");
const tool = (name) => join(VENV, process.platform === "win32" ? "Scripts" : "bin", name);
if (!existsSync(VENV)) execFileSync("python3", ["-m", "venv", VENV]);
execFileSync(tool("pip"), ["install", "--quiet", "mkdocs-material==9.8.3", "notebook==7.7.0"]);

const site = await startSite();
const folder = mkdtempSync(join(tmpdir(), "blackbox-lab-"));
after(() => site.stop().then(() => rmSync(folder, { recursive: true })));

/** The block of the docs in this language, for the lab that is being served. */
const recipe = (language) =>
  new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, "s")
    .exec(readFileSync("docs/embedding.md", "utf8"))[1]
    .replaceAll("https://lab.example/", site.address);

test("in MkDocs Material the lab follows the site's own switch, keeps its keys, and fills in a sentence", async (t) => {
  const palette = [
    { scheme: "default", toggle: { icon: "material/brightness-7", name: "To dark" } },
    { scheme: "slate", toggle: { icon: "material/brightness-4", name: "To light" } },
  ];
  const theme = { name: "material", font: false, palette };
  mkdirSync(join(folder, "docs"));
  writeFileSync(join(folder, "mkdocs.yml"), JSON.stringify({ site_name: "Course", use_directory_urls: false, theme }));
  writeFileSync(join(folder, "docs/index.md"), "# Start\n");
  writeFileSync(join(folder, "docs/lesson.md"), `# Lesson\n\n${recipe("markdown")}`);
  execFileSync(tool("mkdocs"), ["build", "--quiet"], { cwd: folder });
  const host = await startHost(join(folder, "site"));
  t.after(host.stop);

  const page = await site.open(`${host.folder}lesson.html`, { colorScheme: "dark" });
  await drawn(canvas(page, "posterior"));
  await page.getByText(/The log-likelihood is -?\d+\.\d/).waitFor();
  const matchesPage = () =>
    page.waitForFunction(() => {
      const lab = document.querySelector("blackbox-lab").shadowRoot.querySelector(".lab");
      return getComputedStyle(lab).backgroundColor === getComputedStyle(document.body).backgroundColor;
    });
  await matchesPage();
  await page.getByTitle("To dark").click();
  await page.locator(".lab.dark").waitFor();
  await matchesPage();

  await canvas(page, "posterior").press("p");
  await page.locator(".cursor.holding").waitFor();
  await page.locator('blackbox-lab input[type="number"]').first().press("p");
  await page.waitForTimeout(500);
  assert.match(page.url(), /lesson\.html$/);
  // The site's own shortcut does work elsewhere.
  await page.locator("h1").click();
  await page.keyboard.press("p");
  await page.waitForURL(/index\.html$/);
});

test("in a Jupyter notebook the lab draws, and fits its frame", async (t) => {
  const cell = {
    cell_type: "code",
    id: "lab",
    metadata: {},
    execution_count: null,
    outputs: [],
    source: recipe("python"),
  };
  const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
  const notebook = { nbformat: 4, nbformat_minor: 5, metadata: { kernelspec }, cells: [cell] };
  writeFileSync(join(folder, "lab.ipynb"), JSON.stringify(notebook));
  const flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", `--IdentityProvider.token=${randomUUID()}`];
  const home = Object.fromEntries(["CONFIG", "DATA", "RUNTIME"].map((kind) => [`JUPYTER_${kind}_DIR`, folder]));
  const server = spawn(tool("jupyter-notebook"), flags, { cwd: folder, env: { ...process.env, ...home } });
  t.after(() => new Promise((resolve) => server.once("exit", resolve).kill()));
  const origin = await new Promise((resolve) =>
    server.stderr.on("data", (text) => {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(text);
      if (address) resolve(address[0]);
    }),
  );

  const page = await site.open(`${origin}/notebooks/lab.ipynb?token=${flags.at(-1).split("=")[1]}`, { wait: false });
  await page
    .locator('.jp-NotebookKernelStatus[title*="Idle" i], [data-status="idle"]')
    .first()
    .waitFor({ state: "attached", timeout: 120_000 });
  await page.locator(".jp-CodeCell .cm-content").first().click();
  await page.keyboard.press("Shift+Enter");
  const frame = await (await page.waitForSelector(".jp-OutputArea iframe", { timeout: 120_000 })).contentFrame();
  await settled(frame);
  await drawn(frame.locator("canvas").first());
  assert.ok(await frame.evaluate(() => document.documentElement.scrollHeight <= innerHeight));
});
