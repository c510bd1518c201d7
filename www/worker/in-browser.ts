// The entry point of a Web Worker.

import { answer } from "./engine.ts";
import type { Request } from "./protocol.ts";

self.onmessage = (event: MessageEvent<Request>) => answer(event.data, (reply) => self.postMessage(reply));
