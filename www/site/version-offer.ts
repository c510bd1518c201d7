// The line that offers the newer defaults for a spec of an older version.

import type { Tree } from "../api/paths.ts";
import type { Spec } from "../api/types.ts";
import { hasOlderVersion, withNewestVersion } from "../api/version.ts";
import { assign, button, make } from "../element/dom.ts";
import type { BlackboxLab } from "../element/element.ts";

export class VersionOffer {
  readonly element: HTMLElement;

  /** The button goes away when it is pressed, so it passes the focus on to `successor`. */
  constructor(lab: BlackboxLab, successor: HTMLElement) {
    const accept = (): void => {
      lab.spec = withNewestVersion(lab.spec as Tree) as Spec;
      successor.focus({ preventScroll: true });
    };
    this.element = make(
      "p",
      { class: "version-offer", hidden: "" },
      "These are older defaults. ",
      button("Use the newer defaults", accept, { title: "Your own settings and results are kept" }),
    );
  }

  update(spec: Tree): void {
    assign(this.element, { hidden: !hasOlderVersion(spec) });
  }
}
