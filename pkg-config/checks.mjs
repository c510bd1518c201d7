// The checks of a build against parts.json. The splitter checks the modules that it lists.

import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { root } from "./commands.mjs";

export const MANIFEST = join(root, "pkg-config", "parts.json");
/** @type {{ limits: { page_gzipped_bytes: number, single_file_bytes: number }, parts: { name: string }[], problems: Record<string, string[]> }} */
export const manifest = JSON.parse(readFileSync(MANIFEST, "utf8"));

/** What every lab's page downloads, besides its own part. */
const EVERY_PAGE = ["index.html", "site.css", "site.js", "icon.svg", "blackbox-lab.js", "core.wasm"];

/** @typedef {{ pages: Record<string, number>, singleFile: number }} Sizes In bytes. A page's is gzipped. */

/**
 * @param {string[]} labs
 * @returns {string[]} A message for each lab that has no part.
 */
export function labsWithoutParts(labs) {
  return labs
    .filter((lab) => !manifest.parts.some(({ name }) => name === lab))
    .map((lab) => `The lab "${lab}" has no part. Add one of that name to pkg-config/parts.json.`);
}

/**
 * @param {string} folder The built site.
 * @param {string[]} labs
 * @returns {Sizes}
 */
export function measureSizes(folder, labs) {
  const gzipped = (/** @type {string} */ name) => gzipSync(readFileSync(join(folder, name))).length;
  const shared = EVERY_PAGE.reduce((sum, name) => sum + gzipped(name), 0);
  const pages = Object.fromEntries(labs.map((lab) => [lab, shared + gzipped(`part-${lab}.wasm`)]));
  return { pages, singleFile: statSync(join(folder, "blackbox-lab.html")).size };
}

/**
 * @param {Sizes} sizes
 * @returns {string[]} A message for each download that is too large.
 */
export function sizesOverLimits({ pages, singleFile }) {
  const { page_gzipped_bytes: pageLimit, single_file_bytes: fileLimit } = manifest.limits;
  const messages = [];
  for (const [lab, bytes] of Object.entries(pages))
    if (bytes > pageLimit) messages.push(`The page of "${lab}" is ${bytes} bytes gzipped. The limit is ${pageLimit}.`);
  if (singleFile > fileLimit) messages.push(`The single file is ${singleFile} bytes. The limit is ${fileLimit}.`);
  return messages;
}
