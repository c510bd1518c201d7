// The built site in real Chromium, for the browser tests and the benchmark.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { launchChromium } from "../../pkg-config/chromium.mjs";
import "../../pkg-config/reference.mjs";
import { catalogue } from "../../www/generated/core.js";

export const LABS = catalogue().map(({ name }) => name);
export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** Serves the lab with its own command, on a free port. `dist` is the folder of another build. */
export async function startServer(dist) {
  const server = spawn(process.execPath, [dist ? join(dist, "cli.js") : CLI], {
    env: { ...process.env, PORT: "0" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [line] = await once(server.stdout, "data");
  return { address: String(line).match(/http\S+/)[0], stop: () => server.kill() };
}

export async function startSite(dist) {
  // The browser comes first: if it cannot start, a server left running would keep the test alive.
  const browser = await launchChromium();
  const server = await startServer(dist);
  return {
    address: server.address,
    /** Opens a link, or a whole address. Anything that the page throws or logs as an error collects in `page.errors`, and its requests in `page.addresses`. */
    async open(link, { wait = true, prepare, ...options } = {}) {
      const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
      page.errors = [];
      page.on("pageerror", (error) => page.errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && page.errors.push(message.text()));
      page.addresses = [];
      page.on("request", (request) => /^http/.test(request.url()) && page.addresses.push(request.url()));
      await prepare?.(page);
      await page.goto(/^(http|file):/.test(link) ? link : `${server.address}#${link}`);
      if (wait) await settled(page);
      return page;
    },
    async stop() {
      await browser.close();
      server.stop();
    },
  };
}

/** Waits until nothing is being computed, and the figures have had their turn to be drawn. */
export async function settled(page) {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.waitForSelector('blackbox-lab[aria-busy="false"]', { timeout: 120_000 });
  await page.evaluate(async () => {
    for (const _ of document.querySelector("blackbox-lab").shadowRoot.querySelectorAll("canvas"))
      await new Promise(requestAnimationFrame);
  });
}

export const specOf = (page) => page.evaluate(() => document.querySelector("blackbox-lab").spec);

export const canvas = (page, id) => page.locator(`figure[data-id="${id}"] canvas`);

export const picture = (page, id) => canvas(page, id).evaluate((element) => element.toDataURL());

export const control = (page, path) => page.locator(`[data-path="${path}"]`);

/** Types into a setting's number box. */
export async function type(page, path, text) {
  const box = control(page, path).locator('input[type="number"]').first();
  await box.fill(text);
  await box.press("Enter");
}

/** Clicks a button, and first opens the menu that holds it, if there is one. */
export async function click(page, name) {
  const menu = page.locator("details.menu").filter({ has: page.locator("button").getByText(name, { exact: true }) });
  const isFolded = (await menu.count()) > 0;
  if (isFolded && !(await menu.evaluate(({ open }) => open))) await menu.locator("summary").click();
  await page.getByRole("button", { name, exact: true }).click();
}

export async function press(page, name) {
  await click(page, name);
  await settled(page);
  await page.locator("details.menu[open]").evaluateAll((menus) => menus.map((menu) => menu.removeAttribute("open")));
}

/** Waits until a canvas has something on it. */
export function drawn(locator) {
  return locator.evaluate(async (canvas) => {
    const hasInk = () => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
    for (const end = performance.now() + 20_000; !hasInk(); await new Promise(requestAnimationFrame))
      if (performance.now() > end) throw new Error(`${canvas.ariaLabel} is blank`);
  });
}

export const says = (page, text) => page.locator(".summary, .message").getByText(text).waitFor();

/** Drops files on the page, given as text or bytes by name. */
export async function drop(page, files) {
  const listed = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
  await page.evaluate((listed) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of listed) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, listed);
}
