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

/** For the HTML files of this folder alone. A user's text never comes this way. */
export function fragment(html: string): DocumentFragment {
  return document.createRange().createContextualFragment(html);
}
