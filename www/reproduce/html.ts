// A reproduction as one HTML file that needs nothing else.

import type { Figure } from "../api/types.ts";
import {
  findings,
  type Markup,
  misprintList,
  paperHeading,
  provenance,
  RULES,
  summaryList,
  TITLE,
} from "./document.ts";
import type { Reproduction, Section } from "./report.ts";
import styles from "./rows.css";
import { tally } from "./summary.ts";

/** Where the claims' links lead: to the lab at an address, or to a copy of the lab's single file, given as its text. */
export type Destination = { site: string } | { singleFile: string };

const PLAIN_PAGE = `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title></title>
<style>:root{--ink:#1d2329;--muted:#5a636d;--rule:#d9dde2;--accent:#0068ad;--alarm:#a63400}
body{max-width:1100px;margin:0 auto;padding:20px;color:var(--ink);background:#fff;font:16px/1.5 system-ui,sans-serif}
.lede{color:var(--muted)}</style></head><body><main></main></body></html>
`;

const escaped = (text: string): string => text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

function html(markup: Markup): string {
  if (typeof markup === "string") return escaped(markup);
  const [tag, attributes, ...children] = markup;
  const opening = `<${tag}${Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escaped(value)}"`)
    .join("")}>`;
  return tag === "img" ? opening : `${opening}${children.map(html).join("")}</${tag}>`;
}

export function reproductionHtml(report: Reproduction, draw: (figure: Figure) => string, to: Destination): string {
  const site = "site" in to ? to.site : "";
  const picture = (figure: Figure): Markup => [
    "figure",
    { class: figure.size },
    ["img", { alt: figure.title, src: `data:image/svg+xml,${encodeURIComponent(draw(figure))}` }],
    ["figcaption", {}, figure.caption],
  ];
  const experiment = (section: Section): Markup[] => {
    const rows = report.rows.filter((row) => row.experiment === section.id);
    const results: Markup[] = [
      ...findings(section, rows, ({ link }) => ({ href: `${site}#${link}`, target: "_blank" })),
      ["div", { class: "pictures" }, ...section.figures.map(picture)],
    ];
    const unfinished: Markup = ["p", {}, `Only ${section.finished} of its ${section.runs} replications were run.`];
    return [["h3", {}, section.title], ...(rows.length > 0 ? results : [unfinished])];
  };
  const links = site ? `the lab at ${site}` : "the copy of the lab that this file holds, with no network";
  const terms = provenance(report).flatMap(([term, text]): Markup[] => [
    ["dt", {}, term],
    ["dd", {}, text],
  ]);
  const body: Markup[] = [
    ["div", { class: "heading" }, ["h1", {}, TITLE]],
    ["p", {}, `${tally(report.rows)} ${report.about}`],
    ["dl", { class: "provenance" }, ...terms],
    ...[...RULES, `A claim opens its settings in ${links}.`].map((text): Markup => ["p", { class: "lede" }, text]),
    ...report.papers.flatMap((paper) => [
      ...paperHeading(paper),
      summaryList(paper.summary),
      ...report.experiments.filter(({ lab }) => lab === paper.lab).flatMap(experiment),
      ...misprintList(paper),
    ]),
  ];
  // The site shows the element with this id in place of its home page.
  const main = `<main><div id="report" class="sheet">\n${body.map(html).join("\n")}\n</div></main>`;
  return ("site" in to ? PLAIN_PAGE : to.singleFile)
    .replace(/<title>.*?<\/title>/s, () => `<title>${TITLE}</title><style id="report-styles">${styles}</style>`)
    .replace(/<main>.*?<\/main>/s, () => main);
}
