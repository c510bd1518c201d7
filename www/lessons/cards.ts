// The card above a lab: its lesson, or experiments that ask for a prediction and then set the controls.

import { patched, type Tree } from "../api/paths.ts";
import type { Spec } from "../api/types.ts";
import { withNewestVersion } from "../api/version.ts";
import { button, make, setText } from "../element/dom.ts";
import type { BlackboxLab } from "../element/element.ts";
import { EXPERIMENTS, type Experiment, TEXTS } from "./lessons.ts";
import { fragment } from "./markup.ts";

export function lessonCard(name: string): HTMLElement {
  return make("div", { class: "lesson-card lesson" }, fragment(TEXTS[name] ?? "This lab has no lesson."));
}

function prediction(
  { before, change, question, choices, answer, outcome }: Experiment,
  show: (spec: Tree) => void,
): Node[] {
  const after = patched(before, Object.entries(change));
  const verdict = make("p", { class: "outcome", "aria-live": "polite" }, "Choose an answer, and the lab will try it.");
  let isAfter = false;
  const turn = (toAfter: boolean): void => {
    isAfter = toAfter;
    setText(flip, isAfter ? "Show before" : "Show after");
    show(isAfter ? after : before);
  };
  const flip = button("", () => turn(!isAfter), { hidden: "" });
  const buttons = choices.map((choice, chosen) =>
    button(choice, () => {
      for (const [index, other] of buttons.entries()) other.ariaPressed = String(index === chosen);
      const word = chosen === answer ? "Right." : `The answer is “${choices[answer]}”.`;
      verdict.replaceChildren(make("b", {}, word), ` ${outcome}`);
      flip.hidden = false;
      turn(true);
      // On a phone, the question would keep the figure off the screen.
      if (matchMedia("(width < 600px)").matches) row.scrollIntoView();
    }),
  );
  turn(false);
  const row = make("div", { class: "choices", role: "group", "aria-label": "Your prediction" }, ...buttons, flip);
  return [make("p", { class: "question" }, question), row, verdict];
}

export function experimentsCard(name: string, lab: BlackboxLab): HTMLElement {
  const show = (spec: Tree): void => {
    lab.spec = withNewestVersion({ lab: name, ...spec }) as Spec;
  };
  const body = make("div");
  const tabs = (EXPERIMENTS[name] ?? []).map((experiment, index) =>
    button(`${index + 1}. ${experiment.title}`, () => {
      for (const [other, tab] of tabs.entries()) tab.ariaPressed = String(other === index);
      body.replaceChildren(...prediction(experiment, show));
    }),
  );
  tabs[0]?.click();
  const list = make("div", { class: "tabs", role: "group", "aria-label": "Experiments" }, ...tabs);
  return make("div", { class: "lesson-card" }, list, body);
}
