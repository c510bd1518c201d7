// The screen that follows a dropped table: what was understood of it, for the user to check and overrule.

import { getPath, patched, type Tree } from "../../api/paths.ts";
import type { Warning } from "../../api/types.ts";
import type { Setting } from "../../worker/protocol.ts";
import { type Changer, type Control, cleared, withValue } from "../controls/control.ts";
import { controlFor } from "../controls/factory.ts";
import { variablesIn } from "../controls/variable-types.ts";
import { arrange, assign, button, make, setText } from "../dom.ts";
import { Columns, type Preview } from "./columns.ts";
import { GoalQuestion } from "./goal.ts";

const GOAL_NOT_STATED = "goal-not-stated";
const PATHS = {
  variables: "problem.variables",
  constraints: "problem.constraints",
  goal: "problem.goal",
  size: "points",
};

/** What the set-up shows. A spec that was refused has no warnings, and no batch. */
export interface SetupView {
  spec: Tree;
  settings: Setting[];
  warnings?: Warning[];
  batch?: unknown;
}

export class Setup {
  readonly element: HTMLDetailsElement;
  /** Holds the lab's notes while the screen is open, since they say what was guessed. */
  readonly notes = make("div");
  readonly #change: Changer;
  readonly #summary = make("summary");
  readonly #columns = new Columns(
    (roles, changed) => this.#setRoles(roles, changed),
    (variable) => this.#setVariable(variable),
  );
  readonly #goal = new GoalQuestion((goal) => this.#set(PATHS.goal, () => goal));
  readonly #size = make("input", { type: "number", min: "1", step: "1" });
  readonly #sizeLabel = make("label", { class: "size" }, make("span", {}, "Batch size"), this.#size);
  readonly #constraintsSlot = make("div");
  readonly #caution = make(
    "p",
    { class: "help" },
    "Changing a role drops the results that were added to this table. Save them first, with Data as CSV.",
  );
  readonly #doubts = make("div", { class: "doubts" });
  readonly #complaint = make("p", { class: "complaint", "aria-live": "polite" });
  readonly #go: HTMLButtonElement;
  #constraints: Control | undefined;
  #settings: Setting[] = [];
  #variables: Tree[] = [];
  #fileName: string | undefined;
  #isDraft = false;

  /** `onDone` is called when the user has gone on, and the screen has closed. */
  constructor(change: Changer, onDone: () => void) {
    this.#change = change;
    this.#go = button("", () => this.#finish(onDone), { class: "primary" });
    this.#size.addEventListener("change", () =>
      this.#set(PATHS.size, () => (this.#size.value === "" ? null : this.#size.valueAsNumber)),
    );
    const questions = make("div", { class: "questions" }, this.#goal.element, this.#sizeLabel, this.#constraintsSlot);
    const end = make("div", { class: "finish" }, this.#go, this.#complaint);
    const parts = [this.#columns.element, this.#caution, this.#doubts, this.notes, questions, end];
    this.element = make("details", { class: "setup", hidden: "" }, this.#summary, ...parts);
  }

  /** Gives back the settings that the panel is still to show: all of them, unless they are those of a table. */
  update({ spec, settings, warnings, batch }: SetupView, isDraft: boolean): Setting[] {
    this.#settings = settings;
    const table = this.#table();
    assign(this.element, { hidden: !table });
    const isNew = table?.label !== this.#fileName;
    this.#fileName = table?.label;
    if (!table) return settings;

    const hasTold = Array.isArray(spec.told) && spec.told.length > 0;
    const statedGoal = getPath(spec, PATHS.goal);
    if (isNew) this.element.open = !hasTold && statedGoal === undefined;
    if (isDraft && !this.#isDraft) this.element.open = true;
    this.#isDraft = isDraft;

    const preview = table.value as Preview;
    const { variables, constraints, goal, size } = this.#found();
    // A refused spec shows only the variables that it gives itself, so the others stay as they were last seen.
    const given = variablesIn(variables?.value);
    const kept = isDraft && !isNew ? this.#variables.filter(({ name }) => given.every((own) => own.name !== name)) : [];
    const roleOf = (name: unknown): unknown => preview.columns.find((column) => column.name === name)?.role;
    this.#variables = [...given, ...kept.filter(({ name }) => roleOf(name) === "inputs")];
    this.#columns.update(preview, this.#variables, variables?.items.includes("player") ?? false);
    const rows = `${preview.rows} ${preview.rows === 1 ? "row" : "rows"}`;
    setText(this.#summary, `${table.label}: ${rows}. Check the columns`);
    assign(this.#caution, { hidden: !hasTold });

    // The warnings stand under the answer too, but that is past the button, and one may be about a doubtful guess.
    const doubts = warnings?.filter(({ code }) => code !== GOAL_NOT_STATED) ?? [];
    this.#doubts.replaceChildren(...doubts.map(({ message }) => make("p", {}, make("b", {}, "Check: "), message)));

    const isUnstated = warnings?.some(({ code }) => code === GOAL_NOT_STATED) ?? statedGoal === undefined;
    const outputs = preview.columns.filter(({ role }) => role === "outputs").map(({ name }) => name);
    this.#goal.update(isUnstated ? undefined : goal?.value, outputs);
    // A lab that has no use for a goal does not warn of its absence.
    assign(this.#goal.element, { hidden: !goal || (goal.value === null && !isUnstated) });
    if (!isDraft || isNew) {
      assign(this.#sizeLabel, { hidden: !size });
      setText(this.#go, batch ? "Plan the next batch" : "Show the results");
    }
    if (size && !this.#size.matches(":focus")) assign(this.#size, { value: String(size.value) });

    if (constraints) {
      this.#constraints ??= controlFor(constraints, (change) => this.#set(PATHS.constraints, change));
      this.#constraints.update(constraints);
    }
    if (constraints || !isDraft)
      arrange(this.#constraintsSlot, constraints && this.#constraints ? [this.#constraints.element] : []);
    return settings.filter((setting) => ![table, variables, constraints].includes(setting));
  }

  /** Repeats an error in the table or its settings beside the button, as the lab's own message may be off the screen. */
  showError({ message = "", field = "", line }: { message?: string; field?: string; line?: number }): void {
    const isOwn = !this.element.hidden && (field.startsWith("problem") || field === PATHS.size || line !== undefined);
    setText(this.#complaint, isOwn ? message : "");
  }

  #table(): Setting | undefined {
    return this.#settings.find(({ control }) => control.type === "columns");
  }

  #find(path: string): Setting | undefined {
    return this.#settings.find((setting) => setting.path === path);
  }

  #found(): Partial<Record<keyof typeof PATHS, Setting>> {
    return Object.fromEntries(Object.entries(PATHS).map(([key, path]) => [key, this.#find(path)]));
  }

  #set(path: string, change: (old: unknown) => unknown): void {
    const setting = this.#find(path);
    this.#change((spec) => (setting ? withValue(spec, setting, change) : patched(spec, [[path, change(undefined)]])));
  }

  /** The spec describes only the inputs that the user has changed. So the others follow an updated table. */
  #setVariable(variable: Tree): void {
    const setting = this.#find(PATHS.variables);
    if (!setting) return;
    const replaced = (list: Tree[]): Tree[] => list.map((own) => (own.name === variable.name ? variable : own));
    const all = replaced(this.#variables);
    const change = (old: unknown): Tree[] => {
      const given = variablesIn(old).map(({ name }) => name);
      // Variables with other names than their columns' are matched by order, and then all must be given.
      if (given.some((name) => all.every((own) => own.name !== name))) return all;
      return given.includes(variable.name) ? replaced(variablesIn(old)) : [...variablesIn(old), variable];
    };
    this.#change((spec) => withValue(spec, setting, change, all));
  }

  #setRoles(roles: Tree, changed: string[]): void {
    const { path, clears } = this.#table() as Setting;
    const staying = this.#variables.map(({ name }) => name).filter((name) => !changed.includes(String(name)));
    this.#change((spec) => {
      const kept = variablesIn(getPath(spec, PATHS.variables)).filter(({ name }) => staying.includes(name));
      return patched(spec, [
        ...clears.map(cleared),
        ...Object.entries(roles).map(([role, names]): [string, unknown] => [path.replace(/\w+$/, role), names]),
        [PATHS.variables, kept.length > 0 ? kept : null],
      ]);
    });
  }

  #finish(onDone: () => void): void {
    if (this.#isDraft) return;
    if (this.#goal.isOpen) {
      setText(this.#complaint, "First say whether more or less is better.");
      this.#goal.focus();
      return;
    }
    this.element.open = false;
    onDone();
  }
}
