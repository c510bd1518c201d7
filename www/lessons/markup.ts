// Gives the document the lessons' styles, and turns their text into elements.

import { formatLink } from "../api/link.ts";
import { make } from "../element/dom.ts";
import type { BlackboxLab } from "../element/element.ts";
import chapter from "./chapter.css";
import formulas from "./formulas.css";
import print from "./print.css";
import questions from "./questions.css";
import tour from "./tour.css";

const sheet = new CSSStyleSheet();
sheet.replaceSync([tour, chapter, formulas, questions, print].join(""));
document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];

/** Without a font for mathematics, a browser may leave subscripts on the line. */
function lowersSubscripts(): boolean {
  const probe = fragment("<math><msub><mn>1</mn><mn>1</mn></msub></math>").firstElementChild as Element;
  document.body.append(probe);
  const [base = 0, script = 0] = [...probe.querySelectorAll("mn")].map((one) => one.getBoundingClientRect().bottom);
  probe.remove();
  return script > base + 1;
}

document.documentElement.classList.toggle("plain-math", !lowersSubscripts());

/** Parses markup, so it is only for the HTML files of this folder, and never for a user's text. */
export function fragment(html: string): DocumentFragment {
  return document.createRange().createContextualFragment(html);
}

/** A link to the page of a figure's lab, which follows the figure's settings. */
export function linkToLab(lab: BlackboxLab): HTMLElement {
  const link = make("a", {}, "Open this in its lab, with every control →");
  const follow = (): void => link.setAttribute("href", `#${formatLink(lab.spec)}`);
  lab.addEventListener("change", follow);
  follow();
  return make("p", { class: "lede to-lab" }, link);
}
