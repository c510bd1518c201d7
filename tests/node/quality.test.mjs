// A quick guard on the quality of the answers. `npm run quality` measures the real figures.

import assert from "node:assert/strict";
import { test } from "node:test";
import { centreOf, STUDIES } from "../../benches/studies.mjs";

for (const study of STUDIES.filter(({ guard }) => guard)) {
  test(`${study.name} stays near its goal`, async () => {
    const { centre } = await centreOf(study, 5000, study.guard.seeds);
    assert.ok(centre <= study.guard.limit, `the centre is ${centre}`);
  });
}
