// Presets, the seed and the pin.

import { leaves, patched, type Tree } from "../../api/paths.ts";
import { newSeed } from "../../generated/core.js";
import type { View } from "../../worker/protocol.ts";
import type { LabKind } from "../core.ts";
import { arrange, assign, button, make, setText } from "../dom.ts";
import { closeMenu, menu } from "../menu.ts";
import type { Changer } from "./control.ts";

/** Two specs with the same key differ at most in their version, step, seed and view. */
function presetKey(spec: Tree): string {
  const pairs = leaves(spec).filter(([path]) => !/^(lab$|version$|steps$|seed$|view\.)/.test(path));
  return JSON.stringify(pairs.map(([path, value]) => [path.replace(/\.kind$/, ""), value]).sort());
}

export class Toolbar {
  readonly element = make("div", { class: "toolbar" });
  readonly #presets = make("div", { class: "presets", role: "group", "aria-label": "Presets" });
  readonly #presetName = make("span");
  readonly #presetMenu = menu(this.#presetName, this.#presets);
  readonly #seedName = make("span");
  readonly #seedMenu = menu(this.#seedName);
  readonly #seed: HTMLElement;
  readonly #pin: HTMLButtonElement;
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
    this.#seed = make("div", { class: "seed", "data-path": "seed" }, make("label", {}, "Seed ", this.#box), fresh);
    this.#pin = button("Pin result", onPin, {
      class: "pin",
      title: "Keep these curves on show, to compare with the next experiment",
    });
  }

  /** `listed` is the element's `controls`. An author who lists the seed or the pin gets them unfolded. */
  update(kind: LabKind, view: Pick<View, "spec" | "settings">, isPinned: boolean, listed: string[] | null): void {
    if (kind !== this.#kind) this.#listPresets(kind);
    const chosen = kind.presets.find(({ spec }) => presetKey(spec) === presetKey(view.spec));
    for (const [index, own] of [...this.#presets.querySelectorAll("button")].entries())
      assign(own, { ariaPressed: String(kind.presets[index] === chosen) });
    setText(this.#presetName, chosen ? `Example: ${chosen.label}` : "Examples");
    assign(this.#presetMenu, { hidden: kind.presets.length === 0 });
    const seed = String(view.settings.find((setting) => setting.path === "seed")?.value);
    if (!this.#box.matches(":focus")) assign(this.#box, { value: seed });
    setText(this.#seedName, `Seed ${seed}`);
    setText(this.#pin, isPinned ? "Unpin" : "Pin result");

    const parts = { presets: this.#presetMenu, seed: this.#seed, pin: this.#pin };
    const shown = Object.entries(parts).flatMap(([name, part]) => (listed?.includes(name) ? part : []));
    if (!listed) arrange(this.#seedMenu.lastElementChild as Element, [this.#seed, this.#pin]);
    arrange(this.element, listed ? shown : [this.#presetMenu, this.#seedMenu]);
  }

  #listPresets(kind: LabKind): void {
    const entry = ({ label, spec, about }: LabKind["presets"][number], index: number): HTMLElement => {
      const open = (): void => {
        closeMenu(this.#presetMenu);
        this.#change(() => ({ lab: kind.name, ...spec }));
      };
      const id = `preset-${index}`;
      return make("div", {}, button(label, open, { "aria-describedby": id }), make("p", { id, class: "about" }, about));
    };
    this.#presets.replaceChildren(...kind.presets.map(entry));
    this.#kind = kind;
  }
}
