// Fits the iframe page to its frame, and tells the parent page what it needs to know.

import type { BlackboxLab } from "../browser.ts";

/** A plot is never less than this share of its usual height. */
const MIN_PLOT_SCALE = 0.55;

/** The frame cannot know who embeds it, so any parent may listen. */
function tell(message: object): void {
  if (parent !== window) parent.postMessage({ type: "blackbox-lab", ...message }, "*");
}

export function joinFrame(lab: BlackboxLab): void {
  let toldHeight = 0;
  const height = (): number => Math.ceil(document.documentElement.getBoundingClientRect().height);
  const heightAt = (scale: number): number => {
    lab.style.setProperty("--blackbox-plot-scale", String(scale));
    return height();
  };
  /** The parent is told the height of the whole lab, so a frame that follows it never needs the compact layout. */
  const tellHeight = (): void => {
    if (lab.hasAttribute("compact") || height() === toldHeight) return;
    toldHeight = height();
    tell({ height: toldHeight });
  };
  const fit = (): void => {
    lab.removeAttribute("compact");
    const isTooTall = heightAt(1) > innerHeight + 1;
    tellHeight();
    if (!isTooTall || parent === window) return;
    lab.setAttribute("compact", "");
    // The height is linear in the scale of the plots.
    const [least, most] = [heightAt(MIN_PLOT_SCALE), heightAt(1)];
    const share = Math.min(1, Math.max(0, (innerHeight - 2 - least) / Math.max(1, most - least)));
    heightAt(MIN_PLOT_SCALE + share * (1 - MIN_PLOT_SCALE));
  };

  // Fitting again at every change would make the plots jump under a slider, so it waits for another set of figures.
  let fitted = "";
  const fitNewFigures = (): void => {
    const figures = [...(lab.shadowRoot?.querySelectorAll("figure") ?? [])].map(({ dataset }) => dataset.id).join();
    if (figures !== fitted) fit();
    fitted = figures;
  };
  lab.addEventListener("step", fitNewFigures);
  lab.addEventListener("report", () => tell({ report: lab.report }));
  // The further figures are the last to come.
  new MutationObserver(fitNewFigures).observe(lab, { attributeFilter: ["aria-busy"] });
  addEventListener("resize", fit);
  new ResizeObserver(tellHeight).observe(lab);
}
