// A study's figures.

import type { Figure } from "../api/types.ts";
import { axis, band, categoryAxis, figure, stripPlot } from "./charts.ts";
import type { StudyExperiment, StudyGroup, StudyReport } from "./study.ts";

/** The measure to show first is the first of these that the experiments have. */
const PREFERRED_MEASURES = [
  "best.regret",
  "best.value",
  "best.mean",
  "equilibrium.distance",
  "equilibrium.probability",
  "coverage",
  "potential_share",
  "max_error",
  "model.log_likelihood",
];
/** More bands than this cannot be told apart. */
const MAX_BANDS = 7;

/** Every measure, the preferred ones first. */
export function measuresOf({ groups }: StudyReport): string[] {
  const names = new Set(groups.flatMap(({ measures }) => Object.keys(measures)));
  return [...new Set([...PREFERRED_MEASURES.filter((name) => names.has(name)), ...names])];
}

export function groupName({ settings }: StudyGroup): string {
  const values = Object.values(settings).map((value) => (typeof value === "string" ? value : JSON.stringify(value)));
  return values.join(" / ") || "all";
}

/** The experiments that have a measure, in the order of their points in its figure. */
export function experimentsWith({ runs }: StudyReport, measure: string): StudyExperiment[] {
  return runs.filter(({ measures }) => measure in measures);
}

export function studyFigures(report: StudyReport, measure: string): Figure[] {
  const { groups, study } = report;
  const runs = experimentsWith(report, measure);
  const byGroup = groups.map((_, group) => runs.filter((run) => run.group === group));
  const [dots, ...summaries] = stripPlot(byGroup.map((own) => own.map(({ measures }) => measures[measure] as number)));
  const x = categoryAxis(Object.keys(study.vary).join(" / ") || "seeds", groups.map(groupName));
  const layers = dots ? [{ ...dots, pickable: true }, ...summaries] : [];
  const course = (name: string): Figure => {
    const bands = groups.slice(0, MAX_BANDS).flatMap((group, index) =>
      band(
        groupName(group),
        index,
        (byGroup[index] ?? []).map(({ courses }) => courses[name] ?? []),
      ),
    );
    const [label = name] = name.split(".").slice(-1);
    const y = axis(
      label,
      bands.flatMap(({ y, upper }) => [...y, ...upper]),
    );
    const which = groups.length > MAX_BANDS ? ` These are the first ${MAX_BANDS} groups.` : "";
    return figure(name, name, `Medians, in bands between the quartiles.${which}`, ["evaluations", y], bands, "wide");
  };
  const courses = new Set(runs.flatMap((run) => Object.keys(run.courses)));
  return [
    figure("study", measure, "A ring is one experiment. Click it to open it in its lab.", [x, measure], layers, "wide"),
    ...[...courses].map(course),
  ];
}
