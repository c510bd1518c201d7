// A question with a figure of its own. The figure changes once the student has chosen, and then the outcome is told.

import { patched, type Tree } from "../api/paths.ts";
import type { Report, Spec } from "../api/types.ts";
import { button, make, setText } from "../element/dom.ts";
import type { BlackboxLab } from "../element/element.ts";
import { quote } from "./live.ts";

/** Scrolls no further than it takes to have the figure and the outcome on the screen together. */
function bringTogether(lab: Element, outcome: Element): void {
  const boxes = [lab, outcome].map((part) => part.getBoundingClientRect());
  const above = Math.min(...boxes.map(({ top }) => top)) - 4;
  const below = Math.max(...boxes.map(({ bottom }) => bottom)) + 4 - innerHeight;
  scrollBy(0, below > 0 ? below : Math.min(0, Math.max(above, below)));
}

export function setUpPrediction(section: HTMLElement, lab: BlackboxLab): void {
  const before = lab.spec as Tree;
  const specs = { before, after: patched(before, Object.entries(JSON.parse(section.dataset.change ?? "{}"))) };
  const reports: { before?: Report | null; after?: Report | null } = {};
  const options = [...section.querySelectorAll<HTMLElement>(".choices > li")];
  const right = options.findIndex((option) => option.hasAttribute("data-right"));
  const explanation = section.querySelector(".outcome") as HTMLElement;
  const verdict = make("p", { class: "verdict", "aria-live": "polite" });
  let shown: keyof typeof specs = "before";
  /** The choice whose outcome is still to be told. */
  let pending: number | undefined;

  const show = (which: keyof typeof specs): void => {
    shown = which;
    setText(flip, which === "after" ? "Show before" : "Show after");
    lab.spec = specs[which] as Spec;
  };
  const flip = button("Show before", () => show(shown === "after" ? "before" : "after"), { class: "flip" });
  const outcome = make("div", { class: "untold" }, verdict);
  const tell = (chosen: number): void => {
    pending = undefined;
    quote(explanation, reports);
    const word = chosen === right ? "Right." : `The answer is “${options[right]?.textContent}”.`;
    verdict.replaceChildren(make("b", {}, word), " ", ...explanation.cloneNode(true).childNodes);
    outcome.classList.remove("untold");
    bringTogether(lab, outcome);
  };
  const buttons = options.map((option, chosen) => {
    const choose = (): void => {
      for (const [index, other] of buttons.entries()) other.ariaPressed = String(index === chosen);
      pending = chosen;
      if (reports.before) show("after");
    };
    return button(option.textContent ?? "", choose, { "aria-pressed": "false" });
  });

  lab.addEventListener("report", () => {
    reports[shown] = lab.report;
    if (pending === undefined) return;
    if (shown === "before") show("after");
    else tell(pending);
  });
  outcome.append(flip);
  explanation.replaceWith(outcome);
  const row = make("div", { class: "choices", role: "group", "aria-label": "Your prediction" }, ...buttons);
  section.querySelector(".choices")?.replaceWith(row);
}
