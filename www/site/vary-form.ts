// The rows of the Compare page in which the user picks settings, and the values to try.

import { button, make } from "../element/dom.ts";
import type { Setting } from "../worker/protocol.ts";

const MAX_SUGGESTED = 4;

/** Values that are likely to differ in an interesting way. */
function suggested({ control, slider, value }: Setting): unknown[] {
  if (control.type === "choice")
    return control.options
      .filter(({ offered }) => offered)
      .slice(0, MAX_SUGGESTED)
      .map((option) => option.value);
  if (!slider) return [false, true];
  const along = (share: number): number =>
    slider.log ? slider.min * (slider.max / slider.min) ** share : slider.min + share * (slider.max - slider.min);
  const tidy = (number: number): number =>
    control.type === "integer" ? Math.round(number) : Number(number.toPrecision(2));
  return [...new Set([typeof value === "number" ? value : tidy(along(0.1)), tidy(along(0.25)), tidy(along(0.5))])].sort(
    (a, b) => a - b,
  );
}

const written = (values: unknown[]): string =>
  values.map((value) => (typeof value === "string" ? value : JSON.stringify(value))).join(", ");

/** JSON values between commas. A bare word is text. */
function read(text: string): unknown[] {
  const parsed = (json: string, fallback: () => unknown): unknown => {
    try {
      return JSON.parse(json);
    } catch {
      return fallback();
    }
  };
  const words = (): unknown[] =>
    text
      .split(",")
      .map((word) => word.trim())
      .filter(Boolean)
      .map((word) => parsed(word, () => word));
  return parsed(`[${text}]`, words) as unknown[];
}

export class VaryForm {
  readonly element = make("div", { class: "vary" });
  readonly #settings: Setting[];
  readonly #rows = new Set<{ menu: HTMLSelectElement; box: HTMLInputElement }>();

  /** With nothing given, it starts on the lab's first main setting. */
  constructor(settings: Setting[], given: [string, unknown][] | undefined) {
    this.#settings = settings
      .filter(
        ({ section, applies, control }) =>
          section && applies && ["integer", "number", "choice", "toggle"].includes(control.type),
      )
      .filter(({ path }) => !path.startsWith("view."));
    this.element.append(button("Vary another", () => this.#add()));
    for (const [path, values] of given ?? []) this.#add(path, [values].flat());
    if (!given) this.#add();
  }

  get value(): Record<string, unknown[]> {
    return Object.fromEntries([...this.#rows].map(({ menu, box }) => [menu.value, read(box.value)]));
  }

  #add(wanted?: string, values?: unknown[]): void {
    const free = this.#settings.filter(({ path }) => !(path in this.value) && !path.endsWith(".kind"));
    const path = wanted ?? (free.find(({ primary }) => primary) ?? free[0])?.path;
    if (path === undefined) return;
    const options = this.#settings.map((setting) => new Option(`${setting.label} (${setting.path})`, setting.path));
    const isListed = this.#settings.some((setting) => setting.path === path);
    const menu = make(
      "select",
      { "aria-label": "Setting to vary" },
      ...(isListed ? [] : [new Option(path, path)]),
      ...options,
    );
    const box = make("input", { type: "text", spellcheck: "false", "aria-label": "Values, between commas" });
    const suggest = (): void => {
      const setting = this.#settings.find(({ path }) => path === menu.value);
      box.value = setting ? written(suggested(setting)) : "";
    };
    menu.value = path;
    menu.addEventListener("change", suggest);
    if (values) box.value = written(values);
    else suggest();
    const row = { menu, box };
    const remove = (): void => {
      this.#rows.delete(row);
      element.remove();
    };
    const element = make("div", {}, menu, box, button("×", remove, { "aria-label": "Remove this setting" }));
    this.#rows.add(row);
    this.element.lastElementChild?.before(element);
  }
}
