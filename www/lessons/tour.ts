// The tour: one simulator taken through all five methods.

import { formatLink } from "../api/link.ts";
import type { Tree } from "../api/paths.ts";
import { make } from "../element/dom.ts";
import { fragment } from "./markup.ts";
import text from "./tour.html";

export function tourPage(main: HTMLElement): () => void {
  main.replaceChildren(make("article", { class: "tour" }, fragment(text)));
  for (const lab of main.querySelectorAll("blackbox-lab")) {
    const link = make("a", {}, "Open this in its lab, with every control →");
    const follow = (): void => link.setAttribute("href", `#${formatLink(lab.spec as Tree)}`);
    lab.addEventListener("change", follow);
    follow();
    lab.after(make("p", { class: "lede" }, link));
  }
  return () => {};
}
