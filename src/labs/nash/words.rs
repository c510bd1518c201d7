//! The lab's prose: the answer in a sentence, what the last step did, and the notes.

use super::NashLab;
use super::solver::Solver;
use crate::Result;
use crate::gp::Model;
use crate::labs::prose::{notes, race, story};
use crate::labs::reporting::inputs;
use crate::labs::reporting::mixed::strategy_name;
use crate::labs::{Exchange, Lab};
use crate::math::arg_min;
use crate::math::text::{counted, rounded};
use crate::methods::Stop;
use crate::methods::nash::{Plan, Purpose, Round};
use crate::problem::{Design, Goal};

const CHECKING: &str = "to check the answer before it stops";

pub(super) fn summary(lab: &NashLab) -> Result<String> {
    match (&lab.race, lab.racing()) {
        (_, Some(race)) => Ok(race::invitation("the equilibrium", race.choices_left(&lab.cursor))),
        (Some(race), None) => Ok(race::result("regret", &lab.scores(race, |estimate| lab.regret(estimate)))),
        (None, None) => summary_of_estimate(lab),
    }
}

fn summary_of_estimate(lab: &NashLab) -> Result<String> {
    let after = format!("After {} of {}", lab.cursor.evaluations(), counted(lab.spec.settings.budget, "run"));
    let equilibria = lab.listed_equilibria()?.len();
    let estimate = lab.estimates().pop().unwrap_or_default();
    let Some(x) = &estimate.x else {
        return Ok(match no_equilibrium(lab)? {
            Some(reason) => format!(
                "{after}: the {reason}{}",
                mixed(lab)?.map_or(String::new(), |mixed| format!(" {mixed}"))
            ),
            None => format!("{after} there is no estimate yet."),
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
            let subject =
                if equilibria > 1 { format!("of {equilibria} equilibria") } else { "equilibrium".into() };
            let percent = rounded(100.0 * probability, 2);
            match lab.continuous_round().and_then(|round| Some(round.equilibria.first()?.gains.clone())) {
                Some(gains) => format!(
                    "the most probable {subject} {description}, with probability {percent}%. No player should gain more than {} by deviating.",
                    rounded(gains.bound, 2)
                ),
                None => format!(
                    "the most probable {subject}{} {description}, with probability {percent}%.",
                    scope(lab)
                ),
            }
        }
        None => match lab.progress().stop {
            Some(Stop::Converged) => format!("the iterate has converged, and {description}."),
            Some(Stop::Exhausted) => format!("the iterate goes round a cycle, and {description}."),
            _ => format!("the iterate {description}."),
        },
    };
    Ok(format!("{after}, {answer}{}", true_check(lab, x).unwrap_or_default()))
}

/// The words that say that an answer is about a list of strategies, where the variables allow more. They start with a space.
fn scope(lab: &NashLab) -> &'static str {
    match lab.spec.settings.design {
        _ if lab.spec.is_continuous() || lab.is_finite() => "",
        Design::Grid { .. } => " on this grid",
        Design::Hypercube { .. } => " among these strategies",
    }
}

/// Why a search that has results gives no estimate. It follows "The " or "the ".
fn no_equilibrium(lab: &NashLab) -> Result<Option<String>> {
    let has_models = lab.round()?.is_some() || lab.continuous_round().is_some();
    if !has_models || lab.estimated_inputs().is_some() || lab.cursor.runs().iter().all(|run| run.failed()) {
        return Ok(None);
    }
    let scope = scope(lab);
    Ok(Some(match lab.answer().off_grid(lab)? {
        Some(x) => {
            let place = inputs::in_words(lab.spec.source.problem.space(), x);
            format!(
                "game seems to have no pure equilibrium{scope}, but it has one between the listed strategies, near {place}."
            )
        }
        None => {
            let beyond = if scope.is_empty() {
                String::new()
            } else {
                format!(" That holds{scope} and between the listed strategies too.")
            };
            format!(
                "game seems to have no pure equilibrium: at every profile, some player would gain by deviating.{beyond}"
            )
        }
    }))
}

/// A sentence on the mixed equilibria, unless they only stand in for a pure one between the listed strategies.
fn mixed(lab: &NashLab) -> Result<Option<String>> {
    let answer = lab.answer();
    let Some(mixed) = answer.mixed(lab)?.filter(|_| !matches!(answer.off_grid(lab), Ok(Some(_)))) else {
        return Ok(None);
    };
    let space = lab.spec.source.problem.space();
    let sentence = mixed
        .equilibria
        .mixed_in_words(&|player, strategy| strategy_name(space, &mixed.strategies, player, strategy));
    Ok(sentence.map(|sentence| {
        if lab.is_finite() { sentence } else { format!("{sentence} That is by the posterior means.") }
    }))
}

/// Says whether `x` is an equilibrium of the true game, if the truth is known and shown. It starts with a space.
fn true_check(lab: &NashLab, x: &[f64]) -> Option<String> {
    let gains = lab.shown_truth()?.gains(x)?;
    let player = arg_min(gains.iter().map(|gain| -gain))?;
    let improve = match lab.spec.source.problem.goal {
        Goal::Min => "lower its cost",
        Goal::Max => "raise its payoff",
    };
    if lab.spec.is_continuous() {
        return Some(format!(" In truth, the most that one could gain is {}.", rounded(gains[player], 2)));
    }
    Some(if gains[player] > 0.0 {
        format!(
            " It is not an equilibrium: player {} could {improve} by {}.",
            player + 1,
            rounded(gains[player], 2)
        )
    } else {
        let by = if scope(lab).is_empty() { "" } else { " by another listed strategy" };
        format!(" It is an equilibrium: no player could {improve}{by}.")
    })
}

/// What the last step did, and why.
pub(super) fn story(lab: &NashLab) -> Result<String> {
    if lab.spec.is_baseline {
        return Ok(story_of_baseline(lab));
    }
    story::tell(&lab.cursor, |_| {
        if let Solver::Continuous(search) = &*lab.cursor.method() {
            return Ok(reason_for_purposes(&search.rounds()[lab.cursor.step() - 1].batch));
        }
        let reason = lab.with_search(|search, step| {
            if search.rounds()[step - 1].is_checking() {
                return Ok(Some(CHECKING.into()));
            }
            let plan = search.plan(step - 1)?;
            Ok(reason_for(&plan, &search.rounds()[step - 1]))
        })?;
        Ok(reason
            .flatten()
            .unwrap_or_else(|| "as the untried profile that was nearest to an equilibrium".into()))
    })
}

/// Why a continuous search chose a batch.
fn reason_for_purposes(batch: &[(Vec<f64>, Purpose)]) -> String {
    match batch {
        [(_, Purpose::Check), ..] => CHECKING.into(),
        [(_, Purpose::Exploration), ..] => "where the models knew least".into(),
        [(_, Purpose::Candidate)] => "as the equilibrium of the posterior means".into(),
        [(_, Purpose::Deviation(player))] => {
            format!("to learn whether player {} could gain by deviating", player + 1)
        }
        _ => "to test the equilibrium of the posterior means against the players' most promising deviations"
            .into(),
    }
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

/// Whether a short step along some axis would break a constraint.
fn is_near_a_constraint(lab: &NashLab, x: &[f64]) -> bool {
    let space = lab.spec.source.problem.space();
    let reach = if lab.spec.is_continuous() { 0.01 } else { 0.1 };
    (0..x.len()).flat_map(|axis| [(axis, -reach), (axis, reach)]).any(|(axis, step)| {
        let mut moved = space.to_unit(x);
        moved[axis] = (moved[axis] + step).clamp(0.0, 1.0);
        !space.meets_constraints(&space.from_unit(&moved))
    })
}

pub(super) fn notes(lab: &NashLab) -> Result<Vec<String>> {
    let mut notes = notes::of_search(&lab.spec.source, &lab.cursor.runs(), lab.spec.settings.budget);
    notes.extend(lab.spec.source.game_note());
    let none = no_equilibrium(lab)?;
    notes.extend(none.as_ref().map(|reason| format!("The {reason}")));
    if none.is_some() || lab.is_finite() && lab.progress().stop.is_some() {
        notes.extend(mixed(lab)?);
    }
    if lab.spec.source.problem.has_shared_constraint()
        && lab.estimated_inputs().is_some_and(|x| is_near_a_constraint(lab, &x))
    {
        notes.push(match lab.spec.is_continuous() {
            true => "A shared constraint allows many equilibria. The estimate is the variational one, at which a little more room under the constraint is worth the same to every player.",
            false => "A shared constraint allows many equilibria, and the estimate is merely the most probable. Set design to continuous for the variational one, at which a little more room is worth the same to every player.",
        }.into());
    }
    if let Some(surrogate) = lab.surrogate()? {
        notes.extend(surrogate.models.iter().flat_map(Model::notes));
    }
    notes.extend(Model::jitter_note(lab.cursor.method().jitter(lab.cursor.step())));
    notes.dedup();
    Ok(notes)
}
