//! The search over time: how good its answer is, and how its model has changed.

use super::OptimizeLab;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::gp::{Hyperparameters, Parameter};
use crate::labs::drawing::hyperparameters;
use crate::math::normal::Z_95;
use crate::methods::optimize::Round;

/// A regret of zero has no place on a log scale, so it is drawn at this share of the first regret.
const LEAST_REGRET: f64 = 1e-12;

pub(super) fn all(lab: &OptimizeLab) -> Result<Vec<Figure>> {
    let rounds = lab.rounds();
    let last = rounds.last().map_or(0, |round| round.evaluations);
    let x = Axis::counting("evaluations", 0, lab.spec.settings.budget.max(last));
    let (model, problem) = (lab.model()?, &lab.spec.source.problem);
    let series = |index: usize, parameter: Parameter| {
        let points = rounds
            .iter()
            .filter_map(|round| Some((round.evaluations as f64, value(&round.hyperparameters, parameter)?)));
        let label = hyperparameters::name(parameter, &model, problem).replace("length-scale of ", "")
            + hyperparameters::unit(parameter, problem);
        Layer::line(Role::Series, label, points.filter(|&(_, value)| value > 0.0)).numbered(index)
    };
    let (scales, variances): (Vec<_>, Vec<_>) = (model.parameters().into_iter())
        .filter(|&(parameter, value)| value > 0.0 && hyperparameters::matters(parameter, &model, problem))
        .map(|(parameter, _)| parameter)
        .partition(|parameter| matches!(parameter, Parameter::LengthScale(_)));
    let over_time = |id, title, label: &str, parameters: Vec<Parameter>| {
        let layers = parameters.into_iter().enumerate().map(|(index, parameter)| series(index, parameter));
        Figure::new(id, title, Size::Half, x.clone(), Axis::named(label).log()).with(layers).fit_y()
    };
    let known = lab.optimum.is_some() && lab.shows_truth();
    Ok(Vec::from_iter(known.then(|| regret(lab, &rounds, &x)))
        .into_iter()
        .chain([
            best_value(lab, &rounds, &x),
            over_time("length-scales", "Length-scales over time", "length-scale", scales),
            over_time("variances", "Variances over time", "variance", variances),
        ])
        .collect())
}

fn value(found: &Hyperparameters, parameter: Parameter) -> Option<f64> {
    match parameter {
        Parameter::LengthScale(axis) => found.length_scales.get(axis).copied(),
        Parameter::SignalVariance => Some(found.signal_variance),
        Parameter::NoiseVariance => found.noise_variance,
    }
}

fn regret(lab: &OptimizeLab, rounds: &[Round], x: &Axis) -> Figure {
    let regrets: Vec<(f64, f64)> = rounds
        .iter()
        .filter_map(|round| Some((round.evaluations as f64, lab.regret(round.best.as_ref()?)?)))
        .collect();
    let floor =
        LEAST_REGRET * regrets.iter().map(|(_, regret)| *regret).find(|&regret| regret > 0.0).unwrap_or(1.0);
    Figure::new("regret", "Regret", Size::Half, x.clone(), Axis::named("regret").log())
        .caption("How much worse the best guess truly is than the optimum.")
        .with([Layer::line(
            Role::Estimate,
            "this experiment",
            regrets.iter().map(|&(at, regret)| (at, regret.max(floor))),
        )
        .pinnable()])
        .fit_y()
}

fn best_value(lab: &OptimizeLab, rounds: &[Round], x: &Axis) -> Figure {
    let bests = || rounds.iter().filter_map(|round| Some((round.evaluations as f64, round.best.as_ref()?)));
    let spans = bests().map(|(at, best)| (at, best.mean - Z_95 * best.sd, best.mean + Z_95 * best.sd));
    let optimum = lab.optimum.iter().filter(|_| lab.shows_truth());
    let output = &lab.spec.source.problem.outputs[lab.spec.settings.output];
    Figure::new("best-value", "Value of the best guess", Size::Half, x.clone(), Axis::named(output))
        .caption("The posterior at the best guess. It does not use the truth.")
        .with([Layer::band(Role::Uncertainty, "95%", spans)])
        .with(
            optimum.map(|(_, value)| {
                Layer::line(Role::Truth, "true optimum", [(x.min, *value), (x.max, *value)])
            }),
        )
        .with([Layer::line(Role::Estimate, "estimate", bests().map(|(at, best)| (at, best.mean))).pinnable()])
        .fit_y()
}
