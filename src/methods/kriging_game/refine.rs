//! Finds the site, new or old, whose runs should rule out the most potential equilibria. The paper has no such step.
//!
//! A *candidate* is a profile that may be an equilibrium. Runs at a site would move the estimate of each of its
//! gaps by a normal amount, and lower the gap's standard error. That gives the probability that it stays in a set.

use super::analysis::{Analysis, Comparison};
use super::sets::Sets;
use crate::game::Strategies;
use crate::math::{Points, Stream, arg_min, lowest, normal, squared_distance};
use crate::problem::{Evaluation, InfeasibleRegion, SearchSpace};
use std::collections::BTreeSet;

/// At most this many candidates stand for all the potential equilibria.
const MAX_CANDIDATES: usize = 160;
/// How many new sites are taken from each source: each player's best responses, the candidates, and the whole grid.
const SITES_PER_SOURCE: usize = 60;
/// The weight of the explained variance in a site's score. It decides where no one step can rule anything out.
const TIE_BREAK: f64 = 1e-3;

/// The site for the next step.
#[derive(Clone, Debug)]
pub(super) struct Refinement {
    /// Its coordinates in the unit box.
    pub site: Vec<f64>,
    /// The share of the potential equilibria that its runs are expected to rule out.
    pub reduction: f64,
}

/// Where a step may make its runs.
pub(super) struct Eligibility<'a> {
    space: &'a SearchSpace,
    infeasible: InfeasibleRegion,
    is_noise_free: bool,
    /// The profiles that have been run, if another run there would tell nothing.
    excluded: BTreeSet<usize>,
}

impl<'a> Eligibility<'a> {
    pub fn new(
        space: &'a SearchSpace,
        strategies: &Strategies,
        runs: &[Evaluation],
        is_noise_free: bool,
    ) -> Self {
        let mut excluded = BTreeSet::new();
        for run in runs.iter().filter(|run| is_noise_free || run.failed()) {
            excluded.extend(space.find_profile(strategies, &run.x));
        }
        Self { space, infeasible: space.infeasible_region(runs), is_noise_free, excluded }
    }

    /// Whether an evaluated site may be run again. One that came with the problem need not have allowed values.
    fn allows_repeat(&self, site: &[f64]) -> bool {
        !self.is_noise_free && squared_distance(&self.space.snap(site), site) < 1e-24
    }
}

/// What the runs at one site are expected to do.
#[derive(Clone)]
struct Effect {
    /// For each candidate, the probability that it stays in every set.
    stays: Vec<f64>,
    /// The share of a gap's variance that the runs explain, summed over the candidates and the players.
    explained: f64,
}

impl Effect {
    /// The share of the candidates that are expected to be ruled out.
    fn reduction(&self) -> f64 {
        1.0 - self.stays.iter().sum::<f64>() / self.stays.len() as f64
    }

    /// The best site has the highest score.
    fn score(&self) -> f64 {
        self.reduction() + TIE_BREAK * self.explained / self.stays.len() as f64
    }
}

/// `None` if no site is left to run.
pub(super) fn best_site(
    analysis: &Analysis,
    sets: &Sets,
    strategies: &Strategies,
    eligibility: &Eligibility,
    repeats: usize,
    stream: &mut Stream,
) -> Option<Refinement> {
    let candidates = candidates(analysis, sets, stream);
    let mut responses = Vec::new();
    for (player, own) in analysis.players.iter().enumerate() {
        responses.push(best_responses(own, strategies, player, &candidates));
    }
    let sites = sites_to_score(analysis, strategies, &candidates, &responses, eligibility, stream);
    if sites.is_empty() {
        return None;
    }

    let mut effects = vec![Effect { stays: vec![1.0; candidates.len()], explained: 0.0 }; sites.len()];
    for (player, own) in analysis.players.iter().enumerate() {
        let model = &own.payoff.model;
        let posterior = model.posterior();

        let site_variances = posterior.predict(&sites).variance;
        // The posterior covariance of each site with each candidate, and with the best response to it.
        let anchored = posterior.anchored(&sites);
        let (_, with_candidate) = anchored.predict(&strategies.points(candidates.iter().copied()));
        let (_, with_response) = anchored.predict(&strategies.points(responses[player].iter().copied()));

        for (site, effect) in effects.iter_mut().enumerate() {
            let noise_of_mean = posterior.noise_near(sites.row(site)) / repeats as f64;
            let variance_of_mean = site_variances[site] + noise_of_mean.max(100.0 * posterior.resolution());
            for (index, &profile) in candidates.iter().enumerate() {
                let covariance = with_candidate[(site, index)] - with_response[(site, index)];
                let variance_scale = own.scales[profile] * own.scales[profile] * own.payoff.variance_factor;
                let gap_variance = own.errors[profile] * own.errors[profile];
                // The runs take this much from the gap's variance. It is also the variance of the estimate's move.
                let explained = (variance_scale * covariance * covariance / variance_of_mean)
                    .clamp(1e-12 * gap_variance, gap_variance);
                let accepted_gap = sets.thresholds[player] * (gap_variance - explained).sqrt();
                effect.stays[index] *= normal::cdf((accepted_gap - own.gaps[profile]) / explained.sqrt());
                effect.explained += explained / gap_variance;
            }
        }
    }

    let best = arg_min(effects.iter().map(|effect| -effect.score())).unwrap_or(0);
    let reduction = if sets.potential.is_empty() { 0.0 } else { effects[best].reduction() };
    Some(Refinement { site: sites.row(best).to_vec(), reduction })
}

/// A random sample of the potential equilibria. If there are none, it is the profiles whose highest Z is lowest.
fn candidates(analysis: &Analysis, sets: &Sets, stream: &mut Stream) -> Vec<usize> {
    if sets.potential.is_empty() {
        let highest =
            |profile: usize| analysis.players.iter().map(|own| own.statistic(profile)).fold(0.0, f64::max);
        let statistics: Vec<f64> = (0..sets.accepted[0].len()).map(highest).collect();
        return lowest(&statistics, MAX_CANDIDATES);
    }
    let order = stream.permutation(sets.potential.len());
    order.into_iter().take(MAX_CANDIDATES).map(|index| sets.potential[index]).collect()
}

/// For each candidate, the profile that the player reaches from it by its estimated best response.
fn best_responses(
    own: &Comparison,
    strategies: &Strategies,
    player: usize,
    candidates: &[usize],
) -> Vec<usize> {
    let respond = |&candidate: &usize| {
        let mut line = strategies.shape().line(candidate, player);
        line.find(|&profile| own.is_best_response(profile)).unwrap_or(candidate)
    };
    candidates.iter().map(respond).collect()
}

/// The evaluated sites that may be repeated, then new ones outside the infeasible region, all in the unit box. In that
/// order a tie adds repeats, which do not make the model any larger.
fn sites_to_score(
    analysis: &Analysis,
    strategies: &Strategies,
    candidates: &[usize],
    responses: &[Vec<usize>],
    eligibility: &Eligibility,
    stream: &mut Stream,
) -> Points {
    let mut profiles: Vec<usize> = Vec::new();
    for of_player in responses {
        profiles.extend(of_player.iter().take(SITES_PER_SOURCE));
    }
    profiles.extend(candidates.iter().take(SITES_PER_SOURCE));
    for _ in 0..SITES_PER_SOURCE {
        profiles.push(stream.below(strategies.shape().profiles()));
    }
    profiles.retain(|profile| !eligibility.excluded.contains(profile));

    let evaluated = analysis.players[0].payoff.model.posterior().sites();
    let repeatable = evaluated.rows().filter(|site| eligibility.allows_repeat(site));
    let mut sites = Points::from_rows(strategies.dimension(), repeatable);
    for site in strategies.points(profiles.iter().copied()).rows() {
        if !eligibility.infeasible.contains(site) {
            sites.push(site);
        }
    }
    if sites.is_empty() {
        // The sample has missed whatever is left of a small game.
        let left =
            (0..strategies.shape().profiles()).filter(|profile| !eligibility.excluded.contains(profile));
        return strategies.points(left.take(SITES_PER_SOURCE));
    }
    sites
}
