// A button for each file that the lab can write, and one that opens files.

import type { LabError } from "../../api/error.ts";
import type { View } from "../../worker/protocol.ts";
import { button, make, save } from "../dom.ts";

export const EXPERIMENT = "experiment.json";

export class Downloads {
  readonly element = make("div", { class: "downloads", role: "group", "aria-label": "Files" });
  readonly #write: (format: string) => Promise<string | undefined>;
  readonly #onError: (error: LabError) => void;
  readonly #input = make("input", { type: "file", hidden: "", multiple: "" });
  #shown = "";

  constructor(
    write: (format: string) => Promise<string | undefined>,
    take: (files: File[]) => void,
    onError: (error: LabError) => void,
  ) {
    this.#write = write;
    this.#onError = onError;
    this.#input.addEventListener("change", () => {
      take([...(this.#input.files ?? [])]);
      this.#input.value = "";
    });
  }

  update(lab: string, downloads: View["downloads"]): void {
    const wanted = JSON.stringify([lab, downloads]);
    if (wanted === this.#shown) return;
    this.#shown = wanted;
    const fetchAndSave = (format: string) => (): void =>
      void this.#write(format).then((text) => text === undefined || save(`${lab}.${format}`, text), this.#onError);
    const title = "A table, a batch's results, a game, a road network or a saved experiment";
    this.element.replaceChildren(
      ...downloads.map(({ format, label }) => button(`↓ ${label}`, fetchAndSave(format))),
      button("↓ Save experiment", fetchAndSave(EXPERIMENT)),
      button("↑ Open a file…", () => this.#input.click(), { title }),
      this.#input,
    );
  }
}
