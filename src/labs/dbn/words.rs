//! The summary and the notes of the lab `dbn`.

use super::spec::{Choice, Slices};
use super::{DbnLab, FALLBACK_SHARE};
use crate::Result;
use crate::math::arg_min;
use crate::math::text::{counted, rounded};
use crate::methods::dbn::{Comparison, FEW_RUNS, Method};

/// The most queries that a message lists.
const MAX_LISTED: usize = 10;

/// The likeliest outcome of the selected query, beside its share among the matching runs.
pub(super) fn summary(lab: &DbnLab) -> Result<String> {
    let probabilities = &lab.shown_answer().probabilities;
    let likeliest = arg_min(probabilities.iter().map(|probability| -probability)).unwrap_or(0);
    let outcome = lab.names().asked(&lab.shown_query().ask, likeliest);
    let given = lab
        .names()
        .conditions(lab.shown())
        .map_or("With no evidence".into(), |conditions| format!("Given {conditions}"));
    let observed = lab.shown_observed();
    let check = match observed.share(likeliest) {
        Some(share) => format!("The share in {} is {share:.3}.", counted(observed.matching, "matching run")),
        None => "No run matches the evidence, so the runs cannot validate that.".into(),
    };
    Ok(format!(
        "{given}, the likeliest outcome is {outcome}, with probability {:.3}. {check}",
        probabilities[likeliest]
    ))
}

/// Names some of the queries, as in "queries 2, 5".
pub(super) fn which(lab: &DbnLab, indices: &[usize]) -> String {
    match indices {
        _ if lab.questions.len() == 1 => "the query".into(),
        [index] => format!("query {index}"),
        _ => {
            let listed: Vec<String> = indices.iter().take(MAX_LISTED).map(usize::to_string).collect();
            format!(
                "queries {}{}",
                listed.join(", "),
                if indices.len() > MAX_LISTED { " and more" } else { "" }
            )
        }
    }
}

/// Why a comparison ranks its first method first.
fn reason(comparison: &Comparison) -> String {
    let first = comparison.ranking[0];
    let why = match first {
        _ if first != comparison.favourite => "it predicts held-out runs clearly best",
        Method::Durations if comparison.has_memory => {
            "the chance of a move depends on the past or on a parameter"
        }
        Method::Durations => "there are too many states or changes for rates",
        _ => "the chance of a move depends only on the time and the present state",
    };
    let error = |method: &Method| {
        Some(format!("{} by {}", rounded(comparison.errors[*method as usize]?, 2), method.name()))
    };
    let errors: Vec<String> = comparison.ranking.iter().filter_map(error).collect();
    match errors.is_empty() {
        true => format!("{why}. There are too few runs to hold any out"),
        false => format!(
            "{why}. On {}, the error is {}",
            counted(comparison.runs, "held-out run"),
            errors.join(", ")
        ),
    }
}

/// Says which method was chosen and why, unless the spec gave it.
fn on_choice(lab: &DbnLab) -> Result<Option<String>> {
    let name = lab.method().name();
    Ok(match (lab.attempt.replaced, &lab.attempt.compared) {
        (Some(Method::Rates), _) if lab.method() == Method::Rates => Some(
            "The runs refute the rates of the paper's slices, so these rates change where the data show it."
                .into(),
        ),
        (Some(first), _) if first != lab.method() => {
            Some(format!("The inference is {name}, because the runs refute the answer by {}.", first.name()))
        }
        (_, Some(model)) => {
            Some(format!("The inference is {name}, because {}.", reason(model.comparison()?)))
        }
        _ if matches!(lab.spec.choice, Choice::Unstated) => lab
            .model()
            .reason_against_rates()
            .map(|reason| format!("The default inference here is interpolation, because {reason}.")),
        _ => None,
    })
}

pub(super) fn notes(lab: &DbnLab) -> Result<Vec<String>> {
    let mut notes = lab.spec.runs.notes();
    notes.extend(on_choice(lab)?);
    if lab.network().left_out > 0 {
        let arcs = counted(lab.network().left_out, "arc");
        notes.push(format!(
            "The network lacks {arcs} that the data support, to keep exact inference affordable."
        ));
    }
    let (start, end) = lab.traces().horizon();
    match &lab.spec.slices {
        Slices::Within(target) if lab.model().error > target + 1e-12 => notes.push(format!(
            "No slices reach an error of {target}. These come nearest, with {}.",
            rounded(lab.model().error, 3)
        )),
        Slices::Times(times) if !times.contains(&start) || !times.contains(&end) => {
            notes.push(format!("The slices were extended to both ends of the horizon, {start} and {end}."));
        }
        _ => {}
    }
    let shares = lab.fallback_shares()?;
    let with_fallback = Vec::from_iter((0..lab.reported).filter(|&index| shares[index] >= FALLBACK_SHARE));
    let is_new =
        |index: &usize| lab.observed[*index].matching == 0 && !lab.questions[*index].scenario.is_empty();
    let (in_new_scenarios, with_few_runs): (Vec<usize>, Vec<usize>) =
        (0..lab.reported).filter(|&index| lab.observed[index].matching < FEW_RUNS).partition(is_new);
    let fallback = match lab.method() {
        Method::Rates | Method::Homogeneous | Method::Durations => {
            "A joint state that no run was in stays as it is, or at a shared instant changes as the nearest one did"
        }
        Method::Interpolation => {
            "Such a row of a table is taken from the runs with the same previous state, or else from all runs"
        }
    };
    if !with_fallback.is_empty() {
        notes.push(format!(
            "The answer to {} relies on a fallback, for a combination of states that no run showed. {fallback}.",
            which(lab, &with_fallback)
        ));
    }
    if !with_few_runs.is_empty() {
        notes.push(format!(
            "Fewer than {FEW_RUNS} runs match the evidence of {}, so they are a weak check.",
            which(lab, &with_few_runs)
        ));
    }
    if !in_new_scenarios.is_empty() {
        notes.push(format!(
            "No run matches the scenario of {}, so the answer comes from the nearest scenarios, and the runs cannot check it.",
            which(lab, &in_new_scenarios)
        ));
    }
    Ok(notes)
}
