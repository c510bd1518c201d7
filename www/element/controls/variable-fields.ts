// The inputs that describe one variable: its type, its range or values, its scale, its levels and its player.

import type { Tree } from "../../api/paths.ts";
import { assign, make } from "../dom.ts";
import { readNumber } from "./typed-numbers.ts";
import { listedValues, TYPES, typeOf, type VariableType, withType } from "./variable-types.ts";

/** Typing takes effect after a pause this long. */
export const TYPING_PAUSE_MS = 500;

/** Text that is no number stays text, for the core to refuse by name. */
function numberOrText(text: string): unknown {
  const value = readNumber(text);
  return typeof value === "number" ? value : text.trim() || undefined;
}

/** Semicolons separate a list whose entries have commas. Numbers may also have only spaces between them. */
function entriesOf(text: string, areNumbers: boolean): string[] {
  const hasSpaces = areNumbers && /\S\s+\S/.test(text);
  const entries = text.split(text.includes(";") ? ";" : hasSpaces ? /,?\s+/ : ",");
  return entries.map((entry) => entry.trim()).filter(Boolean);
}

function listText(values: unknown[]): string {
  return values.join(values.some((value) => String(value).includes(",")) ? "; " : ", ");
}

export class VariableFields {
  readonly name: HTMLInputElement;
  readonly type: HTMLSelectElement;
  /** The range, the list of values or the fixed value. */
  readonly range: HTMLElement;
  /** The scale, the levels and the player. */
  readonly extras: HTMLElement;
  /** The distinct cells of its column, if it has one. */
  seen: unknown[] = [];
  readonly #label: string;
  readonly #onChange: (variable: Tree) => void;
  readonly #scale: HTMLSelectElement;
  readonly #boxes = new Map<string, HTMLInputElement>();
  /** The boxes that hold something that has not been sent. */
  readonly #typing = new Set<HTMLInputElement>();
  readonly #to = make("span", {}, "to");
  #variable: Tree = {};

  constructor(label: string, onChange: (variable: Tree) => void) {
    this.#label = label;
    this.#onChange = onChange;
    const number = (key: string): HTMLInputElement => this.#box(key, (text) => ({ [key]: numberOrText(text) }));
    this.name = this.#box("name", (text) => ({ name: text.trim() || undefined }));
    this.type = this.#menu("type", TYPES, (type) => withType(this.#variable, type as VariableType, this.seen));
    this.#scale = this.#menu("scale", { linear: "linear", log: "log" }, (scale) => ({ ...this.#variable, scale }));
    const values = this.#box("values", (text) => {
      const areNumbers = this.type.value === "listed";
      return { values: entriesOf(text, areNumbers).map((entry) => (areNumbers ? numberOrText(entry) : entry)) };
    });
    const value = this.#box("value", (text) => {
      const [listed] = listedValues(this.#variable) ?? [];
      const given = typeof listed === "string" ? text.trim() : numberOrText(text);
      return listed === undefined ? { min: given, max: given } : { values: [given] };
    });
    this.range = make("div", { class: "fields" }, number("min"), this.#to, number("max"), values, value);
    const captioned = (key: string): HTMLElement => make("label", {}, key, number(key));
    this.extras = make("div", { class: "fields" }, this.#scale, captioned("levels"), captioned("player"));
    this.#boxes.get("levels")?.setAttribute("placeholder", "any");
  }

  update(variable: Tree, hasPlayer: boolean): void {
    this.#variable = variable;
    const values = listedValues(variable);
    // "Pd" is on its way to "Pd, Ni", and must not turn into a fixed value under the user's fingers.
    const keepsType = [...this.range.children].some((box) => box.matches(":focus"));
    const type = keepsType ? (this.type.value as VariableType) : typeOf(variable);
    const isRange = type === "real" || type === "integer";
    const texts: Tree = { ...variable, values: listText(values ?? []), value: values?.[0] ?? variable.min };
    const isShown: Record<string, boolean> = {
      name: true,
      min: isRange,
      max: isRange,
      levels: isRange,
      values: type === "listed" || type === "categories",
      value: type === "fixed",
      player: hasPlayer,
    };
    for (const [key, box] of this.#boxes) {
      assign(box.closest<HTMLElement>("label") ?? box, { hidden: !isShown[key] });
      if (!box.matches(":focus") && !this.#typing.has(box)) assign(box, { value: String(texts[key] ?? "") });
    }
    assign(this.#to, { hidden: !isRange });
    assign(this.type, { value: type });
    assign(this.#scale, { hidden: !isRange && type !== "listed", value: String(variable.scale ?? "linear") });
  }

  #send(variable: Tree): void {
    this.#variable = variable;
    this.#onChange(variable);
  }

  #menu(key: string, options: Record<string, string>, changed: (value: string) => Tree): HTMLSelectElement {
    const listed = Object.entries(options).map(([value, label]) => new Option(label, value));
    const menu = make("select", { "aria-label": `${this.#label}, ${key}` }, ...listed);
    menu.addEventListener("change", () => this.#send(changed(menu.value)));
    return menu;
  }

  /** `read` gives the fields that a text sets. The variable's other fields stay as they are. */
  #box(key: string, read: (text: string) => Tree): HTMLInputElement {
    const label = `${this.#label}, ${key}`;
    const box = make("input", { type: "text", spellcheck: "false", autocapitalize: "off", "aria-label": label });
    let timer: ReturnType<typeof setTimeout> | undefined;
    const send = (): void => {
      clearTimeout(timer);
      if (this.#typing.delete(box)) this.#send({ ...this.#variable, ...read(box.value) });
    };
    box.addEventListener("change", send);
    box.addEventListener("input", () => {
      this.#typing.add(box);
      clearTimeout(timer);
      timer = setTimeout(send, TYPING_PAUSE_MS);
    });
    this.#boxes.set(key, box);
    return box;
  }
}
