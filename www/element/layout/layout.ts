// What <blackbox-lab> shows: its parts, laid out for a view as its attributes ask.

import { patched, type Tree } from "../../api/paths.ts";
import type { Figure, Result } from "../../api/types.ts";
import type { Edit, Setting, View } from "../../worker/protocol.ts";
import { BatchTable } from "../batch/batch-table.ts";
import { Panel } from "../controls/panel.ts";
import { Toolbar } from "../controls/toolbar.ts";
import { Transport } from "../controls/transport.ts";
import { kindOf } from "../core.ts";
import { arrange, button, make, watchDrags } from "../dom.ts";
import type { Downloads } from "../files/downloads.ts";
import { Gallery } from "../plot/gallery.ts";
import { withPinned } from "../plot/pin.ts";
import { Setup, type SetupView } from "../setup/setup.ts";
import { Status } from "./status.ts";

const HIDEABLE = ["transport", "summary", "story", "titles", "captions", "help", "notes"];
/** What `controls` may list, beside settings. */
const EXTRAS = ["presets", "pin", "downloads", "batch"];
/** Typical heights in pixels, from which the room for a loading lab is estimated. */
const HEIGHTS = { summary: 65, figure: 385, control: 85 };

/** What the parts can ask of the element. */
export interface Requests {
  /** Resolves when the changed spec is on show. */
  change(change: (spec: Tree) => Tree): Promise<void>;
  edit(target: string, edit: Edit): void;
  addFile(file: File): Promise<boolean>;
  /** Resolves when the results are on show. */
  record(results: Result[]): Promise<void>;
  stop(): void;
}

export class Layout {
  readonly root: HTMLElement;
  readonly transport: Transport;
  readonly panel: Panel;
  readonly setup: Setup;
  readonly batch: BatchTable;
  readonly gallery: Gallery;
  readonly status: Status;
  readonly #host: HTMLElement;
  readonly #toolbar: Toolbar;
  readonly #downloads: Downloads;
  readonly #notes = make("ul", { class: "notes", "aria-label": "Notes" });
  readonly #head: HTMLElement;
  readonly #tail: HTMLElement;
  /** In the compact layout, this shows the tail. */
  readonly #unfold: HTMLElement;
  readonly #loggedNames = new Set<string>();
  #lastInput: Event | undefined;
  #view: View | undefined;
  #details: Figure[] = [];
  #pinned: View | undefined;
  #controls: Parameters<Layout["showControls"]> | undefined;

  constructor(host: HTMLElement, downloads: Downloads, { change, edit, addFile, record, stop }: Requests) {
    [this.#host, this.#downloads] = [host, downloads];
    this.transport = new Transport(
      (steps) => change((spec) => patched(spec, [["steps", steps]])),
      (isPlaying) => this.status.warnings.setActivity("playing", isPlaying),
    );
    this.#toolbar = new Toolbar(change, () => this.#togglePin());
    this.panel = new Panel(change, (path, value) => edit(path, { action: "set", value }), addFile);
    this.batch = new BatchTable(record);
    this.setup = new Setup(change, () => {
      if (!this.batch.focus()) this.setup.element.querySelector("summary")?.focus();
      this.setup.element.scrollIntoView({ block: "start" });
    });
    this.setup.element.addEventListener("toggle", () => this.#placeNotes());
    this.gallery = new Gallery(edit);
    this.status = new Status(stop);
    this.#head = make("div", { class: "head" }, this.batch.element, this.gallery.main, this.status.story);
    this.#tail = make("div", { class: "tail" }, this.gallery.details, this.#notes, downloads.element);
    const bar = make("div", { class: "bar" }, this.transport.element, this.#toolbar.element);
    const workspace = make("div", { class: "workspace" }, this.#head, this.panel.element);
    const top = make("div", { class: "top" }, this.setup.element);
    const toggleTail = (): void =>
      this.#unfold.setAttribute("aria-expanded", String(this.#unfold.ariaExpanded !== "true"));
    this.#unfold = button("More figures and notes", toggleTail, { class: "unfold", "aria-expanded": "false" });
    const parts = [top, bar, this.status.element, workspace, this.#unfold, this.#tail];
    this.root = make("div", { class: "lab empty" }, ...parts);
    this.panel.element.addEventListener(
      "input",
      (event) => {
        this.#lastInput = event;
      },
      { capture: true },
    );
    watchDrags(this.root, (isDragging) => this.status.warnings.setActivity("dragging", isDragging));
  }

  /** Whether a slider of the panel is at this moment telling of its new value. */
  get isSliding(): boolean {
    return (
      this.#lastInput?.eventPhase === Event.AT_TARGET && (this.#lastInput.target as Element).matches('[type="range"]')
    );
  }

  /** A coarse view is only drawn. It cannot be pinned, saved or read as a table. */
  showView(view: View, isCoarse = false): void {
    if (!isCoarse) this.#view = view;
    this.root.classList.toggle("coarse", isCoarse);
    if (this.#pinned?.spec.lab !== view.spec.lab) this.#pinned = undefined;
    this.root.classList.remove("empty");
    this.gallery.showMain(this.#chosen(view.figures, view));
    if (isCoarse) return;
    this.status.update(view);
    if (this.#notes.textContent !== view.notes.join(""))
      this.#notes.replaceChildren(...view.notes.map((note) => make("li", {}, note)));
  }

  wantsDetails(view: View): boolean {
    return this.#listed("figures")?.some((id) => !view.figures.some((figure) => figure.id === id)) ?? true;
  }

  showDetails(details: Figure[]): void {
    this.#details = details;
    if (!this.#view) return;
    this.gallery.showDetails(this.#chosen(details, this.#view));
    this.#logUnknown(
      "figures",
      [...this.#view.figures, ...details].map(({ id }) => id),
    );
    this.#logUnknown("controls", [...EXTRAS, ...this.#view.settings.map(({ path }) => path)]);
  }

  showControls(view: SetupView & Pick<View, "downloads">, isDraft: boolean): void {
    this.#controls = [view, isDraft];
    const [kind, controls] = [kindOf(view.spec.lab), this.#listed("controls")];
    this.root.classList.remove("empty");
    this.root.classList.toggle("stale", isDraft);
    this.root.classList.toggle("no-files", controls?.includes("downloads") === false);
    // A path stands for everything inside it too.
    const isListed = ({ path }: Setting): boolean =>
      controls?.some((name) => `${path}.`.startsWith(`${name}.`)) ?? true;
    const settings = view.settings.filter(
      (setting) => setting.section && setting.applies && setting.control.type !== "data" && isListed(setting),
    );
    this.panel.update(
      this.setup.update({ ...view, settings }, isDraft),
      kind.actions,
      this.#view?.featured ?? [],
      controls !== null,
    );
    this.root.classList.toggle("no-batch", controls?.includes("batch") === false);
    this.#placeNotes();
    this.#toolbar.update(kind, view, this.#pinned !== undefined, controls);
    this.#downloads.update(kind.name, view.downloads);
  }

  /** Follows the attributes. Until there is a view, it keeps about the height that one will have. */
  refresh(): void {
    const hidden = this.#listed("hide") ?? [];
    for (const part of HIDEABLE) this.root.classList.toggle(`no-${part}`, hidden.includes(part));
    this.root.classList.toggle("compact", this.#host.hasAttribute("compact"));
    const [figures, controls] = [this.#listed("figures")?.length ?? 2, this.#listed("controls")?.length ?? 2];
    const height = (hidden.includes("summary") ? 0 : HEIGHTS.summary) + figures * HEIGHTS.figure;
    this.root.style.setProperty("--estimated-height", `${height + controls * HEIGHTS.control}px`);
    if (this.#view) this.showView(this.#view);
    if (this.#controls) this.showControls(...this.#controls);
    if (this.#view) this.gallery.showDetails(this.#chosen(this.#details, this.#view));
  }

  /** Removes every figure, and frees its memory. */
  clear(): void {
    this.#view = this.#pinned = this.#controls = undefined;
    this.#details = [];
    this.gallery.showMain([]);
    this.gallery.showDetails([]);
    this.status.setMessage("");
    this.status.warnings.update([]);
    this.status.setBusy(false);
    this.root.classList.add("empty");
  }

  /** With the user's own data, what was skipped and what to run next matter as much as the figures. */
  #placeNotes(): void {
    const { hidden, open } = this.setup.element;
    const isOwn = !hidden || this.#controls?.[0].downloads.some(({ format }) => format === "next.csv");
    const isInSetup = !hidden && open;
    const movable = [...(isInSetup ? [] : [this.#notes]), this.#downloads.element];
    arrange(this.setup.notes, isInSetup ? [this.#notes] : []);
    // An author who lists none of the main figures gets the others in their place, above the controls.
    const hasNoMain = this.gallery.main.childElementCount === 0 && this.#listed("figures") !== null;
    const [first, rest] = hasNoMain ? [[this.gallery.details], []] : [[], [this.gallery.details]];
    arrange(this.#head, [
      this.batch.element,
      ...(isOwn ? movable : []),
      this.gallery.main,
      ...first,
      this.status.story,
    ]);
    arrange(this.#tail, [...rest, ...(isOwn ? [] : movable)]);
  }

  /** The words of a list attribute, or `null` if it is absent. */
  #listed(name: string): string[] | null {
    const words = this.#host.getAttribute(name)?.split(/[\s,]+/);
    return words?.filter(Boolean) ?? null;
  }

  /** An unknown name is not an error, because a later spec may have it. Each is logged once. */
  #logUnknown(attribute: string, known: string[]): void {
    for (const name of this.#listed(attribute) ?? []) {
      if (this.#loggedNames.has(name) || known.some((own) => `${own}.`.startsWith(`${name}.`))) continue;
      this.#loggedNames.add(name);
      console.warn(`<blackbox-lab>: "${name}" is not among the ${attribute} of this spec: ${known.join(", ")}`);
    }
  }

  /** The figures that the `figures` attribute asks for, with any pinned experiment laid over them. */
  #chosen(figures: Figure[], view: View): Figure[] {
    const ids = this.#listed("figures");
    const chosen = figures.filter(({ id }) => ids?.includes(id) ?? true);
    return this.#pinned ? withPinned({ ...view, figures: chosen }, this.#pinned) : chosen;
  }

  #togglePin(): void {
    const view = this.#view;
    this.#pinned = this.#pinned || !view ? undefined : { ...view, figures: [...view.figures, ...this.#details] };
    this.refresh();
  }
}
