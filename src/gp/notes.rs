//! What a fit had to repair or leave out, in words.

use super::Model;
use super::component::Component;
use super::options::Features;
use super::warp::Warp;
use crate::math::text::{counted, rounded};

impl Model {
    /// The jitter, as a share of the signal variance; zero if every site has more noise than that.
    pub fn jitter(&self) -> f64 {
        let used = |component: &&Component| {
            (0..component.factor.size()).any(|site| component.site_noise(site) < component.jitter)
        };
        self.posterior()
            .components
            .iter()
            .filter(used)
            .map(|component| component.jitter / component.theta.signal)
            .fold(0.0, f64::max)
    }

    /// Whether repeats at some site differ although their noise variance is given as zero.
    pub(crate) fn noise_free_runs_differ(&self) -> bool {
        self.mode().training.scatter.exact_runs_differ
    }

    /// What had to be repaired or left out, other than jitter.
    pub fn notes(&self) -> Vec<String> {
        let (training, mut notes) = (&self.mode().training, Vec::new());
        if training.sites.is_empty() {
            notes.push("There are no observations, so this is the prior.".into());
        } else if training.dropped_terms > 0 {
            let dropped = counted(training.dropped_terms, "term");
            notes.push(format!(
                "The sites cannot determine the whole trend, so {dropped} of it had to be left out."
            ));
        }
        let Features { warp, is_by_input, is_sparse, .. } = self.features();
        let scale = match warp {
            Warp::None => None,
            Warp::Log { .. } | Warp::SignedLog { .. } => Some("The outputs are modelled by their logarithm"),
            Warp::Power { .. } => Some("The outputs are modelled by a power of them"),
            Warp::Probit => {
                Some("The outputs take two values, so the model is of the probability of the higher")
            }
        };
        notes.extend(scale.map(|words| {
            format!("{words}. Its variances are on that scale, and its predictions in your units.")
        }));
        notes.extend(is_by_input.then(|| "The noise is modelled as varying with the inputs.".into()));
        notes.extend(is_sparse.then(|| {
            "The prior allows long length-scales, so that an input may matter little or not at all.".into()
        }));
        if self.noise_free_runs_differ() {
            notes.push(
                "Runs at one site differ although their noise is given as zero. Their mean is used.".into(),
            );
        }
        notes
    }

    /// The note for a jitter from [`Self::jitter`], if there was any.
    pub fn jitter_note(jitter: f64) -> Option<String> {
        let size = rounded(jitter, 2);
        (jitter > 0.0).then(|| format!("Sites with little or no noise got a jitter of up to {size} times the signal variance, to keep the arithmetic stable."))
    }
}
