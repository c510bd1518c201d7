// Lets a script or a test use the shell's TypeScript modules, which Node 20 cannot import.

import { build } from "esbuild";
import { root } from "./commands.mjs";

/**
 * @param {string} contents A module that exports what is wanted, by paths from the top of the checkout.
 * @param {import("esbuild").Plugin[]} [plugins]
 * @returns {Promise<Record<string, any>>}
 */
export async function importTypeScript(contents, plugins = []) {
  const options = { bundle: true, format: "esm", platform: "node", write: false, plugins };
  const { outputFiles } = await build({ ...options, stdin: { contents, resolveDir: root } });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
