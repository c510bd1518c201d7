//! The lab's results, as data and in words.

use super::DbnLab;
use super::spec::{Method, Slices};
use crate::Result;
use crate::math::arg_min;
use crate::math::text::{counted, rounded};
use crate::methods::dbn::{Answer, Query, Tally, outcomes};
use serde_json::{Value, json};

/// An answer is flagged if at least this share of it rests on a fallback.
const NOTABLE: f64 = 0.001;
/// With fewer matching runs than this, the validation says little.
const FEW_RUNS: usize = 30;

pub(super) fn fields(lab: &DbnLab) -> Result<Value> {
    let (network, names) = (&lab.model.network, lab.names());
    let end = |node: usize| json!({"variable": names.variable(network.nodes[node].variable), "slice": network.nodes[node].slice});
    let mut arcs = Vec::new();
    for (index, node) in network.nodes.iter().enumerate() {
        let arc =
            |(place, &parent)| json!({"from": end(parent), "to": end(index), "added": place >= node.given});
        arcs.extend(node.parents.iter().enumerate().map(arc));
    }
    let variables =
        network.variables.iter().map(|variable| json!({"name": variable.name, "states": variable.states}));
    let answers = lab
        .queries
        .iter()
        .zip(&lab.answers)
        .zip(lab.checks()?)
        .map(|((query, own), check)| answer(lab, query, own, check));
    let mut fields = json!({
        "runs": lab.traces().len(),
        "variables": variables.collect::<Value>(),
        "slices": network.slices,
        "max_error": lab.model.cut.error,
        "arcs": arcs,
        "inference": lab.method.name(),
    });
    fields["answers"] = answers.collect();
    Ok(fields)
}

/// The answer by a method, if it has one. Only the method in use may fail the lab.
pub(super) fn by_method(lab: &DbnLab, method: Method, query: &Query) -> Option<Vec<f64>> {
    Some(lab.model.inference(method)?.answer(query).ok()??.probabilities)
}

fn answer(lab: &DbnLab, query: &Query, own: &Answer, (tally, leaning): &(Tally, f64)) -> Value {
    let sizes = query.sizes(lab.traces().variables());
    let named =
        |states: Vec<usize>| lab.names().outcome(query.ask.iter().map(|moment| moment.variable), &states);
    let [rates, interpolation] = Method::ALL.map(|method| {
        if method == lab.method { Some(own.probabilities.clone()) } else { by_method(lab, method, query) }
    });
    let each = 0..own.probabilities.len();
    json!({
        "query": lab.names().query_json(query),
        "states": outcomes(&sizes).map(named).collect::<Vec<_>>(),
        "probabilities": own.probabilities,
        "evidence_probability": own.evidence,
        "by_rates": rates,
        "by_interpolation": interpolation,
        "from_runs": each.clone().map(|outcome| tally.share(outcome)).collect::<Vec<_>>(),
        "intervals": each.map(|outcome| tally.interval(outcome)).collect::<Vec<_>>(),
        "matching_runs": tally.matching,
        "fallback_share": leaning,
        "uses_fallback": *leaning >= NOTABLE,
    })
}

pub(super) fn summary(lab: &DbnLab) -> Result<String> {
    let ((query, answer), names) = (&lab.shown, lab.names());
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
        None => "No run matches, so nothing checks that.".into(),
    };
    Ok(format!(
        "{given}, the likeliest is {outcome}, with probability {:.3}. {check}",
        answer.probabilities[likeliest]
    ))
}

pub(super) fn notes(lab: &DbnLab) -> Result<Vec<String>> {
    let (model, mut notes) = (&lab.model, lab.spec.runs.notes());
    notes.extend(
        model
            .objection()
            .map(|reason| format!("The default inference here is interpolation, because {reason}.")),
    );
    if model.network.left_out > 0 {
        let arcs = counted(model.network.left_out, "arc");
        notes.push(format!(
            "The network lacks {arcs} that the data support, to keep exact inference affordable."
        ));
    }
    let (start, end) = lab.traces().horizon();
    match &lab.spec.slices {
        Slices::Within(target) if model.cut.error > target + 1e-12 => notes.push(format!(
            "No slices reach an error of {target}. These come nearest, with {}.",
            rounded(model.cut.error, 3)
        )),
        Slices::Times(times) if !times.contains(&start) || !times.contains(&end) => {
            notes.push(format!("The slices were extended to both ends of the horizon, {start} and {end}."));
        }
        _ => {}
    }
    let (mut leaning, mut unchecked) = (Vec::new(), Vec::new());
    for (index, (tally, share)) in lab.checks()?.iter().enumerate() {
        if *share >= NOTABLE {
            leaning.push(index);
        }
        if tally.matching < FEW_RUNS {
            unchecked.push(index);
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
            let listed: Vec<String> = indices.iter().take(10).map(usize::to_string).collect();
            format!("queries {}{}", listed.join(", "), if indices.len() > 10 { " and more" } else { "" })
        }
    };
    if !leaning.is_empty() {
        notes.push(format!(
            "The answer to {} leans on a fallback, for a situation that no run showed. {fallback}.",
            which(&leaning)
        ));
    }
    if !unchecked.is_empty() {
        notes.push(format!(
            "Fewer than {FEW_RUNS} runs match the evidence of {}, so they are a weak check.",
            which(&unchecked)
        ));
    }
    Ok(notes)
}
