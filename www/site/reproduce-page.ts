// The Reproduce page: one button, and each paper's results beside the printed ones.

import { badSpec } from "../api/error.ts";
import { capitalised } from "../api/format.ts";
import { formatLink } from "../api/link.ts";
import type { Tree } from "../api/paths.ts";
import { open, run, study, workers } from "../browser.ts";
import { button, make, setText } from "../element/dom.ts";
import { RULES } from "../reproduce/document.ts";
import { PAPERS } from "../reproduce/papers.ts";
import type { Reproduction } from "../reproduce/report.ts";
import {
  keptReproduction,
  MAX_SEEDS,
  type ReproduceOptions,
  reproduceWith,
  SIZES,
  secondsNeeded,
} from "../reproduce/reproduce.ts";
import styles from "../reproduce/rows.css";
import { tally } from "../reproduce/summary.ts";
import { duration } from "../study/queue.ts";
import { KeptReplications } from "./kept-replications.ts";
import { ProgressBar } from "./progress-bar.ts";
import { saveReproduction } from "./reproduce-export.ts";
import { type Offer, ReproductionView } from "./reproduce-results.ts";

const LEDE =
  "Each result is computed here, in your browser, and set beside the printed one. A claim opens its lab at those settings.";
const UNSAVED = "This browser would not store the results, so a reload will lose them.";

/** What the address holds. */
type Choices = Pick<ReproduceOptions, "lab" | "seed" | "full" | "more">;

let loading: Promise<KeptReplications> | undefined;

const sheet = new CSSStyleSheet();
sheet.replaceSync(styles);
document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];

/** The other fields are checked when the experiments are planned. */
function choicesIn({ lab, seed, size = "quick", more }: Tree): Choices {
  if (size !== "quick" && size !== "full") throw badSpec("size", "expected quick or full");
  return { lab, seed, full: size === "full", more } as Choices;
}

/** The statistics must have loaded. It returns a function that closes the page. */
export async function reproducePage(main: HTMLElement, link: Tree): Promise<() => void> {
  loading ??= new KeptReplications().load();
  const kept = await loading;
  let choices: Choices = {};
  let shown: Reproduction;
  /** What the present choices still need, once a row's button has asked. */
  let secondsLeft: number | undefined;
  const secondsFor = (changes: Choices): number => secondsNeeded(workers, { ...choices, ...changes, kept });

  const show = (report: Reproduction): string => {
    [shown, secondsLeft] = [report, undefined];
    view.show(report);
    setText(about, report.about + (kept.isUnsaved ? ` ${UNSAVED}` : ""));
    download.disabled = report.rows.length === 0;
    forget.disabled = kept.size === 0 || bar.isRunning;
    return report.rows.length > 0 ? tally(report.rows) : "";
  };
  /** The further seeds of rows belong to the size at which they were asked for. */
  const atSize = (full: boolean): Choices => ({ full, more: full === !!choices.full ? choices.more : undefined });
  const label = (): void => {
    for (const [index, starter] of starters.entries()) {
      const [name, seconds] = [index === 0 ? "quick" : "full", secondsFor(atSize(index === 1))];
      const isChosen = index === Number(!!choices.full);
      const hasBegun = isChosen && shown.experiments.some(({ finished }) => finished > 0);
      const action = hasBegun ? `Resume ${name}` : capitalised(name);
      setText(starter, seconds === 0 ? `${capitalised(name)}, finished` : `${action}, about ${duration(1 + seconds)}`);
      starter.className = isChosen ? "main" : "";
    }
  };
  /** Shows what is kept for these choices, and puts them in the address. Choices that are refused change nothing. */
  const choose = (read: () => Choices): boolean => {
    try {
      const wanted = { ...choices, ...read() };
      const report = keptReproduction({ ...wanted, kept });
      choices = wanted;
      const { lab, seed, more } = choices;
      history.replaceState(null, "", `#${formatLink({ page: "reproduce", lab, size: report.size, seed, more })}`);
      [which.value, firstSeed.value] = [lab ?? "", String(report.seed)];
      bar.setMessage(show(report));
      bar.showError("");
      label();
      return true;
    } catch (error) {
      bar.showError(error);
      return false;
    }
  };
  const start = async (changes: Choices, only?: string): Promise<void> => {
    if (bar.isRunning || !choose(() => ({ ...changes, seed: firstSeed.valueAsNumber }))) return;
    which.disabled = firstSeed.disabled = forget.disabled = true;
    view.element.ariaBusy = "true";
    await bar.run<Reproduction>(
      (signal, onProgress) =>
        reproduceWith({ run, open, study }, workers, { ...choices, kept, signal, onProgress }, only),
      show,
    );
    which.disabled = firstSeed.disabled = forget.disabled = false;
    view.element.ariaBusy = "false";
    label();
  };
  const offer: Offer = ({ id, experiment, seeds, seeds_needed }) => {
    const wanted = Math.min(seeds_needed ?? 0, MAX_SEEDS);
    if (wanted <= seeds) return undefined;
    const more = (): Choices => ({ more: { ...choices.more, [id]: wanted } });
    secondsLeft ??= secondsFor({});
    const seconds = secondsFor(more()) - secondsLeft;
    return { label: `Run ${wanted} seeds, about ${duration(1 + seconds)}`, run: () => void start(more(), experiment) };
  };

  const papers = PAPERS.map(({ lab, topic }) => new Option(topic, lab));
  const which = make("select", { "aria-label": "Papers" }, new Option("All five papers", ""), ...papers);
  const firstSeed = make("input", { type: "number", min: "0", step: "1" });
  which.addEventListener("change", () => choose(() => ({ lab: which.value || undefined, more: undefined })));
  firstSeed.addEventListener("change", () => choose(() => ({ seed: firstSeed.valueAsNumber, more: undefined })));
  const starters = [false, true].map((full) =>
    button("", () => void start(atSize(full)), { title: full ? SIZES.full : SIZES.quick }),
  );
  const download = button("↓ Report as HTML", () => void saveReproduction(shown));
  const forget = button("Forget the results", () => {
    if (!confirm("Forget every result that this page has kept, for all papers and sizes?")) return;
    kept.clear();
    choose(() => ({ more: undefined }));
  });
  const bar = new ProgressBar(starters, [which, make("label", {}, "Seed ", firstSeed), download, forget]);
  const [about, view] = [make("p", { class: "lede" }), new ReproductionView(offer)];
  const rules = RULES.map((text) => make("p", {}, text));
  main.replaceChildren(
    make(
      "div",
      { class: "sheet" },
      make(
        "div",
        { class: "heading" },
        make("h1", {}, "Do the papers' results hold?"),
        make("p", { class: "lede" }, LEDE),
      ),
      bar.element,
      about,
      make("details", {}, make("summary", {}, "How a verdict is reached"), ...rules),
      view.element,
    ),
  );
  // The visitor may have left while the results loaded, and the address is then another page's.
  if (!main.isConnected) return () => {};
  // A link that is refused leaves the defaults, under its error.
  if (!choose(() => choicesIn(link))) {
    choose(() => ({}));
    choose(() => choicesIn(link));
  }
  return () => bar.stop();
}
