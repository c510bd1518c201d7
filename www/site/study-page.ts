// The Compare page: a lab's spec, run for several values of its settings and over many seeds.

import { namesIn } from "../api/files.ts";
import { formatNumber } from "../api/format.ts";
import { formatLink } from "../api/link.ts";
import { isTree, leaves, type Tree } from "../api/paths.ts";
import type { Spec } from "../api/types.ts";
import { withNewestVersion } from "../api/version.ts";
import { settingsOf, study, studyCsv } from "../browser.ts";
import { button, make, save } from "../element/dom.ts";
import { experimentsWith, groupName, measuresOf, studyFigures } from "../study/figures.ts";
import type { StudyReport } from "../study/study.ts";
import { summariseWarnings } from "../study/warnings.ts";
import { loadFiles } from "./file-store.ts";
import { ProgressBar } from "./progress-bar.ts";
import { VaryForm } from "./vary-form.ts";

/** How many failed experiments are listed. */
const MAX_LISTED_FAILURES = 10;

/** The last study and its link. It outlives a visit to one of its experiments. */
let last: { link: string; report: StudyReport } | undefined;

function table({ groups, study, warnings }: StudyReport, measure: string): HTMLElement {
  const codes = Object.keys(warnings);
  const line = (tag: "td" | "th", cells: string[]): HTMLElement =>
    make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const rows = groups.map((group) => {
    const own = group.measures[measure];
    const numbers = own
      ? [formatNumber(own.median), `${formatNumber(own.lower_quartile)} to ${formatNumber(own.upper_quartile)}`]
      : ["", ""];
    const counts = [own?.count ?? 0, group.failed, ...codes.map((code) => group.warnings[code] ?? 0)];
    return line("td", [groupName(group), ...numbers, ...counts.map(String)]);
  });
  return make(
    "table",
    { class: "groups" },
    line("th", [
      Object.keys(study.vary).join(" / ") || "Group",
      "Median",
      "Quartiles",
      "Experiments",
      "Failed",
      ...codes,
    ]),
    ...rows,
  );
}

function warningItems(report: StudyReport): HTMLElement[] {
  return summariseWarnings(report).map(({ code, message }) =>
    make("li", {}, make("b", {}, `Warning (${code}):`), " ", message),
  );
}

function failures({ runs, groups }: StudyReport): HTMLElement[] {
  const item = ({ group, seed, link, error }: StudyReport["runs"][number]): HTMLElement =>
    make(
      "li",
      {},
      make("a", { href: `#${link}` }, `${groups[group] ? groupName(groups[group]) : ""}, seed ${seed}`),
      ` failed: ${error?.message}`,
    );
  return runs
    .filter(({ error }) => error)
    .slice(0, MAX_LISTED_FAILURES)
    .map(item);
}

/** The link gives `spec`, and perhaps `vary` and `seeds`. It returns a function that closes the page. */
export async function studyPage(main: HTMLElement, link: Tree): Promise<() => void> {
  const spec = isTree(link.spec) ? link.spec : withNewestVersion({});
  const files = Object.fromEntries(namesIn(spec).length > 0 ? await loadFiles(namesIn(spec), {}).catch(() => []) : []);
  const form = new VaryForm(
    await settingsOf(spec as Spec, files),
    isTree(link.vary) ? leaves(link.vary) : link.seeds ? [] : undefined,
  );
  const seeds = make("input", { type: "number", min: "1", step: "1", value: String(link.seeds ?? 10) });
  const [measure, plots, results] = [
    make("select", { "aria-label": "Measure" }),
    make("blackbox-figures"),
    make("div"),
  ];
  const warnings = make("ul", { class: "warnings", "aria-label": "Warnings" });
  const announcer = make("div", { "aria-live": "polite" }, warnings);
  const shownPart = make(
    "div",
    { hidden: "" },
    announcer,
    make(
      "div",
      { class: "actions" },
      make("label", {}, "Show ", measure),
      button("↓ Results as CSV", () => last && save("study.csv", studyCsv(last.report))),
    ),
    plots,
    results,
  );

  const show = (report: StudyReport): string => {
    last = { link: address, report };
    const [names, chosen] = [measuresOf(report), measure.value];
    if (names.length !== measure.length) measure.replaceChildren(...names.map((name) => new Option(name, name)));
    measure.value = names.includes(chosen) ? chosen : (names[0] ?? "");
    shownPart.hidden = false;
    // The counts are announced once, when the study has ended.
    announcer.ariaBusy = String(report.stop === null);
    warnings.replaceChildren(...warningItems(report));
    plots.figures = names.length > 0 ? studyFigures(report, measure.value) : [];
    results.replaceChildren(
      make(
        "div",
        { class: "scroller", role: "group", "aria-label": "Results by group", tabindex: "0" },
        table(report, measure.value),
      ),
      make("ul", { class: "failed" }, ...failures(report)),
    );
    return `${report.runs.length - report.failed} of ${report.total} experiments finished${report.failed > 0 ? `, and ${report.failed} failed` : ""}.`;
  };
  let address = location.hash;
  const start = (): void => {
    const plan = { spec: spec as Spec, vary: form.value, seeds: seeds.valueAsNumber };
    history.replaceState(null, "", `#${formatLink({ page: "compare", ...plan })}`);
    address = location.hash;
    void bar.run<StudyReport>((signal, onProgress) => study(plan, { files, signal, onProgress }), show);
  };
  const bar = new ProgressBar([button("Run", start, { class: "main" })], [make("label", {}, "Seeds ", seeds)]);
  measure.addEventListener("change", () => last && show(last.report));
  plots.addEventListener("pick", (event) => {
    const picked = last && experimentsWith(last.report, measure.value)[(event as CustomEvent).detail.index];
    if (picked) location.hash = picked.link;
  });

  const back = make("a", { href: `#${formatLink({ lab: "gp", ...spec })}` }, "your settings");
  const lede = make(
    "p",
    { class: "lede" },
    "One experiment proves little under noise. Pick what to vary, and each combination runs on ",
    back,
    " with the same seeds.",
  );
  main.replaceChildren(
    make(
      "div",
      { class: "sheet" },
      make("div", { class: "heading" }, make("h1", {}, "Compare over many seeds"), lede),
      form.element,
      bar.element,
      shownPart,
    ),
  );
  if (last?.link === address) bar.setMessage(show(last.report));
  return () => bar.stop();
}
