// Builds elements. Text always goes in as text, never as markup.

type Child = Node | string;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export function button(label: string, onClick: () => void, attributes: Record<string, string> = {}): HTMLButtonElement {
  const element = make("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", onClick);
  return element;
}

/** An icon from path data on a 16 by 16 grid. */
export function icon(data: string): SVGElement {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag)) as [
    SVGElement,
    SVGElement,
  ];
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", data);
  svg.append(path);
  return svg;
}

/** It keeps the text's node if it can, because a new node makes the browser match its `:has` rules again. */
export function setText(element: Element, text: string): void {
  if (element.textContent === text) return;
  const [node, ...others] = element.childNodes;
  if (node instanceof Text && others.length === 0 && text !== "") node.data = text;
  else element.textContent = text;
}

/** Like `replaceChildren`, but a child that stays is left alone, so it keeps its focus and its drag. */
export function arrange(parent: Element, children: Element[]): void {
  for (const old of [...parent.children]) if (!children.includes(old)) old.remove();
  for (const [index, child] of children.entries()) {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  }
}

/** Sets only the properties that differ, because even an equal value can cost a new layout. */
export function assign<Target extends Element>(element: Target, values: Partial<Target>): void {
  for (const key in values) if (element[key] !== values[key]) element[key] = values[key] as Target[typeof key];
}

/** Offers the user a file. */
export function save(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  make("a", { href, download: name }).click();
  // The browser reads the blob after this task.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Calls `act` once, when the element is on the screen or nearly so. */
export function whenNear(element: Element, act: () => void, signal: AbortSignal): void {
  const observer = new IntersectionObserver(
    (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      act();
    },
    { rootMargin: "100px" },
  );
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}

/** Says when a slider or a figure inside `root` is pressed, and when it is released, wherever that happens. */
export function watchDrags(root: HTMLElement, onChange: (isDragging: boolean) => void): void {
  root.addEventListener("pointerdown", ({ target, button }) => {
    if (button !== 0 || !(target as Element).matches('canvas, input[type="range"]')) return;
    onChange(true);
    const drag = new AbortController();
    const end = (): void => {
      drag.abort();
      onChange(false);
    };
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, end, { signal: drag.signal });
  });
}
