// Numbers as people type them into a page.

import assert from "node:assert/strict";
import { test } from "node:test";
import { importTypeScript } from "../../pkg-config/typescript.mjs";

const { decimalMarkOf, readNumber } = await importTypeScript(
  'export * from "./www/element/controls/typed-numbers.ts";',
);

test("either decimal mark is read, with or without separators of thousands", () => {
  const cases = { "1,5": 1.5, "0,123": 0.123, 1.234: 1.234, "1.234,5": 1234.5, "1,234.5": 1234.5, "1 234": 1234 };
  for (const [text, value] of Object.entries({ ...cases, "−2,5e-3": -0.0025, "45 %": 45, "1,234,567": 1234567 }))
    assert.equal(readNumber(text), value, text);
  for (const text of ["", "1 2", "0x10", "1,2,3", "1e999", "Infinity", "3 mg"])
    assert.equal(typeof readNumber(text), "string", text);
});

test("a number that can be read two ways follows its neighbours, or is refused", () => {
  assert.match(readNumber("1,234"), /ambiguous/);
  assert.equal(readNumber("1,234", decimalMarkOf(["7", "2,5", "1,234"])), 1.234);
  assert.equal(readNumber("1,234", decimalMarkOf(["2.5"])), 1234);
  assert.match(readNumber("1,234", decimalMarkOf(["2.5", "2,5"])), /ambiguous/);
  assert.match(readNumber("1.234", decimalMarkOf(["2,5"])), /ambiguous/);
});
