// The controls for lists that the user types: formulas or names, and rows such as a column's bins.

import { isTree } from "../../api/paths.ts";
import type { Setting } from "../../worker/protocol.ts";
import { arrange, assign, button, make } from "../dom.ts";
import type { Control, Setter } from "./control.ts";
import { TYPING_PAUSE_MS } from "./variable-fields.ts";

/** How one kind of list is shown as rows of text boxes, and read back from them. */
interface ListFormat {
  headings: string[];
  canGrow: boolean;
  texts(entry: unknown): string[];
  entry(texts: string[], old: unknown): unknown;
  added(entries: unknown[]): unknown;
}

function list(setting: Setting, set: Setter, format: ListFormat): Control {
  const body = make("div", { class: "list" });
  const rows: { element: HTMLElement; boxes: HTMLInputElement[]; remove: HTMLButtonElement }[] = [];
  let entries: unknown[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** Whether the boxes hold something that has not been sent. */
  let isTyping = false;

  const typed = (): unknown[] =>
    entries.map((old, index) => format.entry(rows[index]?.boxes.map((box) => box.value) ?? [], old));
  const send = (list: unknown[]): void => {
    clearTimeout(timer);
    isTyping = false;
    set(() => list);
  };
  body.addEventListener("change", () => isTyping && send(typed()));
  body.addEventListener("input", () => {
    isTyping = true;
    clearTimeout(timer);
    timer = setTimeout(() => send(typed()), TYPING_PAUSE_MS);
  });
  const row = (index: number): (typeof rows)[number] => {
    const name = `${setting.label} ${index + 1}`;
    const box = (heading: string, column: number): HTMLInputElement => {
      const attributes = { type: "text", spellcheck: "false", autocapitalize: "off", "data-entry": String(index) };
      const input = make("input", { ...attributes, "aria-label": heading ? `${name}, ${heading}` : name });
      input.readOnly = column === 0 && !format.canGrow;
      return input;
    };
    const boxes = format.headings.map(box);
    const remove = button("×", () => send(typed().filter((_, other) => other !== index)), {
      "aria-label": `Remove ${name}`,
    });
    return { element: make("div", {}, ...boxes, ...(format.canGrow ? [remove] : [])), boxes, remove };
  };
  const add = button("Add", () => send([...typed(), format.added(entries)]), {
    class: "small",
    "aria-label": `Add to ${setting.label}`,
  });
  const heading = make("div", { class: "headings" }, ...format.headings.map((text) => make("span", {}, text)));
  body.classList.toggle("growing", format.canGrow);
  return {
    element: make(
      "div",
      { class: "control" },
      make("div", { class: "row" }, make("span", {}, setting.label), ...(format.canGrow ? [add] : [])),
      body,
    ),
    update({ value }) {
      if (isTyping) return;
      entries = [value].flat();
      while (rows.length < entries.length) rows.push(row(rows.length));
      arrange(body, [
        ...(format.headings.length > 1 ? [heading] : []),
        ...rows.slice(0, entries.length).map(({ element }) => element),
      ]);
      for (const [index, { boxes, remove }] of rows.slice(0, entries.length).entries()) {
        const texts = format.texts(entries[index]);
        // "1." is on its way to "1.5", and must not be tidied to "1" under the user's fingers.
        for (const [column, box] of boxes.entries())
          if (!box.matches(":focus")) assign(box, { value: texts[column] ?? "" });
        remove.disabled = entries.length === 1 && setting.primary;
      }
    },
  };
}

export function texts(setting: Setting, set: Setter): Control {
  const format: ListFormat = {
    headings: [""],
    canGrow: true,
    texts: (entry) => [String(entry)],
    entry: ([text]) => text,
    // A main list, such as the formulas, cannot have a blank entry.
    added: (entries) => (setting.primary ? entries.at(-1) : ""),
  };
  return list(setting, set, format);
}

/** A number, or several. Anything else stays text, for the core to refuse by name. */
function numbers(text: string): unknown {
  const words = text.replaceAll("−", "-").trim().split(/,?\s+/);
  const all = words.map(Number);
  return !all.every(Number.isFinite) ? text : all.length === 1 ? all[0] : all;
}

export function rows(setting: Setting, set: Setter): Control {
  const [name = "", ...others] = setting.items;
  const fields = (entry: unknown): Record<string, unknown> => (isTree(entry) ? entry : {});
  const format: ListFormat = {
    headings: setting.items,
    canGrow: "can_grow" in setting.control && setting.control.can_grow,
    texts: (entry) => setting.items.map((key) => [fields(entry)[key] ?? []].flat().join(" ")),
    entry([own = "", ...rest], old) {
      const values = others.map((key, column) => [key, rest[column]?.trim() ? numbers(rest[column]) : undefined]);
      return { ...fields(old), [name]: own.trim() || undefined, ...Object.fromEntries(values) };
    },
    added: (entries) => ({ ...fields(entries.at(-1)) }),
  };
  return list(setting, set, format);
}
