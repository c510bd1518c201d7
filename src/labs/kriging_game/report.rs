//! The lab's answer, as data and in words.

use super::{Findings, KrigingLab};
use crate::Result;
use crate::gp::Model;
use crate::labs::Exchange;
use crate::labs::prose::notes;
use crate::labs::prose::story;
use crate::labs::reporting::model::ModelReport;
use crate::math::arg_min;
use crate::math::normal::Z_95;
use crate::math::text::{self, counted, rounded};
use crate::methods::kriging_game::Payoff;
use serde_json::{Value, json};

const NONE_FOUND: &str = "The best-response sets do not meet: no pure equilibrium found.";

pub(super) fn report(lab: &KrigingLab) -> Result<Value> {
    let (found, truth) = (lab.findings()?, lab.truth());
    let found = found.as_ref();
    let rows = |profiles: &[usize]| profiles.iter().map(|&profile| truth.x(profile)).collect::<Vec<_>>();
    let payoffs = || found.iter().flat_map(|found| &found.analysis.players).map(|player| &player.payoff);
    Ok(json!({
        "evaluations": lab.cursor.evaluations(),
        "sites": payoffs().next().map_or(0, |payoff| payoff.model.posterior().sites().len()),
        "potential_equilibria": found.map_or(Vec::new(), |found| rows(&found.sets.potential)),
        "equilibria": found.map_or(Vec::new(), |found| rows(&found.analysis.equilibria())),
        "set_share": found.map_or(Vec::new(), |found| found.sets.shares()),
        "potential_share": found.map(|found| found.sets.potential_share()),
        "thresholds": found.map_or(&[][..], |found| &found.sets.thresholds),
        "coverage": found.and_then(|found| coverage(lab, found)),
        "true_equilibria": lab.true_equilibria().map(rows),
        "robust": found.and_then(|found| robust(lab, found)).map(|(x, worst_case)| json!({"x": x, "worst_case": worst_case})),
        "models": payoffs().map(model).collect::<Value>(),
        "next": lab.cursor.next()?,
    }))
}

fn model(payoff: &Payoff) -> Value {
    let (mut report, left_out) = (json!(ModelReport::of(&payoff.model)), payoff.model.leave_one_out());
    let within = left_out.iter().filter(|site| site.residual.abs() <= Z_95 * site.sd).count();
    report["variance_factor"] = json!(payoff.variance_factor);
    report["left_out_within_95"] =
        json!((!left_out.is_empty()).then(|| within as f64 / left_out.len() as f64));
    report
}

/// The share of the true equilibria that are among the potential ones.
fn coverage(lab: &KrigingLab, found: &Findings) -> Option<f64> {
    let all = lab.true_equilibria().filter(|all| !all.is_empty())?;
    Some(
        all.iter().filter(|one| found.sets.potential.binary_search(one).is_ok()).count() as f64
            / all.len() as f64,
    )
}

/// Against nature: the choice whose worst case is best, with nature's reply, and the output there.
pub(super) fn robust(lab: &KrigingLab, found: &Findings) -> Option<(Vec<f64>, f64)> {
    lab.spec.settings.nature?;
    let (own, shape) = (&found.analysis.players[0], lab.strategies.shape());
    let worst = |first| shape.line(first, 1).max_by(|&a, &b| own.costs[a].total_cmp(&own.costs[b]));
    let cases: Vec<usize> = shape.lines(1).filter_map(worst).collect();
    let best = cases[arg_min(cases.iter().map(|&profile| own.costs[profile]))?];
    Some((lab.truth().x(best), own.payoff.sign * own.costs[best]))
}

pub(super) fn summary(lab: &KrigingLab) -> Result<String> {
    let Some(found) = lab.findings()? else { return Ok("The sites are waiting for their results.".into()) };
    let overlap = match found.sets.potential.len() {
        0 => NONE_FOUND.into(),
        _ => {
            let (runs, share) =
                (counted(lab.cursor.evaluations(), "run"), rounded(100.0 * found.sets.potential_share(), 2));
            format!("After {runs}, {share}% of the profiles could be an equilibrium.")
        }
    };
    let more = match (robust(lab, &found), coverage(lab, &found).filter(|_| lab.spec.view.shows_truth)) {
        (Some((x, worst)), _) => {
            format!(" The best worst case is {}, at {}.", rounded(worst, 3), text::point(&x))
        }
        (_, Some(1.0)) => " They hold every true one.".into(),
        (_, Some(share)) => format!(" They hold {:.0}% of the true ones.", 100.0 * share),
        _ => lab.spec.source.caveat().map_or(String::new(), |caveat| format!(" {caveat}")),
    };
    Ok(overlap + &more)
}

pub(super) fn story(lab: &KrigingLab) -> Result<String> {
    let (step, settings) = (lab.cursor.step(), &lab.spec.settings);
    if step == 0 && lab.spec.source.testbed().is_some() && lab.spec.told.is_empty() {
        let (runs, sites) = (counted(lab.cursor.evaluations(), "run"), counted(settings.sites, "site"));
        return Ok(format!(
            "It spread {runs} over {sites}, and ruled out each choice that another clearly beats."
        ));
    }
    story::tell(&lab.cursor, |_| {
        let promise = 100.0 * lab.cursor.method().promise(step - 1).unwrap_or(0.0);
        Ok(format!("where that was expected to shrink the overlap most, by {}%", rounded(promise, 2)))
    })
}

pub(super) fn notes(lab: &KrigingLab) -> Result<Vec<String>> {
    let mut notes = notes::of_search(&lab.spec.source, &lab.cursor.runs(), lab.spec.settings.budget);
    if let Some(Findings { analysis, sets }) = lab.findings()? {
        notes.extend(sets.potential.is_empty().then(|| NONE_FOUND.into()));
        notes.extend(analysis.notes.iter().cloned());
        notes.extend(Model::jitter_note(
            analysis.players.iter().map(|player| player.payoff.model.jitter()).fold(0.0, f64::max),
        ));
    }
    Ok(notes)
}
