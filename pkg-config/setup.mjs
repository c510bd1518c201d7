// Installs whatever the build and the tests lack. Each step is quick when there is nothing to do.

import { existsSync, readFileSync, statSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { findChromium } from "./chromium.mjs";
import { fail, output, root, run, start } from "./commands.mjs";

const TARGET = "wasm32-unknown-unknown";
const DEBIAN_RUST = ["rustc-web", "cargo-web", "rust-web-src"];

/**
 * How to call a cargo that can build for wasm.
 * @typedef {{ env: Record<string, string>, flags: string[], folder: string }} Toolchain
 */

export async function installNodePackages() {
  const stamp = join(root, "node_modules", ".package-lock.json");
  const current = existsSync(stamp) && statSync(stamp).mtimeMs >= statSync(join(root, "package-lock.json")).mtimeMs;
  if (!current) await start("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
}

/** Whether the active Rust is recent enough for the crate, and can link a native program. */
export function hasNativeRust() {
  const minor = (/** @type {string | null} */ text) =>
    Number(text?.match(/^(?:rustc |rust-version = ")1\.(\d+)/m)?.[1]);
  const isRecent = minor(output("rustc", ["--version"])) >= minor(readFileSync(join(root, "Cargo.toml"), "utf8"));
  return isRecent && output("cargo", ["--version"]) !== null && output("cc", ["--version"]) !== null;
}

/** @type {Toolchain | undefined} */
let toolchain;

/** @returns {Toolchain} */
export function installWasmToolchain() {
  toolchain ??= chooseWasmToolchain();
  return toolchain;
}

/** @returns {Toolchain} */
function chooseWasmToolchain() {
  const own = { env: {}, flags: [], folder: "target/wasm" };
  const library = output("rustc", ["--print", "target-libdir", "--target", TARGET]);
  if (library && existsSync(library)) return own;
  if (debianOffers("rustc-web")) return installDebianRust();
  if (output("rustup", ["--version"]) === null)
    fail("Rust is missing. Install it from https://rustup.rs and try again.");
  run("rustup", ["target", "add", TARGET]);
  return own;
}

/** Debian ships no wasm standard library for this compiler, so cargo builds one from source. */
function installDebianRust() {
  // The linker must match the compiler's LLVM. Asking for it at once saves a second run of apt.
  const needs = isInstalled("rustc-web")
    ? null
    : output("apt-cache", ["depends", "--recurse", "--important", "rustc-web"]);
  const expected = needs?.match(/libllvm(\d+)/)?.[1];
  installDebian([...DEBIAN_RUST, ...(expected ? [`lld-${expected}`] : [])]);
  const cargo = output("dpkg", ["-L", "cargo-web"])?.match(/^.*\/bin\/cargo$/m)?.[0];
  if (!cargo) fail("Debian's cargo-web package has no cargo in it.");
  // In front, because rustup's cargo would shadow Debian's.
  const PATH = dirname(cargo) + delimiter + process.env.PATH;
  const llvm = output("rustc", ["-vV"], { PATH })?.match(/LLVM version: (\d+)/)?.[1];
  if (!llvm) fail("Debian's rustc does not say which LLVM it uses.");
  installDebian([`lld-${llvm}`]);
  if (output("cc", ["--version"]) === null) installDebian(["gcc", "libc6-dev"]);
  const env = { PATH, RUSTC_BOOTSTRAP: "1", CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: `wasm-ld-${llvm}` };
  // Its default features, backtraces and unwinding, do nothing in wasm and take long to compile.
  return { env, flags: ["-Zbuild-std=std,panic_abort", "-Zbuild-std-features="], folder: "target/wasm-debian" };
}

export function installTestTools() {
  const missing = ["clippy", "fmt"].some((command) => output("cargo", [command, "--version"]) === null);
  if (missing && output("rustup", ["--version"]) !== null) run("rustup", ["component", "add", "clippy", "rustfmt"]);
  else if (missing && debianOffers("rust-web-clippy")) installDebian(["rust-web-clippy", "rustfmt-web"]);
  installChromium();
}

export function installChromium() {
  if (findChromium()) return;
  const name = ["chromium-headless-shell", "chromium"].find(debianOffers);
  if (!name) fail("Chromium is missing. Install it or Chrome, or set CHROMIUM to its path.");
  installDebian([name, "fonts-dejavu-core"]);
}

/**
 * Finds a cargo subcommand on the path, or installs it in target/tools.
 * @param {string} name Such as `fuzz` for cargo-fuzz.
 * @returns {Record<string, string>} The environment in which cargo finds it.
 */
export function installCargoTool(name) {
  const tools = join(root, "target", "tools");
  const env = { PATH: process.env.PATH + delimiter + join(tools, "bin") };
  if (output("cargo", [name, "--version"], env) === null)
    run("cargo", ["install", `cargo-${name}`, "--locked", "--debug", "--root", tools]);
  return env;
}

/**
 * For the checks outside CI.
 * @param {string[]} names Debian packages.
 * @returns {boolean} Whether they are there now.
 */
export function installIfOffered(names) {
  const isOffered = names.every(debianOffers);
  if (isOffered) installDebian(names);
  return isOffered;
}

let listsAreFresh = false;

function updateLists() {
  if (!listsAreFresh) run("apt-get", ["update", "-qq"]);
  listsAreFresh = true;
}

/** @param {string} name */
function isInstalled(name) {
  return output("dpkg-query", ["--status", name])?.includes("Status: install ok installed") ?? false;
}

/**
 * Whether this is Debian, and the package is installed or we are root and may install it.
 * @param {string} name
 */
function debianOffers(name) {
  if (!existsSync("/etc/debian_version")) return false;
  if (isInstalled(name)) return true;
  if (process.getuid?.() !== 0) return false;
  updateLists();
  return /Candidate: \d/.test(output("apt-cache", ["policy", name], { LC_ALL: "C" }) ?? "");
}

/** @param {string[]} names */
function installDebian(names) {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  updateLists();
  // The standard library's source is tens of thousands of files, and dpkg would wait for the disk after each.
  const quickly = "--option=Dpkg::Options::=--force-unsafe-io";
  run("apt-get", ["install", "-qq", "--yes", "--no-install-recommends", quickly, ...missing], {
    DEBIAN_FRONTEND: "noninteractive",
  });
}
