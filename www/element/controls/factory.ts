// The control for one setting, made from its declaration alone.

import type { Setting } from "../../worker/protocol.ts";
import { make } from "../dom.ts";
import { type Control, isVariables, type Setter } from "./control.ts";
import { grid } from "./grid.ts";
import { rows, texts } from "./lists.ts";
import { sliders } from "./numbers.ts";
import { choice, file, pushButton, several, toggle } from "./simple.ts";
import { variables } from "./variables.ts";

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

/** A table's columns have no control of their own: they are part of its set-up. */
export function controlFor(setting: Setting, set: Setter): Control {
  const build = {
    choice,
    several,
    toggle,
    button: pushButton,
    grid,
    file,
    texts,
    rows: isVariables(setting) ? variables : rows,
    integer: sliders,
    number: sliders,
    data: sliders,
  }[setting.control.type as Exclude<Setting["control"]["type"], "columns">];
  const control = build(setting, set);
  const id = `help-${setting.path}`;
  control.element.dataset.path = setting.path;
  if (setting.help === "") return control;
  control.element.append(make("p", { class: "help", id }, setting.help));
  for (const input of control.element.querySelectorAll("input, select")) input.setAttribute("aria-describedby", id);
  return control;
}
