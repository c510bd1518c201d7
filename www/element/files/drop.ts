// Listens for files that are dropped on a lab, and for tables that are pasted into it.

/** `marked` gets the class `dropping` while files hover over `target`. With `capture`, no lab inside it takes them. */
export function listenForFiles(
  target: EventTarget,
  marked: Element,
  take: (files: File[]) => void,
  options: AddEventListenerOptions,
): void {
  const on = <Kind extends Event>(type: string, handle: (event: Kind) => void): void =>
    target.addEventListener(type, (event) => event.defaultPrevented || handle(event as Kind), options);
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
