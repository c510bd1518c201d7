// The pool of a page.

import { compileWasm } from "./compile-wasm.ts";
import { BLOCKED, Pool } from "./pool.ts";
import type { Reply } from "./protocol.ts";

/** The bundled text of in-browser.ts. A worker made from a blob works even if we came from another origin. */
declare const WORKER_SOURCE: string;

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

  compile: compileWasm,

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
