// `npm run build`: installs what is missing, and builds dist/ as it is shipped.
// With --quick, the wasm is one larger file and the types are left out. With --docs, the generated files that
// are committed are rewritten too: docs/settings.md and www/api/reports.ts.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { labsWithoutParts, measureSizes, sizesOverLimits } from "./checks.mjs";
import { fail, root, run, tool } from "./commands.mjs";
import { notices } from "./notices.mjs";
import { installNodePackages } from "./setup.mjs";
import { buildWasm, GENERATED } from "./wasm.mjs";

const { quick, docs } = parseArgs({ options: { quick: { type: "boolean" }, docs: { type: "boolean" } } }).values;

const installed = installNodePackages();
await buildWasm(quick ? "quick" : "wasm", installed);
await installed;

// These need what the steps above have made.
const { labNames, settingsPage, specTypes, wasmModules } = await import("./reference.mjs");
const { bundleSingleFile, bundleSite, DIST } = await import("./bundle.mjs");

const failIfAny = (/** @type {string[]} */ messages) => messages.length === 0 || fail(messages.join("\n"));

failIfAny(labsWithoutParts(labNames()));
for (const [name, text] of Object.entries({ "spec.ts": specTypes(), "NOTICES.txt": notices(), ...wasmModules() }))
  writeFileSync(join(GENERATED, name), text);
if (docs) {
  writeFileSync(join(root, "docs", "settings.md"), settingsPage());
  run("cargo", ["test", "--locked", "--features", "xlsx", "--lib", "typescript"], { BLACKBOX_LAB_WRITE_TYPES: "1" });
}
await bundleSite();
await bundleSingleFile();

// The messages go to standard error, because `npm pack` prints its own result after this.
if (quick) {
  console.error("Built dist/ with the quick profile. To publish it, use `npm run build`, whose files are smaller.");
} else {
  tool("tsc", ["--project", "www"]);
  const sizes = measureSizes(DIST, labNames());
  failIfAny(sizesOverLimits(sizes));
  const pages = Object.values(sizes.pages).map((bytes) => Math.ceil(bytes / 1000));
  console.error(`Built dist/. A lab's page downloads ${Math.min(...pages)} to ${Math.max(...pages)} KB gzipped.`);
  console.error(`The single file, blackbox-lab.html, is ${(sizes.singleFile / 1e6).toFixed(2)} MB.`);
}
