// `npm run fuzz -- [FLAGS]`: fuzzes every reader. The flags go to libFuzzer.

import { run } from "./commands.mjs";
import { installCargoTool } from "./setup.mjs";

// The crate has no unsafe code for a sanitiser to check, and without one a stable compiler will do.
const build = ["--fuzz-dir", "tests/fuzz", "--target-dir", "target/fuzz", "--sanitizer", "none", "--debug-assertions"];
const flags = ["-timeout=10", ...process.argv.slice(2)];
run("cargo", ["fuzz", "run", ...build, "--codegen-units", "16", "readers", "--", ...flags], installCargoTool("fuzz"));
