// What loads only when it is opened: the pages that a link names by `page`.

import { badSpec } from "../api/error.ts";
import type { Tree } from "../api/paths.ts";
import { learnPage } from "../lessons/course.ts";
import { tourPage } from "../lessons/tour.ts";
import { loadStatistics } from "../study/statistics.ts";
import { compileWasm } from "../worker/compile-wasm.ts";
import { reproducePage } from "./reproduce-page.ts";
import { studyPage } from "./study-page.ts";

/** Returns a function that closes the page. */
export async function openPage(main: HTMLElement, link: Tree): Promise<() => void> {
  if (link.page === "reproduce" || link.page === "compare") await loadStatistics(compileWasm);
  if (link.page === "reproduce") return reproducePage(main, link);
  if (link.page === "compare") return studyPage(main, link);
  if (link.page === "learn") return learnPage(main, link);
  if (link.page === "tour") return tourPage(main);
  throw badSpec("page", "expected learn, tour, reproduce or compare");
}
