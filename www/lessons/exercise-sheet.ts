// A chapter's exercises, with the seed that gives them their numbers and the count of right answers.

import { button, make, setText } from "../element/dom.ts";
import { Exercise } from "./exercise.ts";

export const MAX_SEED = 2 ** 32 - 1;

export function isSeed(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= MAX_SEED;
}

export class ExerciseSheet {
  readonly #exercises: Exercise[] = [];
  readonly #box = make("input", { type: "number", min: "0", max: String(MAX_SEED), step: "1" });
  readonly #tally = make("span", { class: "tally", "aria-live": "polite" });
  #seed: number;
  #posing: Promise<unknown> | undefined;

  /** `onSeed` hears of a seed that the student has chosen. */
  constructor(list: HTMLElement, seed: number, onSeed: (seed: number) => void) {
    this.#seed = seed;
    for (const item of list.querySelectorAll<HTMLElement>(":scope > li"))
      this.#exercises.push(new Exercise(item, () => this.#count()));
    const choose = (chosen: number): void => {
      if (!isSeed(chosen)) {
        setText(this.#tally, `The seed must be a whole number from 0 to ${MAX_SEED}.`);
        return;
      }
      [this.#seed, this.#posing, this.#box.value] = [chosen, undefined, String(chosen)];
      onSeed(chosen);
      void this.pose();
    };
    this.#box.value = String(seed);
    this.#box.addEventListener("change", () => choose(this.#box.valueAsNumber));
    const fresh = button("Other numbers", () => choose(Math.floor(Math.random() * 1e6)));
    const about = "The seed chooses the numbers below, and this page’s address holds it.";
    list.before(
      make("p", { class: "lede" }, about),
      make("div", { class: "seed" }, make("label", {}, "Seed ", this.#box), fresh, this.#tally),
    );
  }

  /** Works out the exercises for the seed, unless that has been done. */
  pose(): Promise<unknown> {
    this.#posing ??= Promise.all(this.#exercises.map((exercise) => exercise.pose(this.#seed)));
    return this.#posing;
  }

  #count(): void {
    const solved = this.#exercises.filter(({ isSolved }) => isSolved).length;
    setText(this.#tally, `${solved} of ${this.#exercises.length} right`);
  }
}
