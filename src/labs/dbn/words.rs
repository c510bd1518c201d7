//! The summary and the notes of the lab `dbn`.

use super::DbnLab;
use super::spec::{Method, Slices};
use crate::Result;
use crate::math::arg_min;
use crate::math::text::{counted, rounded};
use crate::methods::dbn::outcomes;

/// With fewer matching runs than this, the validation says little.
const FEW_RUNS: usize = 30;
/// The most queries that a note lists.
const MAX_LISTED: usize = 10;

/// The likeliest outcome of the selected query, beside its share among the matching runs.
pub(super) fn summary(lab: &DbnLab) -> Result<String> {
    let query = &lab.shown_query;
    let answer = &lab.shown_answer;
    let names = lab.names();
    let likeliest = arg_min(answer.probabilities.iter().map(|probability| -probability)).unwrap_or(0);
    let states = outcomes(&query.sizes(lab.traces().variables())).nth(likeliest).unwrap_or_default();
    let outcome = names.evidence(&query.ask.iter().copied().zip(states).collect::<Vec<_>>());
    let given = if query.given.is_empty() {
        "With no evidence".into()
    } else {
        format!("Given {}", names.evidence(&query.given))
    };
    let tally = lab.shown_tally()?;
    let check = match tally.share(likeliest) {
        Some(share) => format!("The share in {} is {share:.3}.", counted(tally.matching, "matching run")),
        None => "No run matches the evidence, so the runs cannot validate that.".into(),
    };
    Ok(format!(
        "{given}, the likeliest outcome is {outcome}, with probability {:.3}. {check}",
        answer.probabilities[likeliest]
    ))
}

pub(super) fn notes(lab: &DbnLab) -> Result<Vec<String>> {
    let model = &lab.model;
    let mut notes = lab.spec.runs.notes();
    if let Some(reason) = model.reason_against_rates() {
        notes.push(format!("The default inference here is interpolation, because {reason}."));
    }
    if model.network.left_out > 0 {
        let arcs = counted(model.network.left_out, "arc");
        notes.push(format!(
            "The network lacks {arcs} that the data support, to keep exact inference affordable."
        ));
    }
    let (start, end) = lab.traces().horizon();
    match &lab.spec.slices {
        Slices::Within(target) if model.slicing.error > target + 1e-12 => notes.push(format!(
            "No slices reach an error of {target}. These come nearest, with {}.",
            rounded(model.slicing.error, 3)
        )),
        Slices::Times(times) if !times.contains(&start) || !times.contains(&end) => {
            notes.push(format!("The slices were extended to both ends of the horizon, {start} and {end}."));
        }
        _ => {}
    }
    let mut with_fallback = Vec::new();
    let mut with_few_runs = Vec::new();
    for (index, validation) in lab.validations()?.iter().enumerate() {
        if validation.uses_fallback() {
            with_fallback.push(index);
        }
        if validation.tally.matching < FEW_RUNS {
            with_few_runs.push(index);
        }
    }
    let fallback = match lab.method {
        Method::Rates => {
            "A joint state that no run was in stays as it is, or at a shared instant changes as the nearest one did"
        }
        Method::Interpolation => {
            "Such a row of a table is taken from the runs with the same previous state, or else from all runs"
        }
    };
    let which = |indices: &[usize]| match indices {
        _ if lab.queries.len() == 1 => "the query".into(),
        [index] => format!("query {index}"),
        _ => {
            let listed: Vec<String> = indices.iter().take(MAX_LISTED).map(usize::to_string).collect();
            format!(
                "queries {}{}",
                listed.join(", "),
                if indices.len() > MAX_LISTED { " and more" } else { "" }
            )
        }
    };
    if !with_fallback.is_empty() {
        notes.push(format!(
            "The answer to {} relies on a fallback, for a combination of states that no run showed. {fallback}.",
            which(&with_fallback)
        ));
    }
    if !with_few_runs.is_empty() {
        notes.push(format!(
            "Fewer than {FEW_RUNS} runs match the evidence of {}, so they are a weak check.",
            which(&with_few_runs)
        ));
    }
    Ok(notes)
}
