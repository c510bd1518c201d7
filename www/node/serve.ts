// Serves the built site on loopback.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";

const HOST = "127.0.0.1";
const DEFAULT_PORT = 8080;
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".json": "application/json",
  ".txt": "text/plain; charset=utf-8",
};
/** The files are public, and an embed that is being tried out on another port must be able to load them. */
const HEADERS = { "cache-control": "no-cache", "access-control-allow-origin": "*", vary: "accept-encoding" };

const packed = new Map<string, { plain: Buffer; gzipped: Buffer }>();

function gzipped(path: string, plain: Buffer): Buffer {
  if (!packed.get(path)?.plain.equals(plain)) packed.set(path, { plain, gzipped: gzipSync(plain) });
  return packed.get(path)?.gzipped as Buffer;
}

async function respond(folder: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const path = (request.url ?? "/").replace(/\?.*/, "").replace(/\/$/, "/index.html");
  // No name may start with a dot, so no path can leave the folder.
  const type = /^(\/[\w-][\w.-]*)+$/.test(path) ? TYPES[extname(path)] : undefined;
  const body = type && (await readFile(join(folder, path)).catch(() => undefined));
  const headers = { ...HEADERS, "content-type": type };
  if (!body) response.writeHead(404, { ...HEADERS, "content-type": "text/plain" }).end("Not found");
  else if (!request.headers["accept-encoding"]?.includes("gzip")) response.writeHead(200, headers).end(body);
  else response.writeHead(200, { ...headers, "content-encoding": "gzip" }).end(gzipped(path, body));
}

/** Returns the address. With no port given, a free one stands in if the default one is taken. */
export async function serve(folder: string, port?: number): Promise<string> {
  const server = createServer((request, response) => void respond(folder, request, response));
  try {
    await once(server.listen(port ?? DEFAULT_PORT, HOST), "listening");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    if (port === undefined) return serve(folder, 0);
    throw new Error(`Port ${port} is in use. Set PORT to another.`);
  }
  return `http://${HOST}:${(server.address() as AddressInfo).port}/`;
}
