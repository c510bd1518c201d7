// The site in Chromium, for as long as one table takes.

import { installChromium } from "../pkg-config/setup.mjs";
import { startSite } from "../tests/support/site.mjs";
import { watchMemory } from "./probes.mjs";

let site;

export async function withSite(work) {
  installChromium();
  site = await startSite();
  try {
    await work();
  } finally {
    await site.stop();
  }
}

/** Each measure gets a new page, so that it inherits no memory and no cache. */
export async function onPage(link, measure, options = { prepare: watchMemory }) {
  const page = await site.open(link, options);
  try {
    return await measure(page);
  } finally {
    await page.close();
  }
}
