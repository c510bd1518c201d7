// The columns of the user's table, each with its first cells, its role and, for an input, its type and range.

import type { Tree } from "../../api/paths.ts";
import { VariableFields } from "../controls/variable-fields.ts";
import { assign, make } from "../dom.ts";

/** The value that the core gives a `columns` setting. `values` are a column's distinct cells, if it has few. */
export interface Preview {
  rows: number;
  roles: { key: string; label: string; is_many: boolean }[];
  columns: { name: string; role: string | null; cells: string[]; values?: unknown[] | null }[];
}

interface Line {
  name: string;
  element: HTMLElement;
  menu: HTMLSelectElement;
  fields: VariableFields;
}

export class Columns {
  readonly element = make("div", { class: "columns" });
  readonly #onRoles: (roles: Tree, changed: string[]) => void;
  readonly #onVariable: (variable: Tree) => void;
  #lines: Line[] = [];
  #shown = "";

  /** `onRoles` gets a field for every role, so that none is guessed afresh, and the columns whose role has changed. */
  constructor(onRoles: (roles: Tree, changed: string[]) => void, onVariable: (variable: Tree) => void) {
    this.#onRoles = onRoles;
    this.#onVariable = onVariable;
  }

  update(preview: Preview, variables: Tree[], hasPlayers: boolean): void {
    const contents = JSON.stringify([preview.roles, preview.columns.map(({ name, cells }) => [name, cells])]);
    if (contents !== this.#shown) this.#build(preview);
    this.#shown = contents;
    this.element.classList.toggle("typed", variables.length > 0);
    for (const [index, { name, element, menu, fields }] of this.#lines.entries()) {
      const column = preview.columns[index];
      const variable = variables.find((own) => own.name === name);
      assign(menu, { value: column?.role ?? "" });
      element.classList.toggle("unused", menu.value === "");
      for (const part of [fields.type, fields.range, fields.extras]) assign(part, { hidden: !variable });
      fields.seen = column?.values ?? [];
      if (variable) fields.update(variable, hasPlayers);
    }
  }

  #build({ roles, columns }: Preview): void {
    this.#lines = columns.map(({ name, cells }) => {
      const options = [new Option("not used", ""), ...roles.map(({ key, label }) => new Option(label, key))];
      const menu = make("select", { "aria-label": `Role of ${name}` }, ...options);
      menu.addEventListener("change", () => this.#roleChanged(menu, roles));
      const fields = new VariableFields(name, this.#onVariable);
      const sample = make("span", { class: "sample" }, `${cells.join(" · ")} …`);
      const title = make("div", { class: "column" }, make("b", {}, name), sample);
      const element = make("div", {}, title, menu, fields.type, fields.range, fields.extras);
      return { name, element, menu, fields };
    });
    const headings = ["Column", "Role", "Type", "Range or values", "Scale"].map((text) => make("span", {}, text));
    this.element.replaceChildren(
      make("div", { class: "headings", "aria-hidden": "true" }, ...headings),
      ...this.#lines.map(({ element }) => element),
    );
  }

  #roleChanged(menu: HTMLSelectElement, roles: Preview["roles"]): void {
    const isSingle = roles.some(({ key, is_many }) => key === menu.value && !is_many);
    const changed = this.#lines.filter((line) => line.menu === menu || (isSingle && line.menu.value === menu.value));
    for (const line of changed) if (line.menu !== menu) line.menu.value = "";
    const namesOf = (key: string): string[] =>
      this.#lines.filter((line) => line.menu.value === key).map(({ name }) => name);
    this.#onRoles(
      Object.fromEntries(roles.map(({ key, is_many }) => [key, is_many ? namesOf(key) : (namesOf(key)[0] ?? "")])),
      changed.map(({ name }) => name),
    );
  }
}
