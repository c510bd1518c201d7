//! Finds the site, new or old, whose runs should remove the most potential equilibria.

use super::{Analysis, Sets};
use crate::game::Strategies;
use crate::math::{Points, Stream, arg_min, lowest, normal};
use crate::problem::InfeasibleRegion;

/// How many profiles stand for the potential equilibria, and how many new sites are weighed from each source.
const SUSPECTS: usize = 160;
const SPOTS: usize = 60;

#[derive(Clone, Debug)]
pub(super) struct Refinement {
    /// In the unit box.
    pub site: Vec<f64>,
    /// The share of the potential equilibria that it is expected to remove.
    pub removes: f64,
}

pub(super) fn best_site(
    analysis: &Analysis,
    sets: &Sets,
    strategies: &Strategies,
    infeasible: &InfeasibleRegion,
    repeats: usize,
    stream: &mut Stream,
) -> Refinement {
    let shape = strategies.shape();
    let suspects = suspects(analysis, sets, stream);
    let reply = |player: usize, profile: usize| {
        shape
            .line(profile, player)
            .find(|&other| analysis.players[player].gaps[other] <= 0.0)
            .unwrap_or(profile)
    };
    let replies: Vec<Vec<usize>> = (0..shape.players())
        .map(|player| suspects.iter().map(|&profile| reply(player, profile)).collect())
        .collect();

    let anywhere: Vec<usize> = (0..SPOTS).map(|_| stream.below(shape.profiles())).collect();
    let sources = replies.iter().chain([&suspects, &anywhere]);
    let new = strategies.points(sources.flat_map(|profiles| profiles.iter().copied().take(SPOTS)));
    let old = analysis.players[0].payoff.model.posterior().sites();
    // Old sites go first, so that a tie adds repeats, which cost the model nothing.
    let sites = Points::from_rows(
        new.dimension(),
        old.rows().chain(new.rows().filter(|site| !infeasible.contains(site))),
    );

    let (mut stays, mut learned) = (vec![1.0; sites.len() * suspects.len()], vec![0.0; sites.len()]);
    for (player, comparison) in analysis.players.iter().enumerate() {
        let (model, threshold) = (&comparison.payoff.model, sets.thresholds[player]);
        let (posterior, unit) = (
            model.posterior(),
            model.output_scale() * model.output_scale() * comparison.payoff.variance_factor,
        );
        let anchored = posterior.anchored(&sites);
        let [own, best] = [&suspects, &replies[player]]
            .map(|profiles| anchored.predict(&strategies.points(profiles.iter().copied())).1);
        for (site, variance) in posterior.predict(&sites).variance.into_iter().enumerate() {
            let of_mean = variance
                + (posterior.noise_near(sites.row(site)) / repeats as f64)
                    .max(100.0 * posterior.resolution());
            for (index, &profile) in suspects.iter().enumerate() {
                // The runs would explain this much of the gap's variance: its estimate moves by that much.
                let (covariance, total) = (
                    own[(site, index)] - best[(site, index)],
                    comparison.errors[profile] * comparison.errors[profile],
                );
                let explained = (unit * covariance * covariance / of_mean).clamp(1e-12 * total, total);
                let bar = threshold * (total - explained).sqrt() - comparison.gaps[profile];
                stays[site * suspects.len() + index] *= normal::cdf(bar / explained.sqrt());
                learned[site] += explained / total;
            }
        }
    }
    let removes: Vec<f64> = stays
        .chunks(suspects.len())
        .map(|stays| 1.0 - stays.iter().sum::<f64>() / stays.len() as f64)
        .collect();
    // Where no one step can remove anything, what it teaches about the gaps decides.
    let best = arg_min(
        removes
            .iter()
            .zip(&learned)
            .map(|(removes, learned)| -removes - 1e-3 * learned / suspects.len() as f64),
    )
    .unwrap_or(0);
    Refinement {
        site: sites.row(best).to_vec(),
        removes: if sets.potential.is_empty() { 0.0 } else { removes[best] },
    }
}

/// A random sample of the potential equilibria; if there are none, the profiles that came closest.
fn suspects(analysis: &Analysis, sets: &Sets, stream: &mut Stream) -> Vec<usize> {
    if sets.potential.is_empty() {
        let worst = |profile: usize| {
            analysis.players.iter().map(|player| player.statistic(profile)).fold(0.0, f64::max)
        };
        return lowest(&(0..sets.accepted[0].len()).map(worst).collect::<Vec<_>>(), SUSPECTS);
    }
    stream
        .permutation(sets.potential.len())
        .into_iter()
        .take(SUSPECTS)
        .map(|index| sets.potential[index])
        .collect()
}
