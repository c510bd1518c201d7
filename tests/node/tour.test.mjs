import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { run } from "blackbox-lab";
import { near } from "../support/chapters.mjs";

const TOUR = readFileSync(new URL("../../www/lessons/tour.html", import.meta.url), "utf8");

test("the tour's five steps show what it says", async () => {
  const specs = [...TOUR.matchAll(/spec='(.*?)'/g)].map(([, json]) => ({
    ...JSON.parse(json),
    steps: null,
  }));
  const [tuned, map, search, network, play] = await Promise.all(specs.map((spec) => run(spec)));
  assert.ok(tuned.best.mean < 300);
  assert.deepEqual([map.sites, map.evaluations, search.evaluations], [50, 15_000, 3000]);
  // The two labs' grids differ, by up to half a cell of the finer one.
  assert.ok(
    map.potential_equilibria.some((x) => x.every((value, axis) => near(value, search.equilibrium.x[axis], 0.13))),
  );
  const alive = (time) => ({
    ask: [{ variable: "blue_alive", time: 300 }],
    given: [{ variable: "blue_alive", time, state: "1" }],
  });
  const { answers } = await run({ ...network.spec, queries: [100, 135, 200].map(alive) });
  const [early, middle, late] = answers.map(({ probabilities }) => probabilities[1]);
  assert.ok(early < middle && middle < late);
  assert.deepEqual(
    play.levels.map(({ length }) => length),
    Array(10).fill(10),
  );
});
