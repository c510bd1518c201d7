// Folds the built site into one HTML file, which works from a disk with no network.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

/**
 * Five letters for every four bytes, which is a sixteenth less than base 64 takes. `www/worker/unpack-wasm.ts` reads it.
 * The digits run from "(" upwards, with "~" in place of the "<" that could end a script.
 * @param {Buffer} bytes
 */
function toBase85(bytes) {
  const padded = Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));
  const letters = Buffer.alloc((5 * padded.length) / 4);
  for (let word = 0; word < padded.length / 4; word++) {
    let value = padded.readUInt32BE(4 * word);
    for (let place = 4; place >= 0; place--, value = Math.floor(value / 85))
      letters[5 * word + place] = 40 + (value % 85);
  }
  return letters.toString("latin1").replaceAll("<", "~");
}

/**
 * @param {string} folder The built site.
 * @param {string} shell The whole shell as a classic script, since a page on a disk may not import modules.
 * @param {string} starter The script that unpacks the shell and runs it.
 * @returns {Promise<string>}
 */
export async function singleFile(folder, shell, starter) {
  const read = (/** @type {string} */ name) => readFileSync(join(folder, name));
  const block = async (/** @type {string} */ name, /** @type {Buffer | string} */ content) => {
    const packed = await promisify(gzip)(content, { level: 9, memLevel: 7 });
    return `<script type="text/plain" id="${name}" data-bytes="${packed.length}">${toBase85(packed)}</script>`;
  };
  const wasmFiles = readdirSync(folder).filter((name) => name.endsWith(".wasm"));
  const blocks = await Promise.all([...wasmFiles.map((name) => block(name, read(name))), block("shell.js", shell)]);
  const notices = String(read("NOTICES.txt")).replace(/[&<]/g, (letter) => `&#${letter.charCodeAt(0)};`);
  /** @type {[RegExp, string][]} */
  const changes = [
    [/\s*<link rel="(module)?preload".*|\s*<script type="module".*/g, ""],
    [/"icon\.svg"/g, `"data:image/svg+xml;base64,${read("icon.svg").toString("base64")}"`],
    [/<link rel="stylesheet".*/, `<style>${read("site.css")}</style>`],
    [/<span id="files">.*?<\/span>/s, `<details><summary>Licence notices</summary><pre>${notices}</pre></details>`],
    [/<\/body>/, `${blocks.join("\n")}\n<script>${starter}</script></body>`],
  ];
  return changes.reduce(
    (page, [pattern, text]) => {
      if (page.search(pattern) < 0) throw new Error(`index.html has no ${pattern}`);
      return page.replace(pattern, () => text);
    },
    String(read("index.html")),
  );
}
