// The control for one setting, made from its declaration alone.

import type { Setting } from "../../worker/protocol.ts";
import { make } from "../dom.ts";
import { columns } from "./columns.ts";
import type { Control, Setter } from "./control.ts";
import { grid } from "./grid.ts";
import { rows, texts } from "./lists.ts";
import { sliders } from "./numbers.ts";
import { choice, file, pushButton, several, toggle } from "./simple.ts";

/** Two settings with the same signature can share a control. */
export function signature({ path, label, help, control, items }: Setting): string {
  return JSON.stringify([
    path,
    label,
    help,
    control.type,
    items,
    control.type === "several" ? control.options : "can_grow" in control && control.can_grow,
  ]);
}

export function controlFor(setting: Setting, set: Setter): Control {
  const build = {
    choice,
    several,
    toggle,
    button: pushButton,
    grid,
    file,
    texts,
    rows,
    columns,
    integer: sliders,
    number: sliders,
    data: sliders,
  }[setting.control.type];
  const control = build(setting, set);
  const id = `help-${setting.path}`;
  control.element.dataset.path = setting.path;
  if (setting.help === "") return control;
  control.element.append(make("p", { class: "help", id }, setting.help));
  for (const input of control.element.querySelectorAll("input, select")) input.setAttribute("aria-describedby", id);
  return control;
}
