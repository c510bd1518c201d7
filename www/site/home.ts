// The home page: what this is, something live, and the way into each lab.

import { formatLink } from "../api/link.ts";
import { withNewestVersion } from "../api/version.ts";
import type { LabKind } from "../element/core.ts";
import { make } from "../element/dom.ts";
import { fileChooser } from "../element/files/chooser.ts";
import { listenForFiles } from "../element/files/drop.ts";

export function startLink({ name, presets }: LabKind): string {
  return `#${formatLink({ lab: name, ...presets[0]?.spec })}`;
}

function card(kind: LabKind): HTMLElement {
  const words = [make("h2", {}, kind.question), make("p", {}, kind.summary), make("span", {}, `${kind.title} →`)];
  return make("li", {}, make("a", { class: "card", href: startLink(kind) }, ...words));
}

function invitation(take: (files: File[]) => void, signal: AbortSignal): HTMLElement {
  const words =
    "Drop a sheet of your runs anywhere on this page, or paste its cells. Check what was understood, and type in the results as they come. CSV and workbooks are read, and stay on your machine.";
  const element = make(
    "section",
    { class: "invitation" },
    make("div", {}, make("h2", {}, "Plan the next batch of your own experiment"), make("p", {}, words)),
    ...fileChooser("Choose a file…", take),
  );
  listenForFiles(document, element, take, { signal, capture: true });
  return element;
}

/** `take` gets the files that the user gives, until `signal` says that the page has closed. */
export function homePage(labs: LabKind[], take: (files: File[]) => void, signal: AbortSignal): HTMLElement[] {
  const lede =
    "A simulator is slow, and no two runs of it agree. These labs show how to get an answer from it anyway, with methods from the research literature that run live on this page.";
  const words = make(
    "div",
    {},
    make("h1", {}, "Learn from a noisy simulator in few runs"),
    make("p", { class: "lede" }, lede),
    make("p", { class: "lede" }, make("a", { href: "#page=learn" }, "Learn the methods in six chapters →")),
    make("p", { class: "lede" }, make("a", { href: "#page=tour" }, "Tour all five methods on one duel →")),
    make("p", { class: "lede" }, make("a", { href: "#page=reproduce" }, "Reproduce the five papers in one click →")),
  );
  const spec = JSON.stringify(withNewestVersion({}));
  const demo = make("blackbox-lab", { loading: "eager", spec, controls: "", figures: "posterior" });
  return [
    make("section", { class: "hero" }, words, demo),
    invitation(take, signal),
    make("ol", { class: "cards" }, ...labs.map(card)),
  ];
}
