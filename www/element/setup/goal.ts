// The question whether more or less of the output is better.

import { make, setText } from "../dom.ts";

const ANSWERS = { max: "More is better", min: "Less is better" };

export class GoalQuestion {
  readonly element: HTMLElement;
  readonly #legend = make("legend");
  readonly #radios: HTMLInputElement[] = [];

  constructor(onAnswer: (goal: string) => void) {
    const labels = Object.entries(ANSWERS).map(([value, label]) => {
      const radio = make("input", { type: "radio", name: "goal", value });
      radio.addEventListener("change", () => onAnswer(value));
      this.#radios.push(radio);
      return make("label", {}, radio, label);
    });
    this.element = make("fieldset", {}, this.#legend, make("div", { class: "answers" }, ...labels));
  }

  get isOpen(): boolean {
    return !this.element.hidden && !this.#radios.some((radio) => radio.checked);
  }

  /** With no `goal`, neither answer is chosen. */
  update(goal: unknown, outputs: string[]): void {
    setText(this.#legend, `Is more or less ${outputs.length === 1 ? outputs[0] : "of the output"} better?`);
    for (const radio of this.#radios) radio.checked = radio.value === goal;
  }

  focus(): void {
    this.#radios[0]?.focus();
  }
}
