// Folds the built site into one HTML file, which works from a disk with no network.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

/**
 * @param {string} folder The built site.
 * @param {string} script The whole shell as a classic script, since a page on a disk may not import modules.
 * @returns {string}
 */
export function singleFile(folder, script) {
  const read = (/** @type {string} */ name) => readFileSync(join(folder, name));
  const block = (/** @type {string} */ name) =>
    `<script type="text/plain" id="${name}">${gzipSync(read(name), { level: 9 }).toString("base64")}</script>`;
  const blocks = readdirSync(folder).filter((name) => name.endsWith(".wasm"));
  const notices = String(read("NOTICES.txt")).replace(/[&<]/g, (letter) => `&#${letter.charCodeAt(0)};`);
  /** @type {[RegExp, string][]} */
  const changes = [
    [/\s*<link rel="(module)?preload".*|\s*<script type="module".*/g, ""],
    [/"icon\.svg"/g, `"data:image/svg+xml;base64,${read("icon.svg").toString("base64")}"`],
    [/<link rel="stylesheet".*/, `<style>${read("site.css")}</style>`],
    [/<span id="files">.*?<\/span>/s, `<details><summary>Licence notices</summary><pre>${notices}</pre></details>`],
    [/<\/body>/, `${blocks.map(block).join("\n")}\n<script>${script.replaceAll("<!--", "\\x3C!--")}</script></body>`],
  ];
  return changes.reduce(
    (page, [pattern, text]) => {
      if (page.search(pattern) < 0) throw new Error(`index.html has no ${pattern}`);
      return page.replace(pattern, () => text);
    },
    String(read("index.html")),
  );
}
