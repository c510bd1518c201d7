// The pool of a page.

import { fetchWasm } from "./fetch-wasm.ts";
import { BLOCKED, Pool } from "./pool.ts";
import type { Reply } from "./protocol.ts";

/** The bundled text of in-browser.ts. A worker made from a blob works even if we came from another origin. */
declare const WORKER_SOURCE: string;

/** A module whose one function returns a vector. */
const SIMD = Uint8Array.of(
  0,
  97,
  115,
  109,
  1,
  0,
  0,
  0,
  1,
  5,
  1,
  96,
  0,
  1,
  123,
  3,
  2,
  1,
  0,
  10,
  8,
  1,
  6,
  0,
  65,
  0,
  253,
  15,
  11,
);

let workerUrl: string | undefined;

function startWorker(): Worker | undefined {
  try {
    workerUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
    return new Worker(workerUrl, { name: "blackbox-lab" });
  } catch {
    return undefined;
  }
}

export const pool: Pool = new Pool({
  cores: Math.max(2, globalThis.navigator?.hardwareConcurrency ?? 2),
  idleTimeout: 3000,

  async compile(file) {
    if (!globalThis.WebAssembly?.validate(SIMD))
      throw new Error("this browser lacks WebAssembly with SIMD. Chrome 111, Firefox 121 and Safari 16.4 have it");
    const response = await fetchWasm(file).catch(() => undefined);
    if (!response?.ok) {
      const reason = response ? `came back with status ${response.status}` : "did not arrive";
      throw new Error(`${file} ${reason}. Check the connection, and reload the page`);
    }
    const canStream = response.headers.get("content-type") === "application/wasm";
    return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
  },

  spawn(onReply) {
    const worker = startWorker();
    if (worker) {
      worker.onmessage = (event: MessageEvent<Reply>) => onReply(event.data);
      worker.onerror = (event) => {
        event.preventDefault();
        onReply({ crash: event.message || BLOCKED });
      };
    } else setTimeout(() => onReply({ crash: BLOCKED }));
    return { post: (request) => worker?.postMessage(request), terminate: () => worker?.terminate(), hold: () => {} };
  },
});
