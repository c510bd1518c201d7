// `npm run test:install`: the package and the crate, used from outside the checkout. Git gives what is committed.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { root } from "../../pkg-config/commands.mjs";
import { installChromium } from "../../pkg-config/setup.mjs";
import { startHost } from "../support/host.mjs";
import { drawn, startSite } from "../support/site.mjs";

const scratch = mkdtempSync(join(tmpdir(), "blackbox-lab-"));
const sh = (cwd, command, args, env) =>
  execFileSync(command, args, {
    cwd,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
    env: { ...process.env, ...env },
  });

installChromium();
sh(root, "npm", ["pack", "--pack-destination", scratch]);
const [tarball, repository] = [join(scratch, readdirSync(scratch)[0]), pathToFileURL(root).href];
const site = await startSite();
after(() => site.stop().then(() => rmSync(scratch, { recursive: true, force: true })));

/** Makes a copy of the Vite example that takes the package from `source`, and uses it in every way. */
async function useFrom(context, source, env) {
  const folder = mkdtempSync(join(scratch, "user-"));
  cpSync(join(root, "examples/vite"), folder, { recursive: true, filter: (path) => !path.includes("node_modules") });
  sh(folder, "npm", ["install", `blackbox-lab@${source}`, "--no-audit", "--no-fund"], env);

  const program = `import { run } from "blackbox-lab";
    const { best } = await run({ lab: "optimize", problem: "branin" });
    console.log(best.true_value);`;
  assert.ok(Math.abs(sh(folder, "node", ["--input-type=module", "-e", program], env) - 0.397887) < 0.05);

  writeFileSync(
    join(folder, "typed.mts"),
    `${program.replace("best.", "best?.")}\n// @ts-expect-error\nrun({ lab: "nash", criterion: "luck" });`,
  );
  const typescript = ["--noEmit", "--strict", "--target", "es2022", "--module", "nodenext", "typed.mts"];
  sh(folder, join(root, "node_modules/.bin/tsc"), typescript);

  const server = spawn(join(folder, "node_modules/.bin/blackbox-lab"), { env: { ...process.env, ...env, PORT: "0" } });
  context.after(() => server.kill());
  const served = await site.open(`${String(await once(server.stdout, "data")).match(/http\S+/)[0]}#lab=nash`);
  await drawn(served.locator("canvas").first());

  sh(folder, "npm", ["run", "build"], env);
  const host = await startHost(join(folder, "dist"));
  context.after(host.stop);
  const page = await site.open(`${host.folder}index.html`);
  await page.getByText("The best dose is 3.0").waitFor();
  await drawn(page.locator("canvas"));
  assert.deepEqual([served.errors, page.errors], [[], []]);
}

test("from npm pack, with no Rust, it runs in Node and in a page built by Vite, and serves the lab", (context) => {
  const PATH = join(scratch, "bin");
  mkdirSync(PATH);
  for (const name of ["node", "npm", "sh"]) symlinkSync(sh(root, "which", [name]).trim(), join(PATH, name));
  return useFrom(context, `file:${tarball}`, { PATH });
});

test("from a git address, it builds itself and does the same", (context) => useFrom(context, `git+${repository}`));

test("the crate packs, and an outside crate optimises its own closure with no browser dependency", () => {
  const env = { CARGO_TARGET_DIR: join(root, "target/outside") };
  sh(root, "cargo", ["package", "--locked", "--allow-dirty"], env);
  const folder = join(scratch, "outside");
  sh(scratch, "cargo", ["new", "--vcs", "none", "outside"]);
  sh(folder, "cargo", ["add", "blackbox-lab", "--git", repository]);
  cpSync(join(root, "examples/optimise_closure.rs"), join(folder, "src/main.rs"));
  assert.match(sh(folder, "cargo", ["run"], env), /best dose is 3\.0/);
  assert.doesNotMatch(sh(folder, "cargo", ["tree"], env), /wasm-bindgen|web-sys|js-sys|plotters-canvas|getrandom/);
});
