//! Says in a line what a campaign's last step did.

use crate::Result;
use crate::labs::Exchange;
use crate::labs::driving::cursor::Cursor;
use crate::labs::reporting::inputs;
use crate::math::text::{counted, rounded};
use crate::methods::Sequential;
use crate::problem::{Evaluation, Problem, SearchSpace};

/// `reason` is asked only if the method chose the runs itself. It gets the first site, and follows "It ran …, ".
pub fn tell<M: Sequential>(
    cursor: &Cursor<M>,
    reason: impl FnOnce(&[f64]) -> Result<String>,
) -> Result<String> {
    let Some((runs, was_told)) = cursor.last_batch().filter(|(runs, _)| !runs.is_empty()) else {
        return Ok(String::new());
    };
    let (count, sites) = (counted(runs.len(), "run"), runs.chunk_by(|a, b| a.x == b.x).collect::<Vec<_>>());
    let problem = cursor.problem();
    let Some(space) = problem.as_ref().map(Problem::space) else { return Ok(String::new()) };
    Ok(match (cursor.step(), was_told) {
        (0, true) => format!("It began with the {count} that it was given."),
        (0, false) => format!("It began with {count} spread over the box, since it knew nothing yet."),
        (_, true) if cursor.is_steered() => format!("You ran {}. {}", places(space, &sites), result(&sites)),
        (_, true) => format!("It was told of {count}, and fitted its model again. {}", result(&sites)),
        (_, false) => {
            format!("It ran {}, {}. {}", places(space, &sites), reason(&runs[0].x)?, result(&sites))
        }
    })
}

fn places(space: &SearchSpace, sites: &[&[Evaluation]]) -> String {
    let (x, repeats) = (&sites[0][0].x, sites[0].len());
    let is_even = sites.iter().all(|site| site.len() == repeats);
    let times = match repeats {
        _ if !is_even => format!(", {} in all", counted(sites.iter().map(|site| site.len()).sum(), "run")),
        1 => String::new(),
        2 => " twice".into(),
        _ => format!(", {repeats} times"),
    };
    let place = inputs::in_words(space, x);
    let place = if place.contains('=') { place } else { format!("x = {place}") };
    match (sites.len(), x.len() <= 3) {
        (1, true) => format!("{place}{times}"),
        (1, false) => format!("a site{times}"),
        (count, true) => format!("{count} sites{times}, the first at {place}"),
        (count, false) => format!("{count} sites{times}"),
    }
}

/// At the first site.
fn result(sites: &[&[Evaluation]]) -> String {
    let good: Vec<&Evaluation> = sites[0].iter().filter(|run| !run.failed()).collect();
    let subject = if sites.len() > 1 { "The first" } else { "That" };
    let Some(first) = good.first() else { return format!("{subject} failed.") };
    let mean = |output| rounded(good.iter().map(|run| run.y[output]).sum::<f64>() / good.len() as f64, 3);
    let means: Vec<String> = (0..first.y.len()).map(mean).collect();
    format!("{subject} gave {}{}.", means.join(", "), if good.len() > 1 { " on average" } else { "" })
}
