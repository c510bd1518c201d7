//! Automatic RS and MS: divides a step's runs between new sites and repeats, by what they would teach about the optimum.
//!
//! Each contender for the optimum is compared with the incumbent. Runs will move the estimate of their difference by a
//! normal amount, and the expected gain from changing our mind is then that of expected improvement. Runs are handed out
//! one at a time, each to the site where it adds most to the sum of those gains. This is a knowledge gradient, with the
//! look-ahead between repeats and new sites of Binois, Huang, Gramacy and Ludkovski (2019). Points are in the unit box.

use super::Criterion;
use super::evaluated::EvaluatedSites;
use crate::math::{Points, arg_min, ascending, normal};

/// How many of the best sites so far may be run again.
const OLD_SITES: usize = 6;
/// How far from the incumbent its neighbours among the contenders are drawn, and how many at each distance.
const NEIGHBOUR_SPREADS: [f64; 4] = [0.005, 0.02, 0.06, 0.15];
const NEIGHBOURS: usize = 4;
/// A new site also tests the model, which the gain takes to be right. So its gain counts this many times.
const NEW_SITE_BONUS: f64 = 3.0;
/// A run teaches nothing if it adds less than this share to the gain of those before it.
const NEGLIGIBLE_GAIN: f64 = 0.005;

/// A site for each of `runs` runs, with a site's repeats together. `proposals` are the acquisition's new sites.
pub(super) fn allocate(
    criterion: &Criterion,
    evaluated: &EvaluatedSites,
    proposals: &Points,
    runs: usize,
) -> Points {
    let Some(incumbent) = criterion.incumbent.as_ref().filter(|_| !evaluated.is_noise_free) else {
        return proposals.clone();
    };
    let posterior = criterion.posterior();
    let space = evaluated.space;
    let is_allowed = |x: &[f64]| space.contains(&space.from_unit(x)) && !evaluated.infeasible.contains(x);

    // The options come first, then the incumbent, and then further contenders.
    let mut points = proposals.clone();
    let sites = evaluated.successful;
    let costs: Vec<f64> = posterior.mean(sites).iter().map(|mean| criterion.sign * mean).collect();
    let best_sites = ascending(&costs).into_iter().map(|site| sites.row(site));
    for site in best_sites
        .filter(|x| space.contains(&space.relaxed_from_unit(x)) || space.snap(x) == *x)
        .filter(|x| is_allowed(x))
        .take(OLD_SITES)
    {
        if points.squared_gap(site) > 0.0 {
            points.push(site);
        }
    }
    let options = points.len();
    points.push(incumbent);
    let mut stream = criterion.stream.at(5000);
    for spread in NEIGHBOUR_SPREADS.into_iter().cycle().take(NEIGHBOUR_SPREADS.len() * NEIGHBOURS) {
        let near: Vec<f64> =
            incumbent.iter().map(|x| (x + spread * stream.normal()).clamp(0.0, 1.0)).collect();
        if let Some(near) = space.repair(&near, |_| false).filter(|x| is_allowed(x)) {
            points.push(&near);
        }
    }

    let (means, mut covariance) = posterior.joint(&points);
    let noises = posterior.noises(&points);
    let weights = criterion.probability_feasible(&points);
    // For each contender, the variance by which the runs so far will move its difference from the incumbent.
    let mut moves = vec![0.0; points.len()];
    let mut counts = vec![0; options];
    let mut gain_so_far = 0.0;
    for _ in 0..runs {
        let run_variance = |option: usize| {
            covariance[(option, option)].max(0.0) + noises[option].max(posterior.resolution())
        };
        let added_move = |option: usize, contender: usize| {
            let with_difference = covariance[(contender, option)] - covariance[(options, option)];
            with_difference * with_difference / run_variance(option)
        };
        let gain = |option: usize| -> f64 {
            let of_contender = |contender: usize| {
                let sd = (moves[contender] + added_move(option, contender)).sqrt().max(1e-300);
                let gap = (means[contender] - means[options]).abs();
                weights[contender] * sd * normal::improvement((-gap / sd).max(-30.0))
            };
            (0..points.len()).map(of_contender).sum()
        };
        let gains: Vec<f64> = (0..options).map(gain).collect();
        let Some(best) = arg_min(gains.iter().map(|gain| -gain)) else { break };
        let fresh = || (0..proposals.len()).filter(|&option| counts[option] == 0);
        let added = |option: usize| gains[option] - gain_so_far;
        let chosen = if added(best) <= NEGLIGIBLE_GAIN * gain_so_far {
            // Once the contenders are settled, a run is better spent on the acquisition's next new site.
            fresh().next()
        } else {
            fresh()
                .max_by(|&a, &b| gains[a].total_cmp(&gains[b]))
                .filter(|&option| NEW_SITE_BONUS * added(option) >= added(best))
        };
        let chosen = chosen.unwrap_or(best);
        gain_so_far = gains[chosen];
        for (contender, variance) in moves.iter_mut().enumerate() {
            *variance += added_move(chosen, contender);
        }
        let column = covariance.column(chosen) / run_variance(chosen).sqrt();
        covariance -= &column * column.transpose();
        counts[chosen] += 1;
    }
    let repeated = |option: usize| std::iter::repeat_n(points.row(option), counts[option]);
    Points::from_rows(points.dimension(), (0..options).flat_map(repeated))
}
