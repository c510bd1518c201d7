// The first rows of the user's table, with a menu over each column for its role.

import type { Setting } from "../../worker/protocol.ts";
import { make, setText } from "../dom.ts";
import type { Control, Setter } from "./control.ts";

/** The value that the core gives a `columns` setting. */
interface Preview {
  rows: number;
  roles: { key: string; label: string; is_many: boolean }[];
  columns: { name: string; role: string | null; cells: string[] }[];
}

/** The new value has a field for every role, so that none is guessed afresh. */
export function columns(setting: Setting, set: Setter): Control {
  const [summary, table] = [make("summary"), make("table")];
  let [menus, shown]: [HTMLSelectElement[], string] = [[], ""];

  const build = ({ roles, columns }: Preview): void => {
    const changed = (menu: HTMLSelectElement): void => {
      if (roles.some(({ key, is_many }) => key === menu.value && !is_many))
        for (const other of menus) if (other !== menu && other.value === menu.value) other.value = "";
      const namesOf = (key: string): string[] =>
        columns.filter((_, index) => menus[index]?.value === key).map(({ name }) => name);
      set(() =>
        Object.fromEntries(roles.map(({ key, is_many }) => [key, is_many ? namesOf(key) : (namesOf(key)[0] ?? "")])),
      );
    };
    menus = columns.map(({ name }) => {
      const options = [new Option("not used", ""), ...roles.map(({ key, label }) => new Option(label, key))];
      const menu = make("select", { "aria-label": `Role of ${name}` }, ...options);
      menu.addEventListener("change", () => changed(menu));
      return menu;
    });
    const line = (index: number): HTMLElement =>
      make("tr", {}, ...columns.map(({ cells }) => make("td", {}, cells[index] ?? "")));
    table.replaceChildren(
      make("tr", {}, ...menus.map((menu) => make("td", {}, menu))),
      make("tr", {}, ...columns.map(({ name }) => make("th", { scope: "col", title: name }, name))),
      ...(columns[0]?.cells ?? []).map((_, index) => line(index)),
    );
  };
  return {
    element: make("details", { class: "preview", open: "" }, summary, make("div", { class: "scroller" }, table)),
    update({ value }) {
      const preview = value as Preview;
      const contents = JSON.stringify([preview.roles, preview.columns.map(({ name, cells }) => [name, cells])]);
      if (contents !== shown) build(preview);
      shown = contents;
      setText(summary, `${setting.label}: ${preview.rows} ${preview.rows === 1 ? "row" : "rows"}`);
      for (const [index, menu] of menus.entries()) {
        menu.value = preview.columns[index]?.role ?? "";
        for (const row of table.rows) row.cells[index]?.classList.toggle("used", menu.value !== "");
      }
    },
  };
}
