// Writes the TypeScript types of a spec, and the reference page, from the settings that the core declares.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { catalogue, concepts, describe, initSync } from "../www/generated/core.js";
import { manifest } from "./checks.mjs";
import { parts, SMALL_FILES, WASM } from "./wasm.mjs";

const core = initSync({ module: readFileSync(join(WASM, "core.wasm")) });
for (const part of parts()) await WebAssembly.instantiate(readFileSync(join(WASM, `part-${part}.wasm`)), { core });

/** @returns {string[]} */
export function labNames() {
  return catalogue().map(({ name }) => name);
}

/** @returns {Record<string, string>} The modules that tell the shell of the wasm files, by their names. */
export function wasmModules() {
  const files = ["core", ...SMALL_FILES, ...parts().map((part) => `part-${part}`)].map((name) => `${name}.wasm`);
  // Bundlers find a file only by a literal name.
  const addresses = files.map((file) => `  "${file}": () => new URL("./${file}", import.meta.url),\n`);
  return {
    "parts.ts": `export const PARTS: string[] = ${JSON.stringify(parts())};\nexport const PROBLEMS: Record<string, string[]> = ${JSON.stringify(manifest.problems)};\nexport const FIRST_LAB = "${catalogue()[0].name}";\n`,
    "addresses.ts": `export const ADDRESSES: Record<string, () => URL> = {\n${addresses.join("")}};\n`,
  };
}

/** @typedef {import("../www/worker/protocol.ts").Setting} Setting */

/**
 * A spec with one dotted path set.
 * @param {object} spec
 * @param {string} path
 * @param {unknown} value
 * @returns {object}
 */
function withPath(spec, path, value) {
  const [key, ...rest] = path.split(".");
  return { ...spec, [key]: rest.length > 0 ? withPath(spec[key] ?? {}, rest.join("."), value) : value };
}

/**
 * Every setting of a lab. Some exist only under a certain `kind`, so each kind is tried in turn, and
 * those settings carry its name.
 * @param {string} lab
 * @param {number} [version]
 * @returns {(Setting & { kind?: string })[]}
 */
function settingsOf(lab, version = 1) {
  const base = describeIfValid({ lab, version });
  const isKind = (setting) => setting.path.endsWith(".kind");
  const owner = (setting) =>
    base.find((other) => isKind(other) && other !== setting && setting.path.startsWith(other.path.slice(0, -4)));
  const found = base.filter((setting) => !owner(setting));
  for (const chooser of base.filter(isKind)) {
    for (const { value: kind } of chooser.control.options) {
      for (const setting of describeIfValid(withPath({ lab, version }, chooser.path, kind))) {
        if (setting.path !== chooser.path && owner(setting) === chooser) found.push({ ...setting, kind });
        else if (!found.some(({ path }) => path === setting.path)) found.push(setting);
      }
    }
  }
  return found;
}

/**
 * A lab refuses a problem that does not meet its needs.
 * @param {object} spec
 * @returns {Setting[]}
 */
function describeIfValid(spec) {
  try {
    return describe(JSON.stringify(spec)).filter((setting) => !setting.is_editor);
  } catch (error) {
    if (error.code !== "bad-spec") throw error;
    return [];
  }
}

/** @param {Setting} setting */
function typeOf({ control }) {
  const literal = ({ value }) => (/^(true|false)$/.test(value) ? value : JSON.stringify(value));
  if (control.type === "choice") return control.options.map(literal).join(" | ");
  if (control.type === "several") return `(${typeOf({ control: { ...control, type: "choice" } })})[]`;
  if (control.type === "data") return control.shape;
  if (control.type === "file") return "string";
  if (control.type === "toggle") return "boolean";
  return control.list ? "number | (number | null)[]" : "number";
}

/**
 * The type of the object that holds the settings below `prefix`.
 * @param {Setting[]} settings
 * @param {string} prefix
 * @returns {string}
 */
function objectType(settings, prefix) {
  const indent = "  ".repeat(prefix.split(".").length);
  const inside = settings.filter(({ path }) => path.startsWith(prefix));
  const keys = new Set(inside.map(({ path }) => path.slice(prefix.length).split(".")[0]));
  const fields = [...keys].map((key) => {
    const own = inside.filter(({ path }) => path === prefix + key);
    const kind = inside.find(({ path }) => path === `${prefix}${key}.kind`);
    const types =
      own.length > 0 ? own.map(typeOf) : [...(kind ? [typeOf(kind)] : []), objectType(settings, `${prefix}${key}.`)];
    const comment = own[0] ? `${indent}/** ${own[0].help} */\n` : "";
    return `${comment}${indent}${key}?: ${[...new Set(types)].join(" | ")} | null;\n`;
  });
  return `{\n${fields.join("")}${indent.slice(2)}}`;
}

/** A program that reads a `Spec` may count on every lab having a `problem`, so the concepts have a type of their own. */
export function specTypes() {
  const specOf = ({ name }, isDefault) => {
    const fields = objectType(
      settingsOf(name).filter(({ path }) => path !== "lab"),
      "",
    );
    return `({ lab${isDefault ? "?" : ""}: "${name}" } & ${fields})`;
  };
  return [
    "// Generated from the settings that the Rust core declares.\n",
    `export type Spec = ${catalogue()
      .map((kind, index) => specOf(kind, index === 0))
      .join(" | ")};\n`,
    `export type ConceptSpec = ${specOf(concepts(), false)};\n`,
  ].join("\n");
}

/** @param {Setting} setting */
function valuesOf({ control }) {
  const names = control.options?.map(({ value }) => `\`${value}\``).join(" ");
  if (names) return control.type === "several" ? `a list of ${names}` : names;
  if (control.type === "data") return `\`${control.shape.replaceAll("|", "\\|")}\``;
  if (control.type === "file") return "a file's name";
  if (control.type === "toggle") return "`true` `false`";
  const short = (number) => (number >= 1e6 && /^10+$/.test(number) ? number.toExponential().replace("+", "") : number);
  if (control.min === control.max) return control.min === 0 ? "an index" : String(control.min);
  if (control.max < 1e50) return `${control.min} to ${short(control.max)}`;
  return control.min > 0 ? "above 0" : control.min === 0 ? "0 or more" : "a number";
}

/**
 * @param {Setting & { kind?: string }} setting
 * @param {(Setting & { kind?: string })[]} newer The lab's settings in version 2.
 */
function row(setting, newer) {
  const name = `\`${setting.path}\`${setting.kind ? ` (${setting.kind})` : ""}`;
  const code = (value) => `\`${JSON.stringify(value).replace(/^"|"$/g, "")}\``;
  const later = newer.find(({ path, kind }) => path === setting.path && kind === setting.kind) ?? setting;
  const change = code(later.default) === code(setting.default) ? "" : `; in version 2, ${code(later.default)}`;
  const fallback = setting.default_rule ?? code(setting.default) + change;
  return `| ${name} | ${valuesOf(setting)} | ${fallback} | ${setting.help} |`;
}

export function settingsPage() {
  const labs = [...catalogue(), concepts()].map(({ name }) => {
    const newer = settingsOf(name, 2);
    const own = settingsOf(name).filter(({ path }) => path !== "lab");
    return { name, rows: own.map((setting) => row(setting, newer)) };
  });
  const all = labs.flatMap(({ rows }) => rows);
  const isShared = (line) => all.indexOf(line) !== all.lastIndexOf(line) || /^\| `problem\.\w+` \(/.test(line);
  const shared = [...new Set(all.filter(isShared))];
  const under = (prefix) => shared.filter((line) => line.startsWith(`| \`${prefix}`));
  const table = (title, rows) =>
    `## ${title}\n\n| Field | Values | Default | Meaning |\n|---|---|---|---|\n${rows.join("\n")}\n`;
  const general = shared.filter((line) => ![...under("problem"), ...under("model")].includes(line));
  return [
    "# Settings\n",
    "`npm run docs` writes this page from the declarations in the Rust source.\n",
    '`lab` picks the lab, and every other field has a default. `null` means the default too. A name in brackets is the `kind` that the field belongs to, and bare text stands for `{"kind": text}`. A lab\'s own table overrides the shared ones.\n',
    table("Shared by several labs", general),
    table("Problems", under("problem")),
    table("The model", under("model")),
    ...labs.map(({ name, rows }) =>
      table(
        `Lab \`${name}\``,
        rows.filter((line) => !isShared(line)),
      ),
    ),
  ].join("\n");
}
