//! The warnings of the lab `dbn`.

use super::DbnLab;
use super::spec::{Choice, Slices};
use super::words::which;
use crate::Result;
use crate::labs::Warning;
use crate::math::text::{counted, rounded};
use crate::methods::dbn::{FEW_RUNS, Method, Slicer};

/// A `max_error` is large from here on, unless sampling noise explains it.
const LARGE_ERROR: f64 = 0.05;
/// Evidence is too rare for `durations` if fewer of its first drawn runs than this would match.
const RARE_DRAWS: f64 = 5.0;

pub(super) fn all(lab: &DbnLab) -> Result<Vec<Warning>> {
    let mut warnings = lab.spec.runs.warnings();
    warnings.extend(refuted(lab));
    warnings.extend(coarse_slices(lab));
    warnings.extend(rare_evidence(lab)?);
    warnings.extend(past_follow_up(lab));
    warnings.extend(unchecked_scenarios(lab));
    Ok(warnings)
}

fn refuted(lab: &DbnLab) -> Option<Warning> {
    let outcome =
        |index: usize| lab.observed[index].refuted_outcome(&lab.attempt.answers[index].probabilities);
    let indices = Vec::from_iter((0..lab.questions.len()).filter(|&index| outcome(index).is_some()));
    let index =
        if indices.contains(&lab.spec.shown_query) { lab.spec.shown_query } else { *indices.first()? };
    let (outcome, observed) = (outcome(index)?, &lab.observed[index]);
    let (low, high) = observed.interval(outcome)?;
    let advice = match lab.spec.choice {
        Choice::Given(_) => "Set inference to \"auto\", or rely on the runs",
        _ => "No other model does better, so rely on the runs",
    };
    let message = format!(
        "The runs refute the answer to {}. By {}, {} has probability {:.3}, but among {} it has {:.3} ({low:.3} to {high:.3}). {advice}.",
        which(lab, &indices),
        lab.method().name(),
        lab.names().asked(&lab.questions[index].query.ask, outcome),
        lab.attempt.answers[index].probabilities[outcome],
        counted(observed.matching, "matching run"),
        observed.shares[outcome],
    );
    Some(Warning::new("refuted-by-runs", message))
}

/// Only interpolation answers from the straight lines. So under another method, the default slices are not in doubt.
fn coarse_slices(lab: &DbnLab) -> Option<Warning> {
    let error = lab.model().error;
    let is_in_use = lab.method() == Method::Interpolation;
    let is_default = matches!(lab.spec.slices, Slices::Count(Slicer::DEFAULT_COUNT));
    (error > LARGE_ERROR.max(lab.curves().noise()) && (is_in_use || !is_default)).then(|| {
        let harm = if is_in_use { "an answer may be as far out" } else { "interpolation and the exported network may be as far out" };
        let message = format!(
            "The slices miss the probability curves by up to {}, so {harm}. Use more slices, or set target_error.",
            rounded(error, 2)
        );
        Warning::new("large-max-error", message)
    })
}

fn rare_evidence(lab: &DbnLab) -> Result<Option<Warning>> {
    let mut indices = Vec::new();
    for (index, question) in lab.questions.iter().enumerate().filter(|_| lab.method() == Method::Durations) {
        let drawn = lab.sample().durations(&question.scenario)?.bank_runs() as f64;
        let is_rare = lab.attempt.answers[index].evidence * drawn < RARE_DRAWS;
        indices.extend((is_rare && lab.observed[index].matching < FEW_RUNS).then_some(index));
    }
    let message = format!(
        "The evidence of {} is so rare that few runs reach it, real or drawn. The answer is rough.",
        which(lab, &indices)
    );
    Ok((!indices.is_empty()).then(|| Warning::new("rare-evidence", message)))
}

fn past_follow_up(lab: &DbnLab) -> Option<Warning> {
    let indices =
        Vec::from_iter((0..lab.questions.len()).filter(|&index| lab.observed[index].is_past_follow_up));
    let message = format!(
        "The runs that match {} are censored before its time, so the answer is extrapolated. Ask about an earlier time.",
        which(lab, &indices)
    );
    (!indices.is_empty()).then(|| Warning::new("past-follow-up", message))
}

/// In a scenario with too few runs, another model is built from those that `durations` draws, so it must agree with that.
fn unchecked_scenarios(lab: &DbnLab) -> Option<Warning> {
    let differs = |&index: &usize| {
        let (question, own) = (&lab.questions[index], &lab.attempt.answers[index].probabilities);
        let is_unchecked = !question.scenario.is_empty() && lab.observed[index].matching < FEW_RUNS;
        let other = is_unchecked.then(|| lab.model().probabilities(Method::Durations, question)).flatten();
        other.is_some_and(|other| other.iter().zip(own).any(|(a, b)| (a - b).abs() > LARGE_ERROR))
    };
    let indices = Vec::from_iter(
        (0..lab.questions.len()).filter(|_| lab.method() != Method::Durations).filter(differs),
    );
    let message = format!(
        "Too few runs match the scenario of {} to check its answer, and durations gives another. Set inference to \"durations\".",
        which(lab, &indices)
    );
    (!indices.is_empty()).then(|| Warning::new("models-differ", message))
}
