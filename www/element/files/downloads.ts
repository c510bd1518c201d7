// A button for each file that the lab can write, and one that opens files.

import type { LabError } from "../../api/error.ts";
import type { View } from "../../worker/protocol.ts";
import { button, make, save } from "../dom.ts";
import { fileChooser } from "./chooser.ts";

export const EXPERIMENT = "experiment.json";

export class Downloads {
  readonly element = make("div", { class: "downloads", role: "group", "aria-label": "Files" });
  readonly #write: (format: string) => Promise<string | undefined>;
  readonly #onError: (error: LabError) => void;
  readonly #chooser: HTMLElement[];
  #shown = "";

  constructor(
    write: (format: string) => Promise<string | undefined>,
    take: (files: File[]) => void,
    onError: (error: LabError) => void,
  ) {
    this.#write = write;
    this.#onError = onError;
    const title = "A table, a batch's results, a game, a road network or a saved experiment";
    this.#chooser = fileChooser("↑ Open a file…", take, { title });
  }

  update(lab: string, downloads: View["downloads"]): void {
    const wanted = JSON.stringify([lab, downloads]);
    if (wanted === this.#shown) return;
    this.#shown = wanted;
    const fetchAndSave = (format: string) => (): void =>
      void this.#write(format).then((text) => text === undefined || save(`${lab}.${format}`, text), this.#onError);
    this.element.replaceChildren(
      ...downloads.map(({ format, label }) => button(`↓ ${label}`, fetchAndSave(format))),
      button("↓ Save experiment", fetchAndSave(EXPERIMENT)),
      ...this.#chooser,
    );
  }
}
