// A spec as the part of a link after `#`. Keys are dotted paths; a value is JSON, or else bare text.

import { badSpec, LabError } from "./error.ts";
import { getPath, isTree, leaves, setPath, type Tree } from "./paths.ts";

const MAX_PATH_DEPTH = 8;

export function formatLink(spec: object): string {
  const pair = ([path, value]: [string, unknown]): string => {
    const text = typeof value === "string" && isBare(value) ? value : JSON.stringify(value);
    // These are safe in a fragment, and a list of points is unreadable without them.
    const encoded = encodeURIComponent(text).replace(/%(2C|3A|5B|5D|2F)/g, decodeURIComponent);
    return `${encodeURIComponent(path.replace(/\.kind$/, ""))}=${encoded}`;
  };
  const given = leaves(spec as Tree).filter(([, value]) => value !== undefined && value !== null);
  return given.map(pair).join("&");
}

export function parseLink(fragment: string): Tree {
  const pairs = fragment.replace(/^#/, "").split("&").filter(Boolean).map(parsePair);
  // Short paths go first, so that `problem=ackley` is there for `problem.noise_sd=2` to join.
  const depth = ([path]: [string, unknown]): number => path.split(".").length;
  return pairs.sort((a, b) => depth(a) - depth(b)).reduce(insertPair, {});
}

function insertPair(spec: Tree, [path, value]: [string, unknown]): Tree {
  if (getPath(spec, path) !== undefined) throw badSpec(path, "the link gives it twice");
  const keys = path.split(".");
  for (const parent of keys.slice(1).map((_, index) => keys.slice(0, index + 1).join("."))) {
    const held = getPath(spec, parent) ?? {};
    if (!isTree(held) && typeof held !== "string") throw badSpec(path, `the link also gives ${parent} a plain value`);
  }
  return setPath(spec, path, value);
}

function parsePair(pair: string): [string, unknown] {
  const [rawPath = "", ...rest] = pair.split("=");
  const path = decoded(rawPath, rawPath.slice(0, 60));
  const keys = path.split(".");
  if (keys.includes("") || keys.length > MAX_PATH_DEPTH) {
    throw new LabError({ code: "bad-spec", message: `The link has a broken setting name in "${pair.slice(0, 60)}"` });
  }
  const text = decoded(rest.join("="), path);
  if (text === "") throw badSpec(path.slice(0, 60), "the link gives it no value");
  if (isBare(text)) return [path, text];
  try {
    return [path, JSON.parse(text)];
  } catch {
    throw badSpec(path, "its value in the link is not valid JSON. Was the link cut short?");
  }
}

function decoded(text: string, path: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw badSpec(path, "the link has a broken % escape here. Was it cut short?");
  }
}

/** Whether text can stand for itself, because it neither is JSON nor starts like it. */
function isBare(text: string): boolean {
  if (/^\s*([[{"]|$)/.test(text)) return false;
  try {
    JSON.parse(text);
    return false;
  } catch {
    return true;
  }
}
