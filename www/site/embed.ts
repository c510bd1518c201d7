// The page for an iframe. Its link is the spec, and its query gives the element's attributes.

import type { LabError } from "../api/error.ts";
import type { Spec } from "../api/types.ts";
import { parseLink } from "../browser.ts";
import { joinFrame } from "./frame.ts";

const query = new URLSearchParams(location.search);
const lab = document.createElement("blackbox-lab");
// `src` is left out, because with it a stranger's link could make this page fetch any address.
for (const name of ["controls", "figures", "hide", "theme", "autoplay"])
  if (query.has(name)) lab.setAttribute(name, query.get(name) ?? "");
if (["light", "dark"].includes(query.get("theme") ?? ""))
  document.documentElement.style.colorScheme = query.get("theme") ?? "";

function follow(): void {
  try {
    lab.spec = parseLink(location.hash) as Spec;
  } catch (error) {
    lab.showError(error as LabError);
  }
}

addEventListener("hashchange", follow);
follow();
// The page shows around the lab, so the two share one background.
document.documentElement.style.background = "light-dark(#ffffff, #15181d)";
document.body.append(lab);
joinFrame(lab);
