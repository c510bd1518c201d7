//! Line 5 of the paper's Algorithm 1: fits the models to the runs so far, checks them, and finds the incumbent.

use super::feasibility::Feasibility;
use super::recommend::Recommender;
use super::{Best, Optimizer};
use crate::Result;
use crate::gp::{Estimate, HeldOut, Hyperparameters, Model, Observations, Switch};
use crate::math::elementary::exp;
use crate::math::{Points, arg_min};
use crate::problem::{Evaluation, observations};

/// A run is excellent if it is this many standard deviations better than the other runs predict.
const EXCELLENT: f64 = 3.0;

/// The state after one batch. Round 0 follows the starting design, and round `n` follows step `n`.
#[derive(Clone, Debug)]
pub struct Round {
    /// How many evaluations there were by then.
    pub evaluations: usize,
    /// The recommendation. `None` until a run has succeeded.
    pub best: Option<Best>,
    /// The hyperparameters that this round's fit chose.
    pub hyperparameters: Hyperparameters,
    /// What had to be added to the covariance's diagonal, as a share of the signal variance.
    pub jitter: f64,
    /// The posterior mean and standard deviation at the first site that it proposes, once that is chosen.
    pub forecast: Option<(f64, f64)>,
    /// The probability that the recommendation meets the constraints on outputs, if the problem has any.
    pub probability_feasible: Option<f64>,
    /// Whether the next step fills the space, because the model sees no signal.
    pub(crate) explores: bool,
    /// The inputs of a lone run that is too good to believe or to dismiss. The next step runs them again.
    pub(crate) unconfirmed: Option<Vec<f64>>,
    pub(super) estimate: Estimate,
    pub(super) constraint_estimates: Vec<Estimate>,
    /// How many sites the next step can have: MS, unless the space is running out of new ones.
    pub(super) available: usize,
    /// The sites that it proposes, in the unit box, once they have been asked for.
    pub(super) batch: Option<Points>,
    /// A site for each run of the next step.
    pub(super) runs: Option<Points>,
}

impl Optimizer {
    pub(super) fn fit_round(&self, runs: &[Evaluation]) -> Result<(Round, Model, Feasibility)> {
        let data = observations(self.problem.dimension(), runs, self.settings.output);
        let previous = self.rounds.last();
        let model = Model::fit_with(
            &self.settings.model,
            self.options.model,
            self.problem.bounds(),
            &data,
            previous.map(|round| &round.estimate),
        )?;
        let previous_constraints = previous.map_or(&[][..], |round| &round.constraint_estimates);
        let feasibility = Feasibility::fit(
            &self.problem,
            &self.settings.model,
            self.options.model,
            &failing_at_penalties(runs, &model, self.settings.output),
            previous_constraints,
        )?;

        let evaluated = self.evaluated_sites(&model, &feasibility);
        let best = Recommender {
            problem: &self.problem,
            model: &model,
            feasibility: &feasibility,
            runs,
            data: &data,
            is_noise_free: evaluated.is_noise_free,
            caution: self.options.caution,
        }
        .recommend();
        let probability = |best: &Best| {
            let was_seen_feasible =
                |run: &Evaluation| run.x == best.x && self.problem.meets_output_constraints(run);
            if evaluated.is_noise_free && runs.iter().any(was_seen_feasible) {
                return 1.0;
            }
            exp(feasibility
                .log_probability_if_selected(&Points::single(&self.problem.space().to_unit(&best.x)))[0])
        };
        let is_checked = self.options.explores || self.options.model.robust != Switch::Off;
        let check = (is_checked && !evaluated.is_noise_free).then(|| model.check_against(&data));
        let round = Round {
            explores: self.options.explores && check.as_ref().is_some_and(|check| check.sees_no_signal),
            unconfirmed: check.and_then(|check| self.lone_excellent_run(&model, &data, &check.runs)),
            runs: None,
            evaluations: runs.len(),
            probability_feasible: best
                .as_ref()
                .filter(|_| feasibility.has_output_constraints())
                .map(probability),
            best,
            hyperparameters: model.hyperparameters(),
            jitter: model.jitter(),
            estimate: model.estimate().clone(),
            constraint_estimates: feasibility.estimates(),
            available: match self.options.chooses_repeats && !evaluated.is_noise_free {
                true => self.settings.points,
                false => evaluated.available(self.settings.points),
            },
            forecast: None,
            batch: None,
        };
        Ok((round, model, feasibility))
    }

    /// The inputs of the best run, if it is alone at its site and far better than the other runs predict.
    fn lone_excellent_run(&self, model: &Model, data: &Observations, runs: &[HeldOut]) -> Option<Vec<f64>> {
        let sign = self.problem.goal.sign();
        let is_penalty =
            |run: &HeldOut| model.wild_runs().iter().any(|wild| wild.is_penalty && wild.y == run.y);
        // A wild run that has been run again is settled.
        let open: Vec<&HeldOut> = runs
            .iter()
            .filter(|run| !is_penalty(run) && (!run.is_wild || data.outputs(run.site).count() == 1))
            .collect();
        let best = open[arg_min(open.iter().map(|run| sign * run.y))?];
        let x = data.sites().row(best.site);
        let is_lone = data.outputs(best.site).count() == 1 && self.problem.space().contains(x);
        (self.options.model.robust != Switch::Off && is_lone && sign * best.z() < -EXCELLENT)
            .then(|| x.to_vec())
    }
}

/// The runs, with each one that gave a penalty as a failed run, so that the search learns to keep away.
pub(super) fn failing_at_penalties(runs: &[Evaluation], model: &Model, output: usize) -> Vec<Evaluation> {
    let is_penalty = |run: &Evaluation| {
        model.wild_runs().iter().any(|wild| wild.is_penalty && run.y.get(output) == Some(&wild.y))
    };
    runs.iter()
        .map(|run| if is_penalty(run) { Evaluation::new(run.x.clone(), Vec::new()) } else { run.clone() })
        .collect()
}
