// Bundles the shell into dist/, which is both the static site and the npm package.

import { createHash } from "node:crypto";
import { copyFileSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, transform } from "esbuild";
import { fail, root } from "./commands.mjs";
import { htmlAsText } from "./lessons.mjs";
import { singleFile } from "./single-file.mjs";
import { WASM } from "./wasm.mjs";

export const DIST = join(root, "dist");
const BROWSERS = ["chrome111", "firefox110", "safari16.4"];
const common = { absWorkingDir: root, bundle: true, format: "esm", logLevel: "warning", write: false };
const forBrowser = { ...common, minify: true, target: BROWSERS };

/** Gives the element its styles as minified text. */
const cssAsText = {
  name: "css-as-text",
  /** @param {import("esbuild").PluginBuild} builder */
  setup(builder) {
    builder.onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { code } = await transform(readFileSync(path, "utf8"), { loader: "css", minify: true, target: BROWSERS });
      return { contents: code, loader: "text" };
    });
  },
};

/** Makes the site load the same file that an embed does, and its other pages only on demand. */
const sharedLibrary = {
  name: "shared-library",
  /** @param {import("esbuild").PluginBuild} builder */
  setup(builder) {
    builder.onResolve({ filter: /\/browser\.ts$/ }, () => ({ path: "./blackbox-lab.js", external: true }));
    builder.onResolve({ filter: /^\.\/pages\.ts$/ }, () => ({ path: "./pages.js", external: true }));
  },
};

/** Makes the single file take its wasm from its own page. */
const wasmFromPage = {
  name: "wasm-from-page",
  /** @param {import("esbuild").PluginBuild} builder */
  setup(builder) {
    builder.onResolve({ filter: /\/fetch-wasm\.ts$/ }, () => ({ path: join(root, "www/worker/unpack-wasm.ts") }));
  },
};

/** @returns {string} The folder at which the site will be published, or nothing if that is not known. */
function publicAddress() {
  const address = process.env.BLACKBOX_LAB_ADDRESS ?? "";
  if (address && !(/^https?:\/\//.test(address) && URL.canParse(address)))
    fail(`BLACKBOX_LAB_ADDRESS must be an address such as https://example.org/lab/, not "${address}".`);
  return address.replace(/[^/]$/, "$&/");
}

/** @returns {string} A fingerprint of the code that decides what Reproduce computes. */
function fingerprint() {
  const hash = createHash("sha256");
  for (const folder of [WASM, join(root, "www", "reproduce")])
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort())
      if (/\.(wasm|ts)$/.test(name)) hash.update(readFileSync(join(folder, name)));
  return hash.digest("hex").slice(0, 8);
}

/** @returns {Promise<Record<string, string>>} The constants that the shell declares and the bundler fills in. */
async function constants() {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const worker = await build({ ...forBrowser, entryPoints: ["www/worker/in-browser.ts"], format: "iife" });
  return {
    WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text),
    VERSION: JSON.stringify(version),
    BUILD: JSON.stringify(fingerprint()),
    PUBLIC_ADDRESS: JSON.stringify(publicAddress()),
  };
}

/** Replaces dist/ by everything but the single file and the types. If the source has an error, dist/ stays as it is. */
export async function bundleSite() {
  const define = await constants();
  const browser = { ...forBrowser, outdir: DIST };
  const node = { ...common, outdir: DIST, platform: "node", target: "node20" };
  const nodeEntries = { node: "www/node.ts", cli: "www/node/cli.ts", "node-worker": "www/worker/in-node.ts" };
  const siteEntries = ["www/site/site.ts", "www/site/embed.ts", "www/site/site.css"];
  const bundles = await Promise.all([
    build({ ...browser, entryPoints: { "blackbox-lab": "www/browser.ts" }, define, plugins: [cssAsText] }),
    build({ ...browser, entryPoints: siteEntries, define, plugins: [sharedLibrary] }),
    build({ ...browser, entryPoints: ["www/site/pages.ts"], define, plugins: [sharedLibrary, cssAsText, htmlAsText] }),
    build({ ...node, entryPoints: nodeEntries, define, plugins: [cssAsText] }),
  ]);

  rmSync(DIST, { recursive: true, force: true });
  mkdirSync(DIST);
  for (const { path, contents, text } of bundles.flatMap(({ outputFiles }) => outputFiles))
    writeFileSync(path, contents, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  cpSync(WASM, DIST, { recursive: true });
  for (const path of ["index.html", "www/site/embed.html", "www/site/icon.svg", "www/generated/NOTICES.txt"])
    copyFileSync(join(root, path), join(DIST, basename(path)));
  const tutorial = readFileSync(join(root, "examples/tutorial.html"), "utf8");
  writeFileSync(join(DIST, "tutorial.html"), tutorial.replaceAll("../dist/", "./"));
}

/** Adds the single file to dist/, from the site that is there. */
export async function bundleSingleFile() {
  const whole = await build({
    ...forBrowser,
    entryPoints: ["www/site/site.ts"],
    format: "iife",
    define: await constants(),
    plugins: [cssAsText, htmlAsText, wasmFromPage],
  });
  const starter = await build({ ...forBrowser, entryPoints: ["www/site/unpack-shell.ts"], format: "iife" });
  const [shell, start] = [whole, starter].map(({ outputFiles }) => outputFiles[0].text);
  writeFileSync(join(DIST, "blackbox-lab.html"), await singleFile(DIST, shell, start));
}
