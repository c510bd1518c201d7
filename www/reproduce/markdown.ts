// A reproduction as a Markdown page, without its figures.

import { cellOf, failuresOf, measureOf, oursOf, placeOf, printedOf, provenance, RULES } from "./document.ts";
import type { Table } from "./plan.ts";
import type { Reproduction, Row, Section } from "./report.ts";
import { tally } from "./summary.ts";

function table(columns: string[], rows: Table["rows"]): string {
  const line = (cells: Table["rows"][number]): string =>
    `| ${cells.map((cell) => cellOf(cell).replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(columns), `|${"---|".repeat(columns.length)}`, ...rows.map(line)].join("\n");
}

/** With `site`, each claim links to its settings in the lab there. */
export function reproductionMarkdown(report: Reproduction, site: string | undefined): string {
  const cells = (row: Row): string[] => [
    placeOf(row),
    site ? `[${row.claim}](<${site}#${row.link}>)` : row.claim,
    printedOf(row),
    `${oursOf(row).join("; ")}: ${measureOf(row)}`,
    `**${row.verdict.replace("-", " ")}**. ${row.reason}`,
  ];
  const experiment = (section: Section): string[] => {
    const rows = report.rows.filter((row) => row.experiment === section.id);
    return [
      `### ${section.title}`,
      section.method,
      rows.length > 0
        ? table(["Where", "Claim", "Printed", "Ours", "Verdict"], rows.map(cells))
        : `Only ${section.finished} of its ${section.runs} replications were run.`,
      ...failuresOf(section),
      ...section.tables.flatMap(({ title, caption, columns, rows }) => [
        `**${title}.** ${caption}`,
        table(columns, rows),
      ]),
    ];
  };
  const papers = report.papers.flatMap(({ lab, topic, citation, doi, summary, misprints }) => [
    `## ${topic}`,
    doi ? `${citation} [doi:${doi}](https://doi.org/${doi})` : citation,
    summary.map((line) => `- ${line.replace(/^.*?:/, "**$&**")}`).join("\n"),
    ...report.experiments.filter((section) => section.lab === lab).flatMap(experiment),
    "### Misprints that we corrected",
    misprints.map(({ where, correction, reason }) => `- **${where}.** ${correction} ${reason}`).join("\n"),
  ]);
  const terms = provenance(report).map(([term, text]) => `- **${term}:** ${term === "Command" ? `\`${text}\`` : text}`);
  const origin = "The command writes this page with `--markdown FILE`, and the figures too with `--html FILE`.";
  const blocks = ["# The papers, reproduced", tally(report.rows), terms.join("\n"), origin, ...RULES, ...papers];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
