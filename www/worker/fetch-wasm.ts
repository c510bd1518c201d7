// Gets a wasm file from beside the script.

import { ADDRESSES } from "../generated/addresses.ts";

export async function fetchWasm(file: string): Promise<Response> {
  return fetch(ADDRESSES[file]?.() ?? file);
}
