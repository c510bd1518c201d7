import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import binaryen from "binaryen";
import { settingsPage } from "../../pkg-config/reference.mjs";

const root = new URL("../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, root), "utf8");

test("docs/settings.md is current; `npm run docs` rewrites it", () => {
  assert.equal(read("docs/settings.md"), settingsPage());
});

test("the core uses SIMD, and never the relaxed kind, which would not replay", () => {
  const module = binaryen.readBinary(readFileSync(new URL("dist/part-gp.wasm", root)));
  const text = module.emitText();
  assert.ok(text.includes("f64x2.mul") && !text.includes("relaxed_"));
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
