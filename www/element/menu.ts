// A button that drops some controls down over the page.

import { make } from "./dom.ts";

/** It closes on Escape, and when the pointer or the focus goes elsewhere. Its style is that of the class `menu`. */
export function menu(label: Node | string, ...content: Node[]): HTMLDetailsElement {
  const summary = make("summary", {}, label);
  const element = make("details", { class: "menu" }, summary, make("div", {}, ...content));
  let listeners = new AbortController();
  const closeIfOutside = (event: Event): void => {
    // A dialog that one of its buttons opened gives the focus back to that button.
    if (!event.composedPath().some((node) => node === element || node instanceof HTMLDialogElement))
      element.open = false;
  };
  element.addEventListener("toggle", () => {
    listeners.abort();
    listeners = new AbortController();
    if (!element.open) return;
    // A move of the focus within a shadow root is heard only there.
    for (const target of [document, element.getRootNode()])
      for (const type of ["pointerdown", "focusin"])
        target.addEventListener(type, closeIfOutside, { signal: listeners.signal });
  });
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !element.open) return;
    event.preventDefault();
    closeMenu(element);
  });
  return element;
}

/** The focus goes back to its button. */
export function closeMenu(element: HTMLDetailsElement): void {
  if (element.open) element.querySelector("summary")?.focus();
  element.open = false;
}
