// Turns a lesson's TeX into MathML as it is bundled, so that a page downloads nothing to show formulas.

import { readFileSync } from "node:fs";
import temml from "temml";

/** Each is a command that gives a term the colour that it has in the plots. */
const ROLES = ["estimate", "next", "first", "second"];
const macros = Object.fromEntries(ROLES.map((role) => [`\\${role}`, `\\class{${role}}{#1}`]));

/** `$…$` is a formula in a line, and `$$…$$` one on its own. */
export const htmlAsText = {
  name: "html-as-text",
  /** @param {import("esbuild").PluginBuild} builder */
  setup(builder) {
    builder.onLoad({ filter: /\.html$/ }, ({ path }) => {
      const contents = readFileSync(path, "utf8").replace(/(\$\$?)([^$]+)\1/g, (_, mark, tex) =>
        temml.renderToString(tex, { displayMode: mark === "$$", macros, trust: true, throwOnError: true }),
      );
      return { contents: contents.replace(/\s+/g, " ").replace(/ style="[^"]*"/g, ""), loader: "text" };
    });
  },
};
