// Starts the single file, which holds the shell packed as it holds the wasm.

import { fetchWasm } from "../worker/unpack-wasm.ts";

async function start(): Promise<void> {
  const script = document.createElement("script");
  script.textContent = await (await fetchWasm("shell.js")).text();
  // It runs as it is added. Taking it out again keeps it from a saved copy of the page, which would run it twice.
  document.body.append(script);
  script.remove();
}

start().catch(() => {
  const message = "The lab could not be unpacked. It needs the whole file, and Chrome 111, Firefox 121 or Safari 16.4.";
  document.querySelector("main")?.prepend(message);
});
