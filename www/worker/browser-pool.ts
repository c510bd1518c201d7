// The pool of a page.

import { Pool } from "./pool.ts";
import type { Reply } from "./protocol.ts";

/** The bundled text of in-browser.ts. A worker made from a blob works even if we came from another origin. */
declare const WORKER_SOURCE: string;

let workerUrl: string | undefined;

export const pool: Pool = new Pool({
  cores: Math.max(2, globalThis.navigator?.hardwareConcurrency ?? 2),

  async compile(file) {
    // Bundlers find a file only by a literal name.
    const address =
      file === "core.wasm" ? new URL("./core.wasm", import.meta.url) : new URL("./workbook.wasm", import.meta.url);
    const response = await fetch(address);
    if (!response.ok) throw new Error(`${file} came back with status ${response.status}`);
    const canStream = response.headers.get("content-type") === "application/wasm";
    return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
  },

  spawn(onReply) {
    workerUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
    const worker = new Worker(workerUrl, { name: "blackbox-lab" });
    worker.onmessage = (event: MessageEvent<Reply>) => onReply(event.data);
    worker.onerror = (event) => {
      event.preventDefault();
      onReply({ crash: event.message || "the browser would not start a worker" });
    };
    return { post: (request) => worker.postMessage(request), terminate: () => worker.terminate(), hold: () => {} };
  },
});
