//! The lab's answer, as data and in words.

use super::{Answer, NashLab};
use crate::Result;
use crate::gp::Model;
use crate::labs::prose::notes;
use crate::labs::reading::told;
use crate::labs::reporting::model::ModelReport;
use crate::labs::{Exchange, Lab};
use crate::math::text::{self, counted, rounded};
use crate::methods::Stop;
use serde_json::{Value, json};

const NO_EQUILIBRIUM: &str =
    "The game seems to have no pure equilibrium: from every profile, some player would rather move.";

pub(super) fn report(lab: &NashLab) -> Result<Value> {
    let (answers, round, truth, runs) = (lab.answers(), lab.round()?, lab.truth(), lab.cursor.runs());
    let known = |x: &[f64]| json!({"x": x, "true_costs": truth.outputs(x), "true_gains": truth.gains(x), "distance": truth.distance(x)});
    let equilibrium = answers.last().and_then(|answer| {
        let mut fields = known(answer.x.as_ref()?);
        (fields["costs"], fields["probability"]) = (json!(answer.costs), json!(answer.probability));
        fields["gains"] = json!(round.as_ref().map(|round| &round.verdict.gains));
        Some(fields)
    });
    let equilibria: Vec<Value> = match (&round, answers.last()) {
        (_, None | Some(Answer { x: None, .. })) => Vec::new(),
        (Some(round), _) => round
            .verdict
            .equilibria
            .iter()
            .map(|one| json!({"x": one.x, "costs": one.costs, "probability": one.probability}))
            .collect(),
        (None, Some(answer)) => vec![json!({"x": answer.x, "costs": answer.costs, "probability": null})],
    };
    let estimate = |answer: &Answer| json!({"evaluations": answer.evaluations, "x": answer.x, "costs": answer.costs, "probability": answer.probability, "is_true": is_true(lab, answer)});
    let true_one =
        |&profile: &usize| json!({"x": truth.x(profile), "costs": truth.outputs(&truth.x(profile))});
    Ok(json!({
        "evaluations": runs.len(),
        "equilibrium": equilibrium,
        "equilibria": equilibria,
        "estimates": answers.iter().map(estimate).collect::<Value>(),
        "true_equilibria": lab.true_equilibria().map(|all| all.iter().map(true_one).collect::<Value>()),
        "start": answers.first().and_then(|first| first.x.as_deref()).map(known),
        "models": lab.surrogate()?.iter().flat_map(|surrogate| &surrogate.models).map(|model| json!(ModelReport::of(model))).collect::<Value>(),
        "history": told::by_site(&runs, lab.spec.source.problem.outputs.len()),
        "next": lab.cursor.next()?,
    }))
}

/// Whether an answer is a true equilibrium of the strategies, or rightly says that there is none.
/// The baseline moves freely, so its answer counts as the nearest profile.
fn is_true(lab: &NashLab, answer: &Answer) -> Option<bool> {
    let all = lab.true_equilibria()?;
    let profile = |x: &Vec<f64>| lab.spec.source.problem.space().nearest_profile(&lab.game.strategies, x);
    Some(answer.x.as_ref().map_or(all.is_empty(), |x| all.contains(&profile(x))))
}

pub(super) fn summary(lab: &NashLab) -> Result<String> {
    let spent = format!("After {} of {}", lab.cursor.evaluations(), counted(lab.spec.settings.budget, "run"));
    let (answer, round) = (lab.answers().pop(), lab.round()?);
    let Some(Answer { x: Some(x), costs, probability, .. }) = &answer else {
        let has_none = round.is_some_and(|round| round.verdict.equilibria.is_empty());
        return Ok(if has_none {
            format!("{spent}: {}", NO_EQUILIBRIUM.replacen('T', "t", 1))
        } else {
            format!("{spent} there is no estimate yet.")
        });
    };
    let short = |values: &[f64]| values.iter().map(|&value| rounded(value, 3)).collect::<Vec<_>>().join(", ");
    let place =
        if x.len() <= 3 { format!("is {}", text::point(x)) } else { format!("costs {}", short(costs)) };
    let posterior = match (probability, round.map_or(1, |round| round.verdict.equilibria.len())) {
        (None, _) if lab.progress().stop == Some(Stop::Converged) => {
            format!("the iterate has settled, and {place}.")
        }
        (None, _) => format!("the iterate {place}."),
        (Some(chance), 1) => {
            format!("the likeliest equilibrium {place}, at {}%.", rounded(100.0 * chance, 2))
        }
        (Some(chance), count) => {
            format!("the likeliest of {count} equilibria {place}, at {}%.", rounded(100.0 * chance, 2))
        }
    };
    let verdict = match lab.shown_truth().and_then(|_| lab.loss(answer.as_ref()?)) {
        Some(0.0) => " Truly, nobody would move.".into(),
        Some(gain) => format!(" Truly, a player could gain {}.", rounded(gain, 2)),
        None => String::new(),
    };
    Ok(format!("{spent}, {posterior}{verdict}"))
}

pub(super) fn notes(lab: &NashLab) -> Result<Vec<String>> {
    let mut notes = notes::of_search(&lab.spec.source, &lab.cursor.runs(), lab.spec.settings.budget);
    if lab.round()?.is_some_and(|round| round.verdict.equilibria.is_empty()) {
        notes.push(NO_EQUILIBRIUM.into());
    }
    notes.extend(lab.surrogate()?.iter().flat_map(|surrogate| &surrogate.models).flat_map(Model::notes));
    let jitter = lab.searched(|search, step| {
        Ok(search.rounds()[..=step].iter().map(|round| round.jitter).fold(0.0, f64::max))
    })?;
    notes.extend(jitter.and_then(Model::jitter_note));
    notes.dedup();
    Ok(notes)
}
