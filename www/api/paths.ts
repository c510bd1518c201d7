// Reads and writes a spec by dotted paths. Writing makes a copy.

/** A spec that has not been checked. */
export type Tree = Record<string, unknown>;

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Bare text stands for `{kind: text}`. */
function asTree(value: unknown): Tree {
  if (typeof value === "string") return { kind: value };
  return isTree(value) ? value : {};
}

function child(value: unknown, key: string): unknown {
  const tree = asTree(value);
  return Object.hasOwn(tree, key) ? tree[key] : undefined;
}

export function getPath(spec: Tree, path: string): unknown {
  return path.split(".").reduce(child, spec);
}

/** `undefined` removes the field, and any object that this leaves empty. */
export function setPath(spec: Tree, path: string, value: unknown): Tree {
  const [key = "", ...rest] = path.split(".");
  const inner = rest.length > 0 ? setPath(asTree(child(spec, key)), rest.join("."), value) : value;
  const isEmpty = inner === undefined || (rest.length > 0 && Object.keys(inner as Tree).length === 0);
  // A computed key makes an own field even of "__proto__", which the core then refuses by name.
  return isEmpty
    ? Object.fromEntries(Object.entries(spec).filter(([other]) => other !== key))
    : { ...spec, [key]: inner };
}

/** Sets each path. `null` returns it to its default. */
export function patched(spec: Tree, patch: [string, unknown][]): Tree {
  return patch.reduce((result, [path, value]) => setPath(result, path, value ?? undefined), spec);
}

/** Every value that is not an object, with its path. */
export function leaves(spec: Tree, prefix = ""): [string, unknown][] {
  return Object.entries(spec).flatMap(([key, value]): [string, unknown][] =>
    isTree(value) ? leaves(value, `${prefix}${key}.`) : [[prefix + key, value]],
  );
}
