// The Compare page: a lab's spec, run for several values of its settings and over many seeds.

import { namesIn } from "../api/files.ts";
import { capitalised } from "../api/format.ts";
import { formatLink } from "../api/link.ts";
import { isTree, leaves, type Tree } from "../api/paths.ts";
import type { Spec } from "../api/types.ts";
import { withNewestVersion } from "../api/version.ts";
import { catalogue, settingsOf, study, studyCsv } from "../browser.ts";
import { button, make, save } from "../element/dom.ts";
import { AS_IN_SPEC, type Naming } from "../study/comparison.ts";
import { experimentsWith, studyFigures } from "../study/figures.ts";
import { isOutcome, measureLabel } from "../study/measures.ts";
import { measuresOf, type StudyReport } from "../study/study.ts";
import type { Setting } from "../worker/protocol.ts";
import { loadFiles } from "./file-store.ts";
import { ProgressBar } from "./progress-bar.ts";
import { differences, failureList, groupsTable, warningItems } from "./study-tables.ts";
import { VaryForm } from "./vary-form.ts";

/** The last study and its link. It outlives a visit to one of its experiments. */
let last: { link: string; report: StudyReport } | undefined;

/** Names settings and their choices as the lab's own controls do. */
function namingBy(settings: Setting[]): Naming {
  return (path, value) => {
    const setting = settings.find((own) => own.path === path || own.path === `${path}.kind`);
    const options = setting?.control.type === "choice" ? setting.control.options : [];
    const label = options.find((option) => option.value === value)?.label;
    return [setting?.label ?? path, label ?? AS_IN_SPEC(path, value)[1]];
  };
}

/** The lab and its problem, with the problem's file if it has one. */
async function subjectOf(spec: Tree, settings: Setting[]): Promise<string> {
  const labs = await catalogue();
  const lab = labs.find(({ name }) => name === spec.lab) ?? labs[0];
  const kind = settings.find(({ path }) => path === "problem.kind");
  const problem = kind && [namingBy(settings)(kind.path, kind.value)[1], ...namesIn(spec)].join(", ");
  return [lab?.title, problem].filter(Boolean).join(": ");
}

/** The statistics must have loaded. The link gives `spec`, and perhaps `vary` and `seeds`. It returns a function that closes the page. */
export async function studyPage(main: HTMLElement, link: Tree): Promise<() => void> {
  const spec = isTree(link.spec) ? link.spec : withNewestVersion({});
  const files = Object.fromEntries(namesIn(spec).length > 0 ? await loadFiles(namesIn(spec), {}).catch(() => []) : []);
  const settings = await settingsOf(spec as Spec, files);
  const naming = namingBy(settings);
  const form = new VaryForm(settings, isTree(link.vary) ? leaves(link.vary) : link.seeds ? [] : undefined);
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
    const [names, chosen] = [measuresOf(report).filter(isOutcome), measure.value];
    if (names.length !== measure.length)
      measure.replaceChildren(...names.map((name) => new Option(capitalised(measureLabel(name)), name)));
    measure.value = names.includes(chosen) ? chosen : (names[0] ?? "");
    shownPart.hidden = false;
    // The counts are announced once, when the study has ended.
    announcer.ariaBusy = String(report.stop === null);
    warnings.replaceChildren(...warningItems(report));
    plots.figures = names.length > 0 ? studyFigures(report, measure.value, naming) : [];
    results.replaceChildren(
      groupsTable(report, measure.value, naming),
      failureList(report, naming),
      ...(names.length > 0 ? differences(report, measure.value, naming) : []),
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

  const subject = make("p", { class: "subject" }, await subjectOf(spec, settings));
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
      make("div", { class: "heading" }, make("h1", {}, "Compare over many seeds"), subject, lede),
      form.element,
      bar.element,
      shownPart,
    ),
  );
  if (last?.link === address) bar.setMessage(show(last.report));
  return () => bar.stop();
}
