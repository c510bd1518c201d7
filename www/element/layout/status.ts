// The summary of the result with its warnings, any error message, and the progress bar for long work.

import type { Work } from "../../api/types.ts";
import type { View } from "../../worker/protocol.ts";
import { assign, button, make, setText } from "../dom.ts";
import { Warnings } from "./warnings.ts";

/** Work that ends within this time shows no bar, which would only flicker. */
const PROGRESS_DELAY_MS = 250;
/** A screen reader hears a result once it has stood this long, which is longer than a frame of playback. */
const ANNOUNCE_DELAY_MS = 1000;

export class Status {
  readonly element: HTMLElement;
  readonly warnings = new Warnings();
  readonly #summary = make("p", { class: "summary" }, "Loading…");
  /** The line about the last step. It stands under the main figures, which then start higher. */
  readonly story = make("p", { class: "story", hidden: "" });
  readonly #announcer = make("p", { class: "announcer", "aria-live": "polite" });
  readonly #message = make("p", { class: "message", role: "alert" });
  readonly #bar = make("progress", { "aria-label": "Progress" });
  readonly #task = make("span", { class: "task" });
  readonly #working: HTMLElement;
  /** While steps are being made, the bar counts those. */
  #isStepping = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #announceTimer: ReturnType<typeof setTimeout> | undefined;
  #announced: string | undefined;

  constructor(onStop: () => void) {
    this.#working = make("div", { class: "working", hidden: "" }, this.#task, this.#bar, button("Stop", onStop));
    this.element = make(
      "div",
      { class: "status" },
      make("div", { class: "headline" }, this.#summary, this.#message),
      this.warnings.element,
      this.#announcer,
      this.#working,
    );
  }

  get hasMessage(): boolean {
    return this.#message.textContent !== "";
  }

  update({ summary, story, warnings, progress: { step, steps, stop }, spec: { steps: limit } }: View): void {
    setText(this.#summary, summary);
    setText(this.story, story);
    assign(this.story, { hidden: steps === 0 });
    this.warnings.setActivity("computing", stop === null);
    this.warnings.update(warnings);
    const spoken = [story, summary, ...warnings.map(({ message }) => `Warning: ${message}`)];
    this.#announce(spoken.join(" ").trim(), stop !== null, warnings.length > 0);
    const end = Math.min(steps ?? Infinity, typeof limit === "number" ? limit : Infinity);
    this.#isStepping = stop === null && Number.isFinite(end) && step > 0;
    setText(this.#task, "");
    if (this.#isStepping) Object.assign(this.#bar, { max: end, value: step });
    else this.#bar.removeAttribute("value");
  }

  showWork({ task, share }: Work): void {
    setText(this.#task, `${task}: ${Math.floor(100 * share)}%`);
    if (!this.#isStepping) Object.assign(this.#bar, { max: 1, value: share });
  }

  /** The first result is announced only if it has a warning: nobody asked for it, and a page may hold a dozen labs. */
  #announce(words: string, hasStopped: boolean, hasWarning: boolean): void {
    clearTimeout(this.#announceTimer);
    if (!hasStopped) return;
    this.#announced ??= hasWarning ? "" : words;
    if (words === this.#announced) return;
    this.#announceTimer = setTimeout(() => {
      this.#announced = words;
      setText(this.#announcer, words);
    }, ANNOUNCE_DELAY_MS);
  }

  /** An empty message clears it. */
  setMessage(message: string): void {
    setText(this.#message, message);
  }

  setBusy(isBusy: boolean): void {
    clearTimeout(this.#timer);
    assign(this.#working, { hidden: true });
    this.#isStepping = false;
    setText(this.#task, "");
    this.#bar.removeAttribute("value");
    if (!isBusy) this.warnings.setActivity("computing", false);
    if (isBusy) this.#timer = setTimeout(() => this.#working.removeAttribute("hidden"), PROGRESS_DELAY_MS);
  }
}
