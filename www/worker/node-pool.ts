// The pool of a Node program. Idle workers do not keep the program alive.

import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { Pool } from "./pool.ts";

export const pool: Pool = new Pool({
  cores: Math.max(2, availableParallelism()),

  compile: async (file) => WebAssembly.compile(await readFile(new URL(file, import.meta.url))),

  spawn(onReply) {
    // The program's own flags, such as --input-type, are not meant for our file.
    const worker = new Worker(new URL("./node-worker.js", import.meta.url), { execArgv: [] });
    worker.on("message", onReply);
    worker.on("error", (error) => onReply({ crash: error.message }));
    worker.on("exit", (code) => onReply({ crash: `it exited with code ${code}` }));
    return {
      post: (request) => worker.postMessage(request),
      terminate: () => void worker.terminate(),
      hold: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    };
  },
});
