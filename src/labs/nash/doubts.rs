//! The lab's warnings.

use super::NashLab;
use crate::Result;
use crate::labs::reporting::{fit, inputs, warnings};
use crate::labs::{Lab, Warning};
use crate::math::text::rounded;
use crate::methods::Stop;
use crate::methods::nash::REPORTED_PROBABILITY;
use crate::problem::observations;

/// An estimate is in doubt if a player might gain more than this many standard deviations of its outputs.
const LARGE_GAIN: f64 = 0.1;
/// A probability that a reader takes for certainty.
const SURE: f64 = 0.99;
/// A list of strategies is too coarse if the equilibrium lies further than this from the estimate, in the unit box.
const FAR: f64 = 0.1;

pub(super) fn all(lab: &NashLab) -> Result<Vec<Warning>> {
    let mut all = lab.spec.source.game_warnings();
    all.extend(of_models(lab)?);
    // While the search goes on, its probability says how far it has come.
    if let Some(stop) = lab
        .progress()
        .stop
        .filter(|_| lab.race.is_none() && lab.cursor.runs().iter().any(|run| !run.failed()))
    {
        all.extend(if lab.spec.is_baseline { of_baseline(lab, stop) } else { of_answer(lab)? });
    }
    all.extend(lab.spec.warnings.iter().cloned());
    Ok(all)
}

fn of_models(lab: &NashLab) -> Result<Vec<Warning>> {
    let surrogate = lab.surrogate()?;
    let models = surrogate.iter().flat_map(|surrogate| &surrogate.models);
    let runs = lab.cursor.runs();
    let mut all = warnings::of_models(&runs, models.clone());
    let problem = &lab.spec.source.problem;
    let fitted = &runs[..lab.estimates().last().map_or(0, |estimate| estimate.evaluations)];
    // Once every profile has been run without noise, the answer does not rest on the models.
    for (player, model) in models.enumerate().filter(|_| lab.progress().stop != Some(Stop::Exhausted)) {
        let data = observations(problem.dimension(), fitted, player);
        let mut own = fit::of_player(
            model,
            &data,
            &lab.spec.settings.model,
            lab.spec.options,
            &problem.outputs[player],
        );
        // Runs crowd round a continuous estimate, and a model that suits them may be too sure elsewhere to no effect.
        if let Some(index) = own.iter().position(|warning| warning.code == "intervals-too-narrow") {
            let worst =
                model.check_against(&data).runs.iter().fold(0.0, |worst: f64, run| worst.max(run.z().abs()));
            if lab.answer().holds_with_caution(lab, worst)? {
                own.remove(index);
            }
        }
        all.extend(own);
    }
    Ok(all)
}

fn of_baseline(lab: &NashLab, stop: Stop) -> Option<Warning> {
    let message = match stop {
        Stop::Converged if !lab.spec.checks_deviations => {
            "The baseline seeks best replies only nearby, so a player might still gain by a long jump. Set check_deviations to true."
        }
        Stop::Budget | Stop::Exhausted => {
            "The baseline has not converged, so its iterate need not be an equilibrium. Try a lower relaxation or a larger budget, or set criterion to probability."
        }
        _ => return None,
    };
    Some(Warning::new("equilibrium-in-doubt", message))
}

fn of_answer(lab: &NashLab) -> Result<Option<Warning>> {
    let answer = lab.answer();
    let space = lab.spec.source.problem.space();
    let estimate = lab.estimates().pop().unwrap_or_default();
    let is_probable = estimate.probability >= Some(REPORTED_PROBABILITY);
    if lab.continuous_round().is_some_and(|round| round.is_mixture_in_doubt) {
        let message = "The game seems to have no pure equilibrium, and the models are too uncertain across the box for the mixed one to be trusted. Its gap is that of the posterior means alone. Make more runs.";
        return Ok(Some(Warning::new("equilibrium-in-doubt", message)));
    }
    if lab.is_finite() && !lab.spec.is_continuous() {
        let Some(mixed) = answer.mixed(lab)?.filter(|_| !is_probable) else { return Ok(None) };
        let has_probabilities = mixed.equilibria.list.iter().any(|one| one.probability.is_some());
        if has_probabilities || estimate.x.is_none() {
            return Ok(mixed
                .equilibria
                .doubt()
                .filter(|_| has_probabilities || space.constraints().is_empty()));
        }
    }
    if let Some(off_grid) = answer.off_grid(lab)? {
        let place = if off_grid.len() <= 4 {
            format!(", at {}", inputs::in_words(space, off_grid))
        } else {
            String::new()
        };
        let grid_has_none =
            !is_probable && !lab.surrogate()?.is_some_and(|surrogate| surrogate.mean_has_equilibrium());
        let fault = match &estimate.x {
            Some(x) if space.distance(x, off_grid) > FAR && is_probable => {
                Some("The estimate is an equilibrium only among the listed strategies")
            }
            Some(_) if !grid_has_none => None,
            _ => Some("The listed strategies seem to hold no pure equilibrium"),
        };
        if let Some(fault) = fault {
            let message = format!(
                "{fault}, and the models put the game's own between them{place}. Set design to continuous."
            );
            return Ok(Some(Warning::new("between-strategies", message)));
        }
    }
    // A fair probability states its own doubt, unless the bound belies it.
    let is_sure = estimate.probability >= Some(SURE);
    let limit = match (is_probable, is_sure) {
        (false, _) => LARGE_GAIN,
        (true, false) => 10.0 * LARGE_GAIN,
        (true, true) => 3.0 * LARGE_GAIN,
    };
    let Some(gains) = answer.gains(lab)?.filter(|gains| gains.scaled_bound > limit) else { return Ok(None) };
    let remedy = match (is_sure && !lab.spec.is_continuous(), lab.spec.source.testbed()) {
        (true, _) => {
            "Its probability holds only among the listed strategies, and only if the models are right. Set design to continuous, or raise caution"
        }
        (false, Some(_)) => "Raise the budget",
        (false, None) => "Make more runs",
    };
    let message = format!(
        "The estimate may not be an equilibrium: a player might gain up to {} by deviating. {remedy}.",
        rounded(gains.bound, 2)
    );
    Ok(Some(Warning::new("equilibrium-in-doubt", message)))
}
