// Installs the pinned peers into target/, outside the package.

import { existsSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { root, run } from "../../pkg-config/commands.mjs";

export const FOLDER = join(root, "target", "peers");
const ML_MATRIX = "ml-matrix@6.15.1";

/**
 * @param {string[]} [packages] What pip is to install.
 * @returns {string} The path of a Python that has them.
 */
export function installPython(packages = ["--requirement", "benches/peers/requirements.txt"]) {
  const python = join(FOLDER, "venv", process.platform === "win32" ? "Scripts" : "bin", "python");
  if (!existsSync(join(FOLDER, "venv"))) run("python3", ["-m", "venv", join(FOLDER, "venv")]);
  const quietly = ["--quiet", "--disable-pip-version-check"];
  run(python, ["-m", "pip", "install", ...quietly, ...packages]);
  return python;
}

export function installMlMatrix() {
  mkdirSync(FOLDER, { recursive: true });
  run("npm", ["install", "--prefix", FOLDER, "--silent", "--ignore-scripts", "--no-audit", ML_MATRIX]);
  return createRequire(join(FOLDER, "package.json"))("ml-matrix");
}
