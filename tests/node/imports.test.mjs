// The shell has no import circle, between files or between folders. An import of types counts too.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { test } from "node:test";

const WWW = new URL("../../www/", import.meta.url);

/** Each import in these sources, as the paths of the importing and the imported file. */
function importsIn(sources) {
  return Object.entries(sources).flatMap(([path, text]) =>
    [...text.matchAll(/\b(?:from|import)\s*\(?\s*"(\.[^"]*)"/g)].map(([, target]) => [
      path,
      posix.join(posix.dirname(path), target),
    ]),
  );
}

/** The two entries of one folder that an import joins: `a/b/c.ts` to `a/d.ts` joins `a/b` to `a/d.ts`. */
function siblings(paths) {
  const [from, to] = paths.map((path) => path.split("/"));
  const depth = from.findIndex((name, index) => name !== to[index]) + 1 || from.length;
  return [from, to].map((names) => names.slice(0, depth).join("/"));
}

/** One circle, as a list that ends where it starts, or `undefined`. It searches depth first. */
function circleIn(sources) {
  const edges = importsIn(sources).map(siblings);
  const finished = new Set();
  const visit = (node, trail) => {
    if (trail.includes(node)) return [...trail.slice(trail.indexOf(node)), node];
    if (finished.has(node)) return undefined;
    for (const [from, to] of edges) {
      const circle = from === node && visit(to, [...trail, node]);
      if (circle) return circle;
    }
    finished.add(node);
    return undefined;
  };
  return edges.map(([from]) => visit(from, [])).find(Boolean);
}

test("the check finds a circle of types, of re-exports and late imports, and of folders", () => {
  const types = { "a.ts": 'import type { B } from "./b.ts";', "b.ts": 'import {\n  a,\n} from "./a.ts";' };
  assert.deepEqual(circleIn(types), ["a.ts", "b.ts", "a.ts"]);
  const late = { "x/a.ts": 'export * from "./b.ts";', "x/b.ts": 'await import("./a.ts");' };
  assert.deepEqual(circleIn(late), ["x/a.ts", "x/b.ts", "x/a.ts"]);
  const folders = { "x/a.ts": 'import "../y/b.ts";', "y/c.ts": 'import "../x/d.ts";' };
  assert.deepEqual(circleIn(folders), ["x", "y", "x"]);
});

test("www/ has no import circle", () => {
  const paths = readdirSync(WWW, { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".ts") && !path.startsWith("generated/"));
  const sources = Object.fromEntries(paths.map((path) => [path, readFileSync(new URL(path, WWW), "utf8")]));
  assert.ok(importsIn(sources).length > paths.length, "the imports were not found");
  assert.equal(circleIn(sources)?.join(" → "), undefined);
});
