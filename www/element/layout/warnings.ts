// The warnings about a result, which stand under its summary.

import type { Warning } from "../../api/types.ts";
import { assign, icon, make } from "../dom.ts";

/** A triangle with an exclamation mark. */
const WARNING_ICON = "M8 1 .3 14.5h15.4zM7.2 5.6h1.6v4.6H7.2zM7.2 11.2h1.6v1.6H7.2z";

/** What can be under way: playback, the steps of a long computation, or a drag of a slider or a point. */
export type Activity = "playing" | "computing" | "dragging";

function item({ code, message }: Warning): HTMLElement {
  const words = make("span", {}, make("b", {}, "Warning:"), " ", message);
  return make("li", { "data-code": code }, icon(WARNING_ICON), words);
}

/**
 * Warnings come and go from step to step, and would move the figures each time. So their slot keeps its height during
 * any activity. A list that is too tall for it covers what lies below, until the activity ends.
 */
export class Warnings {
  readonly #list = make("ul", { "aria-label": "Warnings", hidden: "" });
  readonly element = make("div", { class: "warnings" }, this.#list);
  readonly #activities = new Set<Activity>();
  #shown = "[]";

  update(warnings: Warning[]): void {
    const json = JSON.stringify(warnings);
    if (json === this.#shown) return;
    this.#shown = json;
    this.#list.replaceChildren(...warnings.map(item));
    assign(this.#list, { hidden: warnings.length === 0 });
    this.#markOverflow();
  }

  setActivity(activity: Activity, isUnderWay: boolean): void {
    if (isUnderWay === this.#activities.has(activity)) return;
    if (isUnderWay) this.#activities.add(activity);
    else this.#activities.delete(activity);
    const { style } = this.element;
    if (this.#activities.size === 0) style.height = "";
    else style.height ||= getComputedStyle(this.element).height;
    this.#markOverflow();
  }

  #markOverflow(): void {
    const isHeld = this.#activities.size > 0;
    this.element.classList.toggle("overflowing", isHeld && this.#list.offsetHeight > this.element.offsetHeight);
  }
}
