//! Figures of progress: the gap to equilibrium, and the best value beside the baselines.

use super::PlayLab;
use super::spec::GameSpec;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};

/// About how many points a long history is drawn with.
const POINTS: usize = 300;

/// Whether a step of a history is drawn. Early ones all are, because log axes spread them out.
pub(super) fn is_drawn(step: usize, last: usize) -> bool {
    step == last || step.is_multiple_of(1 + step / POINTS)
}

pub(super) fn gap(lab: &PlayLab, size: Size) -> Figure {
    let last = lab.iteration();
    let is_exact = lab.prepared.table.is_some();
    let mut gaps = Vec::new();
    for (step, record) in lab.experiment.borrow().play.history.records[..=last].iter().enumerate() {
        // An estimate comes from the samples of an iteration, so it describes the beliefs before that iteration.
        let plays = if is_exact { step + 1 } else { step };
        if let Some(gap) = record.gap.filter(|_| is_drawn(step, last)) {
            gaps.push((plays as f64, gap));
        }
    }
    let greatest = gaps.iter().fold(0.0, |greatest, &(_, gap)| gap.max(greatest));
    let visible = gaps.iter().map(|&(_, gap)| gap).filter(|&gap| gap > 1e-9 * greatest);
    let (label, caption) = match &lab.spec.game {
        _ if is_exact => ("exact", "The most that a player would gain by a best reply to the beliefs."),
        GameSpec::Traffic(_) => {
            ("estimated", "What a player would gain by its best route, on average, in the samples.")
        }
        _ => ("estimated", "The most that a player would gain by a best reply, estimated from the samples."),
    };
    let y = Axis::named("gap").log().holding(visible);
    let x = Axis::new("profiles played", (1.0, (lab.spec.settings.iterations + 1).max(10) as f64)).log();
    let line = Layer::line(Role::Estimate, label, gaps.iter().map(|&(step, gap)| (step, gap.max(y.min))));
    Figure::new("gap", "The gap to equilibrium", size, x, y)
        .caption(format!("{caption} A gap of 0 lies on the axis."))
        .with([line.pinnable()])
}

/// Turns (evaluations, cost) pairs into a step curve of the user's values.
fn stairs(lab: &PlayLab, points: impl Iterator<Item = (usize, f64)>) -> Vec<(f64, f64)> {
    let mut stairs: Vec<(f64, f64)> = Vec::new();
    for (evaluations, cost) in points {
        if let Some(&(_, previous)) = stairs.last() {
            stairs.push((evaluations as f64, previous));
        }
        stairs.push((evaluations as f64, lab.value(cost)));
    }
    stairs.dedup();
    stairs
}

pub(super) fn best(lab: &PlayLab, size: Size) -> Result<Figure> {
    let baselines = lab.baselines()?;
    let experiment = lab.experiment.borrow();
    let records = &experiment.play.history.records;
    let last_iteration = lab.iteration();
    let curve = |first: usize, last: usize| {
        let steps = (first..=last).filter(|&step| step == first || is_drawn(step, last));
        stairs(lab, steps.filter_map(|step| Some((records[step].evaluations, records[step].cost?))))
    };
    let label = match &lab.spec.game {
        GameSpec::Normal(game) if game.table.is_common() => "payoff",
        GameSpec::Normal(_) => "mean payoff",
        GameSpec::Grid(grid) if grid.source.problem.outputs.len() == 1 => &grid.source.problem.outputs[0],
        GameSpec::Grid(_) => "mean output",
        GameSpec::Traffic(_) => "total travel time",
    };
    let spent = records[lab.step].evaluations;
    let optimum = lab.optimum().map(|cost| {
        Layer::line(Role::Truth, "optimum", [0.0, spent.max(1) as f64].map(|x| (x, lab.value(cost))))
    });
    let mut baseline_lines = Vec::new();
    for (index, baseline) in baselines.into_iter().enumerate() {
        let points = stairs(lab, baseline.costs.into_iter());
        baseline_lines.push(Layer::line(Role::Series, baseline.search.name(), points).numbered(index));
    }
    let polish =
        lab.spec.settings.polish.then(|| Layer::line(Role::Next, "polish", curve(last_iteration, lab.step)));
    let caption = match &lab.spec.game {
        game if game.is_selfish() => {
            "The line follows the assignment that is nearest to the user equilibrium so far."
        }
        GameSpec::Traffic(_) => {
            "Rerouting sends every guided vehicle by the route that was quickest last time."
        }
        _ => "When play ends, the baselines get as many evaluations.",
    };
    Ok(Figure::new(
        "best",
        "The best solution found",
        size,
        Axis::counting("evaluations", 0, spent),
        Axis::named(label),
    )
    .caption(caption)
    .with([Layer::line(Role::Estimate, "play", curve(0, last_iteration)).pinnable()])
    .with(polish)
    .with(optimum)
    .with(baseline_lines)
    .fit_y())
}
