// Builds the Rust core for wasm, with its JavaScript bindings, into www/generated.

import { createHash } from "node:crypto";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { root, run, tool } from "./commands.mjs";
import { installWasmToolchain } from "./setup.mjs";

export const GENERATED = join(root, "www", "generated");
export const CORE = join(GENERATED, "core.wasm");

export const WORKBOOK = join(GENERATED, "workbook.wasm");

/**
 * @param {string} profile
 * @param {string} feature
 * @returns {string} The path of the wasm file.
 */
function compile(profile, feature) {
  const { env, flags, folder } = installWasmToolchain();
  // Panic messages hold source paths, which should not say where the build was made.
  const rustflags = ["-Ctarget-feature=+simd128", `--remap-path-prefix=${homedir()}=~`];
  const target = ["--target", "wasm32-unknown-unknown", "--target-dir", folder, "--profile", profile];
  const library = ["--lib", "--crate-type", "cdylib", "--features", feature, "--locked"];
  run("cargo", ["rustc", ...library, ...target, ...flags], { ...env, CARGO_ENCODED_RUSTFLAGS: rustflags.join("\x1f") });
  return join(root, folder, "wasm32-unknown-unknown", profile, "blackbox_lab.wasm");
}

/** The reader of workbooks needs no bindings. */
export function buildWorkbookReader() {
  copyFileSync(compile("workbook", "xlsx"), WORKBOOK);
}

export function buildCore() {
  const compiled = compile("wasm", "browser");
  // With this set, function names are kept for a profiler.
  const keepsNames = process.env.BLACKBOX_LAB_PROFILE !== undefined;
  const stamp = join(GENERATED, "core.stamp");
  const hash = createHash("sha256")
    .update(readFileSync(compiled))
    .update(readFileSync(new URL(import.meta.url)));
  const digest = hash.update(String(keepsNames)).digest("hex");
  if (existsSync(CORE) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;

  const bindgen = ["--manifest-path", "pkg-config/bindgen/Cargo.toml", "--target-dir", "target/bindgen", "--locked"];
  run("cargo", ["run", ...bindgen, "--", compiled, GENERATED], {
    PATH: installWasmToolchain().env.PATH ?? process.env.PATH ?? "",
  });
  tool("wasm-opt", [
    "www/generated/core_bg.wasm",
    "-O2",
    ...(keepsNames ? ["-g"] : []),
    "-o",
    "www/generated/core.wasm",
  ]);
  writeFileSync(stamp, digest);
}
