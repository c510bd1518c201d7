// Runs other programs for the set-up, build and test scripts.

import { spawn, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
/** The commit that every later one must stay compatible with. */
export const RELEASED = "4835664";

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
 * @param {string} command
 * @param {Record<string, string>} env
 * @returns {import("node:child_process").SpawnOptions}
 */
function optionsFor(command, env) {
  // On Windows, npm and its tools are batch files, which only a shell can start.
  const shell = process.platform === "win32" && ["npm", "npx"].includes(command);
  return { cwd: root, stdio: "inherit", shell, env: { ...process.env, ...env } };
}

/** @type {(command: string, args: string[], error?: Error) => never} */
const failed = (command, args, error) => fail(`\`${[command, ...args].join(" ")}\` failed. ${error?.message ?? ""}`);

/**
 * Runs a command with its output on show, and stops the script if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
export function run(command, args, env = {}) {
  const { status, error } = spawnSync(command, args, optionsFor(command, env));
  if (status !== 0) failed(command, args, error);
}

/** @type {Set<import("node:child_process").ChildProcess>} */
const running = new Set();
process.on("exit", () => {
  for (const child of running) child.kill();
});

/**
 * Like `run`, but the script goes on meanwhile. The command is ended if the script stops first.
 * @param {string} command
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 * @returns {Promise<void>}
 */
export function start(command, args, env = {}) {
  const child = spawn(command, args, optionsFor(command, env));
  running.add(child);
  return new Promise((resolve) => {
    child.on("error", (error) => failed(command, args, error));
    child.on("exit", (status) => {
      running.delete(child);
      if (status !== 0) failed(command, args);
      resolve();
    });
  });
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
