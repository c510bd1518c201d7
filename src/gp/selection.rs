//! Chooses a model's features by how well each candidate predicts held-out runs.
//!
//! A feature must clearly beat the plain model to be taken up, and is then kept for as long as it does no worse. So the
//! choice does not flicker as runs come in.

use std::cell::Cell;

use super::candidate::{Candidate, Fitter, MANY_SITES};
use super::model::Start;
use super::noise_model::MAX_UNPOOLED;
use super::options::{Features, Options, Switch};
use super::stages::MAX_PLAIN_SITES;
use super::warp::{Warp, has_atom};
use super::{Estimate, Model, Observations, Settings, binary, outliers};
use crate::Result;
use crate::math::progress::Task;
use crate::math::{Bounds, arg_min};

/// The gain in held-out log-density that takes up a feature: this, and this much more for each run.
const CLEAR_GAIN: (f64, f64) = (3.0, 0.04);
/// The gain that changes the kernel. Neither kernel has more to fit than the other.
const KERNEL_CHANGE_COST: f64 = 0.5;
/// Candidates are compared again when the runs have grown by this factor,
const GROWTH: f64 = 1.2;
/// or when the new ones are predicted worse than the earlier ones by this much log-density.
const SURPRISE: f64 = 4.0;
/// The fewest runs with which each feature is tried.
const RUNS_FOR_TRANSFORM: usize = 5;
const RUNS_FOR_PRIOR: usize = 10;
const RUNS_FOR_ROBUST: usize = 8;
const RUNS_FOR_BY_INPUT: usize = 15;
/// Candidates are compared on at most this many runs.
const MANY_RUNS: usize = 3000;
/// The steps of Fisher scoring for a new model of the noise, and for one that starts from a sample's.
const NOISE_STEPS: usize = 5;
const NOISE_STEPS_FROM_SAMPLE: usize = 3;

/// What the last comparison of the candidates found. The next fit decides from it whether to compare them again.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Record {
    /// How many runs there were at the last comparison.
    compared: usize,
    score_per_run: f64,
    /// Whether uneven noise predicted best, and was refused because it flattened a peak.
    refused_uneven_noise: bool,
}

impl Model {
    /// [`Self::fit`], with the features that `options` asks for or leaves to the data.
    pub(crate) fn fit_with(
        settings: &Settings,
        options: Options,
        bounds: &Bounds,
        data: &Observations,
        previous: Option<&Estimate>,
    ) -> Result<Self> {
        let options = options.within(settings, bounds.dimension());

        if options.is_plain() || data.count() == 0 {
            return Self::fit_latent(
                settings,
                bounds,
                data,
                Features::default(),
                Start::after(previous),
                options.is_staged,
            );
        }
        super::model::check(settings, bounds, data)?;
        if options.transform == Switch::Auto && binary::is_binary(data, settings) {
            let previous = previous.filter(|estimate| estimate.features().warp == Warp::Probit);
            return binary::fit(settings, bounds, data, options, previous);
        }
        let selector = Selector::new(settings, options, bounds, data);
        let task = Task::begin("Fitting the model");
        task.part(0.0, 0.85);
        let (candidate, record) = selector.select(previous)?;
        task.part(0.85, 1.0);
        let mut model = selector.fitter.finish(candidate)?.model;
        model.estimate.record = record;
        Ok(model)
    }

    /// Whether it has one noise variance although the runs show several.
    pub(crate) fn refused_uneven_noise(&self) -> bool {
        self.estimate.record.refused_uneven_noise && !self.features().is_by_input
    }

    /// The features that the options rule out and that would predict far better, with their gain in log-density.
    pub(crate) fn better_features(
        &self,
        settings: &Settings,
        options: Options,
        data: &Observations,
    ) -> Option<(Features, f64)> {
        let bounds = self.bounds();
        let allowed = options.within(settings, bounds.dimension());
        let open = options.automatic().within(settings, bounds.dimension());
        if open == allowed || data.count() == 0 || self.features().warp == Warp::Probit {
            return None;
        }
        if open.transform == Switch::Auto && binary::is_binary(data, settings) {
            return Some((Features { warp: Warp::Probit, ..Features::default() }, f64::INFINITY));
        }
        let sample = sample(data, MANY_SITES);
        let best = |options| {
            Selector::new(settings, options, bounds, &sample).compare(None, Features::default()).ok()
        };
        let (own, mut other) = (best(allowed)?, best(open)?);
        let has_penalties =
            |candidate: &Candidate| candidate.model.wild_runs().iter().any(|run| run.is_penalty);
        other.features.is_robust |= has_penalties(&other);
        let gain = if has_penalties(&other) && !has_penalties(&own) {
            f64::INFINITY
        } else {
            other.score - own.score
        };
        let idle_inputs = other.model.importance().iter().filter(|&&share| share < 0.01).count();
        let new = Features {
            warp: if allowed.transform == Switch::Off { other.features.warp } else { Warp::None },
            is_by_input: other.features.is_by_input && allowed.by_input == Switch::Off,
            is_robust: other.features.is_robust && allowed.robust == Switch::Off,
            is_sparse: other.features.is_sparse
                && allowed.sparse == Switch::Off
                && 2 * idle_inputs >= bounds.dimension(),
            is_smooth: false,
        };
        (new != Features::default()).then_some((new, gain))
    }
}

struct Selector<'a> {
    fitter: Fitter<'a>,
    options: Options,
    /// For the [`Record`].
    refused_uneven_noise: Cell<bool>,
}

impl<'a> Selector<'a> {
    fn new(settings: &'a Settings, options: Options, bounds: &'a Bounds, data: &'a Observations) -> Self {
        // Without noise, a value that is far better than the rest is no sign of a penalty.
        let spared = if settings.noise_variance == Some(0.0) { -options.cost_sign } else { 0.0 };
        let penalties = match options.robust {
            Switch::Off => vec![false; data.count()],
            _ => outliers::penalties(data, spared),
        };
        let mut fitter =
            Fitter { settings, bounds, data, penalties, has_atom: false, is_staged: options.is_staged };
        fitter.has_atom = settings.noise_variance != Some(0.0) && has_atom(&fitter.sorted_outputs());
        Self { fitter, options, refused_uneven_noise: Cell::new(false) }
    }

    /// Makes a choice on up to `sites` of the sites.
    fn on_sample(&self, sites: usize, choose: &dyn Fn(&Selector) -> Result<Candidate>) -> Result<Candidate> {
        let Fitter { settings, bounds, data, .. } = self.fitter;
        let sample = sample(data, sites);
        let selector = Selector::new(settings, self.options, bounds, &sample);
        let chosen = choose(&selector);
        self.refused_uneven_noise.set(self.refused_uneven_noise.get() || selector.refused_uneven_noise.get());
        chosen
    }

    fn select(&self, previous: Option<&Estimate>) -> Result<(Candidate, Record)> {
        let Fitter { settings, data, .. } = self.fitter;
        let runs = data.count();
        let outputs = self.fitter.sorted_outputs();
        let previous = previous.filter(|estimate| {
            let Features { warp, is_robust, .. } = estimate.features();
            !(self.fitter.has_atom && (warp != Warp::None || is_robust))
                && estimate.record.compared > 0
                && outputs.iter().all(|&y| estimate.features().warp.accepts(y))
        });
        let incumbent = previous.map(Estimate::features).unwrap_or_default();
        let mut current = previous.map(|estimate| self.fitter.follow(estimate, true, 1)).transpose()?;
        if let Some(last) = previous.map(|estimate| estimate.record)
            && (runs as f64) < GROWTH * last.compared as f64
            && let Some(current) =
                current.take_if(|current| current.score > last.score_per_run * runs as f64 - SURPRISE)
        {
            let record = Record { score_per_run: current.score / runs as f64, ..last };
            return Ok((current, record));
        }
        let chosen = if data.sites().len() <= MANY_SITES && runs <= MANY_RUNS {
            self.compare(current, incumbent)?
        } else {
            let task = Task::begin("Fitting the model");
            task.part(0.0, 0.1);
            let on_sample = self.on_sample(MANY_SITES, &|selector| selector.compare(None, incumbent))?;
            task.part(0.1, 1.0);
            let suits_all = outputs.iter().all(|&y| on_sample.features.warp.accepts(y));
            let chosen = match current.filter(|current| current.features == on_sample.features) {
                Some(current) => current,
                None if suits_all => self.grow_from(&on_sample, incumbent)?,
                None => self.compare(None, incumbent)?,
            };
            // Without noise, a simple function of many inputs may show its shape only to more sites than a sample has.
            let raw = Features { warp: Warp::None, ..chosen.features };
            let is_open = self.options.transform == Switch::Auto && settings.noise_variance == Some(0.0);
            if is_open && raw != chosen.features {
                self.against_plainer(chosen, raw, incumbent)
            } else {
                chosen
            }
        };
        let record = Record {
            compared: runs,
            score_per_run: chosen.score / runs as f64,
            refused_uneven_noise: self.refused_uneven_noise.get(),
        };
        Ok((chosen, record))
    }

    /// A model of all the runs, from the one that a sample chose. Each step of a model of the noise takes two factorisations, so
    /// in a staged fit of very many sites, a larger sample makes the early ones.
    fn grow_from(&self, on_sample: &Candidate, incumbent: Features) -> Result<Candidate> {
        let (estimate, sites) = (on_sample.model.estimate(), self.fitter.data.sites().len());
        let task = Task::begin("Fitting the model");
        if self.options.is_staged && on_sample.features.is_by_input && sites > MAX_UNPOOLED {
            task.part(0.0, 0.3);
            // The two extreme runs may come on top.
            let on_larger =
                self.on_sample(MAX_UNPOOLED - 2, &|selector| selector.grow_from(on_sample, incumbent))?;
            task.part(0.3, 1.0);
            return self.fitter.follow(on_larger.model.estimate(), false, 1);
        }
        if !(on_sample.features.is_by_input
            && self.options.by_input == Switch::Auto
            && sites > MAX_PLAIN_SITES)
        {
            return self.fitter.follow(estimate, false, NOISE_STEPS_FROM_SAMPLE);
        }
        // To a sample, a narrow peak looks like a loud patch.
        task.item(0, 3);
        let uneven = self.fitter.follow(estimate, false, NOISE_STEPS_FROM_SAMPLE)?;
        task.item(1, 3);
        let uneven = self.fitter.finish(uneven)?;
        task.item(2, 3);
        let even = Features { is_by_input: false, ..uneven.features };
        Ok(self.against_plainer(uneven, even, incumbent))
    }

    /// The better, on all the runs, of a candidate that a sample chose and a model with fewer features.
    fn against_plainer(&self, chosen: Candidate, plainer: Features, incumbent: Features) -> Candidate {
        let mut rival = self.fitter.base(Features { is_robust: false, ..plainer }, None);
        if plainer.is_robust {
            rival = rival.and_then(|rival| self.fitter.with_outliers(rival));
        }
        self.better(chosen, rival, incumbent)
    }

    /// A rival that could not be fitted loses.
    fn better(&self, chosen: Candidate, rival: Result<Candidate>, incumbent: Features) -> Candidate {
        self.best([chosen].into_iter().chain(rival).collect(), incumbent).expect("there is a candidate")
    }

    /// The best of the candidates. `current` has the features that were in use, `incumbent`.
    fn compare(&self, current: Option<Candidate>, incumbent: Features) -> Result<Candidate> {
        let fitter = &self.fitter;
        let is_sparse = self.options.sparse == Switch::On || incumbent.is_sparse;
        let outputs = fitter.sorted_outputs();
        let base = |warp: Warp| {
            let features =
                Features { warp, is_sparse, is_smooth: incumbent.is_smooth, ..Features::default() };
            match current.as_ref().filter(|current| current.features == features) {
                Some(current) => Ok(current.clone()),
                None => fitter.base(
                    features,
                    current.as_ref().filter(|_| is_sparse).map(|current| current.model.estimate()),
                ),
            }
        };
        let first = if self.options.transform == Switch::On { Warp::logarithm(&outputs) } else { Warp::None };
        let mut bases = vec![base(first)?];
        if self.options.transform == Switch::Auto && outputs.len() >= RUNS_FOR_TRANSFORM && !fitter.has_atom {
            let mut warps = Warp::candidates(&outputs);
            if incumbent.warp != Warp::None && !warps.contains(&incumbent.warp) {
                warps.push(incumbent.warp);
            }
            let warped = warps.into_iter().filter_map(|warp| base(warp).ok()).collect();
            // Wild runs and uneven noise can pass for a need to transform, so both scales go on to the next stage.
            bases.extend(self.best(warped, incumbent));
        }
        let mut candidates = Vec::new();
        for base in bases {
            candidates.extend(self.with_noise_features(base, outputs.len())?);
        }
        candidates.extend(current.filter(|_| self.options.transform != Switch::On));
        let mut best = self.best(candidates, incumbent).expect("there is a candidate");
        for (switch, changes_kernel) in [(self.options.sparse, false), (self.options.smooth, true)] {
            if switch == Switch::Auto && outputs.len() >= RUNS_FOR_PRIOR {
                let Features { is_smooth, is_sparse, .. } = best.features;
                let other =
                    fitter.with_prior(&best, is_smooth != changes_kernel, is_sparse == changes_kernel);
                best = self.better(best, other, incumbent);
            }
        }
        Ok(best)
    }

    /// The ways to treat the noise of a model that the options allow.
    fn with_noise_features(&self, mut base: Candidate, runs: usize) -> Result<Vec<Candidate>> {
        let fitter = &self.fitter;
        let Options { robust, by_input, .. } = self.options;
        let has_noise = fitter.settings.noise_variance != Some(0.0);
        let fits_noise = base.model.hyperparameters().noise_variance.is_some();
        if robust == Switch::On {
            base = fitter.with_outliers(base)?;
        }
        if by_input == Switch::On && fits_noise {
            base = fitter.with_noise_model(base, NOISE_STEPS, f64::MIN)?;
            if robust == Switch::On {
                base = fitter.with_outliers(base)?;
            }
        }
        let mut candidates = vec![base.clone()];
        if robust == Switch::Auto && has_noise && !fitter.has_atom && runs >= RUNS_FOR_ROBUST {
            let robust = fitter.with_outliers(base.clone()).ok();
            candidates
                .extend(robust.filter(|robust| robust.model.wild_runs().iter().any(|run| !run.is_penalty)));
        }
        if by_input == Switch::Auto && fits_noise && runs >= RUNS_FOR_BY_INPUT {
            for mut start in candidates.clone() {
                start = fitter.with_noise_model(start, NOISE_STEPS, 0.5)?;
                if start.features.is_by_input && start.features.is_robust {
                    start = fitter.with_outliers(start)?;
                }
                candidates.push(start);
            }
        }
        Ok(candidates)
    }

    /// The candidate with the best score, less the cost of its features. The first wins a tie.
    fn best(&self, mut candidates: Vec<Candidate>, incumbent: Features) -> Option<Candidate> {
        let clear = CLEAR_GAIN.0 + CLEAR_GAIN.1 * self.fitter.data.count() as f64;
        let cost = |is_used: bool, was_used: bool| match (is_used, was_used) {
            (false, _) => 0.0,
            (true, true) => 0.5,
            (true, false) => clear,
        };
        let loss = |candidate: &Candidate| {
            let Features { warp, is_by_input, is_robust, is_sparse, is_smooth } = candidate.features;
            // A logarithm has no parameter to choose, and keeps the outputs' sign.
            let parameters = if matches!(warp, Warp::Power { .. }) { 1.5 } else { 0.0 };
            let change = if incumbent.warp != Warp::None && warp != Warp::None && warp != incumbent.warp {
                1.5
            } else {
                0.0
            };
            cost(warp != Warp::None, incumbent.warp != Warp::None)
                + parameters
                + change
                + cost(is_by_input, incumbent.is_by_input)
                + cost(is_robust, incumbent.is_robust)
                + cost(is_sparse, incumbent.is_sparse)
                + if is_smooth == incumbent.is_smooth { 0.0 } else { KERNEL_CHANGE_COST }
                - candidate.score
        };
        let is_even = |candidate: &Candidate| !candidate.features.is_by_input;
        // Uneven noise that flattens a peak does so on every scale, though a transformation can hide that from the test.
        let is_refused = candidates.iter().any(Candidate::is_biased) && candidates.iter().any(is_even);
        loop {
            let index = arg_min(candidates.iter().map(loss))?;
            if !is_refused || is_even(&candidates[index]) {
                return Some(candidates.swap_remove(index));
            }
            self.refused_uneven_noise.set(true);
            candidates.remove(index);
        }
    }
}

/// Up to `count` evenly spaced sites with their first runs. The extreme runs are among them.
fn sample(data: &Observations, count: usize) -> Observations {
    let sites = data.sites().len();
    let extremes = crate::math::extent(data.all().map(|(_, y)| y)).unwrap_or_default();
    let mut extremes = vec![extremes.0, extremes.1];
    let mut sample = Observations::new(data.sites().dimension());
    for site in 0..sites {
        let is_chosen = site * count / sites != (site + 1) * count / sites;
        for (repeat, (y, variance)) in data.runs_at(site).enumerate() {
            let extreme =
                extremes.iter().position(|&extreme| extreme == y).map(|index| extremes.remove(index));
            if extreme.is_some() || is_chosen && repeat < MANY_RUNS / sites.min(MANY_SITES) {
                match variance {
                    Some(variance) => sample.add_with_variance(data.sites().row(site), y, variance),
                    None => sample.add(data.sites().row(site), y),
                }
            }
        }
    }
    sample
}
