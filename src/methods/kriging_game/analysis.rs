//! Compares every strategy with its player's best response. Nothing here depends on α.

use super::{Payoff, Settings, Test, bootstrap};
use crate::game::{self, Strategies};
use crate::math::cholesky::Cholesky;
use crate::math::panel::{self, WIDTH, lanes};
use crate::math::text::counted;
use crate::math::{Stream, arg_min, lowest, normal};
use crate::problem::{Evaluation, Problem, observations};
use crate::{Error, Result};

/// The threshold comes from this many draws, on each of this many lines, of their best strategies.
const DRAWS: usize = 256;
const LINES: usize = 11;
const CONTENDERS: usize = 101;

/// The players' estimated payoffs, compared along their own strategies.
pub struct Analysis {
    /// One for each player.
    pub players: Vec<Comparison>,
    /// How a strategy is tested against the best reply.
    pub test: Test,
    /// What had to be repaired or left out.
    pub notes: Vec<String>,
}

/// One player's part. Each list has an entry for every profile.
pub struct Comparison {
    pub payoff: Payoff,
    pub costs: Vec<f64>,
    /// How much worse than the best response it seems, and the standard error of that.
    pub gaps: Vec<f64>,
    pub errors: Vec<f64>,
    /// The statistic of a true best response in simulated experiments, in rising order.
    null: Vec<f64>,
}

impl Comparison {
    /// The paper's Z (eq. 10).
    pub fn statistic(&self, profile: usize) -> f64 {
        self.gaps[profile] / self.errors[profile]
    }
}

impl Analysis {
    pub(super) fn new(
        problem: &Problem,
        strategies: &Strategies,
        settings: &Settings,
        runs: &[Evaluation],
    ) -> Result<Self> {
        let mut notes = Vec::new();
        let mut compare = |player: usize| {
            let ((output, sign), stream) =
                (problem.stake(player), Stream::new(settings.seed, "analysis").at(player));
            let mut data = observations(problem.dimension(), runs, output);
            settings.check_sites(data.sites().len(), problem.dimension(), "problem")?;
            if settings.model.noise_variance.is_none() {
                let borrowed = data.estimate_site_variances(false);
                let (sites, name) = (counted(borrowed, "site"), &problem.outputs[output]);
                notes.extend((borrowed > 0).then(|| {
                    format!("{name}: {sites} had one run or no variance, and borrowed the pooled variance.")
                }));
            }
            let mut payoff = Payoff::fit(settings, problem.bounds(), &data, sign)?;
            if settings.model.noise_variance.is_none()
                && payoff.model.hyperparameters().noise_variance.is_some()
            {
                notes.push(
                    "No site has runs that differ, so one pooled noise variance is fitted with the model."
                        .into(),
                );
            }
            payoff.variance_factor = bootstrap::variance_factor(&payoff, &data, settings, &stream)?;
            notes.extend(payoff.model.notes());
            Ok(Comparison::new(payoff, strategies, player, settings.test, &mut stream.clone()))
        };
        let players = (0..strategies.shape().players()).map(&mut compare).collect::<Result<_>>()?;
        notes.dedup();
        Ok(Self { players, test: settings.test, notes })
    }

    /// A strategy is ruled out if its statistic is above this.
    ///
    /// An equilibrium must pass every player's test, so each gets an equal share of α. And the best
    /// response is itself the luckiest of many, so the statistic of a true one is not normal: its
    /// quantile comes from draws.
    pub fn threshold(&self, player: usize, alpha: f64) -> f64 {
        if self.test == Test::Paper {
            return normal::quantile(1.0 - alpha);
        }
        let (level, null) = (1.0 - alpha / self.players.len() as f64, &self.players[player].null);
        let simulated = null.get((level * null.len() as f64) as usize).or(null.last());
        simulated.map_or(0.0, |quantile| *quantile).max(normal::quantile(level))
    }

    /// The equilibria of the estimated payoffs.
    pub fn equilibria(&self) -> Vec<usize> {
        (0..self.players[0].gaps.len())
            .filter(|&profile| self.players.iter().all(|player| player.gaps[profile] <= 0.0))
            .collect()
    }
}

impl Comparison {
    fn new(payoff: Payoff, strategies: &Strategies, player: usize, test: Test, stream: &mut Stream) -> Self {
        let (shape, costs) = (strategies.shape(), payoff.costs(strategies));
        let (gaps, mut errors) = (game::gains(shape, player, &costs), vec![0.0; costs.len()]);
        let first_line = strategies.points(shape.line(0, player));
        let lines = payoff.model.posterior().lines(&strategies.sets()[player].axes, &first_line);
        for line in shape.lines(player).map(|first| shape.line(first, player)) {
            let best = arg_min(line.clone().map(|profile| costs[profile])).unwrap_or(0);
            line.clone()
                .zip(payoff.errors(&lines, &strategies.points(line), best))
                .for_each(|(profile, error)| errors[profile] = error);
        }
        let mut comparison = Self { payoff, costs, gaps, errors, null: Vec::new() };
        let firsts: Vec<usize> = shape.lines(player).filter(|_| test == Test::Posterior).collect();
        for index in 0..LINES.min(firsts.len()) {
            let line: Vec<usize> = shape
                .line(firsts[(2 * index + 1) * firsts.len() / (2 * LINES.min(firsts.len()))], player)
                .collect();
            let statistics: Vec<f64> = line.iter().map(|&profile| comparison.statistic(profile)).collect();
            let mut contenders = lowest(&statistics, CONTENDERS);
            contenders.retain(|&at| statistics[at] < 6.0);
            comparison.simulate(
                strategies,
                &contenders.iter().map(|&at| line[at]).collect::<Vec<_>>(),
                stream,
            );
        }
        comparison.null.sort_by(f64::total_cmp);
        comparison
    }

    /// Takes the estimate for the truth, so that the first contender is the true best response. Adds
    /// errors drawn from the posterior, and tests it against whichever then seems best.
    fn simulate(&mut self, strategies: &Strategies, contenders: &[usize], stream: &mut Stream) {
        let posterior = self.payoff.model.posterior();
        let covariance = posterior.joint(&strategies.points(contenders.iter().copied())).1;
        let Some(factor) = Cholesky::of_covariance_above(&covariance, posterior.resolution()) else { return };
        let scale = self.payoff.model.output_scale() * self.payoff.variance_factor.sqrt();
        for _ in 0..DRAWS / WIDTH {
            let normals: Vec<_> = contenders.iter().map(|_| lanes(|_| stream.normal())).collect();
            let (own, mut leads, mut statistics) =
                (panel::combine(factor.lower_row(0), &normals), [0.0; WIDTH], [0.0; WIDTH]);
            for (index, &profile) in contenders.iter().enumerate().skip(1) {
                let errors = panel::combine(factor.lower_row(index), &normals);
                for lane in 0..WIDTH {
                    let lead = scale * (own[lane] - errors[lane]) - self.gaps[profile];
                    if lead > leads[lane] {
                        (leads[lane], statistics[lane]) = (lead, lead / self.errors[profile]);
                    }
                }
            }
            self.null.extend(statistics);
        }
    }
}

impl Settings {
    /// A fit needs a site for each term of the trend, and one more for the variance. An error blames `field`.
    pub fn check_sites(&self, sites: usize, dimension: usize, field: &str) -> Result<()> {
        let needed = self.model.trend.term_count(dimension) + 1;
        let complaint = format!(
            "this trend needs at least {needed} sites, and there are {sites}. Add sites, or choose a simpler model.trend"
        );
        if sites < needed { Err(Error::bad_spec(field, complaint)) } else { Ok(()) }
    }
}
