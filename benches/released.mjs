// The released commit, built as it was shipped, so that a benchmark can time it in the same run.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RELEASED, root, run } from "../pkg-config/commands.mjs";

/**
 * Builds it the first time, which takes some minutes. Inside the checkout, cargo would take it for part of our workspace.
 * @returns {string} Its dist/ folder.
 */
export function releasedDist() {
  const folder = join(tmpdir(), `blackbox-lab-${RELEASED}`);
  if (!existsSync(join(folder, "dist", "blackbox-lab.html"))) {
    mkdirSync(folder, { recursive: true });
    const input = execFileSync("git", ["archive", RELEASED], { cwd: root, maxBuffer: 1e9 });
    execFileSync("tar", ["-x", "-C", folder], { input });
    run("npm", ["--prefix", folder, "run", "build"]);
  }
  return join(folder, "dist");
}
