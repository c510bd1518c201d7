// Reset, back, play, step and the timeline. They all do one thing: set the spec's `steps`.

import type { Progress } from "../../worker/protocol.ts";
import { button, icon, make, setText } from "../dom.ts";

const ICONS = {
  Reset: "M3 3h2v10H3zM13 3v10L6 8z",
  Back: "M11 3v10L4 8z",
  Play: "M4 2.5v11L13.5 8z",
  Pause: "M4 3h3v10H4zM9 3h3v10H9z",
  Step: "M3 3v10l7-5zM11 3h2v10h-2z",
};
/** How long a whole experiment should take to play, and the limits on one frame. */
const PLAYBACK_MS = 12_000;
const FRAME_MS = { min: 125, max: 700 };

export class Transport {
  readonly element: HTMLElement;
  readonly #goTo: (step: number | null) => Promise<void>;
  readonly #onPlaying: (isPlaying: boolean) => void;
  readonly #buttons: Record<"Reset" | "Back" | "Play" | "Step", HTMLButtonElement>;
  readonly #timeline = make("input", { type: "range", min: "0", "aria-label": "Timeline" });
  readonly #label = make("span", { class: "count" });
  #progress: Progress = { step: 0, steps: 0, stop: null };
  /** The step that was last asked for, which quick clicks count from. */
  #target = 0;
  #playing: object | undefined;

  /** `goTo` resolves when the step is on show. `null` is the end of the experiment. */
  constructor(goTo: (step: number | null) => Promise<void>, onPlaying: (isPlaying: boolean) => void) {
    this.#goTo = goTo;
    this.#onPlaying = onPlaying;
    const control = (name: keyof typeof ICONS, act: () => void): HTMLButtonElement => {
      const element = button("", act, {
        class: name === "Play" ? "icon play" : "icon",
        "aria-label": name,
        title: name,
      });
      element.append(icon(ICONS[name]));
      return element;
    };
    this.#buttons = {
      Reset: control("Reset", () => this.reset()),
      Back: control("Back", () => this.back()),
      Play: control("Play", () => (this.#playing ? this.pause() : this.play())),
      Step: control("Step", () => this.step()),
    };
    this.#timeline.addEventListener("input", () => this.#jump(this.#timeline.valueAsNumber));
    this.element = make("div", { class: "transport" }, ...Object.values(this.#buttons), this.#timeline, this.#label);
  }

  update(progress: Progress): void {
    this.#progress = progress;
    if (progress.stop !== null) this.#target = progress.step;
    const { step, steps } = progress;
    this.#timeline.max = String(steps ?? step + 1);
    if (progress.stop !== null || !this.#timeline.matches(":active")) this.#timeline.value = String(step);
    setText(this.#label, steps === null ? `Step ${step}` : `Step ${step} of ${steps}`);
    this.#buttons.Reset.ariaDisabled = this.#buttons.Back.ariaDisabled = String(step === 0);
    this.#buttons.Step.ariaDisabled = String(this.#isAtEnd());
  }

  reset(): void {
    this.#jump(0);
  }

  back(): void {
    this.#jump(Math.max(0, this.#from() - 1));
  }

  step(): void {
    this.#jump(this.#from() + 1);
  }

  /** Plays on from here, or from the start if the experiment has ended. */
  play(): void {
    if (this.#playing) return;
    const token = {};
    this.#setPlaying(token);
    void this.#loop(token);
  }

  pause(): void {
    this.#setPlaying(undefined);
  }

  #from(): number {
    return this.#progress.stop === null ? this.#progress.step : this.#target;
  }

  #isAtEnd(): boolean {
    const { step, steps, stop } = this.#progress;
    return (stop !== null && stop !== "steps") || (steps !== null && step >= steps);
  }

  #jump(step: number): void {
    this.pause();
    void this.#show(step);
  }

  #show(step: number): Promise<void> {
    const { steps } = this.#progress;
    this.#target = Math.min(step, steps ?? step);
    return this.#goTo(steps !== null && step >= steps ? null : step);
  }

  async #loop(token: object): Promise<void> {
    let step = this.#isAtEnd() ? 0 : this.#progress.step + 1;
    while (this.#playing === token) {
      const steps = this.#progress.steps ?? 100;
      const frame = Math.min(FRAME_MS.max, Math.max(FRAME_MS.min, PLAYBACK_MS / steps));
      const shown = new Promise((resolve) => setTimeout(resolve, frame));
      await this.#show(step);
      if (this.#playing === token && this.#isAtEnd()) this.pause();
      await shown;
      step = this.#progress.step + Math.max(1, Math.round((steps * frame) / PLAYBACK_MS));
    }
  }

  #setPlaying(token: object | undefined): void {
    this.#playing = token;
    this.#onPlaying(token !== undefined);
    const name = token ? "Pause" : "Play";
    Object.assign(this.#buttons.Play, { ariaLabel: name, title: name }).replaceChildren(icon(ICONS[name]));
  }
}
