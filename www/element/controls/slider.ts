// A slider with its number box.

import type { Setting } from "../../worker/protocol.ts";
import { assign, button, make } from "../dom.ts";

/** How long a slider takes to play from end to end. */
const PLAYBACK_MS = 15_000;

type Range = NonNullable<Setting["slider"]>;

/** A step of 1, 2 or 5 times a power of ten that cuts a span into a hundred or more. */
function stepFor(span: number): number {
  const decade = 10 ** Math.floor(Math.log10(span / 100));
  return Number((decade * ([5, 2].find((factor) => factor * decade <= span / 100) ?? 1)).toPrecision(1));
}

function exactText(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-4 || size >= 1e10) ? value.toExponential() : String(value);
}

export class Slider {
  readonly box: HTMLInputElement;
  readonly track: HTMLInputElement;
  #range: Range = { min: 0, max: 1, log: false };
  #isHeld = false;
  #isTyping = false;

  /** `onValue` gets a number, `null` for an emptied box, or whatever else was typed, for the core to refuse. */
  constructor(name: string, onValue: (value: number | string | null) => void) {
    this.box = make("input", { type: "number", step: "any", "aria-label": `${name}, as a number` });
    this.track = make("input", { type: "range", "aria-label": name });
    this.track.addEventListener("input", () => {
      const position = this.track.valueAsNumber;
      const value = this.#range.log ? Number((10 ** position).toPrecision(3)) : position;
      this.#display(value);
      onValue(value);
    });
    this.track.addEventListener("pointerdown", () => this.#hold(true));
    for (const type of ["pointerup", "pointercancel", "blur"])
      this.track.addEventListener(type, () => this.#hold(false));
    this.box.addEventListener("input", () => {
      this.#isTyping = true;
    });
    this.box.addEventListener("blur", () => {
      this.#isTyping = false;
    });
    this.box.addEventListener("change", () => {
      this.#isTyping = false;
      if (this.box.validity.badInput) onValue("text");
      else onValue(this.box.value === "" ? null : this.box.valueAsNumber);
    });
  }

  /** A value that was fitted is shown to three digits, and one that was given in full. */
  update(range: Range, isWhole: boolean, value: number, isFitted: boolean): void {
    if (this.#isHeld) return;
    this.#range = range;
    const place = (at: number): string => String(range.log ? Math.log10(Math.max(at, range.min)) : at);
    const step = isWhole ? 1 : stepFor(range.max - range.min);
    assign(this.track, { min: place(range.min), max: place(range.max), step: String(range.log ? 0.01 : step) });
    assign(this.track, { value: place(value) });
    assign(this.box, { step: isWhole ? "1" : "any" });
    if (!this.#isTyping) this.#display(isFitted ? Number(value.toPrecision(3)) : value);
  }

  /** A button that moves the slider on to its end, or from its start if it is already at the end. */
  player(name: string): HTMLButtonElement {
    let frame: number | undefined;
    const setPlaying = (isPlaying: boolean): void => {
      if (frame !== undefined) cancelAnimationFrame(frame);
      frame = undefined;
      this.#hold(isPlaying);
      const word = isPlaying ? "Stop" : "Play";
      assign(element, { textContent: word, ariaLabel: `${word} the ${name.toLowerCase()}` });
    };
    const play = (): void => {
      const { min, max } = this.#range;
      const [from, started] = [this.track.valueAsNumber < max ? this.track.valueAsNumber : min, performance.now()];
      const move = (): void => {
        const [before, value] = [this.track.value, from + ((max - min) * (performance.now() - started)) / PLAYBACK_MS];
        this.track.valueAsNumber = value;
        if (this.track.value !== before) this.track.dispatchEvent(new Event("input"));
        frame = requestAnimationFrame(move);
        if (value >= max || !this.track.isConnected) setPlaying(false);
      };
      setPlaying(true);
      move();
    };
    const element = button("", () => (frame === undefined ? play() : setPlaying(false)), { class: "small" });
    // Playback stops when the button loses the focus, so that it does not undo what the user sets.
    element.addEventListener("blur", () => frame === undefined || setPlaying(false));
    setPlaying(false);
    return element;
  }

  #hold(isHeld: boolean): void {
    this.#isHeld = isHeld;
  }

  #display(value: number): void {
    assign(this.box, { value: exactText(value) });
    assign(this.track, { ariaValueText: exactText(value) });
  }
}
