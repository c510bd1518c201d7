// Gives an element its shadow root, with the style sheet of every part.

import base from "./base.css";
import batch from "./batch/batch.css";
import controls from "./controls/controls.css";
import lists from "./controls/lists.css";
import toolbar from "./controls/toolbar.css";
import transport from "./controls/transport.css";
import variables from "./controls/variables.css";
import { make } from "./dom.ts";
import files from "./files/files.css";
import { keepKeysInside } from "./keys.ts";
import compact from "./layout/compact.css";
import layout from "./layout/layout.css";
import print from "./layout/print.css";
import status from "./layout/status.css";
import warnings from "./layout/warnings.css";
import menu from "./menu.css";
import keyboard from "./plot/keyboard.css";
import plot from "./plot/plot.css";
import saveMenu from "./plot/save-menu.css";
import tableView from "./plot/table-view.css";
import setup from "./setup/setup.css";

/** The layout comes last, because it overrides the margins of the parts. */
const STYLES = [
  base,
  toolbar,
  transport,
  controls,
  menu,
  lists,
  variables,
  setup,
  batch,
  plot,
  keyboard,
  tableView,
  saveMenu,
  files,
  status,
  warnings,
  layout,
  compact,
  print,
].join("");

let sheet: CSSStyleSheet | undefined;

/** Puts `root` in a shadow of `host`, with our styles and our keys. */
export function styleRoot(host: HTMLElement, root: HTMLElement): void {
  const shadow = host.attachShadow({ mode: "open" });
  shadow.append(root);
  keepKeysInside(root);
  if (!shadow.adoptedStyleSheets) {
    // Such a browser is too old for the lab, but it must be able to show the message that says so.
    shadow.append(make("style", {}, STYLES));
    return;
  }
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
  }
  shadow.adoptedStyleSheets = [sheet];
}
