// Calls the two small wasm files, which turn bytes into text and have no glue.

import type { Failure } from "../api/error.ts";

/** Mirrors pkg-config/buffer.rs. */
interface Converter {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  convert(): number;
}

/** The text as UTF-8, which stays valid until the instance's next call, or else the failure. */
export function convert(instance: WebAssembly.Instance, bytes: Uint8Array): Uint8Array | Failure {
  const converter = instance.exports as unknown as Converter;
  const view = (length: number): Uint8Array => {
    const start = converter.buffer(length) >>> 0;
    return new Uint8Array(converter.memory.buffer, start, length);
  };
  view(bytes.length).set(bytes);
  const length = converter.convert();
  return length >= 0 ? view(length) : JSON.parse(new TextDecoder().decode(view(-length)));
}
