// An exercise: a spec whose numbers the seed chooses, and the field of its report that the student must find.

import { messageOf } from "../api/error.ts";
import { patched, type Tree } from "../api/paths.ts";
import type { Spec } from "../api/types.ts";
import { run } from "../browser.ts";
import { readNumber } from "../element/controls/typed-numbers.ts";
import { make, setText } from "../element/dom.ts";
import { givens } from "./givens.ts";
import { quote, valueIn } from "./live.ts";

/** What was checked last, by exercise and seed, so that a visit to a lab loses no answer. */
const attempts = new Map<string, string>();

/** A number, a percentage or a fraction, or else a complaint. No answer is in the thousands, so a comma is decimal. */
function readAnswer(typed: string): number | string {
  if (typed.trim() === "") return "Type a number first";
  const parts = typed.split("/").map((part) => readNumber(part.replace(",", ".")));
  const [top, bottom = 1] = parts;
  if (typeof top !== "number" || typeof bottom !== "number" || parts.length > 2 || bottom === 0)
    return `“${typed.trim()}” is not a number. Write one such as 0.25 or 1/4`;
  return top / bottom / (typed.trim().endsWith("%") ? 100 : 1);
}

export class Exercise {
  isSolved = false;
  readonly #item: HTMLElement;
  readonly #onChange: () => void;
  readonly #box = make("input", { type: "text", autocomplete: "off", spellcheck: "false" });
  readonly #feedback = make("p", { class: "feedback", "aria-live": "polite" });
  readonly #hint: HTMLElement;
  readonly #solution: HTMLDetailsElement;
  #key = "";
  /** `undefined` while it is being worked out. */
  #answer: number | undefined;

  constructor(item: HTMLElement, onChange: () => void) {
    [this.#item, this.#onChange] = [item, onChange];
    this.#hint = item.querySelector(".hint") as HTMLElement;
    this.#hint.prepend(make("b", {}, "Hint. "));
    const worked = item.querySelector(".solution") as HTMLElement;
    this.#solution = make("details", {}, make("summary", {}, "Show the solution"));
    worked.replaceWith(this.#solution);
    this.#solution.append(worked);
    const label = make(
      "label",
      {},
      `Your answer${Number(item.dataset.tolerance) > 0 ? `, to within ${item.dataset.tolerance}` : ""} `,
      this.#box,
    );
    const form = make("form", {}, label, make("button", {}, "Check"));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#check();
    });
    this.#hint.before(form, this.#feedback);
    this.#clear();
  }

  /** Sets the exercise for a seed. It resolves when its numbers are on show. */
  async pose(seed: number): Promise<void> {
    const { id, dataset } = this.#item;
    const key = `${id} ${seed}`;
    this.#key = key;
    this.#clear();
    const values = givens(JSON.parse(dataset.vary ?? "{}"), id, seed);
    const varied = (spec: string | null | undefined): Spec => patched(JSON.parse(spec ?? "{}") as Tree, values) as Spec;
    const lab = this.#item.querySelector("blackbox-lab");
    if (lab) lab.spec = varied(lab.getAttribute("spec"));
    try {
      const report = await run(varied(dataset.spec));
      if (this.#key !== key) return;
      quote(this.#item, report);
      this.#answer = valueIn(report, dataset.answer ?? "") as number;
      this.#box.value ||= attempts.get(key) ?? "";
      if (attempts.has(key)) this.#check();
    } catch (error) {
      setText(this.#feedback, `This exercise could not be set: ${messageOf(error)}`);
    }
  }

  #clear(): void {
    [this.#answer, this.isSolved, this.#box.value] = [undefined, false, ""];
    this.#hint.hidden = this.#solution.hidden = true;
    this.#solution.open = false;
    this.#say("", "");
  }

  #check(): void {
    const [answer, given] = [this.#answer, readAnswer(this.#box.value)];
    this.isSolved = false;
    if (answer === undefined) this.#say("", "The numbers are still being worked out. Try again in a moment.");
    else if (typeof given === "string") this.#say("", `${given}.`);
    else this.#mark(Math.abs(given - answer) <= Number(this.#item.dataset.tolerance) + 1e-12);
  }

  #mark(isRight: boolean): void {
    attempts.set(this.#key, this.#box.value);
    this.isSolved = this.#hint.hidden = isRight;
    this.#solution.hidden = false;
    if (isRight) this.#say("right", "✓ Right.");
    else this.#say("wrong", `✗ ${this.#box.value.trim()} is not right. Try again.`);
  }

  #say(kind: string, words: string): void {
    this.#feedback.className = `feedback ${kind}`;
    setText(this.#feedback, words);
    this.#onChange();
  }
}
