// `npm run fuzz -- [FLAGS]`: fuzzes every reader. The flags go to libFuzzer.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./commands.mjs";

const tools = join(root, "target", "tools");
if (!existsSync(join(tools, "bin"))) run("cargo", ["install", "cargo-fuzz", "--locked", "--debug", "--root", tools]);

// The crate has no unsafe code for a sanitiser to check, and without one a stable compiler will do.
const build = ["--fuzz-dir", "tests/fuzz", "--target-dir", "target/fuzz", "--sanitizer", "none", "--debug-assertions"];
const flags = ["-timeout=10", ...process.argv.slice(2)];
run(join(tools, "bin", "cargo-fuzz"), ["run", ...build, "--codegen-units", "16", "readers", "--", ...flags]);
