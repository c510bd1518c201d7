// The line that says where things stand, or what went wrong, and the bar that shows long work.

import type { Progress } from "../worker/protocol.ts";
import { button, make, setText } from "./dom.ts";

/** Work that ends within this many milliseconds shows no bar, which would only flicker. */
const QUICK = 250;

export class Status {
  readonly element: HTMLElement;
  readonly #summary = make("p", { class: "summary" }, "Loading…");
  readonly #message = make("p", { class: "message", role: "alert" });
  readonly #bar = make("progress", { "aria-label": "Progress" });
  readonly #working: HTMLElement;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(onStop: () => void) {
    this.#working = make("div", { class: "working", hidden: "" }, this.#bar, button("Stop", onStop));
    this.element = make(
      "div",
      { class: "status" },
      make("div", { class: "words" }, this.#summary, this.#message),
      this.#working,
    );
  }

  get hasMessage(): boolean {
    return this.#message.textContent !== "";
  }

  update(summary: string, { step, steps, stop }: Progress, limit: unknown): void {
    setText(this.#summary, summary);
    const end = Math.min(steps ?? Infinity, typeof limit === "number" ? limit : Infinity);
    if (stop === null && Number.isFinite(end)) Object.assign(this.#bar, { max: end, value: step });
    else this.#bar.removeAttribute("value");
  }

  /** An empty message clears it. */
  say(message: string): void {
    setText(this.#message, message);
  }

  setBusy(isBusy: boolean): void {
    clearTimeout(this.#timer);
    this.#working.hidden = true;
    if (isBusy) this.#timer = setTimeout(() => this.#working.removeAttribute("hidden"), QUICK);
  }
}
