// Type-checks programs against the built package, as a user's project would.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../../", import.meta.url));
const project = mkdtempSync(join(tmpdir(), "blackbox-lab-"));
after(() => rmSync(project, { recursive: true }));
mkdirSync(join(project, "node_modules"));
symlinkSync(root, join(project, "node_modules", "blackbox-lab"), "junction");

const TSC = join(root, "node_modules", "typescript", "bin", "tsc");
const STRICT = ["--strict", "--noUncheckedIndexedAccess", "--noEmit", "--module", "nodenext", "--target", "es2023"];

function assertTypesCheck(programs) {
  for (const [name, text] of Object.entries(programs)) writeFileSync(join(project, name), text);
  const { status, stdout, stderr } = spawnSync(process.execPath, [TSC, ...STRICT, ...Object.keys(programs)], {
    cwd: project,
    encoding: "utf8",
  });
  assert.deepEqual([stdout + stderr, status], ["", 0]);
}

for (const page of ["api", "studies"]) {
  test(`every example in docs/${page}.md type-checks strictly`, () => {
    const text = readFileSync(join(root, "docs", `${page}.md`), "utf8");
    const examples = [...text.matchAll(/```(?:js|ts|javascript|typescript)\n(.*?)```/gs)];
    assert.ok(examples.length > 0);
    assertTypesCheck(Object.fromEntries(examples.map(([, code], index) => [`${page}-${index + 1}.mts`, code])));
  });
}

test("open gives the report of the lab that the spec names, and a plain Lab takes any", () => {
  const program = `
    import { type Lab, open, type Report, type Spec } from "blackbox-lab";

    const search = await open({ lab: "optimize" });
    const report: Report<"optimize"> = await search.report();
    // @ts-expect-error Only a regression has a list of means.
    (await search.report()).mean;
    const regression: Report<"gp"> = await (await open({ lab: "gp" })).report();

    declare const spec: Spec;
    const labs: Lab[] = [search, await open(spec), await open(JSON.parse("{}"))];
    const unknown = await (await open(spec)).report();
    if ("answers" in unknown) unknown.answers.length;
    (await (await open(JSON.parse("{}"))).report()) as Report<"nash">;
  `;
  assertTypesCheck({ "open.mts": program });
});
