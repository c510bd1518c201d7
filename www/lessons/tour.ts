// The tour: one simulator taken through all five methods.

import { make } from "../element/dom.ts";
import { fragment, linkToLab } from "./markup.ts";
import text from "./tour.html";

export function tourPage(main: HTMLElement): () => void {
  main.replaceChildren(make("article", { class: "tour" }, fragment(text)));
  for (const lab of main.querySelectorAll("blackbox-lab")) lab.after(linkToLab(lab));
  return () => {};
}
