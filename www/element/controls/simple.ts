// The controls that need only a native input: a menu, checkboxes, a file chooser and a button.

import type { Setting } from "../../worker/protocol.ts";
import { arrange, assign, button, make, setText } from "../dom.ts";
import type { Control, Setter } from "./control.ts";

export function choice(setting: Setting, set: Setter): Control {
  const select = make("select");
  const unstated = make("option", { value: "", disabled: "" }, "Not stated");
  const options = new Map<string, HTMLOptionElement>();
  // A setting that may be true, false or "auto" is a menu too.
  const chosen = (): string | boolean => (/^(true|false)$/.test(select.value) ? select.value === "true" : select.value);
  select.addEventListener("change", () => set(chosen));
  return {
    element: make(
      "div",
      { class: "control" },
      make("label", { class: "row" }, make("span", {}, setting.label), select),
    ),
    update({ control, value }) {
      const all = control.type === "choice" ? control.options : [];
      const listed = all.filter((option) => option.offered || option.value === String(value));
      for (const option of listed)
        if (!options.has(option.value)) options.set(option.value, new Option(option.label, option.value));
      const offered = listed.flatMap((option) => options.get(option.value) ?? []);
      arrange(select, value === null ? [unstated, ...offered] : offered);
      assign(select, { value: String(value ?? "") });
    },
  };
}

export function several(setting: Setting, set: Setter): Control {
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

export function toggle(setting: Setting, set: Setter): Control {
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
export function file(setting: Setting, set: Setter): Control {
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

export function pushButton(setting: Setting, set: Setter): Control {
  return {
    element: make(
      "div",
      { class: "action" },
      button(setting.label, () => set(() => null)),
    ),
    update() {},
  };
}
