// A reproduction as one HTML file that needs nothing else, or as a Markdown page.

import { formatNumber } from "../api/format.ts";
import type { Figure } from "../api/types.ts";
import { type Markup, misprintList, oursOf, paperHeading, RULES, rowsTable, tally } from "./document.ts";
import type { Reproduction } from "./reproduce.ts";
import styles from "./rows.css";

const PAGE = `:root{--ink:#1d2329;--muted:#5a636d;--rule:#d9dde2;--accent:#0068ad}
body{max-width:1100px;margin:0 auto;padding:20px;color:var(--ink);background:#fff;font:16px/1.5 system-ui,sans-serif}
.lede{color:var(--muted)}img{max-width:100%;margin:8px 16px 8px 0}`;

const escaped = (text: string): string => text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

function html(markup: Markup): string {
  if (typeof markup === "string") return escaped(markup);
  const [tag, attributes, ...children] = markup;
  const opening = `<${tag}${Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escaped(value)}"`)
    .join("")}>`;
  return tag === "img" ? opening : `${opening}${children.map(html).join("")}</${tag}>`;
}

/** Its links lead to the lab at `site`. */
export function reproductionHtml(report: Reproduction, draw: (figure: Figure) => string, site: string): string {
  const picture = (figure: Figure): Markup => [
    "img",
    { alt: figure.title, src: `data:image/svg+xml,${encodeURIComponent(draw(figure))}` },
  ];
  const papers = report.papers.flatMap((paper) => [
    ...paperHeading(paper),
    ...report.experiments
      .filter(({ lab }) => lab === paper.lab)
      .flatMap((section): Markup[] => [
        ["h3", {}, section.title],
        ...rowsTable(
          report.rows.filter(({ experiment }) => experiment === section.id),
          section,
          site,
        ),
        ...section.figures.map(picture),
      ]),
    ...misprintList(paper),
  ]);
  const title = "Five papers, reproduced by Blackbox Lab";
  const words = [
    `${report.about} The first seed is ${report.seed}. ${tally(report)}`,
    RULES,
    `Each claim is a link to its settings in the lab at ${site}.`,
  ];
  const body: Markup[] = [["h1", {}, title], ...words.map((text): Markup => ["p", {}, text]), ...papers];
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>${title}</title><style>${PAGE}${styles}</style>`;
  return `<!doctype html>\n<html lang="en"><head>${head}</head><body>\n${body.map(html).join("\n")}\n</body></html>\n`;
}

export function reproductionMarkdown(report: Reproduction, command: string): string {
  const text = (value: number | string | null): string =>
    (typeof value === "number" ? formatNumber(value) : (value ?? "")).replaceAll("|", "\\|");
  const tables = report.papers.map(({ lab, topic }) => {
    const lines = report.rows
      .filter((row) => row.lab === lab)
      .map((row) => [
        row.where,
        row.claim,
        row.printed,
        row.exact,
        `${oursOf(row)}: ${row.measure}`,
        `**${row.verdict.replace("-", " ")}**. ${row.reason}`,
      ]);
    return `## ${topic}\n\n| Where | Claim | Printed | Exact | Ours | Verdict |\n|---|---|---|---|---|---|\n${lines.map((cells) => `| ${cells.map(text).join(" | ")} |\n`).join("")}`;
  });
  return [
    `# The papers, reproduced\n\n\`${command}\` writes this page. ${tally(report)}\n\n${RULES}\n`,
    ...tables,
  ].join("\n");
}
