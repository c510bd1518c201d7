// A quick guard on the quality of the answers. `npm run quality` measures the real figures.

import assert from "node:assert/strict";
import { test } from "node:test";
import { medianOf, STUDIES } from "../../benches/studies.mjs";

for (const study of STUDIES.filter(({ guard }) => guard)) {
  test(`${study.name} stays near its goal`, async () => {
    const { median } = await medianOf(study, 5000, study.guard.seeds);
    assert.ok(median <= study.guard.limit, `the median is ${median}`);
  });
}
