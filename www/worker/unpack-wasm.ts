// Stands in for fetch-wasm.ts in the single file, whose page holds each wasm file gzipped, in base 64.

import { fromBase64 } from "../api/experiment.ts";

export async function fetchWasm(file: string): Promise<Response> {
  const packed = new Blob([fromBase64(document.getElementById(file)?.textContent ?? "")]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip")));
}
