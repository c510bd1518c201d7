// The entry point of a Node worker thread.

import { parentPort } from "node:worker_threads";
import { answer } from "./engine.ts";
import type { Request } from "./protocol.ts";

parentPort?.on("message", (request: Request) => answer(request, (reply) => parentPort?.postMessage(reply)));
