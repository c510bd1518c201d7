// Keeps the keys that the lab uses from the page around it, which may have shortcuts of its own.

/** A page cannot see that the focus is in a field of ours, so it would take typing for its shortcuts too. */
export function keepKeysInside(root: HTMLElement): void {
  root.addEventListener("keydown", (event) => {
    const isPlain = !event.ctrlKey && !event.metaKey && !["Escape", "Tab"].includes(event.key);
    const isTyped = isPlain && (event.target as Element).matches("input, select, textarea");
    if (event.defaultPrevented || isTyped) event.stopPropagation();
  });
}
