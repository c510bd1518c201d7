// The results on the Reproduce page. Only what has changed is drawn again.

import { arrange, button, make, setText } from "../element/dom.ts";
import { findings, type Markup, misprintList, paperHeading, summaryList } from "../reproduce/document.ts";
import { PAPERS } from "../reproduce/papers.ts";
import type { Reproduction, Row, Section } from "../reproduce/report.ts";

function build(markup: Markup): Node | string {
  return typeof markup === "string"
    ? markup
    : make(markup[0] as "div", markup[1], ...(markup.slice(2) as Markup[]).map(build));
}

/** What a row's button would run, or nothing if more seeds would not help it. */
export type Offer = (row: Row) => { label: string; run(): void } | undefined;

class SectionView {
  readonly element = make("section");
  readonly #progress = make("span", { class: "lede" });
  readonly #results = make("div");
  /** The figures stay the same objects for as long as the results do. */
  #figures: Section["figures"] | undefined;

  constructor(title: string) {
    this.element.append(make("h3", {}, title, " ", this.#progress), this.#results);
  }

  show(section: Section, rows: Row[], offer: Offer): void {
    const { finished, runs, figures } = section;
    setText(this.#progress, finished < runs ? `${finished} of ${runs} replications` : "");
    if (figures === this.#figures) return;
    this.#figures = figures;
    const plots = Object.assign(make("blackbox-figures"), { figures });
    const tables = findings(section, rows, ({ link }) => ({ href: `#${link}` })).map(build);
    this.#results.replaceChildren(...(rows.length > 0 ? [...tables, plots] : []));
    for (const row of rows) {
      const more = offer(row);
      const cell = this.#results.querySelector(`[data-row="${row.id}"] td:last-child`);
      if (more) cell?.append(button(more.label, more.run));
    }
  }
}

export class ReproductionView {
  readonly element = make("div");
  readonly #offer: Offer;
  readonly #sections = new Map<string, SectionView>();
  readonly #papers = PAPERS.map((paper) => {
    const [summary, body] = [make("div"), make("div")];
    const parts = [...paperHeading(paper).map(build), summary, body, ...misprintList(paper).map(build)];
    return { lab: paper.lab, summary, body, article: make("article", {}, ...parts) };
  });

  constructor(offer: Offer) {
    this.#offer = offer;
    this.element.append(...this.#papers.map(({ article }) => article));
  }

  show({ papers, experiments, rows }: Reproduction): void {
    for (const { lab, summary, body, article } of this.#papers) {
      const paper = papers.find((own) => own.lab === lab);
      article.hidden = !paper;
      const lines = paper?.summary ?? [];
      if (summary.textContent !== lines.join("")) summary.replaceChildren(build(summaryList(lines)));
      const views = experiments
        .filter((section) => section.lab === lab)
        .map((section) => {
          const view = this.#sections.get(section.id) ?? new SectionView(section.title);
          this.#sections.set(section.id, view);
          const own = rows.filter(({ experiment }) => experiment === section.id);
          view.show(section, own, this.#offer);
          return view.element;
        });
      arrange(body, views);
    }
  }
}
