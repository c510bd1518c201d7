// `npm run build`: installs what is missing, and builds dist/. With --docs it rewrites docs/settings.md too.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { root, tool } from "./commands.mjs";
import { installNodePackages } from "./setup.mjs";
import { buildCore, buildWorkbookReader, GENERATED } from "./wasm.mjs";

installNodePackages();
buildCore();
buildWorkbookReader();

// These need what the steps above have made.
const { settingsPage, specTypes } = await import("./reference.mjs");
const { bundle } = await import("./bundle.mjs");

writeFileSync(join(GENERATED, "spec.ts"), specTypes());
if (process.argv.includes("--docs")) writeFileSync(join(root, "docs", "settings.md"), settingsPage());
await bundle();
tool("tsc", ["--project", "www"]);

const firstPage = ["index.html", "site.css", "site.js", "icon.svg", "blackbox-lab.js", "core.wasm"];
const bytes = firstPage.reduce((sum, name) => sum + gzipSync(readFileSync(join(root, "dist", name))).length, 0);
console.log(`Built dist/. A lab page downloads ${Math.ceil(bytes / 1000)} KB gzipped.`);
