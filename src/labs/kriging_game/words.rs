//! The lab's answer in sentences.

use super::KrigingLab;
use super::findings::Findings;
use crate::Result;
use crate::gp::Model;
use crate::labs::Exchange;
use crate::labs::prose::{notes, story};
use crate::labs::reporting::inputs;
use crate::labs::reporting::mixed::strategy_name;
use crate::math::text::{counted, rounded};

const NONE_FOUND: &str = "The best-response sets do not meet: no pure equilibrium found.";

pub(super) fn summary(lab: &KrigingLab) -> Result<String> {
    let Some(found) = lab.findings()? else { return Ok("The sites are waiting for their results.".into()) };
    let answer = if found.sets.potential.is_empty() {
        [Some(NONE_FOUND.into()), mixed(lab, &found)].into_iter().flatten().collect::<Vec<_>>().join(" ")
    } else {
        let runs = counted(lab.cursor.evaluations(), "run");
        let percent = rounded(100.0 * found.sets.potential_share(), 2);
        let likeliest = likeliest(lab, &found).unwrap_or_default();
        format!("After {runs}, {percent}% of the profiles could be an equilibrium.{likeliest}")
    };
    Ok(match remark(lab, &found) {
        Some(remark) => format!("{answer} {remark}"),
        None => answer,
    })
}

/// Names the likeliest equilibrium of a discrete game, whose share of the profiles says little. It starts with a space.
fn likeliest(lab: &KrigingLab, found: &Findings) -> Option<String> {
    let space = lab.spec.source.problem.space();
    let profile = found.likeliest_equilibrium();
    let is_named =
        space.has_discrete_types() && space.dimension() <= 8 && found.sets.potential.contains(&profile);
    let probability = (is_named && lab.is_finite())
        .then(|| lab.solutions(found).mixed(lab, found).probability_of(lab.strategies.shape(), profile));
    let sureness = probability.flatten().map_or(String::new(), |probability| {
        format!(", with probability {}%", rounded(100.0 * probability, 2))
    });
    is_named
        .then(|| format!(" The likeliest is {}{sureness}.", inputs::in_words(space, &lab.inputs(profile))))
}

/// A sentence on the mixed equilibria of the estimated payoffs.
fn mixed(lab: &KrigingLab, found: &Findings) -> Option<String> {
    let space = lab.spec.source.problem.space();
    lab.solutions(found)
        .mixed(lab, found)
        .mixed_in_words(&|player, strategy| strategy_name(space, &lab.strategies, player, strategy))
}

/// The summary's last sentence: the robust choice, or else a comparison with the truth, or else the problem's caveat.
fn remark(lab: &KrigingLab, found: &Findings) -> Option<String> {
    if let Some(robust) = lab.robust_choice(found) {
        let worst_case = rounded(robust.worst_case, 3);
        let place = inputs::in_words(lab.spec.source.problem.space(), &robust.x);
        return Some(format!("The best worst case is {worst_case}, at {place}."));
    }
    match lab.coverage(found).filter(|_| lab.spec.view.shows_truth) {
        Some(1.0) => Some("The overlap holds every true equilibrium.".into()),
        Some(share) => Some(format!("The overlap holds {:.0}% of the true equilibria.", 100.0 * share)),
        None => lab.spec.source.caveat().map(|caveat| caveat.to_string()),
    }
}

pub(super) fn story(lab: &KrigingLab) -> Result<String> {
    let step = lab.cursor.step();
    if step == 0 && lab.spec.source.testbed().is_some() && lab.spec.told.is_empty() {
        let runs = counted(lab.cursor.evaluations(), "run");
        let available = lab.spec.source.problem.space().site_count() as usize;
        let sites = counted(lab.spec.settings.sites.min(available), "site");
        return Ok(format!(
            "It spread {runs} over {sites}, and ruled out each strategy that is significantly worse than the best response."
        ));
    }
    story::tell(&lab.cursor, |_| {
        let percent = 100.0 * lab.cursor.method().expected_reduction(step - 1).unwrap_or(0.0);
        Ok(format!("where that was expected to shrink the overlap most, by {}%", rounded(percent, 2)))
    })
}

pub(super) fn notes(lab: &KrigingLab) -> Result<Vec<String>> {
    let mut notes = notes::of_search(&lab.spec.source, &lab.cursor.runs(), lab.spec.settings.budget);
    notes.extend(lab.spec.source.game_note().filter(|_| lab.spec.settings.nature.is_none()));
    let Some(found) = lab.findings()? else { return Ok(notes) };
    if found.sets.potential.is_empty() {
        notes.push(NONE_FOUND.into());
    }
    if found.sets.potential.is_empty() || lab.is_finite() {
        notes.extend(mixed(lab, &found));
    }
    notes.extend(found.analysis.notes.iter().cloned());
    let jitter = found.models().map(Model::jitter).fold(0.0, f64::max);
    notes.extend(Model::jitter_note(jitter));
    Ok(notes)
}
