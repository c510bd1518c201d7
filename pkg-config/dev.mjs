// `npm run dev`: serves the quick build, makes it again when a source file changes, and reloads the open pages.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "./commands.mjs";
import { installNodePackages } from "./setup.mjs";
import { SMALL_FILES } from "./wasm.mjs";

/** A change to one of these needs the whole build. */
const CORE = [
  "src",
  "Cargo.toml",
  "Cargo.lock",
  "pkg-config/bindgen/src",
  "pkg-config/buffer.rs",
  ...SMALL_FILES.map((name) => `pkg-config/${name}`),
];
/** A change to one of these needs only the bundler. */
const SHELL = ["www", "index.html", "examples/tutorial.html"];
/** In milliseconds. Polling is used because `fs.watch` loses a file that an editor saves by replacing it. */
const POLL_INTERVAL = 150;

/**
 * A text that changes whenever a file under these paths does. Generated files and editors' own files are left out.
 * @param {string[]} paths
 * @returns {string}
 */
function snapshot(paths) {
  const entries = paths.map((path) => {
    const status = statSync(join(root, path), { throwIfNoEntry: false });
    if (!status?.isDirectory()) return `${path} ${status?.mtimeMs}`;
    const names = readdirSync(join(root, path)).filter((name) => !/^generated$|^[.#]|~$/.test(name));
    return snapshot(names.map((name) => join(path, name)));
  });
  return entries.join("\n");
}

/**
 * It has a process of its own, because the build imports the bindings that it makes, and Node imports a file only once.
 * @returns {Promise<boolean>} Whether it succeeded.
 */
async function buildEverything() {
  const build = spawn(process.execPath, ["pkg-config/build.mjs", "--quick"], { cwd: root, stdio: "inherit" });
  const stop = () => build.kill();
  process.on("exit", stop);
  const [code] = await once(build, "exit");
  process.off("exit", stop);
  return code === 0;
}

/**
 * @param {() => Promise<void>} bundle
 * @returns {Promise<boolean>} Whether it succeeded.
 */
async function succeeds(bundle) {
  try {
    await bundle();
    return true;
  } catch (error) {
    // esbuild prints its own errors.
    if (!error.errors) console.error(error.message);
    return false;
  }
}

await installNodePackages();
const { bundleSingleFile, bundleSite, DIST } = await import("./bundle.mjs");
const { serveWithReload } = await import("./reload.mjs");
const pages = await serveWithReload(DIST);

let seen = { core: "", shell: "" };
let isCoreBuilt = false;
for (; ; await sleep(POLL_INTERVAL)) {
  const now = { core: snapshot(CORE), shell: snapshot(SHELL) };
  if (now.core === seen.core && now.shell === seen.shell) continue;
  const needsCore = now.core !== seen.core || !isCoreBuilt;
  seen = now;

  const started = performance.now();
  if (needsCore) isCoreBuilt = await buildEverything();
  if (!(needsCore ? isCoreBuilt : await succeeds(bundleSite))) {
    pages.showFailure();
    console.error("The build failed. It will run again when you save a file.");
    continue;
  }
  pages.reload();
  console.log(`Built in ${((performance.now() - started) / 1000).toFixed(1)} s. Blackbox Lab is at ${pages.address}`);
  // The open pages do not need the single file, so it comes after their reload.
  if (!needsCore) await succeeds(bundleSingleFile);
}
