// Runs other programs for the set-up, build and test scripts.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Stops the script with one message.
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(`blackbox-lab: ${message}`);
  process.exit(1);
}

/**
 * Runs a command with its output on show, and stops the script if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
export function run(command, args, env = {}) {
  // On Windows, npm and its tools are batch files, which only a shell can start.
  const shell = process.platform === "win32" && ["npm", "npx"].includes(command);
  const result = spawnSync(command, args, { cwd: root, stdio: "inherit", shell, env: { ...process.env, ...env } });
  if (result.status !== 0) fail(`\`${[command, ...args].join(" ")}\` failed. ${result.error?.message ?? ""}`);
}

/**
 * What a command prints, or null if it is missing or fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 * @returns {string | null}
 */
export function output(command, args, env = {}) {
  const result = spawnSync(command, args, {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 1e8,
    env: { ...process.env, ...env },
  });
  return result.status === 0 ? result.stdout.trim() : null;
}

/**
 * Runs a tool that npm installed.
 * @param {string} name
 * @param {string[]} args
 */
export function tool(name, args) {
  run("npx", ["--no-install", name, ...args]);
}
