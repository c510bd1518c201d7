// The control for a list of variables, such as those of a formula or of an outside simulator.

import type { Tree } from "../../api/paths.ts";
import type { Setting } from "../../worker/protocol.ts";
import { arrange, button, make } from "../dom.ts";
import type { Control, Setter } from "./control.ts";
import { VariableFields } from "./variable-fields.ts";
import { variablesIn } from "./variable-types.ts";

export function variables(setting: Setting, set: Setter): Control {
  const canGrow = "can_grow" in setting.control && setting.control.can_grow;
  const body = make("div", { class: "variables" });
  const rows: { element: HTMLElement; fields: VariableFields; remove: HTMLButtonElement }[] = [];
  let entries: Tree[] = [];

  const send = (list: Tree[]): void => {
    entries = list;
    set(() => list);
  };
  const row = (index: number): (typeof rows)[number] => {
    const label = `${setting.label} ${index + 1}`;
    const fields = new VariableFields(label, (changed) =>
      send(entries.map((old, other) => (other === index ? changed : old))),
    );
    fields.name.readOnly = !canGrow;
    const remove = button("×", () => send(entries.filter((_, other) => other !== index)), {
      "aria-label": `Remove ${label}`,
    });
    const first = make("div", { class: "fields" }, fields.name, fields.type, ...(canGrow ? [remove] : []));
    const element = make("div", { "data-entry": String(index) }, first, fields.range, fields.extras);
    return { element, fields, remove };
  };
  const added = (): Tree => {
    const isFree = (letter: string): boolean => entries.every(({ name }) => name !== letter);
    return { min: 0, max: 1, ...shapeOf(entries.at(-1)), name: [..."yzuvw"].find(isFree) ?? `x${entries.length + 1}` };
  };
  const add = button("Add", () => send([...entries, added()]), {
    class: "small",
    "aria-label": `Add to ${setting.label}`,
  });
  const heading = make("div", { class: "row" }, make("span", {}, setting.label), ...(canGrow ? [add] : []));
  return {
    element: make("div", { class: "control" }, heading, body),
    update({ value, items }) {
      entries = variablesIn(value);
      while (rows.length < entries.length) rows.push(row(rows.length));
      const shown = rows.slice(0, entries.length);
      arrange(
        body,
        shown.map(({ element }) => element),
      );
      for (const [index, { fields, remove }] of shown.entries()) {
        fields.update(entries[index] as Tree, items.includes("player"));
        remove.disabled = entries.length === 1;
      }
    },
  };
}

/** What a new variable takes from the one before it. */
function shapeOf(last: Tree = {}): Tree {
  return last.values === undefined ? last : { player: last.player };
}
