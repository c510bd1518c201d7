//! The lab's results in words: the summary, the story of the last step, and the notes.

use super::PlayLab;
use super::equilibria::MAX_EQUILIBRIA;
use super::grid::Grid;
use super::spec::GameSpec;
use super::traffic::{TrafficState, price_of_anarchy};
use crate::Result;
use crate::game::NamedGame;
use crate::labs::Lab;
use crate::labs::reporting::inputs;
use crate::math::text::{counted, rounded};
use crate::methods::Stop;
use crate::methods::fictitious_play::{Method, Record};

/// The most pure equilibria that a sentence names.
const MAX_NAMED_EQUILIBRIA: usize = 12;
/// A told run is off the grid if it is further than this from every profile, in the unit box.
const OFF_GRID_DISTANCE: f64 = 1e-3;

/// A profile by its strategies' names, such as "(stag, hare)".
fn profile_name(game: &NamedGame, strategies: impl IntoIterator<Item = usize>) -> String {
    let names: Vec<&str> =
        game.strategies.iter().zip(strategies).map(|(names, strategy)| names[strategy].as_str()).collect();
    format!("({})", names.join(", "))
}

pub(super) fn summary(lab: &PlayLab) -> Result<String> {
    let iterations = counted(lab.iteration(), "iteration");
    let polishing = if lab.step > lab.iteration() { " and polishing" } else { "" };
    let is_waiting = lab.progress().stop == Some(Stop::Waiting);
    let ending = if is_waiting { " The next runs are waiting for their results." } else { "" };
    Ok(format!("After {iterations}{polishing}, {}{ending}", result(lab)?))
}

/// The part of the summary that says what was found.
fn result(lab: &PlayLab) -> Result<String> {
    let record = lab.record(lab.step);
    let unpolished = lab.record(lab.iteration());
    let value = |cost: f64| rounded(lab.value(cost), 4);
    let before_polishing = match unpolished.cost {
        Some(cost) if unpolished.cost != record.cost => format!(" Before polishing it was {}.", value(cost)),
        _ => String::new(),
    };
    Ok(match (&lab.spec.game, record.cost) {
        (GameSpec::Traffic(_), _) => traffic_result(lab)?,
        (_, None) if record.failures > 0 => "no run has succeeded yet.".into(),
        (_, None) => "nothing has been evaluated yet.".into(),
        (GameSpec::Normal(game), Some(cost)) => {
            let best = lab.best(lab.step)?.unwrap_or_default();
            let name = profile_name(game, best.iter().map(|&strategy| strategy as usize));
            let gap = rounded(unpolished.gap.unwrap_or(0.0), 2);
            let payoff = value(cost);
            let average = if game.table.is_common() { "" } else { " on average" };
            let verb = if lab.value(1.0) > 0.0 { "costs" } else { "pays" };
            format!(
                "the gap is {gap}. The best profile found is {name}, which {verb} {payoff}{average}.{before_polishing}"
            )
        }
        (GameSpec::Grid(grid), Some(cost)) => {
            let x = grid.levels.point(&lab.best(lab.step)?.unwrap_or_default());
            let place = inputs::in_words(grid.source.problem.space(), &x);
            let inputs = if x.len() <= 6 { format!(", at {place}") } else { String::new() };
            let runs = counted(record.evaluations, "run");
            format!("the best of {runs} is {}{inputs}.{before_polishing}", value(cost))
        }
    })
}

fn traffic_result(lab: &PlayLab) -> Result<String> {
    let state = TrafficState::of(lab)?;
    let mean = rounded(state.overall_mean_time(&state.best), 3);
    if state.roads.has_queues {
        let unaided = rounded(state.overall_mean_time(&state.unaided), 3);
        return Ok(format!("a trip takes {mean} minutes on average, against {unaided} with nobody guided."));
    }
    let total = rounded(lab.record(lab.step).cost.unwrap_or(0.0), 7);
    let comparison = match price_of_anarchy(lab) {
        Some(ratio) => format!(" That is {} times what cooperation achieves.", rounded(ratio, 3)),
        None => String::new(),
    };
    let has_charges = lab.prepared.network.as_ref().is_some_and(|network| network.has_charges());
    let cost = has_charges.then(|| {
        format!(
            " With tolls and distances, the total cost is {}.",
            rounded(state.best.total_cost(state.roads), 7)
        )
    });
    Ok(format!(
        "the total travel time is {total}, or {mean} a vehicle.{}{comparison}",
        cost.unwrap_or_default()
    ))
}

/// What the last step did.
pub(super) fn story(lab: &PlayLab) -> String {
    if lab.step == 0 {
        let first =
            if let GameSpec::Traffic(_) = lab.spec.game { "its free-flow route" } else { "one choice" };
        return format!("Each player began with {first}, which is all that the others know of it so far.");
    }
    let before = lab.record(lab.step - 1);
    let now = lab.record(lab.step);
    let improvement = match before.cost.zip(now.cost) {
        Some((old, new)) if new < old => format!("The best solution improved by {}.", rounded(old - new, 3)),
        _ => "Nothing better was found.".into(),
    };
    if lab.step > lab.iteration() {
        return format!(
            "Players took turns to try the best solution with only their own choice changed. {improvement}"
        );
    }
    let reply = match lab.spec.settings.method {
        Method::Exact => "its best reply to all".into(),
        Method::Approximate(error) => {
            format!("a reply within {}% of the best to all", rounded(100.0 * error.at(lab.step), 2))
        }
        Method::Sampled(size) => format!("its best reply to {}", counted(size.count(lab.step), "sample")),
    };
    format!("Each player made {reply} of the others' past play. {} {improvement}", moves(lab, &before, &now))
}

/// The profile that was played or, if it is long, how many players changed their strategy.
fn moves(lab: &PlayLab, before: &Record, now: &Record) -> String {
    let watched = now.played.len();
    match &lab.spec.game {
        GameSpec::Normal(game) if watched <= 4 => {
            format!(
                "They played {}.",
                profile_name(game, now.played.iter().map(|&strategy| strategy as usize))
            )
        }
        _ => {
            let changed = before.played.iter().zip(&now.played).filter(|(old, new)| old != new).count();
            let last_watched = lab.experiment.borrow().play.history.watched.last().copied();
            let is_everyone = last_watched == Some(watched.max(1) - 1);
            format!("{changed} of {} {watched} switched.", if is_everyone { "the" } else { "a sample of" })
        }
    }
}

pub(super) fn notes(lab: &PlayLab) -> Vec<String> {
    let mut notes = Vec::new();
    let has_identical_payoffs = match &lab.spec.game {
        GameSpec::Normal(game) => {
            if !game.title.trim().is_empty() {
                notes.push(format!("The game is “{}”.", game.title.trim()));
            }
            notes.extend(lab.spec.game.source().iter().flat_map(|source| source.notes.iter().cloned()));
            notes.push(equilibria(lab));
            let name = |player: usize, strategy: usize| game.strategies[player][strategy].clone();
            notes.extend(lab.mixed_equilibria().and_then(|equilibria| equilibria.mixed_in_words(&name)));
            game.table.is_common()
        }
        GameSpec::Grid(grid) => {
            notes.extend(grid.source.notes.iter().cloned());
            notes.extend(notes_on_runs(lab, grid));
            if grid.repeats.is_some() {
                notes.push(
                    "Under noise, a value is the mean of a profile's runs. The best of many such means tends to look better than it is."
                        .into(),
                );
            }
            grid.source.problem.outputs.len() == 1
        }
        GameSpec::Traffic(traffic) => {
            notes.extend(traffic.notes());
            true
        }
    };
    notes.extend(lab.spec.game.source().and_then(|source| source.game_note()));
    match lab.spec.settings.method {
        Method::Sampled(size) if size.power <= 0.5 => notes.push(format!(
            "β is {}, which is outside the theorem: convergence is proved for β above ½. The paper's own studies use 0.",
            size.power
        )),
        Method::Approximate(error) if error.power == 0.0 && error.c > 0.0 => {
            notes.push("α is 0, which is outside the theorem: the errors must shrink.".into());
        }
        _ => {}
    }
    if !has_identical_payoffs {
        notes.push("The players' payoffs differ, so the theorems do not apply, and play may cycle.".into());
    }
    notes
}

/// A sentence that names the pure equilibria of a game in normal form.
pub(super) fn equilibria(lab: &PlayLab) -> String {
    let GameSpec::Normal(game) = &lab.spec.game else { return String::new() };
    let first_few = lab.equilibria().into_iter().flatten().take(MAX_NAMED_EQUILIBRIA);
    let with_probability = |profile: Vec<usize>| {
        let shape = game.table.shape();
        let probability = lab
            .mixed_equilibria()
            .and_then(|all| all.probability_of(shape, shape.profile(profile.iter().copied())));
        let is_estimated = lab.spec.game.source().is_some_and(|source| source.problem.noisy);
        let sureness = probability
            .filter(|_| is_estimated)
            .map(|share| format!(" with probability {}%", rounded(100.0 * share, 2)));
        profile_name(game, profile) + &sureness.unwrap_or_default()
    };
    let names = first_few.map(with_probability).collect::<Vec<_>>().join(", ");
    match lab.pure_count() {
        0 => "There is no pure equilibrium.".into(),
        1 => format!("The one pure equilibrium is {names}."),
        2..=MAX_NAMED_EQUILIBRIA => format!("The pure equilibria are {names}."),
        count => {
            let reported = if count > MAX_EQUILIBRIA {
                format!("the first {MAX_EQUILIBRIA}")
            } else {
                "them all".into()
            };
            format!("There are {count} pure equilibria, such as {names}. The report lists {reported}.")
        }
    }
}

/// Counts the runs that failed, and the told runs that were moved to the grid or never used.
fn notes_on_runs(lab: &PlayLab, grid: &Grid) -> Vec<String> {
    let space = grid.source.problem.space();
    let is_off_grid =
        |x: &[f64]| space.distance(x, &grid.levels.point(&grid.levels.nearest(x))) > OFF_GRID_DISTANCE;
    let failed = lab.record(lab.step).failures;
    let off_grid = lab.spec.told.iter().filter(|told| is_off_grid(&told.run.x)).count();
    let unused = if lab.is_finished() {
        lab.experiment.borrow_mut().cache().map_or(0, |cache| cache.unused())
    } else {
        0
    };
    let mut notes = Vec::new();
    for (count, what) in [
        (failed, "failed. A profile with no result counts as the worst, and is not run again"),
        (off_grid, "that you told lay off the grid. Each counts for the nearest profile"),
        (unused, "that you told went unused, because play never asked for that profile again"),
    ] {
        if count > 0 {
            notes.push(format!("{} {what}.", counted(count, "run")));
        }
    }
    notes
}
