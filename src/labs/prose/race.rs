//! Invites the user to a race, and says who won it.

use crate::labs::driving::race::Scores;
use crate::math::text::{counted, rounded};
use std::cmp::Ordering;

/// `aim` follows "Find ".
pub fn invitation(aim: &str, choices_left: usize) -> String {
    let left = counted(choices_left, "choice");
    format!(
        "Find {aim}: click the plot to choose the next run. You have {left} left, and so has the algorithm."
    )
}

/// The lower final loss wins. Of two equal ones, the one that was reached first does.
pub fn result(measure: &str, [yours, theirs]: &[Scores; 2]) -> String {
    let (your_loss, your_runs) = final_loss(yours);
    let (their_loss, their_runs) = final_loss(theirs);
    let winner = match (your_loss, your_runs).partial_cmp(&(their_loss, their_runs)) {
        Some(Ordering::Less) => "You win",
        Some(Ordering::Greater) => "The algorithm wins",
        _ => "It is a draw",
    };
    let shown = |loss: f64| if loss.is_finite() { rounded(loss, 2) } else { "unknown".into() };
    if your_loss == their_loss {
        let loss = shown(your_loss);
        let runs = counted(your_runs, "run");
        return format!(
            "{winner}. Both end with a {measure} of {loss}: you after {runs}, and it after {their_runs}."
        );
    }
    format!("{winner}. Your {measure} is {}, and the algorithm's is {}.", shown(your_loss), shown(their_loss))
}

/// A side's last loss, and the number of runs after which it has had that loss.
fn final_loss(scores: &Scores) -> (f64, usize) {
    let last = scores.last().and_then(|(_, loss)| *loss);
    let reached = scores.iter().rev().take_while(|(_, loss)| *loss == last).last();
    (last.unwrap_or(f64::INFINITY), reached.map_or(0, |(runs, _)| *runs))
}
