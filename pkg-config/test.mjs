// `npm test`: set-up, the build, the linters, then the Rust, Node and Chromium tests.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { skip } from "../tests/support/public.mjs";
import { fail, root, run, tool } from "./commands.mjs";
import { installNodePackages, installTestTools, installWasmToolchain } from "./setup.mjs";

installNodePackages();
installWasmToolchain();
installTestTools();
tool("biome", ["ci", "--error-on-warnings"]);

// Most of the wasm build uses one core, so the native checks run beside it.
const build = spawn(process.execPath, ["pkg-config/build.mjs"], { cwd: root, stdio: "inherit" });
const built = once(build, "exit");
process.on("exit", () => build.kill());

const crates = { "Cargo.toml": "target", "pkg-config/bindgen/Cargo.toml": "target/bindgen" };
for (const [manifest, folder] of Object.entries(crates)) {
  run("cargo", ["fmt", "--check", "--manifest-path", manifest]);
  const everything = [
    "--manifest-path",
    manifest,
    "--target-dir",
    folder,
    "--all-targets",
    "--all-features",
    "--locked",
  ];
  run("cargo", ["clippy", ...everything, "--", "--deny", "warnings"]);
}
// The Rust tests that read public files are the ignored ones.
run("cargo", ["test", "--locked", "--features", "xlsx", "--", ...(skip ? [] : ["--include-ignored"])]);
if ((await built)[0] !== 0) fail("The build failed.");

const files = ["tests/browser", "tests/node"].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith(".test.mjs"))
    .map((name) => join(folder, name)),
);
// Node would run one file at a time on two cores, though a browser test spends much of its time waiting.
run(process.execPath, ["--test", "--test-reporter=spec", "--test-concurrency=2", ...files]);
