// The released program's use of what only the browser entry point exports.

import { BlackboxLab, catalogue, type Figure, figureSvg, LabError, type Spec, settingsOf, workers } from "blackbox-lab";
import { anySpec, use } from "./common.js";

use<number>(workers);

for (const { name, title, question, summary, presets, actions } of await catalogue()) {
  use<string>(name, title, question, summary);
  use<{ label: string; spec: Record<string, unknown> }[]>(presets);
  use<{ label: string; help: string; after: string; clears: string[]; clears_if: [string, string][] }[]>(actions);
}

await settingsOf(anySpec);
for (const setting of await settingsOf({ lab: "gp" }, { "runs.csv": "x,y" })) {
  use<string>(setting.path, setting.label, setting.help, setting.section, ...setting.items, ...setting.clears);
  use<boolean>(setting.primary, setting.applies, setting.plays, setting.is_part, setting.is_editor);
  use<{ min: number; max: number; log: boolean } | null>(setting.slider);
  use<unknown>(setting.value, setting.default);
  use<string | null>(setting.default_rule);
  use<number[]>(setting.fitted);
  const { control } = setting;
  use<typeof control.type>("toggle", "button", "grid", "texts", "columns");
  if (control.type === "integer" || control.type === "number") use<number>(control.min, control.max);
  if (control.type === "choice" || control.type === "several")
    use<{ value: string; label: string; offered: boolean }[]>(control.options);
  if (control.type === "rows") use<boolean>(control.can_grow);
  if (control.type === "file") use<string>(control.accept);
  if (control.type === "data") use<string>(control.shape);
}

const element: BlackboxLab = document.createElement("blackbox-lab");
use<HTMLElement>(element, new BlackboxLab());
use<string[]>(BlackboxLab.observedAttributes);
element.files = { "runs.csv": "x,y", "runs.xlsx": new Uint8Array() };
element.spec = '{"lab": "gp"}';
element.spec = { lab: "nash", seed: 2 };
use<Spec>(element.spec);
use<Record<string, Uint8Array>>(element.files);
use<Promise<void>>(element.take([new File([], "runs.csv")]));
use<string>(element.save());
use<() => void>(element.play, element.pause, element.step, element.back, element.reset, element.stop);
element.showError(new LabError({ code: "bad-spec", message: "" }));
element.connectedCallback();
element.attributeChangedCallback("theme", null, "dark");
element.disconnectedCallback();
element.addEventListener("step", (event) => use((event as CustomEvent).detail));

declare const figure: Figure;
use<string>(figureSvg(figure));
