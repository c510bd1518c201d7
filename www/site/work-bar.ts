// The buttons that start and stop long work, its progress, and the line that says where it stands.

import { messageOf } from "../api/error.ts";
import { button, make, setText } from "../element/dom.ts";
import { duration, type Pace } from "../study/queue.ts";

/** The least time between two redrawings, in milliseconds. */
const REDRAW = 400;

export class WorkBar {
  readonly element: HTMLElement;
  readonly #starters: HTMLButtonElement[];
  readonly #stop = button("Stop", () => this.stop(), { hidden: "" });
  readonly #bar = make("progress", { "aria-label": "Progress", hidden: "" });
  readonly #status = make("p", { class: "standing" });
  readonly #message = make("p", { class: "failed", role: "alert" });
  #controller: AbortController | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(starters: HTMLButtonElement[], others: HTMLElement[]) {
    this.#starters = starters;
    this.element = make(
      "div",
      {},
      make("div", { class: "actions" }, ...starters, this.#stop, this.#bar, ...others),
      this.#status,
      this.#message,
    );
  }

  say(text: string): void {
    setText(this.#status, text);
  }

  complain(error: unknown): void {
    setText(this.#message, messageOf(error));
  }

  stop(): void {
    this.#controller?.abort();
  }

  /** `show` gets the results so far now and then, and the whole at the end. It gives the closing words. */
  async run<T>(
    work: (signal: AbortSignal, onProgress: (pace: Pace & { report(): T }) => void) => Promise<T>,
    show: (report: T) => string,
  ): Promise<void> {
    this.#controller = new AbortController();
    this.#setRunning(true);
    try {
      const report = await work(this.#controller.signal, ({ done, total, seconds_left, report }) => {
        Object.assign(this.#bar, { max: total, value: done });
        this.say(`${done} of ${total} runs. About ${duration(seconds_left)} left.`);
        this.#timer ??= setTimeout(() => {
          show(report());
          this.#timer = undefined;
        }, REDRAW);
      });
      this.say(`${this.#controller.signal.aborted ? "Stopped. " : ""}${show(report)}`);
    } catch (error) {
      this.say("");
      this.complain(error);
    }
    this.#setRunning(false);
  }

  #setRunning(isRunning: boolean): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.element.ariaBusy = String(isRunning);
    for (const starter of this.#starters) starter.disabled = isRunning;
    this.#stop.hidden = this.#bar.hidden = !isRunning;
    if (!isRunning) return;
    this.#bar.removeAttribute("value");
    this.say("Starting…");
    this.complain("");
  }
}
