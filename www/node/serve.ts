// Serves the built site on loopback.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const HOST = "127.0.0.1";
const USUAL_PORT = 8080;
export const USUAL_ADDRESS = `http://${HOST}:${USUAL_PORT}/`;
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
};

async function respond(folder: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const path = (request.url ?? "/").replace(/\?.*/, "").replace(/\/$/, "/index.html");
  // No name may start with a dot, so no path can leave the folder.
  const type = /^(\/[\w-][\w.-]*)+$/.test(path) ? TYPES[extname(path)] : undefined;
  const body = type && (await readFile(join(folder, path)).catch(() => undefined));
  if (body) response.writeHead(200, { "content-type": type, "cache-control": "no-cache" }).end(body);
  else response.writeHead(404, { "content-type": "text/plain" }).end("Not found");
}

/** Returns the address. With no port given, a free one stands in if the usual one is taken. */
export async function serve(folder: string, port?: number): Promise<string> {
  const server = createServer((request, response) => void respond(folder, request, response));
  try {
    await once(server.listen(port ?? USUAL_PORT, HOST), "listening");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    if (port === undefined) return serve(folder, 0);
    throw new Error(`Port ${port} is in use. Set PORT to another.`);
  }
  return `http://${HOST}:${(server.address() as AddressInfo).port}/`;
}
