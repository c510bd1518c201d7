// Builds main.rs as the release wasm is built, without SIMD, and natively, and runs the three in turn.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { fail, output, root, run } from "../../pkg-config/commands.mjs";
import { installWasmToolchain } from "../../pkg-config/setup.mjs";
import { compile } from "../../pkg-config/wasm.mjs";
import { heading, row } from "../tables.mjs";

const EXAMPLE = ["--example", "builds"];

/** Each of these builds, and gives a function that runs the result and returns what it printed. */
async function wasm(hasSimd) {
  const bytes = readFileSync(join(await compile("wasm", EXAMPLE, hasSimd), "examples", "builds.wasm"));
  return () => {
    // Its one long call would otherwise stay in the quickly compiled code that it began in.
    setFlagsFromString("--no-liftoff");
    const printed = [];
    const host = { seconds: () => performance.now() / 1000, put: (byte) => printed.push(byte) };
    const [module, imports] = [new WebAssembly.Module(bytes), { host }];
    // On this target plotters links wasm-bindgen, whose imports must exist though nothing here calls them.
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      imports[from] ??= {};
      imports[from][name] ??= () => fail(`The benchmark called ${name}.`);
    }
    new WebAssembly.Instance(module, imports).exports.main(0, 0);
    return String(Buffer.from(printed)).trim();
  };
}

function native() {
  const { PATH = process.env.PATH } = installWasmToolchain().env;
  run("cargo", ["build", ...EXAMPLE, "--locked", "--profile", "wasm", "--target-dir", "target/native"], { PATH });
  return () =>
    output(join(root, "target", "native", "wasm", "examples", "builds"), []) ?? fail("The native run failed.");
}

export async function printTable() {
  const builds = [await wasm(true), await wasm(false), native()];
  const columns = builds.map((start) =>
    start()
      .split("\n")
      .map((line) => line.split("\t")),
  );
  heading("Work", "Wasm", "Wasm without SIMD", "Native");
  // The loop that finds the peak is sized for wasm's SIMD registers, and is no ceiling for the other builds.
  const withoutPeak = (column, index) => (index === 0 ? "" : column[index][1].split(",")[0]);
  for (const [index, [name, own]] of columns[0].entries())
    row(name, own, ...columns.slice(1).map((column) => withoutPeak(column, index)));
}
