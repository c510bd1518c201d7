// The side panel: the main controls, and the rest folded away by section.

import { getPath, patched, type Tree } from "../api/paths.ts";
import type { Setting } from "../worker/protocol.ts";
import { type Control, controlFor, signature } from "./controls.ts";
import type { Action } from "./core.ts";
import { arrange, assign, button, make } from "./dom.ts";

/** Applies a change to the spec that is wanted now. */
export type Changer = (change: (spec: Tree) => Tree) => void;

export class Panel {
  readonly element = make("div", { class: "panel", role: "group", "aria-label": "Settings" });
  readonly #change: Changer;
  readonly #setPart: (path: string, value: unknown) => void;
  readonly #addFile: (file: File) => Promise<void>;
  /** Files that were chosen, but refused for want of another. They are offered again with the next. */
  readonly #chosen = new Map<string, string>();
  readonly #main = make("div", { class: "controls" });
  readonly #sections = new Map<string, { fold: HTMLElement; body: HTMLElement }>();
  #controls = new Map<string, Control>();
  readonly #buttons = new Map<string, HTMLElement>();
  #settings: Setting[] = [];

  constructor(
    change: Changer,
    setPart: (path: string, value: unknown) => void,
    addFile: (file: File) => Promise<void>,
  ) {
    this.#addFile = addFile;
    this.#change = change;
    this.#setPart = setPart;
  }

  /** `only` lists the paths to show, unfolded; a path stands for everything inside it too. */
  update(settings: Setting[], actions: Action[], only: string[] | null): void {
    this.#settings = settings;
    for (const [path, name] of this.#chosen)
      if (!settings.some((setting) => setting.path === path && setting.value !== name)) this.#chosen.delete(path);
    const isListed = ({ path }: Setting): boolean =>
      only?.some((name) => path === name || path.startsWith(`${name}.`)) ?? true;
    const shown = settings.filter(
      (setting) => setting.section && setting.applies && setting.control.type !== "data" && isListed(setting),
    );
    const controls = new Map<string, Control>();
    const bySection = new Map<string, HTMLElement[]>([["", []]]);
    for (const setting of shown) {
      const control =
        this.#controls.get(signature(setting)) ?? controlFor(setting, (change) => this.#set(setting.path, change));
      controls.set(signature(setting), control);
      control.update(setting);
      const section = only || setting.primary ? "" : setting.section;
      const buttons = actions.filter((action) => action.after === setting.path).map((action) => this.#button(action));
      bySection.set(section, [...(bySection.get(section) ?? []), control.element, ...buttons]);
    }
    this.#controls = controls;
    arrange(
      this.element,
      [...bySection].map(([section, elements]) => this.#fill(section, elements)),
    );
    assign(this.element, { hidden: shown.length === 0 });
  }

  /** Marks the control of the setting at fault, or none. */
  blame(field: string | undefined): void {
    for (const { element } of this.#controls.values()) {
      for (const input of element.querySelectorAll("input, select"))
        input.ariaInvalid = element.dataset.path === field ? "true" : null;
    }
  }

  #fill(section: string, elements: HTMLElement[]): HTMLElement {
    let parts = section ? this.#sections.get(section) : { fold: this.#main, body: this.#main };
    if (!parts) {
      const body = make("div", { class: "controls" });
      parts = { fold: make("details", {}, make("summary", {}, section), body), body };
      this.#sections.set(section, parts);
    }
    arrange(parts.body, elements);
    return parts.fold;
  }

  #set(path: string, change: (old: unknown) => unknown): void {
    const { clears = [], is_part, value, control } = this.#settings.find((setting) => setting.path === path) ?? {};
    if (control?.type === "file") void this.#choose(path, change(value) as File, clears);
    else if (is_part) this.#setPart(path, change(value));
    else this.#change((spec) => patched(spec, [...clears.map(cleared), [path, change(getPath(spec, path))]]));
  }

  async #choose(path: string, file: File, clears: string[]): Promise<void> {
    await this.#addFile(file);
    this.#chosen.set(path, file.name);
    this.#change((spec) => patched(spec, [...clears.map(cleared), ...this.#chosen]));
  }

  #button(action: Action): HTMLElement {
    const clear = (spec: Tree): Tree => {
      const matching = action.clears_if.filter(([path, value]) => getPath(spec, path) === value).map(([path]) => path);
      return patched(spec, [...action.clears, ...matching].map(cleared));
    };
    const element =
      this.#buttons.get(action.label) ??
      make(
        "div",
        { class: "action" },
        button(action.label, () => this.#change(clear)),
        make("p", { class: "help" }, action.help),
      );
    this.#buttons.set(action.label, element);
    return element;
  }
}

function cleared(path: string): [string, null] {
  return [path, null];
}
