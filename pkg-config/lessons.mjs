// Turns a chapter's TeX into MathML as it is bundled, so that a page downloads nothing to show formulas.

import { readFileSync } from "node:fs";
import temml from "temml";

/** Each is a command that gives a term the colour that it has in the plots. */
const ROLES = ["estimate", "next", "first", "second"];
const macros = Object.fromEntries(ROLES.map((role) => [`\\${role}`, `\\class{${role}}{#1}`]));

/** `[[name]]` or `[[name:decimals]]` quotes a report. `www/lessons/live.ts` says how, and fills it in. */
const LIVE = /\[\[(\(?[a-z][^\]\s]*)\]\]/g;

/**
 * @param {string} tex
 * @param {boolean} isDisplayed
 */
function mathMl(tex, isDisplayed) {
  const quoted = [];
  const plain = tex.replace(LIVE, (_, name) => `\\text{LIVE${quoted.push(name) - 1}}`);
  return temml
    .renderToString(`${isDisplayed ? "\\displaystyle " : ""}${plain}`, {
      macros,
      trust: true,
      throwOnError: true,
      wrap: "none",
    })
    .replace(/<mtext([^>]*)>LIVE(\d+)<\/mtext>/g, (_, rest, index) => `<mn${rest} data-live="${quoted[index]}">…</mn>`);
}

/**
 * A formula on its own. It may break into lines at each `\\`, and `\tag{…}` at its end says where the paper has it.
 * @param {string} tex
 */
function displayed(tex) {
  const [, body, tag] = /^(.*?)(?:\\tag\{(.*)\}\s*)?$/s.exec(tex);
  const pieces = body.split("\\\\").map((piece) => mathMl(piece.replace(/^\s*[=+-]/, "{}$&"), true));
  return `<p class="formula">${pieces.join("")}${tag ? `<span class="tag">${tag}</span>` : ""}</p>`;
}

/**
 * `$…$` is a formula in a line, and `$$…$$` one on its own.
 * @param {string} source
 */
export function lessonHtml(source) {
  return source
    .replace(/(\$\$?)([^$]+)\1/g, (_, mark, tex) => (mark === "$$" ? displayed(tex) : mathMl(tex, false)))
    .replace(LIVE, '<span data-live="$1">…</span>')
    .replace(/[ \r\n]+/g, " ")
    .replace(/\b(eqs?\.|[Cc]hapter|[Pp]layer) (?=\d)/g, "$1\u00a0")
    .replace(/ style="[^"]*"/g, "")
    .replace(/(<math(?:(?!<math).)*?<\/math>)([.,;:?]|\)[.,]?)/g, '<span class="unbroken">$1$2</span>');
}

export const htmlAsText = {
  name: "html-as-text",
  /** @param {import("esbuild").PluginBuild} builder */
  setup(builder) {
    builder.onLoad({ filter: /\.html$/ }, ({ path }) => ({
      contents: lessonHtml(readFileSync(path, "utf8")),
      loader: "text",
    }));
  },
};
