// Builds the Rust core for wasm, with its JavaScript bindings, into www/generated.

import { createHash } from "node:crypto";
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, homedir } from "node:os";
import { join } from "node:path";
import { MANIFEST } from "./checks.mjs";
import { root, start } from "./commands.mjs";
import { hasNativeRust, installWasmToolchain } from "./setup.mjs";

export const GENERATED = join(root, "www", "generated");
/** Every wasm file of the build. */
export const WASM = join(GENERATED, "wasm");
/** The crates in pkg-config/ that make a wasm file of their own, which needs no bindings. */
export const SMALL_FILES = ["statistics", "workbook"];

const BINDGEN = join(root, "target", "bindgen", "debug", process.platform === "win32" ? "bindgen.exe" : "bindgen");
const WASM_OPT = join(root, "node_modules", "binaryen", "bin", "wasm-opt");
/** The split into parts goes by function names, and only this style of name says what a generic function is for. */
const NAMES = "-Csymbol-mangling-version=v0";
/** Most code is not hot, and is smaller with less inlining, unrolling and copying of branches. The kernels ask for theirs. */
const SMALLER = [
  "-inline-threshold=55",
  "-inlinehint-threshold=150",
  "-unroll-runtime=false",
  "-unroll-allow-peeling=false",
  "-unswitch-threshold=5",
  "-jump-threading-threshold=2",
].map((flag) => `-Cllvm-args=${flag}`);

/** The small files are stripped, and so do not say which features of wasm they use. */
const FEATURES = ["simd", "bulk-memory", "nontrapping-float-to-int", "multivalue", "reference-types"].map(
  (name) => `--enable-${name}`,
);

/** @returns {string[]} The names of the core's parts, in the order in which the core counts them. A quick build has none. */
export function parts() {
  return JSON.parse(readFileSync(join(GENERATED, "part-names.json"), "utf8"));
}

/**
 * @param {string} profile
 * @param {string[]} what Cargo's flags that choose the target.
 * @param {boolean} [hasSimd] Only the benchmark goes without.
 * @returns {Promise<string>} The folder with the result.
 */
export async function compile(profile, what, hasSimd = true) {
  const { env, flags, folder: usual } = installWasmToolchain();
  const folder = hasSimd ? usual : `${usual}-scalar`;
  // Panic messages hold source paths, which should not say where the build was made.
  const rustflags = [...(hasSimd ? ["-Ctarget-feature=+simd128"] : []), `--remap-path-prefix=${homedir()}=~`];
  const target = ["--target", "wasm32-unknown-unknown", "--target-dir", folder, "--profile", profile];
  // By default the compiler optimises a second time across a crate's units, which doubles the quick build's work.
  const crateFlags = [NAMES, ...(profile === "quick" ? ["-Clto=off"] : SMALLER)];
  await start("cargo", ["rustc", ...what, "--locked", ...target, ...flags, "--", ...crateFlags], {
    ...env,
    CARGO_ENCODED_RUSTFLAGS: rustflags.join("\x1f"),
  });
  return join(root, folder, "wasm32-unknown-unknown", profile);
}

/** The tool is a native program, so if the machine has Rust already it need not wait for the wasm compiler. */
function buildBindgen() {
  const PATH = (hasNativeRust() ? undefined : installWasmToolchain().env.PATH) ?? process.env.PATH ?? "";
  const crate = ["--manifest-path", "pkg-config/bindgen/Cargo.toml", "--target-dir", "target/bindgen"];
  return start("cargo", ["build", ...crate, "--locked"], { PATH });
}

/**
 * Runs wasm-opt on each file, in place, on every core.
 * @param {string[]} paths
 * @param {string[]} flags
 */
async function optimise(paths, flags) {
  const waiting = [...paths];
  const work = async () => {
    for (let path = waiting.shift(); path; path = waiting.shift())
      await start(process.execPath, [WASM_OPT, path, ...flags, "-o", path]);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

/**
 * Writes the glue and the core's wasm files, unless they are there from the same inputs.
 * @param {string} compiled The compiler's wasm file.
 * @param {string} folder
 * @param {boolean} isShipped Whether to split and optimise the wasm.
 */
async function bind(compiled, folder, isShipped) {
  // With this set, function names are kept for a profiler.
  const flags = ["-O2", ...(process.env.BLACKBOX_LAB_PROFILE === undefined ? [] : ["-g"])];
  const hash = createHash("sha256").update(String(flags));
  for (const input of [compiled, BINDGEN, MANIFEST, new URL(import.meta.url)]) hash.update(readFileSync(input));
  const digest = hash.digest("hex");
  const stamp = join(folder, "inputs.sha256");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;

  rmSync(folder, { recursive: true, force: true });
  await start(BINDGEN, [compiled, folder, ...(isShipped ? [MANIFEST] : [])]);
  const paths = readdirSync(join(folder, "wasm")).map((name) => join(folder, "wasm", name));
  if (isShipped) await optimise(paths, flags);
  writeFileSync(stamp, digest);
}

/**
 * @param {"wasm" | "quick"} profile
 * @param {Promise<void>} nodePackages Resolves once wasm-opt is installed.
 */
export async function buildWasm(profile, nodePackages) {
  const bindgen = buildBindgen();
  const folder = await compile(profile, ["--lib", "--crate-type", "cdylib", "--features", "browser"]);
  // Each profile keeps its own result, so that going from one to the other repeats no work.
  const bindings = join(folder, "bindings");
  await Promise.all([
    Promise.all([bindgen, nodePackages]).then(() =>
      bind(join(folder, "blackbox_lab.wasm"), bindings, profile === "wasm"),
    ),
    ...SMALL_FILES.map((name) => compile(profile, ["--package", name])),
  ]);
  rmSync(GENERATED, { recursive: true, force: true });
  cpSync(bindings, GENERATED, { recursive: true });
  for (const name of SMALL_FILES) copyFileSync(join(folder, `${name}.wasm`), join(WASM, `${name}.wasm`));
  const smallFiles = SMALL_FILES.map((name) => join(WASM, `${name}.wasm`));
  if (profile === "wasm") await optimise(smallFiles, ["-O1", ...FEATURES]);
}
