// The course: the list of its chapters, and the page of each.

import { badSpec } from "../api/error.ts";
import type { Tree } from "../api/paths.ts";
import { kindOf } from "../browser.ts";
import { make } from "../element/dom.ts";
import { linkTo, setUpChapter } from "./chapter.ts";
import dbn from "./chapters/dbn.html";
import play from "./chapters/fictitious-play.html";
import gp from "./chapters/gp.html";
import kriging from "./chapters/kriging-game.html";
import nash from "./chapters/nash.html";
import optimize from "./chapters/optimize.html";
import { isSeed, MAX_SEED } from "./exercise-sheet.ts";
import { fragment } from "./markup.ts";

/** In the order of reading. Each has the name of its lab. */
const CHAPTERS = [
  { name: "gp", text: gp, needs: "Needs basic probability" },
  { name: "optimize", text: optimize, needs: "Builds on chapter 1" },
  { name: "kriging-game", text: kriging, needs: "Builds on chapter 1" },
  { name: "nash", text: nash, needs: "Builds on chapters 1 and 3" },
  { name: "dbn", text: dbn, needs: "Needs basic probability" },
  { name: "fictitious-play", text: play, needs: "Needs basic probability" },
];

function listOfChapters(seed: number | undefined): HTMLElement[] {
  const lede =
    "Six chapters build the lab’s methods one idea at a time, with figures to try, predictions to make and exercises that the page checks. They assume that you know what a mean, a variance, a normal distribution and a conditional probability are.";
  const cards = CHAPTERS.map(({ name, needs }, index) => {
    const { title, question } = kindOf(name);
    const words = [make("h2", {}, `${index + 1}. ${title}`), make("p", {}, question), make("span", {}, `${needs} →`)];
    return make("li", {}, make("a", { class: "card", href: linkTo({ chapter: name, seed }) }, ...words));
  });
  const heading = [make("h1", {}, "Learn the methods"), make("p", { class: "lede" }, lede)];
  return [make("div", { class: "heading course" }, ...heading), make("ol", { class: "cards" }, ...cards)];
}

function neighbours(index: number): HTMLElement {
  const link = (other: number, before: string, after: string): HTMLElement => {
    const name = CHAPTERS[other]?.name;
    const [href, title] = name
      ? [linkTo({ chapter: name }), `${other + 1}. ${kindOf(name).title}`]
      : [linkTo({}), "All chapters"];
    return make("a", { href }, before + title + after);
  };
  return make("p", { class: "neighbours" }, link(index - 1, "← ", ""), link(index + 1, "", " →"));
}

/** Returns a function that closes the page. */
export function learnPage(main: HTMLElement, { chapter, seed, section }: Tree): () => void {
  if (seed !== undefined && !isSeed(seed)) throw badSpec("seed", `expected a whole number from 0 to ${MAX_SEED}`);
  if (chapter === undefined) {
    main.replaceChildren(...listOfChapters(seed));
    return () => {};
  }
  const index = CHAPTERS.findIndex(({ name }) => name === chapter);
  const { name, text } = CHAPTERS[index] ?? {};
  if (!name || !text) throw badSpec("chapter", `expected one of ${CHAPTERS.map(({ name }) => name).join(", ")}`);
  document.title = `Chapter ${index + 1}: ${kindOf(name).title} · Blackbox Lab`;
  const article = make("article", { class: "chapter" }, fragment(text), neighbours(index));
  article.querySelector("h1")?.before(make("p", { class: "number" }, `Chapter ${index + 1}`));
  main.replaceChildren(article);
  const closing = new AbortController();
  setUpChapter(article, { chapter: name, seed, section: section?.toString() }, closing.signal);
  return () => closing.abort();
}
