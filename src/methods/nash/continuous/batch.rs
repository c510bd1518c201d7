//! Chooses the profiles of one step. They take turns: the estimate, then a deviation of each player, and so on.

use super::ContinuousSettings;
use super::findings::{Assessed, Findings};
use crate::math::{Points, Stream, arg_min, squared_distance};
use crate::methods::nash::check::{CHECK_OPTIMISM, Check};
use crate::methods::nash::deviations::OPTIMISM;
use crate::methods::nash::modelled::ModelledGame;
use crate::problem::Evaluation;

/// Without noise, a run this near to another in the unit box would tell nothing new.
const SAME_SITE: f64 = 1e-4;
/// A run at the end of a player's range stands for those that are this near to it.
const SAME_END: f64 = 0.1;
/// Once the estimate is this probable, every other cycle of turns goes to an equilibrium that is not.
const SETTLED: f64 = 0.99;
/// Once it is this probable, the players try the ends of their ranges.
const TRIES_ENDS: f64 = 0.9;
/// How many random points compete to be the least known.
const EXPLORED: usize = 256;

/// Why a profile is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// It may be an equilibrium.
    Candidate,
    /// It tells whether this player could gain by deviating.
    Deviation(usize),
    /// The models know least about it.
    Exploration,
    /// It is part of the check before stopping.
    Check,
}

pub(super) struct Planner<'a> {
    game: &'a ModelledGame<'a>,
    findings: Findings,
    settings: &'a ContinuousSettings,
    /// The points that are not worth a run: those that are in the batch, that failed, or without noise that have been run.
    closed: Points,
    /// Every point that has been run.
    tried: Points,
}

impl<'a> Planner<'a> {
    pub fn new(
        game: &'a ModelledGame,
        findings: Findings,
        settings: &'a ContinuousSettings,
        runs: &[Evaluation],
        is_noise_free: bool,
    ) -> Self {
        let space = game.means.space;
        let closed = runs.iter().filter(|run| is_noise_free || run.failed()).map(|run| space.to_unit(&run.x));
        let tried = Points::from_rows(space.dimension(), runs.iter().map(|run| space.to_unit(&run.x)));
        Self { game, findings, settings, tried, closed: Points::from_rows(space.dimension(), closed) }
    }

    /// The profiles of a step, in the user's units. `turns` counts those of the steps before.
    pub fn batch(&mut self, turns: usize, has_data: bool) -> Vec<(Vec<f64>, Purpose)> {
        let cycle = self.game.models.len() + 1;
        let has_candidate = has_data && !self.findings.is_ruled_out;
        let mut batch = Vec::new();
        for turn in turns..turns + self.settings.points {
            let candidate = self.candidate_for(turn / cycle);
            // A turn that has nothing left to run passes to the next.
            let mut places = (turn..turn + cycle).map(|turn| turn % cycle).filter(|_| has_candidate);
            let chosen = places.find_map(|place| self.take_turn(candidate, place));
            let Some((point, purpose)) =
                chosen.or_else(|| Some((self.least_known(turn)?, Purpose::Exploration)))
            else {
                break;
            };
            self.closed.push(&point);
            batch.push((self.game.means.space.from_unit(&point), purpose));
        }
        batch
    }

    /// A check of the first candidate: itself, and for each player the deviation that may gain most, the one that is
    /// likeliest to gain at all, and the ends of its range.
    pub fn check(&self, expects_equilibrium: bool) -> Check {
        let candidate = &self.findings.candidates[0];
        let is_open = |point: &[f64]| is_open(&self.closed, point);
        let mut points = Vec::from_iter(Some(candidate.point.as_slice()).filter(|point| is_open(point)));
        for own in &candidate.deviations {
            let most_promising = own.most_promising(CHECK_OPTIMISM, &is_open).map(|(index, _)| index);
            let likeliest = own.likeliest_to_gain(self.settings.gain_tolerance, &is_open);
            points.extend(most_promising.into_iter().chain(likeliest).map(|index| own.point(index)));
        }
        let mut distinct = Points::new(candidate.point.len());
        let ends =
            (0..candidate.deviations.len()).flat_map(|player| self.untried_ends(&candidate.point, player));
        for point in points.into_iter().map(<[f64]>::to_vec).chain(ends) {
            if distinct.squared_gap(&point) > 0.0 {
                distinct.push(&point);
            }
        }
        let space = self.game.means.space;
        Check {
            profile: space.from_unit(&candidate.point),
            outstanding: distinct.rows().map(|point| space.from_unit(point)).collect(),
            expects_equilibrium,
        }
    }

    /// The deviations in which a player's variables are all at their least, or all at their greatest, unless a run has been
    /// made there against much the same choices of the others. A cost often jumps there, which no smooth model foresees.
    fn untried_ends(&self, point: &[f64], player: usize) -> Vec<Vec<f64>> {
        let means = &self.game.means;
        let own = &means.sets[player].axes;
        let end = |place: f64| {
            let mut moved = point.to_vec();
            own.iter().for_each(|&axis| moved[axis] = place);
            means.feasible_move(player, &moved)
        };
        let is_tried = |end: &[f64]| {
            self.tried.rows().any(|site| {
                own.iter().all(|&axis| (site[axis] - end[axis]).abs() < 1e-9)
                    && squared_distance(site, end) < SAME_END * SAME_END
            })
        };
        [0.0, 1.0]
            .into_iter()
            .filter_map(end)
            .filter(|end| !is_tried(end) && is_open(&self.closed, end) && means.can_run(end))
            .collect()
    }

    /// The index of the candidate that a cycle of turns is about.
    fn candidate_for(&self, cycle: usize) -> usize {
        let Findings { candidates, means_have_equilibrium, .. } = &self.findings;
        let is_open = |&index: &usize| candidates[index].gains.probability < SETTLED;
        match cycle % 2 {
            0 => 0,
            _ if *means_have_equilibrium => (0..candidates.len()).find(is_open).unwrap_or(0),
            _ => candidates.len() - 1,
        }
    }

    /// The candidate itself at place 0 of a cycle, and otherwise a deviation from it.
    fn take_turn(&mut self, candidate: usize, place: usize) -> Option<(Vec<f64>, Purpose)> {
        let ContinuousSettings { repeats, gain_tolerance, .. } = *self.settings;
        let Assessed { point, gains, .. } = &self.findings.candidates[candidate];
        if let Some(player) = place.checked_sub(1).filter(|_| gains.probability >= TRIES_ENDS)
            && let Some(end) = self.untried_ends(point, player).into_iter().next()
        {
            return Some((end, Purpose::Deviation(player)));
        }
        let candidate = &mut self.findings.candidates[candidate];
        let is_open = |point: &[f64]| is_open(&self.closed, point);
        let Some(player) = place.checked_sub(1) else {
            if !is_open(&candidate.point) || !self.game.means.can_run(&candidate.point) {
                return None;
            }
            candidate.deviations.iter_mut().for_each(|own| own.expect_runs(0, repeats));
            return Some((candidate.point.clone(), Purpose::Candidate));
        };
        let own = &mut candidate.deviations[player];
        // At a constraint no deviation may promise a gain, but the slope there still decides where the equilibrium lies.
        let needs_slope = !self.game.means.space.constraints().is_empty();
        let target = match own.most_promising(OPTIMISM, &is_open)? {
            (index, gain) if gain > 0.0 || needs_slope => index,
            _ => own.likeliest_to_gain(gain_tolerance, &is_open)?,
        };
        let chosen = own.most_informative(target, repeats, &is_open)?;
        own.expect_runs(chosen, repeats);
        Some((own.point(chosen).to_vec(), Purpose::Deviation(player)))
    }

    /// The feasible point with the greatest posterior variance, among some random ones. Those near a closed point count for less.
    fn least_known(&self, turn: usize) -> Option<Vec<f64>> {
        let space = self.game.means.space;
        let points = space.draw_from_pool(EXPLORED, &mut Stream::new(self.settings.seed, "explore").at(turn));
        let mut scores = vec![0.0; points.len()];
        for model in self.game.models {
            let posterior = model.posterior();
            let variances = posterior.predict(&points).variance;
            scores
                .iter_mut()
                .zip(variances)
                .for_each(|(score, variance)| *score -= variance.max(posterior.resolution()));
        }
        for (score, point) in scores.iter_mut().zip(points.rows()) {
            let is_worth_running = is_open(&self.closed, point) && self.game.means.can_run(point);
            *score = if is_worth_running {
                *score * self.closed.squared_gap(point).min(0.1)
            } else {
                f64::INFINITY
            };
        }
        let best = arg_min(scores.iter().copied()).filter(|&best| scores[best].is_finite())?;
        Some(points.row(best).to_vec())
    }
}

fn is_open(closed: &Points, point: &[f64]) -> bool {
    closed.squared_gap(point) > SAME_SITE * SAME_SITE
}
