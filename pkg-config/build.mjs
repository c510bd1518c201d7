// `npm run build`: installs what is missing, and builds dist/. With --docs it rewrites docs/settings.md too.

import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { root, tool } from "./commands.mjs";
import { installNodePackages } from "./setup.mjs";
import { buildCore, buildWorkbookReader, GENERATED, parts } from "./wasm.mjs";

installNodePackages();
buildCore();
buildWorkbookReader();

// These need what the steps above have made.
const { settingsPage, specTypes, wasmModules } = await import("./reference.mjs");
const { bundle } = await import("./bundle.mjs");

for (const [name, text] of Object.entries({ "spec.ts": specTypes(), ...wasmModules() }))
  writeFileSync(join(GENERATED, name), text);
if (process.argv.includes("--docs")) writeFileSync(join(root, "docs", "settings.md"), settingsPage());
await bundle();
tool("tsc", ["--project", "www"]);

const gzipped = (/** @type {string} */ name) => gzipSync(readFileSync(join(root, "dist", name))).length / 1000;
const shared = ["index.html", "site.css", "site.js", "icon.svg", "blackbox-lab.js", "core.wasm"].map(gzipped);
const labs = parts().filter((part) => part !== "readers");
const pages = labs.map((lab) => Math.ceil(shared.reduce((sum, size) => sum + size, gzipped(`part-${lab}.wasm`))));
const single = statSync(join(root, "dist", "blackbox-lab.html")).size / 1e6;
// On standard error, because `npm pack` prints its own result after this.
console.error(`Built dist/. A lab's page downloads ${Math.min(...pages)} to ${Math.max(...pages)} KB gzipped.`);
console.error(`The single file, blackbox-lab.html, is ${single.toFixed(2)} MB.`);
