// Gives the document the lessons' styles, and turns their text into elements.

import styles from "./lesson.css";

const sheet = new CSSStyleSheet();
sheet.replaceSync(styles);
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
