// The Reproduce page: one button, and each paper's results beside the printed ones.

import type { Tree } from "../api/paths.ts";
import { figureSvg, open, run, study, workers } from "../browser.ts";
import { button, make, save } from "../element/dom.ts";
import { type Markup, misprintList, paperHeading, RULES, rowsTable, tally } from "../reproduce/document.ts";
import { reproductionHtml } from "../reproduce/files.ts";
import { PAPERS } from "../reproduce/papers.ts";
import { estimate, type ReproduceOptions, type Reproduction, reproduceWith, SIZES } from "../reproduce/reproduce.ts";
import styles from "../reproduce/rows.css";
import { duration } from "../study/queue.ts";
import { ProgressBar } from "./progress-bar.ts";

const api = { run, open, study };
/** These outlive a visit to a lab, so that the results are still there on return. */
const kept = new Map<string, unknown>();
let last: Reproduction | undefined;

const sheet = new CSSStyleSheet();
sheet.replaceSync(styles);
document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];

function build(markup: Markup): Node | string {
  return typeof markup === "string"
    ? markup
    : make(markup[0] as "div", markup[1], ...(markup.slice(2) as Markup[]).map(build));
}

/** The link may give `lab` and `seed`. It returns a function that closes the page. */
export function reproducePage(main: HTMLElement, link: Tree): () => void {
  const which = make(
    "select",
    { "aria-label": "Papers" },
    new Option("All five papers", ""),
    ...PAPERS.map(({ lab, topic }) => new Option(topic, lab)),
  );
  which.value = PAPERS.some(({ lab }) => lab === link.lab) ? String(link.lab) : "";
  const seed = make("input", { type: "number", min: "0", step: "1", value: String(link.seed ?? last?.seed ?? 1) });
  const options = (full: boolean): ReproduceOptions => ({
    lab: which.value || undefined,
    seed: seed.valueAsNumber,
    full,
    kept,
  });
  const bodies = new Map(PAPERS.map(({ lab }) => [lab as string, make("div")]));
  const sections = new Map<string, { element: HTMLElement; isDone: boolean }>();
  const about = make("p", { class: "lede" });

  const show = (report: Reproduction): string => {
    last = report;
    about.textContent = `${report.about} The first seed is ${report.seed}.`;
    for (const section of report.experiments) {
      const shown = sections.get(section.id) ?? { element: make("section"), isDone: false };
      if (shown.isDone) continue;
      if (!sections.has(section.id)) bodies.get(section.lab)?.append(shown.element);
      const rows = report.rows.filter(({ experiment }) => experiment === section.id);
      const failed = section.failures.length > 0 ? `, of which ${section.failures.length} failed` : "";
      const waiting = make("p", { class: "lede" }, `${section.finished} of ${section.runs} experiments${failed}.`);
      const results = (): (Node | string)[] => [
        ...rowsTable(rows, section, "").map(build),
        Object.assign(make("blackbox-figures"), { figures: section.figures }),
      ];
      shown.element.replaceChildren(make("h3", {}, section.title), ...(rows.length > 0 ? results() : [waiting]));
      sections.set(section.id, { ...shown, isDone: rows.length > 0 });
    }
    download.hidden = report.rows.length === 0;
    return tally(report);
  };
  const start = (full: boolean) => async (): Promise<void> => {
    sections.clear();
    for (const body of bodies.values()) body.replaceChildren();
    await bar.run<Reproduction>(
      (signal, onProgress) => reproduceWith(api, workers, { ...options(full), signal, onProgress }),
      show,
    );
    label();
  };
  const [quick, full] = [button("", start(false), { class: "main" }), button("", start(true), { title: SIZES.full })];
  const site = (): string => location.href.replace(/#.*/, "");
  const download = button(
    "↓ Report as HTML",
    () => last && save("reproduction.html", reproductionHtml(last, figureSvg, site())),
    { hidden: "" },
  );
  const bar = new ProgressBar([quick, full], [which, make("label", {}, "Seed ", seed), download]);
  const label = (): void => {
    const time = (isFull: boolean): string =>
      duration(
        1 + estimate(api, workers, { ...options(isFull), seed: seed.validity.valid ? seed.valueAsNumber || 0 : 1 }),
      );
    [quick.textContent, full.textContent] = [`Quick, about ${time(false)}`, `Full, about ${time(true)}`];
    for (const [lab, body] of bodies)
      (body.parentElement as HTMLElement).hidden = which.value !== "" && which.value !== lab;
  };
  which.addEventListener("change", label);

  const papers = PAPERS.map((paper) =>
    make(
      "article",
      {},
      ...paperHeading(paper).map(build),
      bodies.get(paper.lab) ?? "",
      ...misprintList(paper).map(build),
    ),
  );
  const lede = make(
    "p",
    { class: "lede" },
    "Each result is computed here, in your browser, and set beside the printed one. A claim opens its lab at those settings.",
  );
  const rules = make("details", {}, make("summary", {}, "How a verdict is reached"), make("p", {}, RULES));
  main.replaceChildren(
    make(
      "div",
      { class: "sheet" },
      make("div", { class: "heading" }, make("h1", {}, "Do the papers' results hold?"), lede),
      bar.element,
      about,
      rules,
      ...papers,
    ),
  );
  label();
  if (last) bar.setMessage(show(last));
  return () => bar.stop();
}
