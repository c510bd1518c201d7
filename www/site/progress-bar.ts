// The buttons that start and stop long work, its progress, and a line of status.

import { messageOf } from "../api/error.ts";
import { button, make, setText } from "../element/dom.ts";
import { duration, type QueueProgress } from "../study/queue.ts";

/** The shortest time between two redrawings. */
const REDRAW_MS = 400;

export class ProgressBar {
  readonly element: HTMLElement;
  readonly #starters: HTMLButtonElement[];
  readonly #stop = button("Stop", () => this.stop(), { hidden: "" });
  readonly #bar = make("progress", { "aria-label": "Progress", hidden: "" });
  readonly #status = make("p", { class: "progress-text" });
  readonly #message = make("p", { class: "failed", role: "alert" });
  #controller: AbortController | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(starters: HTMLButtonElement[], others: HTMLElement[]) {
    this.#starters = starters;
    this.element = make(
      "div",
      { class: "progress" },
      make("div", { class: "actions" }, ...starters, this.#stop, this.#bar, ...others),
      this.#status,
      this.#message,
    );
  }

  get isRunning(): boolean {
    return !this.#stop.hidden;
  }

  setMessage(text: string): void {
    setText(this.#status, text);
  }

  showError(error: unknown): void {
    setText(this.#message, messageOf(error));
  }

  stop(): void {
    this.#controller?.abort();
  }

  /** `show` gets the results so far now and then, and the whole at the end. It returns the final line of status. */
  async run<T>(
    work: (signal: AbortSignal, onProgress: (progress: QueueProgress & { report(): T }) => void) => Promise<T>,
    show: (report: T) => string,
  ): Promise<void> {
    this.#controller = new AbortController();
    this.#setRunning(true);
    try {
      const report = await work(this.#controller.signal, ({ done, total, seconds_left, report }) => {
        Object.assign(this.#bar, { max: total, value: done });
        this.setMessage(`${done} of ${total} experiments. About ${duration(seconds_left)} left.`);
        this.#timer ??= setTimeout(() => {
          show(report());
          this.#timer = undefined;
        }, REDRAW_MS);
      });
      this.setMessage(`${this.#controller.signal.aborted ? "Stopped. " : ""}${show(report)}`);
    } catch (error) {
      this.setMessage("");
      this.showError(error);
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
    this.setMessage("Starting…");
    this.showError("");
  }
}
