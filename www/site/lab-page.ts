// The page of one lab: a heading and the element, kept in step with the link.

import { LabError } from "../api/error.ts";
import { namesIn, usedBy } from "../api/files.ts";
import { formatLink, parseLink } from "../api/link.ts";
import { leaves, patched, type Tree } from "../api/paths.ts";
import type { Spec } from "../api/types.ts";
import { defaultsOf, withNewestVersion } from "../api/version.ts";
import { kindOf } from "../browser.ts";
import { make, setText } from "../element/dom.ts";
import { listenForFiles } from "../element/files/drop.ts";
import { menu } from "../element/menu.ts";
import { type FileKeys, loadFiles, storeFiles } from "./file-store.ts";
import { Share } from "./share.ts";
import { VersionOffer } from "./version-offer.ts";

/** Rewriting the address is slow, so changes that come closer than this wait for a pause. */
const DEBOUNCE_MS = 200;

/** One setting that changes again within this time is being dragged, and makes one entry in the history. */
const DRAG_MS = 1000;

/** Browsers refuse longer addresses, so a spec past this many characters is kept in the history alone. */
const MAX_LINK_LENGTH = 500_000;

/** What a page keeps in its history entry, which outlives a reload and a crash. */
interface HistoryState {
  fileKeys?: FileKeys;
  link?: string;
}

/** The last change, in the tab's storage. A reload that began before the address showed it finds it there. */
type Pending = HistoryState & { replaces: string };

function swapPending(next: Pending | null): Pending | null {
  try {
    const last = sessionStorage.getItem("blackbox-lab");
    sessionStorage.setItem("blackbox-lab", JSON.stringify(next));
    return JSON.parse(last ?? "null");
  } catch {
    // Storage may be full or switched off. The address follows in a moment anyway.
    return null;
  }
}

function wasReloaded(): boolean {
  return (performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming | undefined)?.type === "reload";
}

/** The settings in which two specs differ. A change of step or of view does not count. */
function differences(before: Tree, after: Tree): string {
  const [old, now] = [before, after].map((spec) => new Map(leaves(spec)));
  const paths = new Set([...(old?.keys() ?? []), ...(now?.keys() ?? [])]);
  const differs = (path: string): boolean => JSON.stringify(old?.get(path)) !== JSON.stringify(now?.get(path));
  return [...paths].filter((path) => !/^(steps$|view\.)/.test(path) && differs(path)).join();
}

export class LabPage {
  readonly #lab = make("blackbox-lab", { loading: "eager" });
  readonly #share = new Share(this.#lab);
  readonly #chapter = make("a", { class: "to-chapter" }, "Read the chapter");
  readonly #title = make("h1");
  /** A figure's title is an h3, so screen readers need this h2 above it. */
  readonly #name = make("h2", { class: "visually-hidden", tabindex: "-1" });
  readonly #offer = new VersionOffer(this.#lab, this.#name);
  readonly #lede = make("p", { class: "lede" });
  readonly #compare = make("button", { type: "button", title: "Run these settings over many seeds" }, "Compare…");
  readonly #main: HTMLElement;
  readonly #onLab: (name: string) => void;
  readonly #listeners = new AbortController();
  #following: object | undefined;
  #changedAt = -Infinity;
  /** The last spec that the element announced since a link was followed, and what had changed in it. */
  #last: { spec: Tree; changed: string } | undefined;
  /** Whether the change that the address does not show yet deserves its own entry in the history. */
  #isNewEntry = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Makes the address show the last change. */
  #rewriteAddress = (): void => {};

  constructor(main: HTMLElement, onLab: (name: string) => void) {
    this.#main = main;
    this.#onLab = onLab;
    this.#lab.addEventListener("change", (event) => this.#changed((event as CustomEvent<Tree>).detail));
    // A refused spec gives way to the last good one, which may have another version.
    this.#lab.addEventListener("error", () => this.#offer.update(this.#lab.spec as Tree));
    this.#compare.addEventListener("click", () => {
      const shown = this.#lab.spec as Tree;
      // A study has no student to pick runs, so a race becomes the algorithm alone.
      const dropped = ["steps", "view", ...(shown.race ? ["race", "told"] : [])];
      const spec = patched(
        shown,
        dropped.map((path) => [path, null]),
      );
      location.hash = formatLink({ page: "compare", spec });
    });
    // Back must find the experiment as it was left, even if its last change came a moment ago.
    this.#chapter.addEventListener("click", () => this.#rewriteAddress());
    listenForFiles(document, this.#lab, (files) => void this.#lab.take(files), { signal: this.#listeners.signal });
  }

  async follow(address: string): Promise<void> {
    clearTimeout(this.#timer);
    [this.#last, this.#isNewEntry] = [undefined, false];
    const isNew = !this.#lab.isConnected;
    const pending = swapPending(null);
    const { fileKeys = {}, link = address }: HistoryState =
      (isNew && wasReloaded() && pending?.replaces === address ? pending : history.state) ?? {};
    const token = {};
    this.#following = token;
    // These are read on their own, because the rest of the link may be broken.
    const named = /[#&]lab=([^&]*)/.exec(link)?.[1];
    const version = /[#&]version=([^&]*)/.exec(link)?.[1];
    try {
      const spec = parseLink(link);
      if (namesIn(spec).length > 0) {
        const kept = await loadFiles(namesIn(spec), fileKeys).catch(() => []);
        if (this.#following !== token) return;
        this.#lab.files = { ...this.#lab.files, ...Object.fromEntries(kept) };
      }
      this.#lab.spec = spec as Spec;
    } catch (error) {
      if (isNew) this.#lab.spec = defaultsOf(named, { version }) as Spec;
      this.#lab.showError(error as LabError);
    }
    this.#offer.update(this.#lab.spec as Tree);
    if (!isNew) return;
    this.#showHeading(named);
    const tools = make("div", { class: "tools" }, this.#chapter, this.#compare, menu("Share", ...this.#share.buttons));
    const heading = make("div", { class: "heading of-lab" }, this.#title, this.#lede, tools, this.#offer.element);
    this.#main.replaceChildren(heading, this.#share.dialog, this.#name, this.#lab);
    scrollTo(0, 0);
  }

  /** Opens files that were given to the home page. The spec names no lab, so the core chooses one that suits them. */
  async start(files: File[]): Promise<void> {
    history.pushState(null, "", `#${formatLink(withNewestVersion({}))}`);
    await this.follow(location.hash);
    await this.#lab.take(files);
    // What was on show while the files were read deserves no entry in the history.
    [this.#last, this.#isNewEntry] = [undefined, false];
  }

  close(): void {
    this.#following = undefined;
    swapPending(null);
    this.#listeners.abort();
    clearTimeout(this.#timer);
  }

  #showHeading(name: unknown): void {
    const kind = kindOf(name);
    if (this.#title.textContent === kind.question) return;
    setText(this.#title, kind.question);
    setText(this.#lede, kind.summary);
    document.title = `${kind.title} · Blackbox Lab`;
    setText(this.#name, kind.title);
    this.#chapter.href = `#${formatLink({ page: "learn", chapter: kind.name === "concept" ? null : kind.name })}`;
    this.#onLab(kind.name);
  }

  #changed(spec: Tree): void {
    this.#showHeading(spec.lab);
    this.#offer.update(spec);
    const seen = location.hash;
    const changed = this.#last ? differences(this.#last.spec, spec) : "";
    const isDrag = changed === this.#last?.changed && performance.now() - this.#changedAt < DRAG_MS;
    this.#isNewEntry ||= changed !== "" && !isDrag;
    this.#last = { spec, changed };
    const fileKeys = storeFiles(usedBy(spec, new Map(Object.entries(this.#lab.files))), (name) => {
      const message = `This browser would not keep ${name}, so a reload will lose it. Use Save experiment.`;
      this.#lab.showError(new LabError({ code: "bad-file", message }));
    });
    const link = `#${formatLink(spec)}`;
    swapPending({ fileKeys, link, replaces: seen });
    this.#rewriteAddress = (): void => {
      // The user may have gone to another link, whose event has not arrived yet.
      if (location.hash !== seen) return;
      const isLong = link.length > MAX_LINK_LENGTH;
      const state: HistoryState = { fileKeys, ...(isLong && { link }) };
      if (this.#isNewEntry && !isLong && link !== seen) history.pushState(state, "", link);
      else history.replaceState(state, "", isLong ? `#${formatLink({ lab: spec.lab, version: spec.version })}` : link);
      this.#isNewEntry = false;
    };
    clearTimeout(this.#timer);
    // Even a lone change gets a task of its own, apart from the drawing.
    this.#timer = setTimeout(this.#rewriteAddress, performance.now() - this.#changedAt < DEBOUNCE_MS ? DEBOUNCE_MS : 0);
    this.#changedAt = performance.now();
  }
}
