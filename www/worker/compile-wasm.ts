// Compiles one of the lab's wasm files in a page.

import { fetchWasm } from "./fetch-wasm.ts";

/** A module whose one function returns a vector. */
const SIMD = Uint8Array.from("\0asm\x01\0\0\0\x01\x05\x01`\0\x01{\x03\x02\x01\0\n\b\x01\x06\0A\0\xfd\x0f\v", (letter) =>
  letter.charCodeAt(0),
);

export async function compileWasm(file: string): Promise<WebAssembly.Module> {
  if (!globalThis.WebAssembly?.validate(SIMD))
    throw new Error("this browser lacks WebAssembly with SIMD. Chrome 111, Firefox 121 and Safari 16.4 have it");
  const response = await fetchWasm(file).catch(() => undefined);
  if (!response?.ok) {
    const reason = response ? `came back with status ${response.status}` : "did not arrive";
    throw new Error(`${file} ${reason}. Check the connection, and reload the page`);
  }
  const canStream = response.headers.get("content-type") === "application/wasm";
  return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}
