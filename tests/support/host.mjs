// Somebody else's web server, on loopback: pages that a test writes, and the files of a folder.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const DIST = fileURLToPath(new URL("../../dist/", import.meta.url));
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** The folder is served under `/some/path/`. It gives wasm no type of its own, as many hosts do not. */
export async function startHost(folder = DIST) {
  const [pages, posts] = [new Map(), new EventTarget()];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://host");
    if (request.method === "POST") posts.dispatchEvent(new MessageEvent("post", { data: await text(request) }));
    const file = () => readFile(join(folder, pathname.replace(/^\/some\/path\//, ""))).catch(() => undefined);
    const { body = await file(), headers } = pages.get(pathname) ?? {};
    const type = TYPES[extname(pathname)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "content-type": type, "access-control-allow-origin": "*", ...headers });
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  const file = (name, body, headers) => {
    pages.set(`/${name}`, { body, headers });
    return `${origin}/${name}`;
  };
  return {
    origin,
    folder: `${origin}/some/path/`,
    file,
    page: (body, headers) =>
      file(
        `${pages.size}.html`,
        `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">${body}`,
        headers,
      ),
    nextPost: async () => (await once(posts, "post"))[0].data,
    stop: () => server.close().closeAllConnections(),
  };
}
