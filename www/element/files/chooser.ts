// A button that opens the browser's file chooser.

import { button, make } from "../dom.ts";

/** Gives the button, and the hidden input that must stand beside it. */
export function fileChooser(
  label: string,
  take: (files: File[]) => void,
  attributes: Record<string, string> = {},
): HTMLElement[] {
  const input = make("input", { type: "file", hidden: "", multiple: "" });
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length > 0) take(files);
  });
  return [button(label, () => input.click(), attributes), input];
}
