//! One equilibrium of a game of any number of players, as the limit of its logit equilibria.
//!
//! In a logit equilibrium of precision λ, a strategy's probability is in proportion to w·exp(−λ·cost). At λ = 0 there is
//! just one, and the curve that starts there ends in a Nash equilibrium as λ grows. The curve may turn back in λ, so it
//! is followed by its length, with a predictor and a corrector. Random prior weights w keep it from branching, as it
//! would in a symmetric game.

use super::{MixedProfile, support};
use crate::game::Table;
use crate::math::elementary::{exp, ln};
use crate::math::{Stream, dot, linear};

/// How many sets of prior weights are tried, and the most steps along the curve of each.
const ATTEMPTS: usize = 4;
const MAX_STEPS: usize = 3000;
const MAX_CORRECTIONS: usize = 5;
/// From this precision on, with costs scaled to a range of 1, the support is guessed and solved for exactly.
const FIRST_GUESS: f64 = 20.0;
/// The guesses leave out the strategies that are less probable than each of these.
const NEGLIGIBLE: [f64; 2] = [1e-3, 1e-7];

/// A point of the curve holds the logarithm of every strategy's probability, player by player, and then λ.
struct Curve<'a> {
    game: &'a Table,
    log_priors: Vec<f64>,
}

pub(super) fn equilibrium(game: &Table) -> Option<MixedProfile> {
    (0..ATTEMPTS).find_map(|attempt| {
        let mut stream = Stream::new(0, "logit").at(attempt);
        let mut log_priors = Vec::new();
        for &size in game.shape().sizes() {
            let weights: Vec<f64> = (0..size).map(|_| 1.0 + stream.uniform()).collect();
            let sum: f64 = weights.iter().sum();
            log_priors.extend(weights.iter().map(|weight| ln(weight / sum)));
        }
        Curve { game, log_priors }.follow()
    })
}

impl Curve<'_> {
    fn follow(&self) -> Option<MixedProfile> {
        let last = self.log_priors.len();
        let mut point = [self.log_priors.as_slice(), &[0.0]].concat();
        let mut tangent: Vec<f64> = (0..=last).map(|index| f64::from(index == last)).collect();
        tangent = self.tangent(&point, &tangent)?;
        let mut length = 0.1;
        let mut next_guess = FIRST_GUESS;
        for _ in 0..MAX_STEPS {
            let predicted = point.iter().zip(&tangent).map(|(value, slope)| value + length * slope).collect();
            let corrected = self.correct(predicted, &tangent, length);
            let turned = corrected.as_ref().and_then(|corrected| self.tangent(corrected, &tangent));
            // A sharp turn may be a jump to another curve.
            match corrected.zip(turned).filter(|(_, turned)| dot(turned, &tangent) > 0.97) {
                Some(next) => {
                    (point, tangent) = next;
                    length *= 1.5;
                }
                None if length < 1e-9 => break,
                None => length *= 0.4,
            }
            if point[last] > next_guess {
                next_guess = 2.0 * point[last];
                if let Some(found) = self.guess(&point) {
                    return Some(found);
                }
            }
        }
        self.guess(&point)
    }

    fn profile(&self, point: &[f64]) -> MixedProfile {
        let mut probabilities = point.iter().map(|&logarithm| exp(logarithm.min(1.0)));
        self.game.shape().sizes().iter().map(|&size| probabilities.by_ref().take(size).collect()).collect()
    }

    fn guess(&self, point: &[f64]) -> Option<MixedProfile> {
        NEGLIGIBLE.into_iter().find_map(|negligible| {
            let mut near = self.profile(point);
            near.iter_mut().flatten().filter(|share| **share < negligible).for_each(|share| *share = 0.0);
            support::equalise(self.game, &near).filter(|profile| self.game.is_equilibrium(profile))
        })
    }

    /// Newton's method, across the tangent. It gives up if the curve is far from the prediction.
    fn correct(&self, mut point: Vec<f64>, tangent: &[f64], length: f64) -> Option<Vec<f64>> {
        let mut longest = (0.3 * length).min(0.5 + 0.01 * length);
        for _ in 0..MAX_CORRECTIONS {
            let mut equations = self.linearise(&point);
            equations.extend(tangent.iter().chain(&[0.0]));
            let mut step = vec![0.0; point.len()];
            let size = linear::solve(&mut equations, &mut step).then(|| dot(&step, &step).sqrt())?;
            point.iter_mut().zip(step).for_each(|(value, step)| *value += step);
            if size < 1e-8 * (1.0 + length) {
                return Some(point);
            } else if size > longest || size.is_nan() {
                return None;
            }
            longest = 0.5 * size;
        }
        None
    }

    /// The curve's direction at a point, on the same side as `previous`.
    fn tangent(&self, point: &[f64], previous: &[f64]) -> Option<Vec<f64>> {
        let mut equations = self.linearise(point);
        equations.chunks_exact_mut(point.len() + 1).for_each(|equation| equation[point.len()] = 0.0);
        equations.extend(previous.iter().chain(&[1.0]));
        let mut tangent = vec![0.0; point.len()];
        let size = linear::solve(&mut equations, &mut tangent).then(|| dot(&tangent, &tangent).sqrt())?;
        Some(tangent.iter().map(|slope| slope / size).collect())
    }

    /// The curve's equations near a point: for each, its slopes and then minus its value. A player's first equation is
    /// that its probabilities add up to 1. The others are ln(p / w) + λ·cost, less the same for its first strategy.
    fn linearise(&self, point: &[f64]) -> Vec<f64> {
        let last = self.log_priors.len();
        let precision = point[last];
        let profile = self.profile(point);
        let supports: Vec<_> = profile.iter().map(|own| support(own)).collect();
        let mut equations = Vec::new();
        let mut first = 0;
        for (player, own) in profile.iter().enumerate() {
            let range = self.game.range(player).max(f64::MIN_POSITIVE);
            let excesses = |supports: &[Vec<(usize, f64)>]| {
                let costs = self.game.expected(player, supports);
                costs.iter().map(|cost| (cost - costs[0]) / range).collect::<Vec<f64>>()
            };
            let mut rows = vec![vec![0.0; last + 2]; own.len()];
            let strategies = profile
                .iter()
                .enumerate()
                .flat_map(|(other, all)| all.iter().enumerate().map(move |entry| (other, entry)));
            for (column, (other, (strategy, &probability))) in strategies.enumerate() {
                if other != player && probability > 0.0 {
                    let mut alone = supports.clone();
                    alone[other] = vec![(strategy, probability)];
                    rows.iter_mut()
                        .zip(excesses(&alone))
                        .for_each(|(row, excess)| row[column] = precision * excess);
                }
            }
            let log_ratio = |strategy: usize| point[first + strategy] - self.log_priors[first + strategy];
            for (strategy, excess) in excesses(&supports).into_iter().enumerate().skip(1) {
                let row = &mut rows[strategy];
                (row[first], row[first + strategy], row[last]) = (-1.0, 1.0, excess);
                row[last + 1] = log_ratio(0) - log_ratio(strategy) - precision * excess;
            }
            rows[0][first..first + own.len()].copy_from_slice(own);
            rows[0][last + 1] = 1.0 - own.iter().sum::<f64>();
            equations.extend(rows.concat());
            first += own.len();
        }
        equations
    }
}
