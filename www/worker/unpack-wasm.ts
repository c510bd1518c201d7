// Stands in for fetch-wasm.ts in the single file, whose page holds each of its files gzipped, in base 85.

/** The inverse of `toBase85` in pkg-config/single-file.mjs, with up to three bytes of padding at the end. */
function fromBase85(text: string): ArrayBuffer {
  const letters = text.replaceAll("~", "<");
  const words = new DataView(new ArrayBuffer((4 * letters.length) / 5));
  for (let word = 0; word < letters.length / 5; word++) {
    let value = 0;
    for (let place = 0; place < 5; place++) value = 85 * value + letters.charCodeAt(5 * word + place) - 40;
    words.setUint32(4 * word, value);
  }
  return words.buffer;
}

export async function fetchWasm(file: string): Promise<Response> {
  const block = document.getElementById(file);
  const packed = new Blob([fromBase85(block?.textContent ?? "").slice(0, Number(block?.dataset.bytes))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip")));
}

/** Unpacking cannot be done without waiting. The single file has no caller that needs it. */
export function fetchWasmNow(file: string): BufferSource {
  throw new Error(`${file} has not been loaded`);
}
