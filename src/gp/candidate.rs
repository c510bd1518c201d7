//! Fits a model with given features, and scores it by how well it predicts held-out runs.

use super::adaptation::{Adaptation, WildRun};
use super::checks::is_biased_where_loud;
use super::held_out::HeldOut;
use super::model::Start;
use super::noise_model::{NoiseFit, NoiseModel};
use super::options::Features;
use super::warp::Warp;
use super::{Estimate, Model, Observations, Settings, outliers};
use crate::Result;
use crate::math::elementary::exp;
use crate::math::progress::Task;
use crate::math::{Bounds, normal};

/// With more sites than this, the hyperparameters are not fitted again while the weights settle.
pub(crate) const MANY_SITES: usize = 150;
const MAX_OUTLIER_PASSES: usize = 8;
/// What each wild run costs a model's score. The noise was fitted without it, which flatters the other runs.
const WILD_RUN_COST: f64 = 1.0;
/// With fewer runs than this, the latent noise is taken to be normal.
const RUNS_FOR_NOISE_LAW: usize = 40;

/// A fitted model with its score.
#[derive(Clone)]
pub(super) struct Candidate {
    pub model: Model,
    pub features: Features,
    /// The log-density of every run given the others, in the user's units. Penalties are left out.
    pub score: f64,
    /// Whether it was fitted with the user's restarts and kind of fit.
    is_thorough: bool,
    held_out: Vec<HeldOut>,
    noise: Option<(NoiseFit, NoiseModel)>,
}

/// The data and the settings that all candidates share.
pub(super) struct Fitter<'a> {
    pub settings: &'a Settings,
    pub bounds: &'a Bounds,
    pub data: &'a Observations,
    /// Whether each run, site by site, is a penalty.
    pub penalties: Vec<bool>,
    /// Whether many noisy runs have one and the same output.
    pub has_atom: bool,
    /// Whether a fit of many sites begins on subsets of them.
    pub is_staged: bool,
}

impl Candidate {
    /// Its noise may predict the runs well, but its mean is wrong where that is loud.
    pub fn is_biased(&self) -> bool {
        self.features.is_by_input && is_biased_where_loud(&self.held_out)
    }

    fn wild(&self) -> Vec<bool> {
        self.held_out.iter().map(|run| run.is_wild).collect()
    }
}

impl Fitter<'_> {
    /// The outputs that are not penalties, in rising order.
    pub fn sorted_outputs(&self) -> Vec<f64> {
        let runs = self.data.all().zip(&self.penalties).filter(|(_, is_penalty)| !**is_penalty);
        let mut outputs: Vec<f64> = runs.map(|((_, y), _)| y).collect();
        outputs.sort_by(f64::total_cmp);
        outputs
    }

    /// A model with one noise variance and no outliers. The plain one is fitted just as [`Model::fit`] does it.
    pub fn base(&self, features: Features, previous: Option<&Estimate>) -> Result<Candidate> {
        let is_thorough = features == Features::default();
        self.fit(features, &self.penalties, None, Start::after(previous), is_thorough)
    }

    /// A model with the features of an earlier one. `has_same_runs` says that its data were the first of these runs.
    pub fn follow(&self, previous: &Estimate, has_same_runs: bool, noise_steps: usize) -> Result<Candidate> {
        let Some(earlier) = &previous.adaptation else {
            return self.base(Features::default(), Some(previous).filter(|_| has_same_runs));
        };
        let features = earlier.features;
        let mut wild = self.penalties.clone();
        if has_same_runs {
            let was_wild = |site, repeat| {
                earlier.wild.iter().any(|run| (run.site, run.repeat) == (site, repeat) && !run.is_penalty)
            };
            for (is_wild, (site, repeat)) in wild.iter_mut().zip(self.data.places()) {
                *is_wild |= was_wild(site, repeat);
            }
        }
        let noise =
            earlier.noise.as_ref().map(|fit| fit.rebuild(self.bounds).map(|model| (fit.clone(), model)));
        let is_settled = !features.is_robust && !features.is_by_input;
        let start = if is_settled { Start::Warm(previous) } else { self.restart(previous) };
        let (task, first) = (Task::begin("Fitting the model"), if is_settled { 1.0 } else { 0.2 });
        task.part(0.0, first);
        let mut candidate = self.fit(features, &wild, noise.transpose()?, start, is_settled)?;
        if features.is_robust {
            task.part(first, if features.is_by_input { 0.5 } else { 1.0 });
            candidate = self.with_outliers(candidate)?;
        }
        if features.is_by_input {
            task.part(if features.is_robust { 0.5 } else { first }, 1.0);
            candidate = self.with_noise_model(candidate, noise_steps, f64::MIN)?;
        }
        Ok(candidate)
    }

    /// The same model with another kernel, or under the other prior on length-scales.
    pub fn with_prior(&self, candidate: &Candidate, is_smooth: bool, is_sparse: bool) -> Result<Candidate> {
        let features = Features { is_smooth, is_sparse, ..candidate.features };
        let keeps_scales = is_sparse && candidate.features.is_sparse;
        let start = if keeps_scales { Start::Warm(candidate.model.estimate()) } else { Start::Cold };
        self.fit(features, &candidate.wild(), candidate.noise.clone(), start, is_sparse && !keeps_scales)
    }

    /// Leaves out runs until those that are left out are those that the others refute.
    pub fn with_outliers(&self, mut candidate: Candidate) -> Result<Candidate> {
        candidate.features.is_robust = true;
        let mut cleared = self.penalties.clone();
        let task = Task::begin("Finding wild runs");
        for pass in 0..MAX_OUTLIER_PASSES {
            task.round(pass, 2);
            let sites = candidate.model.posterior().sites();
            let mut wild = outliers::revise(&candidate.held_out, &mut cleared, sites, self.bounds);
            for (is_wild, is_penalty) in wild.iter_mut().zip(&self.penalties) {
                *is_wild |= is_penalty;
            }
            if wild == candidate.wild() {
                break;
            }
            // A wild run may have led the last fit to a poor optimum.
            let start = if self.is_large() { Start::Held(candidate.model.estimate()) } else { Start::Cold };
            candidate = self.fit(candidate.features, &wild, candidate.noise.clone(), start, false)?;
        }
        let mut adaptation = candidate.model.adaptation().cloned();
        if adaptation.as_ref().is_none_or(|adaptation| !adaptation.features.is_robust) {
            let adaptation = adaptation
                .get_or_insert_with(|| Adaptation { latent: self.data.clone(), ..Adaptation::default() });
            adaptation.features.is_robust = true;
            let noise = candidate.noise.as_ref().map(|(_, model)| model.clone());
            candidate.model = candidate.model.adapted(adaptation.clone(), noise);
        }
        candidate.score = self.score(&candidate);
        Ok(candidate)
    }

    /// Fits the noise and the function in turn. It gives up if the first step gains less than `least_gain`.
    pub fn with_noise_model(
        &self,
        mut candidate: Candidate,
        steps: usize,
        least_gain: f64,
    ) -> Result<Candidate> {
        let features = Features { is_by_input: true, ..candidate.features };
        let task = Task::begin("Fitting the noise");
        for step in 0..steps {
            task.item(step, steps);
            let previous = candidate.noise.as_ref().map(|(fit, _)| fit);
            let refits = step % 2 == 0 && !self.is_large();
            let noise = NoiseFit::step(
                self.bounds,
                self.data.sites(),
                &candidate.held_out,
                previous,
                refits,
                self.has_atom,
                self.is_staged,
            )?;
            let estimate = candidate.model.estimate();
            let start = if step % 2 == 0 { self.restart(estimate) } else { Start::Held(estimate) };
            let next = self.fit(features, &candidate.wild(), Some(noise), start, false)?;
            if step == 0 && next.score < candidate.score + least_gain {
                break;
            }
            candidate = next;
        }
        Ok(candidate)
    }

    /// The candidate, fitted as the user's settings ask.
    pub fn finish(&self, candidate: Candidate) -> Result<Candidate> {
        if candidate.is_thorough {
            return Ok(candidate);
        }
        let (estimate, wild) = (candidate.model.estimate().clone(), candidate.wild());
        // Its factor is as large as each of the two that the fit needs.
        drop(candidate.model);
        self.fit(candidate.features, &wild, candidate.noise, Start::Warm(&estimate), true)
    }

    fn is_large(&self) -> bool {
        self.data.sites().len() > MANY_SITES
    }

    fn restart<'e>(&self, estimate: &'e Estimate) -> Start<'e> {
        if self.is_large() { Start::Held(estimate) } else { Start::Warm(estimate) }
    }

    fn fit(
        &self,
        features: Features,
        wild: &[bool],
        noise: Option<(NoiseFit, NoiseModel)>,
        start: Start,
        is_thorough: bool,
    ) -> Result<Candidate> {
        let settings = if is_thorough { self.settings.clone() } else { self.settings.quick() };
        let task = Task::begin("Fitting the model");
        task.part(0.0, 0.8);
        let is_plain = features == Features::default() && !wild.contains(&true);
        let model = if is_plain {
            Model::fit_latent(&settings, self.bounds, self.data, features, start, self.is_staged)?
        } else {
            let adaptation = self.adaptation(features, wild, noise.as_ref());
            let model = Model::fit_latent(
                &settings,
                self.bounds,
                &adaptation.latent,
                features,
                start,
                self.is_staged,
            )?;
            model.adapted(adaptation, noise.as_ref().map(|(_, model)| model.clone()))
        };
        task.part(0.8, 1.0);
        let held_out = model.held_out(self.data);
        let mut candidate = Candidate { model, features, score: 0.0, is_thorough, held_out, noise };
        if let Some(adaptation) = candidate.model.adaptation_mut().filter(|_| features.warp != Warp::None) {
            adaptation.noise_law = noise_law(&candidate.held_out);
        }
        candidate.score = self.score(&candidate);
        Ok(candidate)
    }

    fn adaptation(
        &self,
        features: Features,
        wild: &[bool],
        noise: Option<&(NoiseFit, NoiseModel)>,
    ) -> Adaptation {
        let warp = features.warp;
        let mut adaptation =
            Adaptation { features, noise: noise.map(|(fit, _)| fit.clone()), ..Adaptation::default() };
        let mut marks = wild.iter().zip(&self.penalties);
        let mut latent = self.data.filter_map(|site, repeat, y, variance| {
            if let Some((true, &is_penalty)) = marks.next() {
                adaptation.wild.push(WildRun {
                    site,
                    repeat,
                    x: self.data.sites().row(site).to_vec(),
                    y,
                    is_penalty,
                });
                return None;
            }
            adaptation.likelihood_offset += warp.log_slope(y);
            Some((warp.latent(y), variance.map(|variance| variance * exp(2.0 * warp.log_slope(y)))))
        });
        if let Some((_, model)) = noise {
            latent.set_noise_ratios(model.ratios(&self.bounds.points_to_unit(self.data.sites())));
        }
        Adaptation { latent, ..adaptation }
    }

    fn score(&self, candidate: &Candidate) -> f64 {
        let Features { warp, is_robust, .. } = candidate.features;
        let wild_spread = is_robust.then(|| candidate.model.output_scale());
        // A site's own runs have shaped its noise variance, so it is scored with the one that the other sites predict.
        let variances = candidate.noise.as_ref().map(|(_, model)| model.held_out_variances());
        let mut score = 0.0;
        for (run, _) in candidate.held_out.iter().zip(&self.penalties).filter(|(_, is_penalty)| !**is_penalty)
        {
            // A site that is newer than the model of the noise has had no part in it.
            let noise = variances
                .as_ref()
                .and_then(|variances| variances.get(run.site).copied())
                .unwrap_or(run.noise);
            score += HeldOut { noise, ..*run }.log_density(wild_spread) + warp.log_slope(run.y);
            score -= if run.is_wild { WILD_RUN_COST } else { 0.0 };
        }
        if score.is_nan() { f64::MIN } else { score }
    }
}

/// The distribution of the held-out errors, in a few bins, with mean 0 and variance 1. The expected output is averaged
/// over it, which is Duan's smearing estimate, so latent noise that is skewed leaves no bias.
fn noise_law(held_out: &[HeldOut]) -> Vec<(f64, f64)> {
    let is_telling = |run: &&HeldOut| !run.is_wild && run.noise > run.uncertainty;
    let mut errors: Vec<f64> = held_out.iter().filter(is_telling).map(HeldOut::z).collect();
    if errors.len() < RUNS_FOR_NOISE_LAW {
        errors = (0..100).map(|index| normal::quantile((f64::from(index) + 0.5) / 100.0)).collect();
    }
    errors.sort_by(f64::total_cmp);
    let mut law: Vec<(f64, f64)> = Vec::new();
    for bin in errors.chunk_by(|a, b| (2.0 * a).floor() == (2.0 * b).floor()) {
        law.push((bin.iter().sum::<f64>() / bin.len() as f64, bin.len() as f64 / errors.len() as f64));
    }
    let mean: f64 = law.iter().map(|(z, share)| z * share).sum();
    let variance: f64 = law.iter().map(|(z, share)| (z - mean) * (z - mean) * share).sum();
    law.into_iter().map(|(z, share)| ((z - mean) / variance.sqrt().max(1e-9), share)).collect()
}
