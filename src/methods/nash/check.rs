//! The check that comes before a search stops as converged.
//!
//! A stopping rule reads the models, which may be sure and wrong. So once it holds, the search runs the estimate and each
//! player's most promising deviations from it. It stops only if the rule still holds after those runs, and they show no
//! gain. Points are in the user's units.

use crate::problem::{Evaluation, Problem};

/// A deviation's promise is its mean gain plus this many standard deviations. That is more than a posterior would warrant,
/// because the check is meant to catch a posterior that is too sure.
pub(super) const CHECK_OPTIMISM: f64 = 10.0;
/// A run answers a request if they are no further apart than this in the unit box, so that its inputs may be rounded.
const ROUNDING: f64 = 2e-3;

/// A check of one profile, which may take several steps.
#[derive(Clone, Debug)]
pub(super) struct Check {
    /// The estimate, or if the game seems to have no equilibrium, the profile that comes nearest to being one.
    pub profile: Vec<f64>,
    /// Whether the rule held because the game seems to have an equilibrium.
    pub expects_equilibrium: bool,
    /// The points that are still to be run.
    pub outstanding: Vec<Vec<f64>>,
}

impl Check {
    /// The same check, after some more runs.
    pub fn after(&self, problem: &Problem, runs: &[Evaluation]) -> Self {
        let mut check = self.clone();
        check.outstanding.retain(|x| runs.iter().all(|run| problem.space().distance(x, &run.x) > ROUNDING));
        check
    }

    pub fn has_passed(&self) -> bool {
        self.outstanding.is_empty()
    }
}

/// For each player, the most that it gains from `x` by a deviation that has been run, judged by the runs alone. That means
/// something only without noise. `None` if `x` has not been run with success.
pub(super) fn observed_gains(
    problem: &Problem,
    players: &[Vec<usize>],
    runs: &[Evaluation],
    x: &[f64],
) -> Option<Vec<f64>> {
    let here = runs.iter().find(|run| run.x == x && !run.failed())?;
    let gain = |(player, own): (usize, &Vec<usize>)| {
        let is_deviation = |run: &&Evaluation| {
            (0..x.len()).all(|axis| own.contains(&axis) || run.x[axis] == x[axis])
                && !run.failed()
                && problem.space().contains(&run.x)
        };
        runs.iter()
            .filter(is_deviation)
            .map(|run| problem.goal.sign() * (here.y[player] - run.y[player]))
            .fold(0.0, f64::max)
    };
    Some(players.iter().enumerate().map(gain).collect())
}
