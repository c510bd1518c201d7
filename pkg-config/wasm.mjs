// Builds the Rust core for wasm, with its JavaScript bindings, into www/generated.

import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { root, run, tool } from "./commands.mjs";
import { installWasmToolchain } from "./setup.mjs";

export const GENERATED = join(root, "www", "generated");
/** Every wasm file that is shipped. */
export const WASM = join(GENERATED, "wasm");

/** @returns {string[]} The names of the core's parts, in the order in which the core counts them. */
export function parts() {
  return readdirSync(WASM)
    .flatMap((name) => /^part-(.*)\.wasm$/.exec(name)?.[1] ?? [])
    .sort();
}

/** The split into parts goes by function names, and only this style of name says what a generic function is for. */
const NAMES = "-Csymbol-mangling-version=v0";

/**
 * @param {string} profile
 * @param {string[]} what Cargo's flags that choose the target.
 * @param {boolean} [hasSimd] Only the benchmark goes without.
 * @returns {string} The folder with the result.
 */
export function compile(profile, what, hasSimd = true) {
  const { env, flags, folder: usual } = installWasmToolchain();
  const folder = hasSimd ? usual : `${usual}-scalar`;
  // Panic messages hold source paths, which should not say where the build was made.
  const rustflags = [...(hasSimd ? ["-Ctarget-feature=+simd128"] : []), `--remap-path-prefix=${homedir()}=~`];
  const target = ["--target", "wasm32-unknown-unknown", "--target-dir", folder, "--profile", profile];
  run("cargo", ["rustc", ...what, "--locked", ...target, ...flags, "--", NAMES], {
    ...env,
    CARGO_ENCODED_RUSTFLAGS: rustflags.join("\x1f"),
  });
  return join(root, folder, "wasm32-unknown-unknown", profile);
}

/**
 * @param {string} profile
 * @param {string} feature
 * @returns {string} The path of the wasm file.
 */
function library(profile, feature) {
  return join(compile(profile, ["--lib", "--crate-type", "cdylib", "--features", feature]), "blackbox_lab.wasm");
}

/** The reader of workbooks needs no bindings. */
export function buildWorkbookReader() {
  copyFileSync(library("workbook", "xlsx"), join(WASM, "workbook.wasm"));
}

export function buildCore() {
  const compiled = library("wasm", "browser");
  // With this set, function names are kept for a profiler.
  const keepsNames = process.env.BLACKBOX_LAB_PROFILE !== undefined;
  const stamp = join(GENERATED, "core.stamp");
  const splitter = join(root, "pkg-config", "bindgen", "src");
  const inputs = [compiled, new URL(import.meta.url), ...readdirSync(splitter).map((name) => join(splitter, name))];
  const hash = inputs.reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha256"));
  const digest = hash.update(String(keepsNames)).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  for (const old of [stamp, WASM]) rmSync(old, { recursive: true, force: true });
  mkdirSync(WASM, { recursive: true });

  const bindgen = ["--manifest-path", "pkg-config/bindgen/Cargo.toml", "--target-dir", "target/bindgen", "--locked"];
  run("cargo", ["run", ...bindgen, "--", compiled, GENERATED], {
    PATH: installWasmToolchain().env.PATH ?? process.env.PATH ?? "",
  });
  for (const name of readdirSync(join(GENERATED, "split"))) {
    const output = `www/generated/wasm/${name === "core.wasm" ? name : `part-${name}`}`;
    tool("wasm-opt", [`www/generated/split/${name}`, "-O2", ...(keepsNames ? ["-g"] : []), "-o", output]);
  }
  writeFileSync(stamp, digest);
}
