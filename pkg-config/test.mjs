// `npm test`: set-up, the build, the linters, then the Rust, Node and Chromium tests.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { root, run, tool } from "./commands.mjs";
import { installTestTools } from "./setup.mjs";

await import("./build.mjs");
installTestTools();

for (const [manifest, folder] of [
  ["Cargo.toml", "target"],
  ["pkg-config/bindgen/Cargo.toml", "target/bindgen"],
]) {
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
tool("biome", ["ci", "--error-on-warnings"]);
run("cargo", ["test", "--locked"]);

for (const folder of ["tests/node", "tests/browser"]) {
  const files = readdirSync(join(root, folder)).filter((name) => name.endsWith(".test.mjs"));
  run(process.execPath, ["--test", "--test-reporter=spec", ...files.map((name) => join(folder, name))]);
}
