// The control for a number, or for a number for each input.

import type { Setting } from "../../worker/protocol.ts";
import { assign, make, setText } from "../dom.ts";
import type { Control, Setter } from "./control.ts";
import { Slider } from "./slider.ts";

/** One slider, or one for each of the setting's items. */
export function sliders(setting: Setting, set: Setter): Control {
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
