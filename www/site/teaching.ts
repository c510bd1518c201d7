// The two buttons that open a lab's lesson and its experiments. Their text loads on the first click.

import { messageOf } from "../api/error.ts";
import { button, make } from "../element/dom.ts";
import type { BlackboxLab } from "../element/element.ts";

const CARDS = { lessonCard: "Lesson", experimentsCard: "Predict, then try" } as const;
type Card = keyof typeof CARDS;

export class Teaching {
  readonly element = make("div");
  readonly buttons: HTMLButtonElement[];
  readonly #lab: BlackboxLab;
  #name = "";
  #open: Card | undefined;

  constructor(lab: BlackboxLab) {
    this.#lab = lab;
    this.buttons = (Object.keys(CARDS) as Card[]).map((card) =>
      button(CARDS[card], () => void this.#show(card === this.#open ? undefined : card), {
        class: "opener",
        "aria-expanded": "false",
      }),
    );
  }

  /** An open lesson follows to another lab. Experiments close, as they would replace what the link asked for. */
  follow(name: string): void {
    this.#name = name;
    void this.#show(this.#open === "lessonCard" ? this.#open : undefined);
  }

  async #show(card: Card | undefined): Promise<void> {
    this.#open = card;
    for (const own of this.buttons) own.ariaExpanded = String(own.textContent === (card && CARDS[card]));
    if (!card) return this.element.replaceChildren();
    try {
      const cards = await import("./pages.ts");
      if (this.#open === card) this.element.replaceChildren(cards[card](this.#name, this.#lab));
    } catch (error) {
      this.element.replaceChildren(make("p", { role: "alert" }, `The lesson did not load: ${messageOf(error)}`));
    }
  }
}
