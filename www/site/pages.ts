// The pages that load only when they are opened, by their `page` in a link.

import { badSpec } from "../api/error.ts";
import type { Tree } from "../api/paths.ts";
import { reproducePage } from "./reproduce-page.ts";
import { studyPage } from "./study-page.ts";

/** It gives what closes the page. */
export async function openPage(main: HTMLElement, link: Tree): Promise<() => void> {
  if (link.page === "reproduce") return reproducePage(main, link);
  if (link.page === "compare") return studyPage(main, link);
  throw badSpec("page", "expected reproduce or compare");
}
