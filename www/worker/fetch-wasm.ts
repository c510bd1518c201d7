// Gets a wasm file from beside the script.

import { ADDRESSES } from "../generated/addresses.ts";

export async function fetchWasm(file: string): Promise<Response> {
  return fetch(ADDRESSES[file]?.() ?? file);
}

/** The same for a caller that cannot wait. It blocks the page, so it suits only a small file. */
export function fetchWasmNow(file: string): BufferSource {
  const request = new XMLHttpRequest();
  request.open("GET", ADDRESSES[file]?.() ?? file, false);
  // A request that blocks gives only text, and this character set keeps each byte in a character's low bits.
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  return Uint8Array.from(request.responseText, (letter) => letter.charCodeAt(0));
}
