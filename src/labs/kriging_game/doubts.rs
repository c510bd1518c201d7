//! The lab's warnings.

use super::KrigingLab;
use super::findings::Findings;
use crate::Result;
use crate::formats::text::quoted;
use crate::gp::Model;
use crate::labs::Warning;
use crate::labs::reporting::{fit, inputs, warnings};
use crate::math::lowest;
use crate::math::text::rounded;
use crate::methods::finite_game::exact_outputs;
use crate::methods::kriging_game::Test;
use crate::problem::observations;

/// The model is checked on this many sites round the likeliest equilibrium.
const NEARBY_SITES: usize = 6;
/// A model that is right passes this sum of their squared standardised errors once in a thousand times.
const MAX_NEARBY_SQUARES: f64 = 22.5;

pub(super) fn all(lab: &KrigingLab) -> Result<Vec<Warning>> {
    let findings = lab.findings()?;
    let source = &lab.spec.source;
    let mut all =
        if lab.spec.settings.nature.is_some() { source.warnings.clone() } else { source.game_warnings() };
    all.extend(warnings::of_models(&lab.cursor.runs(), findings.iter().flat_map(|found| found.models())));
    if let Some(found) = &findings {
        all.extend(of_fits(lab, found));
        if lab.is_finite() {
            all.extend(
                of_unrun_profile(lab, found).or_else(|| lab.solutions(found).mixed(lab, found).doubt()),
            );
        }
    }
    all.extend(lab.spec.warning.clone());
    Ok(all)
}

fn of_fits(lab: &KrigingLab, found: &Findings) -> Vec<Warning> {
    let (problem, settings) = (&lab.spec.source.problem, &lab.spec.settings);
    let runs = lab.cursor.runs();
    let fitted = &runs[..lab.cursor.method().shares().nth(lab.cursor.step()).map_or(0, |(runs, _)| runs)];
    // The paper's test models the residuals of a trend, which need hold no signal. Nor does the answer rest on a model once
    // every profile has been run without noise.
    let exact = exact_outputs(problem, &lab.strategies, &runs, settings.model.noise_variance);
    if settings.test == Test::Paper || exact.len() == lab.strategies.shape().profiles() {
        return Vec::new();
    }
    let mut all = Vec::new();
    let mut nearby = None;
    for (player, model) in found.models().enumerate() {
        let (output, _) = problem.stake(player);
        let data = observations(problem.dimension(), fitted, output);
        all.extend(fit::of_player(model, &data, &settings.model, lab.spec.options, &problem.outputs[output]));
        nearby = nearby.or_else(|| of_nearby_fit(lab, found, model, &problem.outputs[output]));
    }
    all.dedup();
    all.extend(nearby);
    all
}

/// A model can suit most of the box, and still miss a sharp bend just where the sets meet.
fn of_nearby_fit(lab: &KrigingLab, found: &Findings, model: &Model, output: &str) -> Option<Warning> {
    let left_out = model.leave_one_out();
    if lab.is_finite() || left_out.len() < 3 * NEARBY_SITES {
        return None;
    }
    let centre = lab.strategies.point(found.likeliest_equilibrium());
    let sites = model.posterior().sites();
    let distances: Vec<f64> = left_out
        .iter()
        .map(|one| model.bounds().unit_squared_distance(sites.row(one.site), &centre))
        .collect();
    let errors = lowest(&distances, NEARBY_SITES)
        .into_iter()
        .map(|index| left_out[index].residual / left_out[index].sd);
    let squares: f64 = errors.map(|error| error * error).sum();
    (squares > MAX_NEARBY_SQUARES).then(|| {
        let message = format!(
            "The model of {} is too sure of itself where the sets meet: it misses the sites there by {} standard deviations on average, so the sets may leave out the equilibrium. Raise the budget for adaptive steps, or narrow the ranges.",
            quoted(output),
            rounded((squares / NEARBY_SITES as f64).sqrt(), 2)
        );
        Warning::new("equilibrium-in-doubt", message)
    })
}

/// In a finite game, the likeliest equilibrium may be a profile that the table lacks.
fn of_unrun_profile(lab: &KrigingLab, found: &Findings) -> Option<Warning> {
    let profile = found.likeliest_equilibrium();
    let x = lab.inputs(profile);
    let is_run = lab.cursor.runs().iter().any(|run| run.x == x && !run.failed());
    (!is_run && lab.spec.source.testbed().is_none() && found.sets.potential.contains(&profile)).then(|| {
        let place = inputs::in_words(lab.spec.source.problem.space(), &x);
        Warning::new("equilibrium-in-doubt", format!("The likeliest equilibrium, {place}, has no result, so its payoffs are a guess. Add a row for it."))
    })
}
