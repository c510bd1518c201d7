// The server of `npm run dev`. It stands in front of the command's own server, and adds a script that reloads the
// page to each HTML response. The files in dist/ never hold that script.

import { once } from "node:events";
import { createServer } from "node:http";
import { fail } from "./commands.mjs";
import { importTypeScript } from "./typescript.mjs";

const HOST = "127.0.0.1";
const EVENTS = "/build-events";
const SCRIPT = `<script type="module">
  const events = new EventSource("${EVENTS}");
  const banner = document.createElement("p");
  banner.role = "alert";
  banner.textContent = "The build failed, so this page is out of date. The terminal shows the error.";
  banner.style = "position: fixed; inset: auto 0 0; z-index: 9; margin: 0; padding: 1em; background: #a00; color: #fff";
  events.addEventListener("built", () => location.reload());
  events.addEventListener("failed", () => document.body.append(banner));
</script>`;

/**
 * @param {string} folder
 * @returns {Promise<{ address: string, reload(): void, showFailure(): void }>}
 */
export async function serveWithReload(folder) {
  const { serve, USUAL_ADDRESS } = await importTypeScript('export * from "./www/node/serve.ts";');
  const files = new URL(await serve(folder, 0)).origin;
  /** @type {Set<import("node:http").ServerResponse>} */
  const listeners = new Set();
  let hasFailed = false;

  /** @type {(event: string, responses: Iterable<import("node:http").ServerResponse>) => void} */
  const send = (event, responses) => {
    for (const response of responses) response.write(`event: ${event}\ndata:\n\n`);
  };

  /** @type {(path: string, response: import("node:http").ServerResponse) => Promise<void>} */
  const respond = async (path, response) => {
    if (path === EVENTS) {
      response.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
      listeners.add(response.on("close", () => listeners.delete(response)));
      if (hasFailed) send("failed", [response]);
      return;
    }
    const file = await fetch(`${files}/${path.slice(1)}`, { headers: { "accept-encoding": "identity" } });
    const body = Buffer.from(await file.arrayBuffer());
    // The single file is a download, which must stay as it is.
    const isPage = file.headers.get("content-type")?.startsWith("text/html") && !path.includes("blackbox-lab.html");
    const headers = [...file.headers].filter(([name]) => name !== "content-length");
    response.writeHead(file.status, Object.fromEntries(headers)).end(isPage ? body + SCRIPT : body);
  };

  const server = createServer(({ url = "/" }, response) => respond(url, response).catch(() => response.destroy()));
  const port = process.env.PORT || new URL(USUAL_ADDRESS).port;
  try {
    await once(server.listen(Number(port), HOST), "listening");
  } catch (error) {
    fail(`Port ${port} cannot be used (${error.code}). Set PORT to another.`);
  }
  return {
    address: `http://${HOST}:${server.address().port}/`,
    reload() {
      hasFailed = false;
      send("built", listeners);
    },
    showFailure() {
      hasFailed = true;
      send("failed", listeners);
    },
  };
}
