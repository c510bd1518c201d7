// Brings a chapter's text to life. It drives its figures as any author could: by attributes, `spec` and `report`.

import { formatLink, parseLink } from "../api/link.ts";
import type { Tree } from "../api/paths.ts";
import { button, make, setText, whenNear } from "../element/dom.ts";
import type { BlackboxLab } from "../element/element.ts";
import { ExerciseSheet } from "./exercise-sheet.ts";
import { quote } from "./live.ts";
import { linkToLab } from "./markup.ts";
import { setUpPrediction } from "./prediction.ts";

/** What a chapter's link holds. */
export interface Place {
  chapter?: string;
  seed?: number;
  /** The id of the section at which it opens. */
  section?: string;
}

export function linkTo(place: Place): string {
  return `#${formatLink({ page: "learn", ...place })}`;
}

/** A student keeps their seed from one chapter to the next. */
function carrySeed(article: HTMLElement, seed: number | undefined): void {
  for (const link of article.querySelectorAll<HTMLAnchorElement>('a[href^="#page=learn"]'))
    link.setAttribute("href", `#${formatLink({ ...parseLink(link.hash), seed })}`);
}

/** Starts a figure, and resolves when it has come to rest or failed. */
function loaded(lab: BlackboxLab): Promise<unknown> {
  lab.setAttribute("loading", "eager");
  return new Promise((resolve) => {
    if (lab.report) resolve(undefined);
    for (const type of ["report", "error"]) lab.addEventListener(type, resolve, { once: true });
  });
}

/** The figures hide their summaries, but an answer that is in doubt must still say so. */
function doubtsOf(lab: BlackboxLab): HTMLElement {
  const summary = make("summary", {}, "The lab warns about this result");
  const doubts = make("details", { class: "doubts", hidden: "" });
  lab.addEventListener("report", () => {
    const warnings = lab.report?.warnings ?? [];
    doubts.hidden = warnings.length === 0;
    doubts.replaceChildren(summary, ...warnings.map(({ message }) => make("p", {}, message)));
  });
  return doubts;
}

function contents(article: HTMLElement, place: Place, goTo: (section: HTMLElement) => void): HTMLElement {
  const entries = [...article.querySelectorAll<HTMLElement>("section:has(> h2)")].map((section) => {
    const title = section.querySelector("h2")?.textContent ?? "";
    const link = make("a", { href: linkTo({ ...place, section: section.id }) }, title);
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      goTo(section);
    });
    return make("li", {}, link);
  });
  return make("details", { class: "contents" }, make("summary", {}, "Contents"), make("ol", {}, ...entries));
}

/** `article` must be in the page. */
export function setUpChapter(article: HTMLElement, place: Place, signal: AbortSignal): void {
  const remember = (change: Partial<Place>): void =>
    history.replaceState(null, "", linkTo(Object.assign(place, change)));
  for (const section of article.querySelectorAll<HTMLElement>("section:has(> blackbox-lab)")) {
    const lab = section.querySelector("blackbox-lab") as BlackboxLab;
    section.lastElementChild?.append(doubtsOf(lab));
    if (section.classList.contains("prediction")) {
      setUpPrediction(section, lab);
      continue;
    }
    lab.addEventListener("report", () => quote(section, lab.report));
    if ((lab.spec as Tree).lab === "concept") continue;
    const link = linkToLab(lab);
    // Back then returns to this section.
    link.addEventListener("click", () => remember({ section: section.id }));
    section.lastElementChild?.append(link);
  }
  const list = article.querySelector(".exercises") as HTMLElement;
  const sheet = new ExerciseSheet(list, place.seed ?? 1, (seed) => {
    remember({ seed });
    carrySeed(article, seed);
  });
  whenNear(list, () => void sheet.pose(), signal);

  const goTo = (section: HTMLElement): void => {
    remember({ section: section.id });
    section.tabIndex = -1;
    section.focus({ preventScroll: true });
    section.scrollIntoView();
  };
  // One figure at a time leaves a worker free for the student, and the rest are ready when scrolled to, or printed.
  const loadAll = async (): Promise<void> => {
    for (const lab of article.querySelectorAll("blackbox-lab")) if (!signal.aborted) await loaded(lab);
    if (!signal.aborted) await sheet.pose();
  };
  const ready = loadAll().then(() => article.removeAttribute("data-loading"));
  article.setAttribute("data-loading", "");
  const printer = button("Print", async () => {
    setText(printer, "Preparing the figures…");
    await ready;
    setText(printer, "Print");
    if (!signal.aborted) print();
  });
  article
    .querySelector(".heading")
    ?.append(make("div", { class: "chapter-tools" }, contents(article, place, goTo), printer));
  carrySeed(article, place.seed);
  const opening = [...article.querySelectorAll("section")].find(({ id }) => id === place.section);
  if (opening) goTo(opening);
}
