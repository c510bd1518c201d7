//! How sure the search is, and how it has fared over time beside the baseline.

use super::spec::baseline_budget;
use super::{Answer, NashLab, maps};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::methods::Sequential;
use crate::methods::nash::{FixedPoint, Relaxation};

pub(super) fn all(lab: &NashLab) -> Result<Vec<Figure>> {
    let mut figures = if maps::suit(lab) { maps::choice(lab)? } else { cloud(lab)? };
    let answers = lab.answers();
    figures.extend(convergence(lab, &answers));
    let chances = answers.iter().map(|answer| (answer.evaluations as f64, answer.probability.unwrap_or(0.0)));
    let x = Axis::counting(
        "evaluations",
        0,
        lab.spec.settings.budget.max(answers.last().map_or(0, |last| last.evaluations)),
    );
    let figure = Figure::new(
        "confidence",
        "Probability of the estimate",
        Size::Half,
        x,
        Axis::new("probability", (0.0, 1.03)),
    );
    let figure = figure.caption("What the models themselves believe, without the truth.");
    figures.extend(
        (!lab.spec.is_baseline)
            .then(|| figure.with([Layer::line(Role::Estimate, "this run", chances).pinnable()])),
    );
    Ok(figures)
}

/// The simulated equilibria, by the costs of each pair of players in turn.
pub(super) fn cloud(lab: &NashLab) -> Result<Vec<Figure>> {
    let Some((now, first)) = lab.searched(|search, step| Ok((search.cloud(step)?, search.cloud(0)?)))? else {
        return Ok(Vec::new());
    };
    let (outputs, answer) = (&lab.spec.source.problem.outputs, lab.answers().pop());
    let true_ones = lab.shown_truth().and_then(|truth| {
        lab.true_equilibria()?
            .iter()
            .take(300)
            .map(|&one| truth.outputs(&truth.x(one)))
            .collect::<Option<Vec<_>>>()
    });
    let figure = |a: usize| {
        let b = (a + 1) % outputs.len();
        let pair = |costs: &[f64]| (costs[a], costs[b]);
        let mut layers = vec![
            Layer::points(Role::Projected, "at first", first.costs.rows().map(pair)),
            Layer::points(Role::Sample, "now", now.costs.rows().map(pair)),
        ];
        layers.extend(
            true_ones
                .as_ref()
                .map(|all| Layer::points(Role::Truth, "truth", all.iter().map(|costs| pair(costs)))),
        );
        layers.push(Layer::points(
            Role::Estimate,
            "estimate",
            answer.iter().filter(|answer| answer.x.is_some()).map(|answer| pair(&answer.costs)),
        ));
        let x = Axis::named(&outputs[a]).holding(layers.iter().flat_map(|layer| layer.x.iter().copied()));
        let (id, size) = (
            if a == 0 { "cloud".into() } else { format!("cloud-{a}") },
            if maps::suit(lab) { Size::Map } else { Size::Half },
        );
        Figure::new(id, "The cloud of simulated equilibria", size, x, Axis::named(&outputs[b]))
            .caption("The equilibria of games drawn from the models. They gather as doubt falls.")
            .with(layers)
            .fit_y()
    };
    Ok((0..outputs.len()).step_by(2).map(figure).collect())
}

/// The most that any player would truly gain by moving, after each answer that differs from the last.
fn regrets(lab: &NashLab, answers: &[Answer]) -> Vec<(f64, f64)> {
    let mut points = Vec::new();
    for same in answers.chunk_by(|a, b| a.x == b.x) {
        let regret = same[0].x.as_ref().and_then(|_| lab.loss(&same[0]));
        points.extend(regret.iter().flat_map(|&regret| {
            [&same[0], &same[same.len() - 1]].map(|answer| (answer.evaluations as f64, regret))
        }));
    }
    points.dedup();
    points
}

fn run_baseline(lab: &NashLab) -> Result<Vec<(f64, f64)>> {
    let (source, own) = (&lab.spec.source, lab.spec.relaxation);
    let mut baseline = FixedPoint::new(
        source.problem.clone(),
        Relaxation { budget: baseline_budget(source).min(4000), ..own },
    )?;
    while let (None, Some(testbed)) = (baseline.stop(), source.testbed()) {
        let rows = (baseline.evaluations().len()..).zip(baseline.ask()?);
        baseline.tell(rows.map(|(index, x)| testbed.evaluate(&x, own.seed, index)).collect())?;
    }
    Ok(regrets(lab, &baseline.rounds().iter().map(Answer::of_baseline).collect::<Vec<_>>()))
}

fn convergence(lab: &NashLab, answers: &[Answer]) -> Option<Figure> {
    lab.shown_truth()?.outputs(&lab.spec.source.problem.space().centre())?;
    let baseline = (!lab.spec.is_baseline)
        .then(|| lab.baseline.get_or_init(|| run_baseline(lab).unwrap_or_default()).clone());
    let mut layers =
        Vec::from_iter(baseline.map(|points| Layer::line(Role::Guide, "fixed-point baseline", points)));
    layers.push(Layer::line(Role::Estimate, "this run", regrets(lab, answers)).pinnable());
    let spent = layers.iter().flat_map(|layer| layer.x.iter().copied());
    let x =
        Axis::named("evaluations").log().holding(spent.chain([2.0, lab.spec.settings.budget as f64 * 0.9]));
    let x = Axis { min: 1.0, ..x };
    let y = Axis::named("largest true gain")
        .holding(layers.iter().flat_map(|layer| layer.y.iter().copied()).chain([0.0]));
    let figure = Figure::new("convergence", "Convergence", Size::Half, x, y);
    Some(
        figure
            .caption("The most that a player would gain by moving. At an equilibrium it is zero.")
            .with(layers),
    )
}
