//! The lab's results, as data and in words.

use super::spec::Subject;
use super::{PlayLab, traffic};
use crate::Result;
use crate::labs::{Exchange, Lab};
use crate::math::text::{self, counted, rounded};
use crate::methods::Stop;
use crate::methods::fictitious_play::Method;
use serde_json::{Map, Value, json};

/// The most pure equilibria that a report lists, and that the page does.
pub(super) const MAX_EQUILIBRIA: usize = 100_000;
const MAX_SPOKEN: usize = 12;

pub(super) fn fields(lab: &PlayLab) -> Result<Value> {
    let last =
        |rival: super::Rival| (rival.name.into(), json!(rival.costs.last().map(|point| lab.value(point.1))));
    let history = lab.run.borrow().play.history.records[..=lab.step]
        .iter()
        .map(|record| json!({"evaluations": record.evaluations, "value": record.cost.map(|cost| lab.value(cost)), "gap": record.gap}))
        .collect::<Value>();
    let mut report = json!({
        "best": solution(lab, lab.step)?,
        "plain": solution(lab, lab.iteration())?,
        "evaluations": lab.record(lab.step).evaluations,
        "gap": lab.record(lab.iteration()).gap,
        "gap_is_exact": lab.ground.table.is_some(),
        "optimum": lab.optimum().map(|cost| lab.value(cost)),
        "baselines": lab.rivals()?.into_iter().map(last).collect::<Map<_, _>>(),
    });
    report["history"] = history;
    if let Some(sizes) = lab.spec.subject.sizes() {
        let beliefs = lab.run.borrow().play.history.beliefs(lab.step, |_, _| {});
        let dense = |(player, size): (usize, usize)| {
            let mut shares = vec![0.0; size];
            beliefs.shares(player).for_each(|(strategy, share)| shares[strategy] = share);
            shares
        };
        report["beliefs"] = sizes.into_iter().enumerate().map(dense).collect();
    }
    match &lab.spec.subject {
        Subject::Normal(_) => report["pure_equilibria"] = json!(lab.equilibria()),
        Subject::Grid(grid) => {
            report["levels"] = json!(grid.levels);
            report["next"] =
                json!(if lab.progress().stop == Some(Stop::Waiting) { lab.ask()? } else { Vec::new() });
        }
        Subject::Traffic(_) => report["traffic"] = traffic::fields(lab)?,
    }
    Ok(report)
}

fn solution(lab: &PlayLab, step: usize) -> Result<Value> {
    let record = lab.record(step);
    let Some(cost) = record.cost else { return Ok(Value::Null) };
    let mut solution = json!({"value": lab.value(cost), "evaluations": record.evaluations});
    if matches!(lab.spec.subject, Subject::Traffic(_)) {
        return Ok(solution);
    }
    let profile = lab.best(step)?.unwrap_or_default();
    solution["profile"] = json!(*profile);
    if let Some(grid) = lab.spec.subject.grid() {
        let x = grid.point(&profile);
        solution["true_value"] =
            json!(grid.source.truth_at(&x, 0).filter(|_| grid.source.problem.outputs.len() == 1));
        solution["x"] = json!(x);
    }
    Ok(solution)
}

pub(super) fn named(lab: &PlayLab, strategies: impl IntoIterator<Item = usize>) -> String {
    let Subject::Normal(game) = &lab.spec.subject else { return String::new() };
    let names: Vec<&str> =
        game.strategies.iter().zip(strategies).map(|(names, strategy)| names[strategy].as_str()).collect();
    format!("({})", names.join(", "))
}

pub(super) fn summary(lab: &PlayLab) -> Result<String> {
    let (record, plain) = (lab.record(lab.step), lab.record(lab.iteration()));
    let polished = if lab.step > lab.iteration() { " and polishing" } else { "" };
    let after = format!("After {}{polished}", counted(lab.iteration(), "iteration"));
    let shown = |cost: f64| rounded(lab.value(cost), 4);
    let before = plain
        .cost
        .filter(|_| plain.cost != record.cost)
        .map(|cost| format!(" Before polishing it was {}.", shown(cost)));
    let found = match (&lab.spec.subject, record.cost) {
        (Subject::Traffic(_), _) => traffic::summary(lab)?,
        (_, None) => "nothing has been evaluated yet.".into(),
        (Subject::Normal(game), Some(cost)) => {
            let place =
                named(lab, lab.best(lab.step)?.unwrap_or_default().iter().map(|&strategy| strategy as usize));
            let (gap, each) = (
                rounded(plain.gap.unwrap_or(0.0), 2),
                if game.table.is_common() { "" } else { " on average" },
            );
            format!(
                "the gap is {gap}. The best profile met is {place}, which pays {}{each}.{}",
                shown(cost),
                before.unwrap_or_default()
            )
        }
        (Subject::Grid(grid), Some(cost)) => {
            let x = grid.point(&lab.best(lab.step)?.unwrap_or_default());
            let place = if x.len() <= 6 { format!(", at {}", text::point(&x)) } else { String::new() };
            format!(
                "the best of {} is {}{place}.{}",
                counted(record.evaluations, "run"),
                shown(cost),
                before.unwrap_or_default()
            )
        }
    };
    let ending = match lab.spec.settings.method {
        _ if lab.progress().stop == Some(Stop::Waiting) => " The next runs are waiting for their results.",
        Method::Sampled(size) if size.power <= 0.5 => " With β ≤ ½, this is outside the theorem.",
        _ => "",
    };
    Ok(format!("{after}, {found}{ending}"))
}

pub(super) fn notes(lab: &PlayLab) -> Vec<String> {
    let mut notes = Vec::new();
    let is_common = match &lab.spec.subject {
        Subject::Normal(game) => {
            notes.extend(
                (!game.title.trim().is_empty()).then(|| format!("The game is “{}”.", game.title.trim())),
            );
            notes.push(equilibria(lab));
            game.table.is_common()
        }
        Subject::Grid(grid) => {
            notes.extend(grid.source.notes.iter().cloned());
            notes.extend(told(lab));
            notes.extend(grid.repeats.map(|_| {
                "Under noise, a value is the mean of a profile's runs. The best of many tends to flatter."
                    .into()
            }));
            grid.source.problem.outputs.len() == 1
        }
        Subject::Traffic(streets) => {
            notes.extend(streets.notes());
            true
        }
    };
    notes.extend(match lab.spec.settings.method {
        Method::Sampled(size) if size.power <= 0.5 => {
            Some(format!("β is {}, which is outside the theorem: convergence is proved for β above ½. The paper's own studies use 0.", size.power))
        }
        Method::Approximate(error) if error.power == 0.0 && error.c > 0.0 => {
            Some("α is 0, which is outside the theorem: the errors must shrink.".into())
        }
        _ => None,
    });
    notes
        .extend((!is_common).then(|| {
            "The players' payoffs differ, so the theorems do not apply, and play may cycle.".into()
        }));
    notes
}

pub(super) fn equilibria(lab: &PlayLab) -> String {
    let listed: Vec<String> =
        lab.equilibria().into_iter().flatten().take(MAX_SPOKEN).map(|profile| named(lab, profile)).collect();
    match lab.equilibria.get().map_or(0, Vec::len) {
        0 => "There is no pure equilibrium.".into(),
        1 => format!("The one pure equilibrium is {}.", listed[0]),
        2..=MAX_SPOKEN => format!("The pure equilibria are {}.", listed.join(", ")),
        count => {
            let reported = if count > MAX_EQUILIBRIA {
                format!("the first {MAX_EQUILIBRIA}")
            } else {
                "them all".into()
            };
            format!(
                "There are {count} pure equilibria, such as {}. The report lists {reported}.",
                listed.join(", ")
            )
        }
    }
}

fn told(lab: &PlayLab) -> Vec<String> {
    let (Some(grid), is_at_front) = (lab.spec.subject.grid(), lab.is_at_front()) else { return Vec::new() };
    let bounds = grid.source.problem.bounds();
    let is_off = |x: &[f64]| {
        crate::math::squared_distance(&bounds.to_unit(x), &bounds.to_unit(&grid.point(&grid.nearest(x))))
            > 1e-6
    };
    let moved = lab.spec.told.iter().filter(|told| is_off(&told.run.x)).count();
    let mut run = lab.run.borrow_mut();
    let is_over = is_at_front && run.play.is_done();
    let unused =
        run.listed().and_then(|game| game.ledger()).filter(|_| is_over).map_or(0, |ledger| ledger.unused());
    let failed = run.play.history.records[lab.step].failures;
    let counts = [
        (failed, "failed. A profile with no result counts as the worst, and is not run again"),
        (moved, "that you told lay off the grid. Each counts for the nearest profile"),
        (unused, "that you told went unused, because play never asked for that profile again"),
    ];
    counts
        .iter()
        .filter(|count| count.0 > 0)
        .map(|(count, what)| format!("{} {what}.", counted(*count, "run")))
        .collect()
}
