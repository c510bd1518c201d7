// Gives the document the lessons' styles, and turns their text into elements.

import styles from "./lesson.css";

const sheet = new CSSStyleSheet();
sheet.replaceSync(styles);
document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];

/** For the HTML files of this folder alone. A user's text never comes this way. */
export function fragment(html: string): DocumentFragment {
  return document.createRange().createContextualFragment(html);
}
