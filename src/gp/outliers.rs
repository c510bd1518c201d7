//! Finds the runs that a robust model leaves out: penalty values, and runs that the others refute.

use super::Observations;
use super::held_out::HeldOut;
use crate::math::{Bounds, Points, extent, lowest};

/// A run is wild if its held-out error is beyond this many standard deviations.
const WILD_ERROR: f64 = 3.3;
/// More runs than this share are never wild.
const MAX_WILD_SHARE: f64 = 0.25;
/// Runs within this share of a penalty are that penalty, with noise added.
const PENALTY_TOLERANCE: f64 = 2e-3;

/// Whether each run, site by site, has a value such as 1e6 or −999 that stands for "infeasible". Such a value is round,
/// far from all the others, and the same each time. If `spared` times a value is positive, it is taken at its word.
pub(super) fn penalties(data: &Observations, spared: f64) -> Vec<bool> {
    let outputs: Vec<f64> = data.all().map(|(_, y)| y).collect();
    let extreme =
        outputs.iter().copied().fold(0.0, |most: f64, y| if y.abs() > most.abs() { y } else { most });
    let is_near = |y: &f64| (y - extreme).abs() <= PENALTY_TOLERANCE * extreme.abs();
    let (group, mut rest): (Vec<f64>, Vec<f64>) = outputs.iter().partition(|y| is_near(y));
    rest.sort_by(f64::total_cmp);
    rest.dedup();
    let is_penalty = rest.len() >= 3 && spared * extreme <= 0.0 && {
        let range = rest[rest.len() - 1] - rest[0];
        let gap = (extreme - rest[0]).abs().min((extreme - rest[rest.len() - 1]).abs());
        let spread = extent(group.iter().copied()).map_or(0.0, |(low, high)| high - low);
        let is_round = format!("{extreme:.1e}").parse().is_ok_and(|round: f64| is_near(&round));
        let least_gap = match group.len() {
            1 if is_round && spread == 0.0 && extreme.fract() == 0.0 => 100.0,
            1 => f64::INFINITY,
            _ if !is_round => 1000.0,
            2 => 10.0,
            _ => 3.0,
        };
        // If the other runs differ by noise alone, the function has two levels.
        gap > least_gap * range && range > 5.0 * spread
    };
    outputs.iter().map(|y| is_penalty && is_near(y)).collect()
}

/// The runs to leave out next, given a model that leaves out some already. Wild runs inflate the noise and so hide
/// themselves. A run is therefore suspected on a robust scale, and cleared if a fit without it can predict it.
pub(super) fn revise(
    held_out: &[HeldOut],
    cleared: &mut [bool],
    sites: &Points,
    bounds: &Bounds,
) -> Vec<bool> {
    let mut sizes: Vec<f64> = held_out.iter().filter(|run| !run.is_wild).map(|run| run.z().abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let robust_scale = (1.48 * sizes.get(sizes.len() / 2).unwrap_or(&1.0)).clamp(0.2, 1.0);
    let greatest = (held_out.iter().zip(&*cleared))
        .filter(|(run, is_cleared)| !run.is_wild && !**is_cleared)
        .fold(0.0, |greatest: f64, (run, _)| greatest.max(run.z().abs()));
    // A wild run spoils the predictions of its neighbours, so only the worst errors are suspected at once.
    let suspect = (WILD_ERROR * robust_scale).max(0.6 * greatest).max(2.0);

    let mut is_wild = vec![false; held_out.len()];
    let mut room = (MAX_WILD_SHARE * held_out.len() as f64) as usize;
    let errors: Vec<f64> = held_out.iter().map(|run| -run.z().abs()).collect();
    for index in lowest(&errors, room) {
        let run = &held_out[index];
        let is_refuted = run.z().abs() > if run.is_wild { WILD_ERROR } else { suspect };
        if is_refuted && !cleared[index] && room > 0 && !is_confirmed(index, held_out, sites, bounds) {
            is_wild[index] = true;
            room -= 1;
        }
    }
    for (index, run) in held_out.iter().enumerate() {
        cleared[index] |= run.is_wild && !is_wild[index];
    }
    is_wild
}

/// Whether other runs bear out a surprising one: most of those at its site, or else the two nearest.
fn is_confirmed(index: usize, held_out: &[HeldOut], sites: &Points, bounds: &Bounds) -> bool {
    let run = &held_out[index];
    let agrees = |other: &HeldOut| other.z().abs() > 2.0 && (0.5..2.0).contains(&(other.error / run.error));
    let first = held_out.partition_point(|other| other.site < run.site);
    let own = &held_out[first..held_out.partition_point(|other| other.site <= run.site)];
    if own.len() > 1 {
        return 2 * own.iter().filter(|other| agrees(other)).count() > own.len();
    }
    let distance = |other: &HeldOut| bounds.unit_squared_distance(sites.row(run.site), sites.row(other.site));
    let nearest = lowest(&held_out.iter().map(distance).collect::<Vec<_>>(), 3);
    nearest.iter().all(|&other| agrees(&held_out[other]))
}
