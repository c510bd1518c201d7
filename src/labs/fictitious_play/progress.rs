//! How play gets on: the gap, and the best value beside the baselines.

use super::PlayLab;
use super::spec::Subject;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};

/// About how many points a long history is drawn with.
const POINTS: usize = 300;

/// Whether a step of a history is drawn. Early ones all are, because log axes spread them out.
pub(super) fn is_drawn(step: usize, last: usize) -> bool {
    step == last || step.is_multiple_of(1 + step / POINTS)
}

pub(super) fn gap(lab: &PlayLab, size: Size) -> Figure {
    let (run, last) = (lab.run.borrow(), lab.iteration());
    // An estimate comes from the samples of an iteration, so it is of the beliefs before that.
    let is_exact = lab.ground.table.is_some();
    let records =
        run.play.history.records[..=last].iter().enumerate().filter(|(step, _)| is_drawn(*step, last));
    let gaps: Vec<(f64, f64)> = records
        .filter_map(|(step, record)| Some(((step + usize::from(is_exact)) as f64, record.gap?)))
        .collect();
    let most = gaps.iter().fold(0.0, |most, point| point.1.max(most));
    let seen = gaps.iter().map(|point| point.1).filter(|&gap| gap > 1e-9 * most);
    let (label, caption) = match &lab.spec.subject {
        _ if is_exact => ("exact", "The most that a player would gain by leaving its beliefs."),
        Subject::Traffic(_) => {
            ("estimated", "What a player would gain by its best route, on average, in the samples.")
        }
        _ => ("estimated", "The most that a player would gain by leaving its beliefs, in the samples."),
    };
    let y = Axis::named("gap").log().holding(seen);
    let x = Axis::new("profiles played", (1.0, (lab.spec.settings.iterations + 1).max(10) as f64)).log();
    let line = Layer::line(Role::Estimate, label, gaps.iter().map(|&(step, gap)| (step, gap.max(y.min))));
    Figure::new("gap", "The gap to equilibrium", size, x, y)
        .caption(format!("{caption} A gap of 0 lies on the axis."))
        .with([line.pinnable()])
}

/// Level until each next point.
fn stairs(lab: &PlayLab, points: impl Iterator<Item = (usize, f64)>) -> Vec<(f64, f64)> {
    let mut stairs: Vec<(f64, f64)> = Vec::new();
    for (evaluations, cost) in points {
        let level = stairs.last().map(|last| (evaluations as f64, last.1));
        stairs.extend(level.into_iter().chain([(evaluations as f64, lab.value(cost))]));
    }
    stairs.dedup();
    stairs
}

pub(super) fn best(lab: &PlayLab, size: Size) -> Result<Figure> {
    let rivals = lab.rivals()?;
    let run = lab.run.borrow();
    let (records, plain) = (&run.play.history.records, lab.iteration());
    let through = |first: usize, last: usize| {
        let steps = (first..=last).filter(|&step| step == first || is_drawn(step, last));
        stairs(lab, steps.filter_map(|step| Some((records[step].evaluations, records[step].cost?))))
    };
    let label = match &lab.spec.subject {
        Subject::Normal(game) if game.table.is_common() => "payoff",
        Subject::Normal(_) => "mean payoff",
        Subject::Grid(grid) if grid.source.problem.outputs.len() == 1 => &grid.source.problem.outputs[0],
        Subject::Grid(_) => "mean output",
        Subject::Traffic(_) => "total travel time",
    };
    let spent = records[lab.step].evaluations;
    let optimum = lab.optimum().map(|cost| {
        Layer::line(Role::Truth, "optimum", [0.0, spent.max(1) as f64].map(|x| (x, lab.value(cost))))
    });
    let rival = |(index, rival): (usize, &super::Rival)| {
        Layer::line(Role::Series, rival.name, stairs(lab, rival.costs.iter().copied())).numbered(index)
    };
    let polish =
        lab.spec.settings.polish.then(|| Layer::line(Role::Next, "polish", through(plain, lab.step)));
    let caption = match &lab.spec.subject {
        Subject::Traffic(streets) if streets.is_selfish() => {
            "Of the assignment that is nearest to the selfish equilibrium so far."
        }
        Subject::Traffic(_) => {
            "Rerouting sends every guided vehicle by the route that was quickest last time."
        }
        _ => "When play ends, the baselines get as many evaluations.",
    };
    Ok(Figure::new(
        "best",
        "The best solution met",
        size,
        Axis::counting("evaluations", 0, spent),
        Axis::named(label),
    )
    .caption(caption)
    .with([Layer::line(Role::Estimate, "play", through(0, plain)).pinnable()])
    .with(polish)
    .with(optimum)
    .with(rivals.iter().enumerate().map(rival))
    .fit_y())
}
