// npm runs this when another project installs the package from git or from a folder, and that needs the shipping build.
// It also runs it for commands in the checkout itself, where there is nothing to do: `npm start` follows
// `npm install` with a quicker build, and `prepack` has already built for `npm pack` and `npm publish`.

import { realpathSync } from "node:fs";
import { root } from "./commands.mjs";

const { npm_command: command = "", npm_config_local_prefix: project, npm_config_global: global } = process.env;
const isInCheckout = project !== undefined && realpathSync(project) === realpathSync(root) && global !== "true";

if (!(isInCheckout && ["install", "ci", "pack", "publish"].includes(command))) await import("./build.mjs");
