// `npm run test:compat`: checks that programs written for the released commit still compile, in Rust and in TypeScript.

import { fail, output, RELEASED, run, tool } from "./commands.mjs";
import { installCargoTool } from "./setup.mjs";

if (output("git", ["cat-file", "-e", `${RELEASED}^{commit}`]) === null)
  fail(`This clone lacks the released commit, ${RELEASED}. If it is shallow, run \`git fetch --unshallow\`.`);

const env = installCargoTool("semver-checks");
const against = ["--package", "blackbox-lab", "--baseline-rev", RELEASED, "--release-type", "minor"];
// With every feature alone, an item that has moved behind a feature would go unnoticed.
for (const features of ["--all-features", "--default-features"])
  run("cargo", ["semver-checks", ...against, features], env);

run(process.execPath, ["pkg-config/build.mjs", "--quick"]);
tool("tsc", ["--project", "www"]);
for (const entry of ["node", "browser"]) tool("tsc", ["--project", `tests/compat/tsconfig.${entry}.json`]);
console.log(`The crate and the package's types are compatible with ${RELEASED}.`);
