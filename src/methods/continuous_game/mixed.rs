//! A mixed equilibrium on a few strategies, by the double oracle algorithm: solve the finite game of the strategies so
//! far, add each player's best reply over its whole range, and repeat.

use super::ContinuousGame;
use crate::game::{MixedEquilibrium, MixedProfile, Strategies, StrategySet, Table, support};
use crate::math::progress;
use crate::math::{Points, sorted_by, squared_distance};

const MAX_ROUNDS: usize = 40;
/// The most profiles of the finite game.
const MAX_PROFILES: usize = 4096;
/// The search ends when no player gains more than this, in units of its scale.
const TOLERANCE: f64 = 1e-5;
/// Strategies that are nearer than this become one, unless that spoils the equilibrium.
const MERGED_DISTANCE: f64 = 0.03;

/// A mixed profile of a continuous game.
#[derive(Clone, Debug)]
pub(crate) struct Mixture {
    /// The strategies that the players use.
    pub strategies: Strategies,
    /// Their probabilities and costs. The gap is against every deviation, and not only those among `strategies`.
    pub equilibrium: MixedEquilibrium,
    /// That gap, with each gain in units of the player's scale.
    scaled_gap: f64,
    /// For each player, a point that holds its best reply.
    replies: Vec<Vec<f64>>,
}

impl ContinuousGame<'_> {
    /// The mixed profile with the least gap that is found from a feasible point. No constraint may be shared, since
    /// independent choices could not keep to it.
    /// It is kept apart, so that only such a game downloads it.
    #[inline(never)]
    pub fn mixed_equilibrium(&self, start: &[f64]) -> Option<Mixture> {
        let own_part = |set: &StrategySet, point: &[f64]| -> Vec<f64> {
            set.axes.iter().map(|&axis| point[axis]).collect()
        };
        let mut sets = self.sets.clone();
        sets.iter_mut().for_each(|set| set.points = Points::single(&own_part(set, start)));
        let mut best: Option<Mixture> = None;
        for _ in progress::over("Finding a mixed equilibrium", 0..MAX_ROUNDS) {
            let Some(finite) =
                Strategies::new(sets.clone()).filter(|all| all.shape().profiles() <= MAX_PROFILES)
            else {
                break;
            };
            let Some(profile) = self.table(&finite).some_equilibrium() else { break };
            let mixture = self.mixture(&sets, &profile, 0.0)?;
            for (set, reply) in sets.iter_mut().zip(&mixture.replies) {
                let strategy = own_part(set, reply);
                if set.points.squared_gap(&strategy) > 1e-12 {
                    set.points.push(&strategy);
                }
            }
            let is_done = mixture.scaled_gap <= TOLERANCE;
            if best.as_ref().is_none_or(|best| mixture.scaled_gap < best.scaled_gap) {
                best = Some(mixture);
            }
            if is_done {
                break;
            }
        }
        let best = best?;
        let merged = self.mixture(best.strategies.sets(), &best.equilibrium.strategies, MERGED_DISTANCE);
        let is_feasible = |point: &[f64]| {
            self.space.contains(&self.space.from_unit(point)) && self.space.snap(point) == point
        };
        let merged = merged.filter(|merged| {
            let points = merged.strategies.points(0..merged.strategies.shape().profiles());
            merged.scaled_gap <= best.scaled_gap + 10.0 * TOLERANCE && points.rows().all(is_feasible)
        });
        Some(merged.unwrap_or(best))
    }

    fn table(&self, strategies: &Strategies) -> Table {
        let points = strategies.points(0..strategies.shape().profiles());
        Table::separate(
            strategies.shape().clone(),
            (0..self.sets.len()).map(|player| (self.costs)(player, &points)).collect(),
        )
    }

    /// Keeps the strategies that a profile uses, in rising order, and tests it against the players' best replies. Those
    /// that lie within `merged_distance` of each other are replaced by their mean.
    fn mixture(&self, sets: &[StrategySet], profile: &MixedProfile, merged_distance: f64) -> Option<Mixture> {
        let mut used = Vec::new();
        let mut probabilities = MixedProfile::new();
        for (set, own) in sets.iter().zip(profile) {
            let mut atoms: Vec<(Vec<f64>, f64)> = Vec::new();
            for (strategy, share) in support(own) {
                let row = set.points.row(strategy);
                match atoms.iter_mut().find(|(mean, _)| squared_distance(mean, row).sqrt() < merged_distance)
                {
                    Some((mean, total)) => {
                        *total += share;
                        mean.iter_mut()
                            .zip(row)
                            .for_each(|(mean, value)| *mean += (value - *mean) * share / *total);
                    }
                    None => atoms.push((row.to_vec(), share)),
                }
            }
            let (rows, shares): (Vec<_>, Vec<f64>) = sorted_by(atoms, |(row, _)| row[0]).into_iter().unzip();
            used.push(StrategySet {
                axes: set.axes.clone(),
                points: Points::from_rows(set.axes.len(), rows),
            });
            probabilities.push(shares);
        }
        let strategies = Strategies::new(used)?;
        let mut equilibrium = self.table(&strategies).evaluate(probabilities);
        let mut scaled_gap = 0.0_f64;
        let mut replies = Vec::new();
        for player in 0..self.sets.len() {
            let (reply, least) = self.best_reply_to_mixture(player, &strategies, &equilibrium.strategies);
            let gain = equilibrium.costs[player] / self.scales[player] - least;
            scaled_gap = scaled_gap.max(gain);
            equilibrium.gap = equilibrium.gap.max(gain * self.scales[player]);
            replies.push(reply);
        }
        Some(Mixture { strategies, equilibrium, scaled_gap, replies })
    }

    /// A point that holds a player's best reply, and its expected cost in units of the player's scale.
    fn best_reply_to_mixture(
        &self,
        player: usize,
        strategies: &Strategies,
        profile: &MixedProfile,
    ) -> (Vec<f64>, f64) {
        let shape = strategies.shape();
        let expected_costs = |points: &Points| {
            let mut sums = vec![0.0; points.len()];
            let mut points = points.clone();
            for line in shape.lines(player) {
                let mut weight = 1.0;
                for (other, set) in strategies.sets().iter().enumerate().filter(|&(other, _)| other != player)
                {
                    let strategy = shape.strategy(line, other);
                    weight *= profile[other][strategy];
                    (0..points.len()).for_each(|index| set.apply(strategy, points.row_mut(index)));
                }
                sums.iter_mut()
                    .zip(self.scaled_costs(player, &points))
                    .for_each(|(sum, cost)| *sum += weight * cost);
            }
            sums
        };
        self.minimize_along(player, &strategies.point(0), &expected_costs)
    }
}
