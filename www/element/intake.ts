// The ways in which files reach a lab: dropped on it, or pasted as a table.

import { LabError } from "../api/error.ts";
import { checkSize } from "../api/files.ts";

export async function bytesOf(file: File): Promise<Uint8Array> {
  checkSize(file.name, file.size);
  return new Uint8Array(await file.arrayBuffer());
}

/** `marked` gets the class `dropping` while files hover over `target`. */
export function listenForFiles(
  target: EventTarget,
  marked: Element,
  take: (files: File[]) => void,
  signal?: AbortSignal,
): void {
  const on = <Kind extends Event>(type: string, handle: (event: Kind) => void): void =>
    target.addEventListener(type, (event) => event.defaultPrevented || handle(event as Kind), { signal });
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  on<DragEvent>("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    marked.classList.add("dropping");
  });
  on("dragleave", () => marked.classList.remove("dropping"));
  on<DragEvent>("drop", (event) => {
    marked.classList.remove("dropping");
    if (!hasFiles(event)) return;
    event.preventDefault();
    take([...(event.dataTransfer?.files ?? [])]);
  });
  on<ClipboardEvent>("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const box = event.composedPath()[0];
    if (box instanceof HTMLTextAreaElement || (box instanceof HTMLInputElement && box.type === "text")) return;
    // A spreadsheet puts a picture of the cells beside their text, so text comes first.
    const files = /[\n\r]/.test(text.trim())
      ? [new File([text], "pasted.txt")]
      : [...(event.clipboardData?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    take(files);
  });
}

export async function textAt(address: string): Promise<string> {
  const response = await fetch(address).catch(() => undefined);
  if (response?.ok) return response.text();
  const reason = response ? `status ${response.status}` : "no answer";
  throw new LabError({ code: "bad-file", field: "src", message: `src: ${address} could not be fetched (${reason})` });
}
