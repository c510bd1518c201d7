//! The lab's prose: the answer in a sentence, what the last step did, and the notes.

use super::NashLab;
use crate::Result;
use crate::gp::Model;
use crate::labs::prose::{notes, race, story};
use crate::labs::reporting::inputs;
use crate::labs::{Exchange, Lab};
use crate::math::arg_min;
use crate::math::text::{counted, rounded};
use crate::methods::Stop;
use crate::methods::nash::{Plan, Round};
use crate::problem::Goal;

/// It follows "The " or "the ".
const NO_EQUILIBRIUM: &str =
    "game seems to have no pure equilibrium: at every profile, some player would gain by deviating.";

pub(super) fn summary(lab: &NashLab) -> Result<String> {
    match (&lab.race, lab.racing()) {
        (_, Some(race)) => Ok(race::invitation("the equilibrium", race.choices_left(&lab.cursor))),
        (Some(race), None) => Ok(race::result("regret", &lab.scores(race, |estimate| lab.regret(estimate)))),
        (None, None) => summary_of_estimate(lab),
    }
}

fn summary_of_estimate(lab: &NashLab) -> Result<String> {
    let after = format!("After {} of {}", lab.cursor.evaluations(), counted(lab.spec.settings.budget, "run"));
    let equilibria = lab.round()?.map(|round| round.verdict.equilibria.len());
    let estimate = lab.estimates().pop().unwrap_or_default();
    let Some(x) = &estimate.x else {
        return Ok(match equilibria {
            Some(0) => format!("{after}: the {NO_EQUILIBRIUM}"),
            _ => format!("{after} there is no estimate yet."),
        });
    };
    let space = lab.spec.source.problem.space();
    let description = if x.len() <= 3 || (x.len() <= 8 && space.has_discrete_types()) {
        format!("is {}", inputs::in_words(space, x))
    } else {
        let outputs: Vec<String> = estimate.costs.iter().map(|&output| rounded(output, 3)).collect();
        format!("has {}s of {}", lab.output_word(), outputs.join(", "))
    };
    let answer = match estimate.probability {
        Some(probability) => {
            let subject = match equilibria {
                Some(count @ 2..) => format!("of {count} equilibria"),
                _ => "equilibrium".into(),
            };
            format!(
                "the most probable {subject} {description}, with probability {}%.",
                rounded(100.0 * probability, 2)
            )
        }
        None => match lab.progress().stop {
            Some(Stop::Converged) => format!("the iterate has converged, and {description}."),
            Some(Stop::Exhausted) => format!("the iterate goes round a cycle, and {description}."),
            _ => format!("the iterate {description}."),
        },
    };
    Ok(format!("{after}, {answer}{}", true_check(lab, x).unwrap_or_default()))
}

/// Says whether `x` is an equilibrium of the true game, if the truth is known and shown. It starts with a space.
fn true_check(lab: &NashLab, x: &[f64]) -> Option<String> {
    let gains = lab.shown_truth()?.gains(x)?;
    let player = arg_min(gains.iter().map(|gain| -gain))?;
    let improve = match lab.spec.source.problem.goal {
        Goal::Min => "lower its cost",
        Goal::Max => "raise its payoff",
    };
    Some(if gains[player] > 0.0 {
        format!(
            " It is not an equilibrium: player {} could {improve} by {}.",
            player + 1,
            rounded(gains[player], 2)
        )
    } else {
        format!(" It is an equilibrium: no player could {improve}.")
    })
}

/// What the last step did, and why.
pub(super) fn story(lab: &NashLab) -> Result<String> {
    if lab.spec.is_baseline {
        return Ok(story_of_baseline(lab));
    }
    story::tell(&lab.cursor, |_| {
        let reason = lab.with_search(|search, step| {
            let plan = search.plan(step - 1)?;
            Ok(reason_for(&plan, &search.rounds()[step - 1]))
        })?;
        Ok(reason
            .flatten()
            .unwrap_or_else(|| "as the untried profile that was nearest to an equilibrium".into()))
    })
}

/// Why the plan of a round chose its first profile. `None` if neither criterion scored that profile.
fn reason_for(plan: &Plan, round: &Round) -> Option<String> {
    let percent = |share: f64| if share < 1e-4 { "under 0.01".into() } else { rounded(100.0 * share, 2) };
    let profile = *plan.batch.first()?;
    let radius_before = plan.radius_before().filter(|&radius| radius > 0.0);
    if let (Some(before), Some(after)) = (radius_before, plan.radius_after(profile)) {
        return Some(format!(
            "as the most probable equilibrium among the runs that should reduce the uncertainty most, in its case by {}%",
            percent(1.0 - after / before)
        ));
    }
    let entry = round.verdict.odds.iter().find(|entry| entry.profile == profile)?;
    Some(format!(
        "as the most probable equilibrium whose costs were still uncertain, at {}%",
        percent(entry.probability)
    ))
}

fn story_of_baseline(lab: &NashLab) -> String {
    let Some((runs, _)) = lab.cursor.last_batch() else { return String::new() };
    let has_moved = matches!(&lab.estimates()[..], [.., before, now] if before.x != now.x);
    let result = if has_moved {
        let percent = rounded(100.0 * lab.spec.relaxation.factor, 2);
        format!("All had found theirs, so they moved {percent}% of the way there.")
    } else {
        "Nobody moves until all have found theirs.".into()
    };
    let runs = counted(runs.len(), "run");
    format!("The players spent {runs} on finite differences, in search of their best replies. {result}")
}

pub(super) fn notes(lab: &NashLab) -> Result<Vec<String>> {
    let mut notes = notes::of_search(&lab.spec.source, &lab.cursor.runs(), lab.spec.settings.budget);
    if lab.round()?.is_some_and(|round| round.verdict.equilibria.is_empty()) {
        notes.push(format!("The {NO_EQUILIBRIUM}"));
    }
    if let Some(surrogate) = lab.surrogate()? {
        notes.extend(surrogate.models.iter().flat_map(Model::notes));
    }
    let jitter = lab.with_search(|search, step| {
        Ok(search.rounds()[..=step].iter().map(|round| round.jitter).fold(0.0, f64::max))
    })?;
    notes.extend(jitter.and_then(Model::jitter_note));
    notes.dedup();
    Ok(notes)
}
