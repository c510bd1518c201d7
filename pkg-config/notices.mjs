// The licence notices of everything that is compiled into the wasm. The shell uses no outside code.

import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail, output, root } from "./commands.mjs";
import { installWasmToolchain } from "./setup.mjs";

const TARGET = "wasm32-unknown-unknown";
const STANDARD_LIBRARY =
  "The wasm also holds parts of Rust's standard library and its allocator, dlmalloc. They are copyright\nThe Rust Project Developers and Alex Crichton, and used under the MIT licence, whose terms are at the end.";
/** The terms of the MIT and Apache licences, which many crates repeat word for word. */
const COMMON_TERMS = new RegExp(
  [
    "Permission is hereby granted.*?DEALINGS IN THE SOFTWARE\\.",
    "TERMS AND CONDITIONS FOR USE.*?END OF TERMS AND CONDITIONS",
    "APPENDIX: How to apply.*?third-party archives\\.",
    "Licensed under the Apache License, Version 2\\.0 \\(the.*?limitations under the License\\.",
  ]
    .join("|")
    .replaceAll(" ", "\\s+"),
  "gs",
);

/**
 * Where a crate offers a choice that includes MIT, that is the one that we take.
 * @param {{ license: string, manifest_path: string }} crate
 * @returns {string}
 */
function licenceOf({ license, manifest_path }) {
  const folder = dirname(manifest_path);
  const files = readdirSync(folder).filter(
    (name) => /^(licen[cs]e|copying|notice)/i.test(name) && statSync(join(folder, name)).isFile(),
  );
  const mit = files.filter((name) => /mit/i.test(name) && !license.includes("AND"));
  const texts = (mit.length > 0 ? mit : files).map((name) => readFileSync(join(folder, name), "utf8").trim());
  return texts.join("\n\n") || `The crate has no licence file. Its manifest says ${license}.`;
}

/**
 * Gives each set of common terms once, after the notices that refer to it.
 * @param {string[]} notices
 * @returns {string[]}
 */
function withTermsOnce(notices) {
  /** @type {Map<string, string>} */
  const byWords = new Map();
  const reference = (/** @type {string} */ terms) => {
    const words = terms.replace(/\s+/g, " ");
    if (!byWords.has(words)) byWords.set(words, `Terms ${byWords.size + 1}\n\n${terms}`);
    return `[Here stand terms ${[...byWords.keys()].indexOf(words) + 1}, which are at the end.]`;
  };
  return [...notices.map((notice) => notice.replace(COMMON_TERMS, reference)), ...byWords.values()];
}

/** @returns {string} */
export function notices() {
  const cargo = (/** @type {string[]} */ ...args) =>
    output("cargo", [...args, "--all-features", "--locked"], installWasmToolchain().env) ??
    fail(`\`cargo ${args[0]}\` failed, so the licence notices cannot be written.`);
  const linked = cargo("tree", "--target", TARGET, "--edges", "normal,no-proc-macro", "--prefix", "none").split("\n");
  const { packages } = JSON.parse(cargo("metadata", "--format-version", "1", "--filter-platform", TARGET));
  /** @type {Map<string, string[]>} */
  const byText = new Map();
  for (const crate of packages) {
    if (!crate.source || !linked.some((line) => line.startsWith(`${crate.name} v${crate.version}`))) continue;
    const text = licenceOf(crate);
    byText.set(text, [...(byText.get(text) ?? []), `${crate.name} ${crate.version} (${crate.license})`]);
  }
  const own = `Blackbox Lab\n\n${readFileSync(join(root, "LICENSE"), "utf8")}\n${STANDARD_LIBRARY}`;
  const others = [...byText].map(([text, crates]) => `${crates.join("\n")}\n\n${text}`);
  return `${withTermsOnce([own, ...others]).join(`\n\n${"=".repeat(80)}\n`)}\n`;
}
