//! Recognises the runs that a dropped file shares with those that the lab has.

use crate::problem::{Evaluation, SearchSpace};

/// How far apart two inputs may be, as a share of their range, if a spreadsheet only dropped their last digits.
pub const AS_SAVED: f64 = 1e-6;
/// The same, if a person may have rounded them.
pub const AS_COPIED: f64 = 0.01;

/// Whether two sites have the same categories, and numbers within a tolerance.
pub fn is_same_site(space: &SearchSpace, a: &[f64], b: &[f64], tolerance: f64) -> bool {
    space.domains().iter().zip(a).zip(b).all(|((domain, a), b)| {
        let range = domain.variable.max - domain.variable.min;
        let scale = if domain.is_log { a.abs() } else { range };
        a == b || domain.categories().is_none() && (a - b).abs() <= tolerance * scale
    })
}

/// The runs that are left when each of the `others` has cancelled one run that is equal to it.
pub fn without<'a>(
    space: &SearchSpace,
    runs: &'a [Evaluation],
    others: &[Evaluation],
    tolerance: f64,
) -> Vec<&'a Evaluation> {
    let mut is_used = vec![false; others.len()];
    let mut left = Vec::new();
    for run in runs {
        let is_equal = |other: &Evaluation| {
            run.y.len() == other.y.len()
                && run.y.iter().zip(&other.y).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs())
                && is_same_site(space, &run.x, &other.x, tolerance)
        };
        match (0..others.len()).find(|&index| !is_used[index] && is_equal(&others[index])) {
            Some(index) => is_used[index] = true,
            None => left.push(run),
        }
    }
    left
}

/// How many of the runs answer a row that was asked for. Each row is answered once.
pub fn answers(space: &SearchSpace, runs: &[Evaluation], asked: &[Vec<f64>]) -> usize {
    let sites = |rows: &mut dyn Iterator<Item = &Vec<f64>>| -> Vec<Evaluation> {
        rows.map(|x| Evaluation::new(x.clone(), Vec::new())).collect()
    };
    let made = sites(&mut runs.iter().map(|run| &run.x));
    runs.len() - without(space, &made, &sites(&mut asked.iter()), AS_COPIED).len()
}
