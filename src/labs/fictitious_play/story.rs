//! What the last step did, and why.

use super::PlayLab;
use super::report::named;
use super::spec::Subject;
use crate::math::text::{counted, rounded};
use crate::methods::fictitious_play::Method;

pub(super) fn tell(lab: &PlayLab) -> String {
    let Some(last) = lab.step.checked_sub(1) else {
        let first =
            if let Subject::Traffic(_) = lab.spec.subject { "its free-flow route" } else { "one choice" };
        return format!("Each player began with {first}, which is all that the others know of it so far.");
    };
    let (before, now) = (lab.record(last), lab.record(lab.step));
    let gain = match before.cost.zip(now.cost) {
        Some((old, new)) if new < old => format!("The best solution improved by {}.", rounded(old - new, 3)),
        _ => "Nothing better was found.".into(),
    };
    if lab.step > lab.iteration() {
        return format!(
            "Players took turns to try the best solution with only their own choice changed. {gain}"
        );
    }
    let reply = match lab.spec.settings.method {
        Method::Exact => "its best reply to all".into(),
        Method::Approximate(error) => {
            format!("a reply within {}% of the best to all", rounded(100.0 * error.at(lab.step), 2))
        }
        Method::Sampled(size) => format!("its best reply to {}", counted(size.count(lab.step), "sample")),
    };
    let moves = if matches!(lab.spec.subject, Subject::Normal(_)) && now.played.len() <= 4 {
        format!("They played {}.", named(lab, now.played.iter().map(|&strategy| strategy as usize)))
    } else {
        let changed = before.played.iter().zip(&now.played).filter(|(old, new)| old != new).count();
        let is_sample = lab.run.borrow().play.history.watched.last() != Some(&(now.played.len().max(1) - 1));
        format!(
            "{changed} of {}{} switched.",
            if is_sample { "a sample of " } else { "the " },
            now.played.len()
        )
    };
    format!("Each player made {reply} of the others' past play. {moves} {gain}")
}
