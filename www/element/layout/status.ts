// The line that says where things stand, or what went wrong, and the bar that shows long work.

import type { View } from "../../worker/protocol.ts";
import { assign, button, make, setText } from "../dom.ts";

/** Work that ends within this many milliseconds shows no bar, which would only flicker. */
const QUICK = 250;
/** A screen reader hears a result once it has stood for this many milliseconds, longer than a frame of play. */
const CALM = 1000;

export class Status {
  readonly element: HTMLElement;
  readonly #summary = make("p", { class: "summary" }, "Loading…");
  readonly #story = make("p", { class: "story", hidden: "" });
  readonly #voice = make("p", { class: "voice", "aria-live": "polite" });
  readonly #message = make("p", { class: "message", role: "alert" });
  readonly #bar = make("progress", { "aria-label": "Progress" });
  readonly #working: HTMLElement;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #speech: ReturnType<typeof setTimeout> | undefined;
  #words: string | undefined;

  constructor(onStop: () => void) {
    this.#working = make("div", { class: "working", hidden: "" }, this.#bar, button("Stop", onStop));
    this.element = make(
      "div",
      { class: "status" },
      make("div", { class: "words" }, this.#summary, this.#message),
      this.#story,
      this.#voice,
      this.#working,
    );
  }

  get hasMessage(): boolean {
    return this.#message.textContent !== "";
  }

  update({ summary, story, progress: { step, steps, stop }, spec: { steps: limit } }: View): void {
    setText(this.#summary, summary);
    setText(this.#story, story);
    assign(this.#story, { hidden: steps === 0 });
    this.#announce(`${story} ${summary}`.trim(), stop !== null);
    const end = Math.min(steps ?? Infinity, typeof limit === "number" ? limit : Infinity);
    if (stop === null && Number.isFinite(end)) Object.assign(this.#bar, { max: end, value: step });
    else this.#bar.removeAttribute("value");
  }

  /** The first result is not announced: nobody asked for it, and a page may hold a dozen labs. */
  #announce(words: string, isAtRest: boolean): void {
    clearTimeout(this.#speech);
    if (!isAtRest) return;
    this.#words ??= words;
    if (words === this.#words) return;
    this.#speech = setTimeout(() => {
      this.#words = words;
      setText(this.#voice, words);
    }, CALM);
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
