// A button for each file that the lab can write.

import type { LabError } from "../api/error.ts";
import type { View } from "../worker/protocol.ts";
import { button, make } from "./dom.ts";

export function save(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  make("a", { href, download: name }).click();
  // The browser reads the blob after this task.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export class Downloads {
  readonly element = make("div", { class: "downloads", role: "group", "aria-label": "Downloads" });
  readonly #write: (format: string) => Promise<string | undefined>;
  readonly #onError: (error: LabError) => void;
  #shown = "";

  constructor(write: (format: string) => Promise<string | undefined>, onError: (error: LabError) => void) {
    this.#write = write;
    this.#onError = onError;
  }

  update(lab: string, downloads: View["downloads"]): void {
    const wanted = JSON.stringify([lab, downloads]);
    if (wanted === this.#shown) return;
    this.#shown = wanted;
    const fetchAndSave = (format: string) => (): void =>
      void this.#write(format).then((text) => text === undefined || save(`${lab}.${format}`, text), this.#onError);
    this.element.replaceChildren(...downloads.map(({ format, label }) => button(`↓ ${label}`, fetchAndSave(format))));
  }
}
