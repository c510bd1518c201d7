// `npm test`: set-up, the build, the linters, then the Rust, Node and Chromium tests.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { skip } from "../tests/support/public.mjs";
import { root, run, start, tool } from "./commands.mjs";
import { installNodePackages, installTestTools, installWasmToolchain } from "./setup.mjs";

const installed = installNodePackages();
installWasmToolchain();
installTestTools();
await installed;
tool("biome", ["ci", "--error-on-warnings"]);

// Most of the wasm build uses one core, so the native checks run beside it.
const built = start(process.execPath, ["pkg-config/build.mjs"]);

const bindgen = ["--manifest-path", "pkg-config/bindgen/Cargo.toml"];
const inBindgen = [...bindgen, "--target-dir", "target/bindgen", "--locked"];
const strictly = ["--", "--deny", "warnings"];
await start("cargo", ["fmt", "--check", "--all"]);
await start("cargo", ["fmt", "--check", ...bindgen]);
await start("cargo", ["clippy", "--all-targets", "--all-features", "--locked", ...strictly]);
await start("cargo", ["clippy", "--package", "statistics", "--package", "workbook", "--locked", ...strictly]);
await start("cargo", ["clippy", "--all-targets", ...inBindgen, ...strictly]);
await start("cargo", ["test", ...inBindgen]);
// The ignored tests are those that read public files.
await start("cargo", ["test", "--locked", "--features", "xlsx", "--", ...(skip ? [] : ["--include-ignored"])]);
await built;

const files = ["tests/browser", "tests/node"].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith(".test.mjs"))
    .map((name) => join(folder, name)),
);
// Node would run one file at a time on two cores, though a browser test spends much of its time waiting.
run(process.execPath, ["--test", "--test-reporter=spec", "--test-concurrency=2", ...files]);
