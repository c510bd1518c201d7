// Presets, the seed and the pin.

import { leaves, patched, type Tree } from "../../api/paths.ts";
import { newSeed } from "../../generated/core.js";
import type { View } from "../../worker/protocol.ts";
import type { LabKind } from "../core.ts";
import { assign, button, make, setText } from "../dom.ts";
import type { Changer } from "./control.ts";

/** Two specs with the same key differ at most in their version, step, seed and view. */
function presetKey(spec: Tree): string {
  const pairs = leaves(spec).filter(([path]) => !/^(lab$|version$|steps$|seed$|view\.)/.test(path));
  return JSON.stringify(pairs.map(([path, value]) => [path.replace(/\.kind$/, ""), value]).sort());
}

export class Toolbar {
  readonly presets = make("div", { class: "presets", role: "group", "aria-label": "Presets" });
  readonly seed: HTMLElement;
  readonly pin: HTMLButtonElement;
  readonly #change: Changer;
  readonly #box = make("input", { type: "number", min: "0", step: "1" });
  #kind: LabKind | undefined;

  constructor(change: Changer, onPin: () => void) {
    this.#change = change;
    // A race's picks were run under the old seed, so another seed starts another race.
    const setSeed = (seed: unknown): void =>
      change((spec) => patched(spec, Object.entries(spec.race ? { seed, told: null, steps: null } : { seed })));
    this.#box.addEventListener("change", () => setSeed(this.#box.value === "" ? null : this.#box.valueAsNumber));
    const fresh = button("New seed", () => setSeed(newSeed()), {
      title: "The same settings, with other random numbers",
    });
    this.seed = make("div", { class: "seed", "data-path": "seed" }, make("label", {}, "Seed ", this.#box), fresh);
    this.pin = button("Pin result", onPin, {
      class: "pin",
      title: "Keep these curves on show, to compare with the next experiment",
    });
  }

  update(kind: LabKind, view: Pick<View, "spec" | "settings">, isPinned: boolean): void {
    if (kind !== this.#kind) {
      const open = (spec: Tree) => () => this.#change(() => ({ lab: kind.name, ...spec }));
      this.presets.replaceChildren(...kind.presets.map(({ label, spec }) => button(label, open(spec))));
      this.#kind = kind;
    }
    for (const [index, element] of [...this.presets.children].entries()) {
      assign(element, { ariaPressed: String(presetKey(kind.presets[index]?.spec ?? {}) === presetKey(view.spec)) });
    }
    const seed = String(view.settings.find((setting) => setting.path === "seed")?.value);
    if (!this.#box.matches(":focus")) assign(this.#box, { value: seed });
    setText(this.pin, isPinned ? "Unpin" : "Pin result");
  }
}
