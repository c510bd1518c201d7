// A study's figures.

import { capitalised } from "../api/format.ts";
import type { Figure } from "../api/types.ts";
import { axis, band, categoryAxis, figure, stripPlot } from "./charts.ts";
import { AS_IN_SPEC, type Naming } from "./comparison.ts";
import { measureLabel } from "./measures.ts";
import type { StudyExperiment, StudyGroup, StudyReport } from "./study.ts";

/** More bands than this cannot be told apart. */
const MAX_BANDS = 7;

export function groupName({ settings }: StudyGroup, naming: Naming): string {
  const values = Object.entries(settings).map(([path, value]) => naming(path, value)[1]);
  return values.join(" / ") || "all";
}

/** The settings that the groups' names give the values of. */
export function variedSettings({ study }: StudyReport, naming: Naming): string {
  const names = Object.entries(study.vary).map(([path, [value]]) => naming(path, value)[0]);
  return names.join(" / ");
}

/** The experiments that have a measure, in the order of their points in its figure. */
export function experimentsWith({ runs }: StudyReport, measure: string): StudyExperiment[] {
  return runs.filter(({ measures }) => measure in measures);
}

/** An axis has room for the thing that is measured, but not for what it belongs to. */
const axisLabel = (path: string): string =>
  measureLabel(path)
    .replace(/^.*: /, "")
    .replace(/^(.{5,}?) (of the|that|from|between) .*/, "$1");

export function studyFigures(report: StudyReport, measure: string, naming: Naming): Figure[] {
  const runs = experimentsWith(report, measure);
  const names = report.groups.map((group) => groupName(group, naming));
  const byGroup = names.map((_, group) => runs.filter((run) => run.group === group));
  const [dots, ...summaries] = stripPlot(byGroup.map((own) => own.map(({ measures }) => measures[measure] as number)));
  // A tick has room only for a value as it was typed.
  const ticks = report.groups.map((group) => groupName(group, AS_IN_SPEC));
  const x = categoryAxis(variedSettings(report, naming) || "seeds", ticks);
  const layers = dots ? [{ ...dots, pickable: true }, ...summaries] : [];
  const course = (path: string): Figure => {
    const bands = names.slice(0, MAX_BANDS).flatMap((name, index) =>
      band(
        name,
        index,
        (byGroup[index] ?? []).map(({ courses }) => courses[path] ?? []),
      ),
    );
    const y = axis(
      axisLabel(path),
      bands.flatMap(({ y, upper }) => [...y, ...upper]),
    );
    const which = names.length > MAX_BANDS ? ` These are the first ${MAX_BANDS} groups.` : "";
    const title = `${capitalised(measureLabel(path))}, as the runs go on`;
    return figure(path, title, `Medians, in bands between the quartiles.${which}`, ["runs", y], bands, "wide");
  };
  const courses = new Set(runs.flatMap((run) => Object.keys(run.courses)));
  const caption = "A ring is one experiment. Click it to open it in its lab.";
  return [
    figure("study", capitalised(measureLabel(measure)), caption, [x, axisLabel(measure)], layers, "wide"),
    ...[...courses].map(course),
  ];
}
