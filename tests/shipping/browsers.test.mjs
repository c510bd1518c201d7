// `npm run test:browsers`: one spec for each lab gives the same bytes in Node and in each browser, and draws.
// A page does the work and posts the result, so a browser needs no driver.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { run } from "blackbox-lab";
import { launchChromium } from "../../pkg-config/chromium.mjs";
import { output } from "../../pkg-config/commands.mjs";
import { installChromium, installIfOffered } from "../../pkg-config/setup.mjs";
import { startHost } from "../support/host.mjs";

const SPECS = [
  { lab: "gp", problem: "duel", sites: 20, repeats: 3, at: [[1, 200]] },
  { lab: "optimize", problem: "ackley", acquisition: "thompson", repeats: 2, points: 2, budget: 60 },
  { lab: "kriging-game", problem: "kink", grid: 31 },
  { lab: "nash", criterion: "sur", steps: 3 },
  { lab: "dbn", problem: "queue", runs: 2000 },
  { lab: "fictitious-play", problem: { kind: "city", junctions: 48, vehicles: 2000 }, iterations: 5 },
];

async function visit(folder, specs) {
  const results = [];
  try {
    const { run, formatLink } = await import(`${folder}blackbox-lab.js`);
    for (const spec of specs) {
      const frame = Object.assign(document.createElement("iframe"), { width: 1000, height: 700 });
      frame.src = `${folder}index.html#${formatLink(spec)}`;
      document.body.replaceChildren(frame);
      const hasInk = () => {
        const canvas = frame.contentDocument.querySelector("blackbox-lab")?.shadowRoot?.querySelector("canvas");
        return canvas?.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean) ?? false;
      };
      for (let tries = 0; tries < 600 && !hasInk(); tries++) await new Promise((resolve) => setTimeout(resolve, 100));
      results.push({ draws: hasInk(), report: JSON.stringify(await run(spec)) });
    }
  } catch (error) {
    results.push(String(error));
  }
  await fetch("/done", { method: "POST", body: JSON.stringify({ agent: navigator.userAgent, results }) });
}

const [host, scratch] = [await startHost(), mkdtempSync(join(tmpdir(), "blackbox-lab-"))];
after(() => [host.stop(), rmSync(scratch, { recursive: true, force: true, maxRetries: 5 })]);
const address = host.page(
  `<body><script>(${visit})(${JSON.stringify(host.folder)}, ${JSON.stringify(SPECS)})</script>`,
);
const expected = [];
for (const spec of SPECS) expected.push({ draws: true, report: JSON.stringify(await run(spec)) });

function started(command, args, env) {
  const child = spawn(command, args, {
    detached: true,
    stdio: "ignore",
    env: { ...process.env, HOME: scratch, ...env },
  });
  return () => process.kill(-child.pid);
}

/** Each opens the address, and gives what closes it; or nothing if that browser cannot be had. */
const BROWSERS = {
  async Chromium() {
    installChromium();
    const browser = await launchChromium();
    await (await browser.newPage()).goto(address);
    return () => browser.close();
  },
  Firefox() {
    if (!installIfOffered(["firefox-esr"])) return undefined;
    // A new profile would call on its maker's services. This one can resolve no name.
    writeFileSync(
      join(scratch, "user.js"),
      'user_pref("network.dns.disabled", true);\nuser_pref("network.proxy.type", 0);\n',
    );
    return started("firefox-esr", ["--headless", "--no-remote", "--profile", scratch, address]);
  },
  WebKit() {
    if (!installIfOffered(["webkit2gtk-driver", "xvfb", "xauth"])) return undefined;
    const browser = output("sh", ["-c", "ls /usr/lib/*/webkit2gtk-*/MiniBrowser"]).split("\n")[0];
    return started("xvfb-run", ["-a", browser, address], { WEBKIT_DISABLE_COMPOSITING_MODE: "1" });
  },
};

for (const [name, open] of Object.entries(BROWSERS)) {
  test(`${name} draws each lab, and gives Node's report byte for byte`, { timeout: 600_000 }, async (context) => {
    const [posted, close] = [host.nextPost(), await open()];
    if (!close) return context.skip("it is not installed, and only root on Debian can install it here");
    context.after(close);
    const { agent, results } = JSON.parse(await posted);
    context.diagnostic(agent);
    assert.deepEqual(results, expected);
  });
}
