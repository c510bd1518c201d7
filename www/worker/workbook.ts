// Turns a workbook into the text that the core reads, with a second wasm file.

import { type Failure, messageOf } from "../api/error.ts";
import { convert } from "./converter.ts";

/** The first bytes of a zip archive (.xlsx and .ods) and of a compound file (.xls). */
const SIGNATURES: number[][] = [
  [0x50, 0x4b, 3, 4],
  [0xd0, 0xcf, 0x11, 0xe0],
];

export function isWorkbook(bytes: Uint8Array): boolean {
  return SIGNATURES.some((signature) => signature.every((byte, index) => bytes[index] === byte));
}

/** The zip library links browser bindings for writing archives, which reading one never calls. */
function unusedImports(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    const refuse = (): never => {
      throw new Error(`${name} is not available`);
    };
    imports[from] = { ...imports[from], [name]: refuse };
  }
  return imports;
}

/** Throws a `Failure`. Each call has its own instance, so a crash or a large file leaves nothing behind. */
export function flatten(module: WebAssembly.Module, name: string, bytes: Uint8Array): Uint8Array {
  let failure: Failure;
  try {
    const text = convert(new WebAssembly.Instance(module, unusedImports(module)), bytes);
    if (text instanceof Uint8Array) return text;
    failure = text;
  } catch (error) {
    failure = { code: "bad-file", message: `it cannot be read as a workbook (${messageOf(error)})` };
  }
  throw { ...failure, message: `${name}: ${failure.message}` };
}
