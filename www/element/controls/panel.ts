// The side panel: the main controls, and the rest folded away by section.

import { getPath, patched, type Tree } from "../../api/paths.ts";
import type { Setting } from "../../worker/protocol.ts";
import type { Action } from "../core.ts";
import { arrange, assign, button, make } from "../dom.ts";
import { type Changer, type Control, cleared, withValue } from "./control.ts";
import { controlFor, signature } from "./factory.ts";

/** A setting with more sliders than this would push all else out of sight, so it is not featured. */
const MAX_FEATURED_SLIDERS = 4;

export class Panel {
  readonly element = make("div", { class: "panel", role: "group", "aria-label": "Settings" });
  readonly #change: Changer;
  readonly #setPart: (path: string, value: unknown) => void;
  readonly #addFile: (file: File) => Promise<boolean>;
  /** The controls that are not folded away, by the name that stands for their section. */
  readonly #open: Record<string, HTMLElement> = {
    featured: make("div", { class: "controls featured" }),
    primary: make("div", { class: "controls" }),
  };
  readonly #sections = new Map<string, { fold: HTMLElement; body: HTMLElement }>();
  #controls = new Map<string, Control>();
  readonly #buttons = new Map<string, HTMLElement>();
  #settings: Setting[] = [];

  constructor(
    change: Changer,
    setPart: (path: string, value: unknown) => void,
    addFile: (file: File) => Promise<boolean>,
  ) {
    this.#addFile = addFile;
    this.#change = change;
    this.#setPart = setPart;
  }

  /** The `featured` paths come first. With `isFlat`, every control keeps its place, and none is folded away. */
  update(shown: Setting[], actions: Action[], featured: string[], isFlat: boolean): void {
    this.#settings = shown;
    const controls = new Map<string, Control>();
    const bySection = new Map<string, HTMLElement[]>(Object.keys(this.#open).map((name) => [name, []]));
    for (const setting of shown) {
      const control =
        this.#controls.get(signature(setting)) ??
        controlFor(setting, (change) => this.#set(signature(setting), change));
      controls.set(signature(setting), control);
      control.update(setting);
      const isFeatured = !isFlat && featured.includes(setting.path) && setting.items.length <= MAX_FEATURED_SLIDERS;
      const section = isFeatured ? "featured" : isFlat || setting.primary ? "primary" : setting.section;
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

  /** Marks the control of the setting at fault, or none. In a list, the message says which entry. */
  markInvalid({ field, message = "" }: { field?: string; message?: string }): void {
    const ordinal = /^in (?:formula|constraint) (\d+),/.exec(message)?.[1];
    const entry = ordinal ? String(Number(ordinal) - 1) : /^[\w.]+\[(\d+)\]/.exec(message)?.[1];
    for (const { element } of this.#controls.values()) {
      for (const input of element.querySelectorAll<HTMLElement>("input, select")) {
        const isEntry =
          entry === undefined || (input.closest<HTMLElement>("[data-entry]")?.dataset.entry ?? entry) === entry;
        input.ariaInvalid = element.dataset.path === field && isEntry ? "true" : null;
      }
      if (element.dataset.path === field) element.closest("details")?.setAttribute("open", "");
    }
  }

  #fill(section: string, elements: HTMLElement[]): HTMLElement {
    const open = this.#open[section];
    let parts = open ? { fold: open, body: open } : this.#sections.get(section);
    if (!parts) {
      const body = make("div", { class: "controls" });
      parts = { fold: make("details", {}, make("summary", {}, section), body), body };
      this.#sections.set(section, parts);
    }
    arrange(parts.body, elements);
    return parts.fold;
  }

  #set(key: string, change: (old: unknown) => unknown): void {
    const setting = this.#settings.find((setting) => signature(setting) === key);
    if (!setting) return;
    const apply = (change: (old: unknown) => unknown): void => this.#change((spec) => withValue(spec, setting, change));
    if (setting.is_part) {
      this.#setPart(setting.path, change(setting.value));
    } else if (setting.control.type === "file") {
      const file = change(setting.value) as File;
      void this.#addFile(file).then((isRead) => isRead && apply(() => file.name));
    } else {
      apply(change);
    }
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
