// Lays a pinned experiment over the present one.

import { getPath, leaves } from "../../api/paths.ts";
import type { Axis, Figure } from "../../api/types.ts";
import type { View } from "../../worker/protocol.ts";

/** The figures of `view`, each with the pinnable layers of its counterpart in `pinned`. */
export function withPinned(view: View, pinned: View): Figure[] {
  const label = `pinned${difference(pinned, view)}`;
  const sameProblem = getPath(view.spec, "problem.kind") === getPath(pinned.spec, "problem.kind");
  return view.figures.map((figure) => {
    // The title of a slice gives the point that it passes through, and slices through different points do not compare.
    const old = pinned.figures.find((other) => other.id === figure.id && other.title === figure.title);
    const layers = old?.layers.filter((layer) => layer.pinnable) ?? [];
    if (!old || layers.length === 0 || !sameProblem) return figure;
    const overlay = layers.map((layer) => ({ ...layer, role: "pinned", label, pinnable: false }));
    return {
      ...figure,
      x: widened(figure.x, old.x),
      y: widened(figure.y, old.y),
      layers: [...figure.layers, ...overlay],
    };
  });
}

function widened(axis: Axis, other: Axis): Axis {
  return { ...axis, min: Math.min(axis.min, other.min), max: Math.max(axis.max, other.max) };
}

/** The pinned experiment's value of the first settings that differ, such as ": repeats 3". */
function difference(pinned: View, view: View): string {
  const paths = new Set([...leaves(pinned.spec), ...leaves(view.spec)].map(([path]) => path));
  const changes = pinned.settings.filter(({ path, control }) => {
    const differs = JSON.stringify(getPath(pinned.spec, path)) !== JSON.stringify(getPath(view.spec, path));
    return paths.has(path) && differs && path !== "steps" && control.type !== "data";
  });
  const texts = changes.map(({ label, value, default_rule }) => `${label} ${value ?? default_rule?.split(";")[0]}`);
  return texts.length > 0 ? `: ${texts.slice(0, 2).join(", ")}${texts.length > 2 ? ", …" : ""}` : "";
}
