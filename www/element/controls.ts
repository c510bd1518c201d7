// The control for one setting, made from its declaration alone.

import type { Setting } from "../worker/protocol.ts";
import { arrange, assign, button, make, setText } from "./dom.ts";
import { grid } from "./grid.ts";
import { rows, texts } from "./lists.ts";
import { columns } from "./preview.ts";
import { Slider } from "./slider.ts";

export interface Control {
  element: HTMLElement;
  update(setting: Setting): void;
}

/** Changes the setting. `change` gets the value that is wanted now, which may be newer than the one on show. */
export type Setter = (change: (old: unknown) => unknown) => void;

/** Two settings with one signature can share a control. */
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
    button: push,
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

function choice(setting: Setting, set: Setter): Control {
  const select = make("select");
  const options = new Map<string, HTMLOptionElement>();
  select.addEventListener("change", () => set(() => select.value));
  return {
    element: make(
      "div",
      { class: "control" },
      make("label", { class: "row" }, make("span", {}, setting.label), select),
    ),
    update({ control, value }) {
      const listed =
        control.type === "choice" ? control.options.filter((option) => option.offered || option.value === value) : [];
      for (const option of listed)
        if (!options.has(option.value)) options.set(option.value, new Option(option.label, option.value));
      arrange(
        select,
        listed.flatMap((option) => options.get(option.value) ?? []),
      );
      assign(select, { value: String(value) });
    },
  };
}

function several(setting: Setting, set: Setter): Control {
  const options = "options" in setting.control ? setting.control.options : [];
  const boxes = options.map(({ value }) => make("input", { type: "checkbox", value }));
  const element = make(
    "div",
    { class: "control", role: "group", "aria-label": setting.label },
    make("div", { class: "row" }, make("span", {}, setting.label)),
  );
  element.append(
    make(
      "div",
      { class: options.some(({ label }) => label.length > 20) ? "several long" : "several" },
      ...boxes.map((box, index) => make("label", {}, box, options[index]?.label ?? "")),
    ),
  );
  element.addEventListener("change", () => set(() => boxes.filter((box) => box.checked).map((box) => box.value)));
  return {
    element,
    update({ value }) {
      for (const box of boxes) box.checked = [value].flat().includes(box.value);
    },
  };
}

function toggle(setting: Setting, set: Setter): Control {
  const box = make("input", { type: "checkbox" });
  box.addEventListener("change", () => set(() => box.checked));
  return {
    element: make("div", { class: "control" }, make("label", { class: "row" }, make("span", {}, setting.label), box)),
    update({ value }) {
      box.checked = value === true;
    },
  };
}

/** The new value is the `File` itself. The panel puts its name in the spec. */
function file(setting: Setting, set: Setter): Control {
  const input = make("input", {
    type: "file",
    hidden: "",
    accept: "accept" in setting.control ? setting.control.accept : "",
  });
  const choose = button("", () => input.click(), { class: "file" });
  input.addEventListener("change", () => {
    const [chosen] = input.files ?? [];
    if (chosen) set(() => chosen);
    input.value = "";
  });
  return {
    element: make(
      "div",
      { class: "control" },
      make("div", { class: "row" }, make("span", {}, setting.label), choose, input),
    ),
    update({ value }) {
      setText(choose, typeof value === "string" ? value : "Choose a file…");
      assign(choose, { ariaLabel: `${setting.label}: ${choose.textContent}` });
    },
  };
}

function push(setting: Setting, set: Setter): Control {
  return {
    element: make(
      "div",
      { class: "action" },
      button(setting.label, () => set(() => null)),
    ),
    update() {},
  };
}

/** One slider, or one for each of the setting's items. */
function sliders(setting: Setting, set: Setter): Control {
  const { label, items } = setting;
  const names = items.length > 0 ? items.map((item) => `${label}, ${item}`) : [label];
  const rows = names.map((name, index) => {
    const withEntry = (old: unknown, value: unknown): unknown => {
      const entries = items.map((_, other) =>
        other === index ? value : ((Array.isArray(old) ? old[other] : null) ?? null),
      );
      return entries.some((entry) => entry !== null) ? entries : null;
    };
    const slider = new Slider(name, (value) => set((old) => (items.length > 0 ? withEntry(old, value) : value)));
    const state = make("span", { class: "state" });
    const heading = make("span", {}, name, " ", state, ...(setting.plays ? [slider.player(name)] : []));
    return {
      slider,
      state,
      parts: [make("div", { class: "row" }, heading, slider.box), slider.track],
    };
  });
  return {
    element: make("div", { class: "control" }, ...rows.flatMap((row) => row.parts)),
    update({ slider: range, control, value, fitted }) {
      for (const [index, { slider, state }] of rows.entries()) {
        const given: unknown = Array.isArray(value) ? value[index] : value;
        const isGiven = typeof given === "number";
        const current = isGiven ? given : fitted[index];
        const isUsed = range !== null && current !== undefined;
        for (const input of [slider.box, slider.track]) assign(input, { disabled: !isUsed });
        if (isUsed) slider.update(range, control.type === "integer", current, !isGiven);
        setText(state, !isUsed ? "not used" : fitted.length === 0 ? "" : isGiven ? "held" : "fitted");
      }
    },
  };
}
