//! The warnings about a fitted model: what its held-out runs refute, and which setting would mend that.

use crate::gp::{Check, Features, MANY_SITES, Model, Observations, Options, Settings, Warp};
use crate::labs::Warning;
use crate::math::text::{counted, point, rounded};

/// How many wild runs a message names.
const MAX_NAMED: usize = 3;

/// A model, with what it was fitted from.
pub struct Fitted<'a> {
    pub model: &'a Model,
    pub data: &'a Observations,
    pub settings: &'a Settings,
    /// `None` if other options would not change the model.
    pub options: Option<Options>,
    /// What a message calls it, such as "The model".
    pub subject: String,
}

impl Fitted<'_> {
    /// `check` is the model's own. `remedy` is the advice for a model that sees no signal.
    pub fn warnings(&self, check: &Check, remedy: &str) -> Vec<Warning> {
        // That has its own warning, and would make every check fail.
        if self.model.noise_free_runs_differ() {
            return Vec::new();
        }
        let subject = &self.subject;
        let mut warnings = Vec::from_iter(self.better_model());
        if let Some((misses, runs)) = check.too_many_misses {
            let advice = match warnings.is_empty() {
                true => {
                    "Try a rougher model.kernel, leave the hyperparameters to be fitted, or make more runs"
                }
                false => "See the warning before this one",
            };
            let worst = check
                .runs
                .iter()
                .filter(|run| !run.is_wild)
                .fold(0.0, |worst: f64, run| worst.max(run.z().abs()));
            let message = format!(
                "{subject} is too sure of itself. Predicted from the others, {misses} of {runs} runs lie outside their 95% intervals, and the worst is out by {} standard deviations. {advice}.",
                rounded(worst, 2)
            );
            warnings.push(Warning::new("intervals-too-narrow", message));
        }
        if check.sees_no_signal {
            let message = format!(
                "{subject} sees no signal: it predicts held-out runs no better than a constant does. {remedy}"
            );
            warnings.push(Warning::new("no-signal", message));
        }
        if self.model.misses_detail() {
            let message = format!(
                "{subject} takes fine detail for noise, since it errs in the same direction at neighbouring sites. Give shorter model.length_scales, or a rougher model.kernel."
            );
            warnings.push(Warning::new("detail-missed", message));
        }
        if check.is_biased_where_loud {
            let message = format!(
                "{subject} takes a peak or a dip for loud noise, since it errs in the same direction at the loudest runs. Set model.noise to \"shared\"."
            );
            warnings.push(Warning::new("detail-missed", message));
        }
        if self.model.refused_uneven_noise() {
            let message = format!(
                "{subject} cannot tell a peak or a dip from the loud noise around it, so its intervals there are too narrow. Make more runs at those sites."
            );
            warnings.push(Warning::new("detail-missed", message));
        }
        warnings.extend(self.wild_runs());
        warnings
    }

    /// Names the settings that keep a far better model from being used.
    fn better_model(&self) -> Option<Warning> {
        let (features, gain) = self.model.better_features(self.settings, self.options?, self.data)?;
        let Features { warp, is_by_input, is_robust, is_sparse, .. } = features;
        // A transformation often predicts a little better without changing the answer, above all where there is no noise.
        let gain_per_run =
            match (is_by_input || is_robust || is_sparse, self.settings.noise_variance == Some(0.0)) {
                (true, false) => 0.05,
                (false, false) => 0.35,
                (_, true) => 1.5,
            };
        if gain < 6.0 + gain_per_run * self.data.sites().len().min(MANY_SITES) as f64 {
            return None;
        }
        let mut reasons = Vec::new();
        let mut settings = Vec::new();
        for (is_better, reason, setting) in [
            (warp == Warp::Probit, "the outputs take two values", "model.transform"),
            (warp != Warp::None && warp != Warp::Probit, "the outputs need another scale", "model.transform"),
            (is_by_input, "the noise varies with the inputs", "model.noise"),
            (is_robust, "some runs are wild", "model.robust"),
            (is_sparse, "few of the inputs matter", "model.sparse"),
        ] {
            if is_better {
                reasons.push(reason);
                settings.push(setting);
            }
        }
        let message = format!(
            "{} does not suit these runs, because {}. Set {} to \"auto\".{}",
            self.subject,
            reasons.join(" and "),
            settings.join(" and "),
            if is_robust {
                " But if such runs are real and should count, make many more runs instead."
            } else {
                ""
            }
        );
        Some(Warning::new("model-unsuited", message))
    }

    fn wild_runs(&self) -> Vec<Warning> {
        let (penalties, wild): (Vec<_>, Vec<_>) =
            self.model.wild_runs().iter().partition(|run| run.is_penalty);
        let subject = &self.subject;
        let mut warnings = Vec::new();
        if let Some(first) = penalties.first() {
            let message = format!(
                "{subject} takes {} for a penalty that means \"infeasible\", and leaves out the {} that gave it. It says nothing about the output there. If the value is real, set model.robust to false.",
                rounded(first.y, 3),
                counted(penalties.len(), "run")
            );
            warnings.push(Warning::new("penalty-value", message));
        }
        if !wild.is_empty() {
            let named: Vec<String> = wild
                .iter()
                .take(MAX_NAMED)
                .map(|run| format!("{} at {}", rounded(run.y, 4), point(&run.x)))
                .collect();
            let message = format!(
                "{subject} leaves out {}, which the others refute: {}{}. If such results are real and should count towards the expected output, set model.robust to false.",
                counted(wild.len(), "wild run"),
                named.join(", "),
                if wild.len() > MAX_NAMED { " and others" } else { "" }
            );
            warnings.push(Warning::new("wild-runs", message));
        }
        warnings
    }
}

/// The warnings about one player's model in a game, whose runs are `data`.
pub fn of_player(
    model: &Model,
    data: &Observations,
    settings: &Settings,
    options: Options,
    output: &str,
) -> Vec<Warning> {
    // Each site's own noise variance already allows for wild runs and uneven noise.
    let options = model.hyperparameters().noise_variance.is_some().then_some(options);
    let subject = format!("The model of {}", crate::formats::text::quoted(output));
    let fitted = Fitted { model, data, settings, options, subject };
    fitted.warnings(&model.check_against(data), "Make more runs, or more repeats of each.")
}
