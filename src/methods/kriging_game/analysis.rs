//! Estimates each payoff (eqs. 5 to 7), and compares every strategy with the best response (eqs. 8 to 11).
//!
//! For each profile, the null hypothesis (eq. 8) is that the player's strategy is as good as its best response to
//! the other players' strategies. The alternative (eq. 9) is that it is worse. Only the threshold depends on α, so
//! one analysis serves every level.

use super::bootstrap;
use super::null_distribution::NullDistribution;
use super::off_grid::{WholeCells, least_in_cells};
use super::payoff::Payoff;
use super::settings::{Settings, Test};
use crate::Result;
use crate::game::{self, Strategies};
use crate::gp::{Options, Switch};
use crate::math::progress;
use crate::math::text::counted;
use crate::math::{Points, Stream, arg_min, normal};
use crate::methods::finite_game::exact_outputs;
use crate::problem::{Evaluation, Problem, SearchSpace, observations};

/// With this many runs a site on average, `noise: auto` keeps the paper's sample variances.
const REPEATS_FOR_SITE_NOISE: usize = 10;

/// The players' estimated payoffs, each compared along the player's own strategies.
pub struct Analysis {
    /// A comparison for each player.
    pub players: Vec<Comparison>,
    /// How a strategy is tested against the best response.
    pub test: Test,
    /// What had to be repaired or left out in the fits.
    pub notes: Vec<String>,
}

/// One player's strategies, compared with its best responses. Each list has an entry for every profile of the
/// grid, in the units of the player's output.
pub struct Comparison {
    /// The model of the player's payoff.
    pub payoff: Payoff,
    /// The estimated cost: eq. 5, times [`Payoff::sign`].
    pub costs: Vec<f64>,
    /// The estimated cost, less that of the best response: the numerator of eq. 10. It is 0 at a best response.
    pub gaps: Vec<f64>,
    /// The standard error of the gap (eq. 11).
    pub errors: Vec<f64>,
    /// The units of a gap in one standardised unit of the model.
    pub(super) scales: Vec<f64>,
    /// The least gap in each profile's cell. It is empty for the paper's test, which knows only the grid.
    pub(super) cell_gaps: Vec<f64>,
    /// When the sets use those.
    pub(super) whole_cells: WholeCells,
    /// It is empty for the paper's test, which takes Z to be standard normal.
    null: NullDistribution,
}

impl Analysis {
    pub(super) fn new(
        problem: &Problem,
        strategies: &Strategies,
        settings: &Settings,
        options: Options,
        whole_cells: WholeCells,
        runs: &[Evaluation],
    ) -> Result<Self> {
        let is_finite = problem.space().site_count().is_finite();
        let exact =
            exact_outputs(problem, strategies, runs, settings.model.noise_variance.filter(|_| is_finite));
        let mut players = Vec::new();
        let mut notes = Vec::new();
        for player in progress::over("Estimating the payoffs", 0..strategies.shape().players()) {
            let mut stream = Stream::new(settings.seed, "analysis").at(player);
            let payoff = estimate_payoff(problem, settings, options, runs, player, &stream, &mut notes)?;
            let mut costs = payoff.costs(strategies);
            let (output, sign) = problem.stake(player);
            exact.iter().for_each(|(&profile, outputs)| costs[profile] = sign * outputs[output]);
            let gaps = game::gains(strategies.shape(), player, &costs);
            let scales = payoff.scales(strategies, player, &gaps);
            let mut errors =
                standard_errors(&payoff, &costs, problem.space(), strategies, player, settings.test);
            for (error, scale) in errors.iter_mut().zip(&scales) {
                *error *= scale;
            }
            let null = match settings.test {
                Test::Posterior => NullDistribution::simulate(
                    &payoff,
                    &gaps,
                    &errors,
                    &scales,
                    strategies,
                    player,
                    &mut stream,
                ),
                Test::Paper => NullDistribution::default(),
            };
            let cell_gaps = match settings.test {
                Test::Posterior => least_in_cells(problem.space(), strategies, &gaps),
                Test::Paper => Vec::new(),
            };
            players.push(Comparison { payoff, costs, gaps, errors, scales, cell_gaps, whole_cells, null });
        }
        notes.dedup();
        Ok(Self { players, test: settings.test, notes })
    }

    /// The critical value at level `alpha`: a strategy is ruled out if its Z is above this.
    ///
    /// The paper's test takes the normal quantile at 1 − α. The posterior test allows for two more things. An
    /// equilibrium must pass every player's test, so each gets an equal share of α (Bonferroni's correction). And
    /// the estimated best response is selected from many, so the Z of a true one is not normal, and its quantile is
    /// simulated.
    ///
    /// The result is always finite. An `alpha` outside 0 to 1 counts as the nearer of those, and NaN as 0, which
    /// rules out the least.
    pub fn threshold(&self, player: usize, alpha: f64) -> f64 {
        let alpha = if alpha.is_nan() { 0.0 } else { alpha.clamp(0.0, 1.0) };
        if self.test == Test::Paper {
            return normal::quantile(1.0 - alpha);
        }
        let confidence = 1.0 - alpha / self.players.len() as f64;
        let simulated = self.players.get(player).and_then(|own| own.null.quantile(confidence));
        simulated.unwrap_or(0.0).max(normal::quantile(confidence))
    }

    /// The equilibria of the estimated payoffs: the profiles at which every player makes its best response.
    pub fn equilibria(&self) -> Vec<usize> {
        let is_equilibrium = |&profile: &usize| self.players.iter().all(|own| own.is_best_response(profile));
        (0..self.players[0].gaps.len()).filter(is_equilibrium).collect()
    }
}

impl Comparison {
    /// The test statistic Z (eq. 10). Like the lists, it takes the index of a profile of the grid.
    pub fn statistic(&self, profile: usize) -> f64 {
        self.gaps[profile] / self.errors[profile]
    }

    /// Whether the player's strategy in this profile is its estimated best response.
    pub(crate) fn is_best_response(&self, profile: usize) -> bool {
        self.gaps[profile] <= 0.0
    }
}

/// Fits a player's stochastic kriging model, in the order of the paper's section 2.2. Any repair is added to `notes`.
fn estimate_payoff(
    problem: &Problem,
    settings: &Settings,
    mut options: Options,
    runs: &[Evaluation],
    player: usize,
    stream: &Stream,
    notes: &mut Vec<String>,
) -> Result<Payoff> {
    let (output, sign) = problem.stake(player);
    let mut data = observations(problem.dimension(), runs, output);
    let mut failed_sites: Vec<&[f64]> = Vec::new();
    for run in runs.iter().filter(|run| run.failed()) {
        let x = run.x.as_slice();
        if !failed_sites.contains(&x) && data.sites().rows().all(|site| site != x) {
            failed_sites.push(x);
        }
    }
    settings.check_sites_in(problem.space(), data.sites().len(), failed_sites.len(), "problem")?;

    // Eq. 7: the noise variance of a site is the sample variance of its runs.
    let has_many_repeats = data.count() >= REPEATS_FOR_SITE_NOISE * data.sites().len();
    let estimates_noise = settings.model.noise_variance.is_none()
        && match options.by_input {
            Switch::Off => true,
            Switch::On => false,
            Switch::Auto => has_many_repeats || settings.test == Test::Paper,
        };
    if estimates_noise {
        // The sample variances already allow for wild runs and uneven noise.
        options = if data.count() > data.sites().len() { options.without_auto() } else { options };
        let borrowed = data.estimate_site_variances(false);
        if borrowed > 0 {
            let name = &problem.outputs[output];
            let sites = counted(borrowed, "site");
            notes.push(format!(
                "{name}: {sites} had one run or no variance, and borrowed the pooled variance."
            ));
        }
    }

    // The trend β and the kernel's σ and θ, which give the predictor (eq. 5) and its mean square error (eq. 6).
    let mut payoff = Payoff::fit(settings, options, problem.space(), &data, sign)?;
    if estimates_noise && payoff.model.hyperparameters().noise_variance.is_some() {
        notes.push(
            "No site has runs that differ, so one pooled noise variance is fitted with the model.".into(),
        );
    }
    notes.extend(payoff.model.notes());

    // Eq. 6 takes those parameters as known. The paper names the bootstrap as a remedy, but does not use it.
    payoff.variance_factor = bootstrap::variance_factor(&payoff, problem.space(), &data, settings, stream)?;
    Ok(payoff)
}

/// Eq. 11 at every profile, in standardised units: S² = Var(best response) + Var(profile) − 2 Cov(best response, profile).
fn standard_errors(
    payoff: &Payoff,
    costs: &[f64],
    space: &SearchSpace,
    strategies: &Strategies,
    player: usize,
    test: Test,
) -> Vec<f64> {
    let shape = strategies.shape();
    let posterior = payoff.model.posterior();
    let least_variance = posterior.resolution();
    let own_axes = &strategies.sets()[player].axes;
    let along_lines = posterior.lines(own_axes, &strategies.points(shape.line(0, player)));

    let mut errors = vec![0.0; costs.len()];
    for first in shape.lines(player) {
        let line = shape.line(first, player);
        let points = strategies.points(line.clone());
        let best = arg_min(line.clone().map(|profile| costs[profile])).unwrap_or(0);
        let (variances, posterior_covariances) = along_lines.moments(&points, best);
        let covariances = match test {
            Test::Posterior => posterior_covariances,
            Test::Paper => covariances_by_prior_correlation(payoff, space, &points, &variances, best),
        };
        for (strategy, profile) in line.enumerate() {
            let variance = variances[best] + variances[strategy] - 2.0 * covariances[strategy];
            let corrected = payoff.variance_factor * variance.max(least_variance);
            errors[profile] = corrected.sqrt();
        }
    }
    errors
}

/// The last term of eq. 11 as printed: the prior correlation R with point `best`, times both posterior standard
/// deviations. The points of `line` are in the unit box.
fn covariances_by_prior_correlation(
    payoff: &Payoff,
    space: &SearchSpace,
    line: &Points,
    variances: &[f64],
    best: usize,
) -> Vec<f64> {
    let inputs = space.points_from_unit(line);
    let prior = payoff.model.prior_covariance(inputs.row(best), &inputs);
    let covariance = |strategy: usize| {
        let correlation = prior[strategy] / prior[best];
        correlation * (variances[strategy] * variances[best]).sqrt()
    };
    (0..line.len()).map(covariance).collect()
}
