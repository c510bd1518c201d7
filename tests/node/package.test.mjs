import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import binaryen from "binaryen";
import { labsWithoutParts, sizesOverLimits } from "../../pkg-config/checks.mjs";
import { labNames, settingsPage } from "../../pkg-config/reference.mjs";
import { parts } from "../../pkg-config/wasm.mjs";
import { shippingOnly } from "../support/build.mjs";

const root = new URL("../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, root), "utf8");

test("docs/settings.md is current; `npm run docs` rewrites it", () => {
  assert.equal(read("docs/settings.md"), settingsPage());
});

const textOf = (bytes) => binaryen.readBinary(bytes).emitText();
/** The three styles of name that binaryen gives to relaxed SIMD instructions. */
const RELAXED = /\([if]\d+x\d+\.(relaxed_|laneselect|dot_i8x16_i7x16)/;

test("the core uses SIMD, and no wasm file uses the relaxed kind, which would not replay", () => {
  const names = readdirSync(new URL("dist", root)).filter((name) => name.endsWith(".wasm"));
  assert.equal(names.length, parts().length + 3);
  let hasSimd = false;
  for (const name of names) {
    const text = textOf(readFileSync(new URL(`dist/${name}`, root)));
    assert.equal(RELAXED.exec(text)?.[0], undefined, name);
    hasSimd ||= text.includes("f64x2.mul");
  }
  assert.ok(hasSimd);
});

test("that check finds each of the 20 relaxed instructions, and passes an ordinary one", () => {
  /** A module with one function, which applies a SIMD instruction to its vector argument. */
  const moduleWith = (opcode) => {
    const section = (id, ...bytes) => [id, bytes.length, ...bytes];
    const body = [0, 0x20, 0, 0x20, 0, 0x20, 0, 0xfd, 0x80 | (opcode & 0x7f), opcode >> 7, 0x0f, 0x0b];
    const sections = [section(1, 1, 0x60, 1, 0x7b, 1, 0x7b), section(3, 1, 0), section(10, 1, body.length, ...body)];
    return Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, ...sections.flat());
  };
  for (let opcode = 0x100; opcode <= 0x113; opcode++) assert.match(textOf(moduleWith(opcode)), RELAXED);
  const ordinary = textOf(moduleWith(0xf2));
  assert.ok(ordinary.includes("f64x2.mul") && !RELAXED.test(ordinary));
});

test("the build refuses a lab with no part, and a download over its limit", () => {
  assert.match(labsWithoutParts(["gp", "walk"]).join("\n"), /^The lab "walk" has no part[^\n]*$/);
  assert.deepEqual(sizesOverLimits({ pages: { gp: 700_000 }, singleFile: 3_500_000 }), []);
  assert.deepEqual(sizesOverLimits({ pages: { gp: 1, nash: 700_001 }, singleFile: 3_500_001 }), [
    'The page of "nash" is 700001 bytes gzipped. The limit is 700000.',
    "The single file is 3500001 bytes. The limit is 3500000.",
  ]);
});

test("the core asks for each lab's part by the name that the shell has for it", shippingOnly, async () => {
  for (const lab of labNames()) {
    // The query gives a new instance of the glue, and so a core with no parts.
    const { initSync, Files, Session } = await import(`../../www/generated/core.js?${lab}`);
    const core = initSync({ module: readFileSync(new URL("dist/core.wasm", root)) });
    assert.throws(() => new Session(JSON.stringify({ lab }), new Files()), WebAssembly.RuntimeError);
    assert.equal(parts()[core.missing.value], lab);
  }
});

test("every JavaScript example in the docs runs", () => {
  const pages = [
    "README.md",
    ...readdirSync(new URL("docs", root))
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const examples = pages.flatMap((page) => [...read(page).matchAll(/```js\n(.*?)```/gs)].map((match) => match[1]));
  assert.ok(examples.length > 0);
  for (const example of examples)
    execFileSync(process.execPath, ["--input-type=module", "-e", example], { cwd: root, stdio: "pipe" });
});
