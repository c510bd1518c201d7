// Saves a reproduction from its page, with a copy of the lab for its links to open.

import { figureSvg } from "../browser.ts";
import { save } from "../element/dom.ts";
import { type Destination, reproductionHtml } from "../reproduce/html.ts";
import type { Reproduction } from "../reproduce/report.ts";

/** The single file holds its wasm in its own page, and needs only to be emptied of what it has drawn. */
function ownText(): string {
  const page = document.documentElement.cloneNode(true) as HTMLElement;
  for (const filled of page.querySelectorAll("nav, main")) filled.replaceChildren();
  page.querySelector("#report-styles")?.remove();
  return `<!doctype html>\n${page.outerHTML}`;
}

/** A site that was published without the single file can offer only its own address. */
async function destination(): Promise<Destination> {
  if (document.getElementById("core.wasm")) return { singleFile: ownText() };
  const text = await fetch("blackbox-lab.html").then((response) => response.text(), String);
  return text.includes('id="core.wasm"') ? { singleFile: text } : { site: location.href.replace(/#.*/, "") };
}

export async function saveReproduction(report: Reproduction): Promise<void> {
  save("reproduction.html", reproductionHtml(report, figureSvg, await destination()));
}
