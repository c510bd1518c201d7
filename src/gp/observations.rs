//! Runs of a simulator, grouped by the site at which they were made.

use crate::math::Points;
use crate::math::elementary::ln;
use crate::math::normal::LN_TAU;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Run {
    y: f64,
    variance: Option<f64>,
}

/// Observations in the user's units. Runs at exactly equal inputs are repeats at one site.
#[derive(Clone, Debug, PartialEq)]
pub struct Observations {
    sites: Points,
    runs: Vec<Vec<Run>>,
    index: BTreeMap<Vec<u64>, usize>,
    /// Each site's noise variance over the shared one. Where the list ends, they are 1.
    noise_ratios: Vec<f64>,
    /// The centre and the scale by which outputs are standardised, if those are not to come from the outputs.
    pub(super) units: Option<(f64, f64)>,
}

/// All that the likelihood needs to know about the runs at one site.
pub(super) struct Summary {
    pub mean: f64,
    pub count: usize,
    /// The sum of squares about the mean, over the runs whose noise is not known to be positive.
    pub squares: f64,
    /// The variance of the mean, if the runs bring their own variances.
    pub known_variance: Option<f64>,
    /// With known variances: the log-density of the runs given their mean.
    pub known_scatter: f64,
}

impl Observations {
    /// An empty set of observations with this many inputs.
    pub fn new(dimension: usize) -> Self {
        Self {
            sites: Points::new(dimension),
            runs: Vec::new(),
            index: BTreeMap::new(),
            noise_ratios: Vec::new(),
            units: None,
        }
    }

    pub(super) fn in_units(self, centre: f64, scale: f64) -> Self {
        Self { units: Some((centre, scale)), ..self }
    }

    pub(super) fn set_noise_ratios(&mut self, ratios: Vec<f64>) {
        self.noise_ratios = ratios;
    }

    pub(super) fn noise_ratio(&self, site: usize) -> f64 {
        self.noise_ratios.get(site).copied().unwrap_or(1.0)
    }

    /// The output and the known variance of each run at one site.
    pub(super) fn runs_at(&self, site: usize) -> impl Iterator<Item = (f64, Option<f64>)> {
        self.runs[site].iter().map(|run| (run.y, run.variance))
    }

    /// Each run's site, and its place among the runs there.
    pub(super) fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        self.runs
            .iter()
            .enumerate()
            .flat_map(|(site, runs)| (0..runs.len()).map(move |repeat| (site, repeat)))
    }

    /// The same sites with other runs. `change` gets a run's site, place, output and variance. A site may be left empty.
    pub(super) fn filter_map(
        &self,
        mut change: impl FnMut(usize, usize, f64, Option<f64>) -> Option<(f64, Option<f64>)>,
    ) -> Self {
        let mut changed = self.clone();
        for (site, runs) in changed.runs.iter_mut().enumerate() {
            let kept =
                runs.iter().enumerate().filter_map(|(repeat, run)| change(site, repeat, run.y, run.variance));
            *runs = kept.map(|(y, variance)| Run { y, variance }).collect();
        }
        changed
    }

    /// Adds a run whose noise variance is the model's shared one.
    pub fn add(&mut self, x: &[f64], y: f64) {
        self.push(x, Run { y, variance: None });
    }

    /// Adds a run with a known noise variance. Give one for every run of a site, or for none.
    pub fn add_with_variance(&mut self, x: &[f64], y: f64, variance: f64) {
        self.push(x, Run { y, variance: Some(variance) });
    }

    fn push(&mut self, x: &[f64], run: Run) {
        // Adding zero turns −0 into 0, so that the two are one site.
        let key = x.iter().map(|coordinate| (coordinate + 0.0).to_bits()).collect();
        let site = *self.index.entry(key).or_insert(self.runs.len());
        if site == self.runs.len() {
            self.sites.push(x);
            self.runs.push(Vec::new());
        }
        self.runs[site].push(run);
    }

    /// The distinct inputs, in the order in which they first came.
    pub fn sites(&self) -> &Points {
        &self.sites
    }

    /// The number of runs.
    pub fn count(&self) -> usize {
        self.runs.iter().map(Vec::len).sum()
    }

    /// The outputs at one site.
    pub fn outputs(&self, site: usize) -> impl Iterator<Item = f64> + Clone {
        self.runs[site].iter().map(|run| run.y)
    }

    /// Every run, site by site.
    pub fn all(&self) -> impl Iterator<Item = (&[f64], f64)> + Clone {
        self.sites.rows().enumerate().flat_map(|(site, x)| self.outputs(site).map(move |y| (x, y)))
    }

    /// The mean output at one site.
    pub fn mean(&self, site: usize) -> f64 {
        mean_and_squares(self.outputs(site)).0
    }

    /// Gives each run without a variance the sample variance of its site. A site with one run, or with
    /// equal runs, borrows the pooled variance; the count of those is returned. If no site has any
    /// variance, nothing changes. A few repeats can agree by luck, so with `shrink` the median over the
    /// sites counts as one more.
    pub fn estimate_site_variances(&mut self, shrink: bool) -> usize {
        let squares: Vec<f64> =
            (0..self.runs.len()).map(|site| mean_and_squares(self.outputs(site)).1).collect();
        let varied = self.runs.iter().zip(&squares).filter(|(_, squares)| **squares > 0.0);
        let mut variances: Vec<f64> =
            varied.map(|(runs, squares)| squares / (runs.len() - 1) as f64).collect();
        variances.sort_by(f64::total_cmp);
        let Some(median) = variances.get(variances.len() / 2) else { return 0 };
        let pooled = squares.iter().sum::<f64>() / (self.count() - self.runs.len()) as f64;
        let mut borrowed = 0;
        for (runs, squares) in self.runs.iter_mut().zip(squares) {
            let variance = match squares > 0.0 {
                true if shrink => (squares + median) / runs.len() as f64,
                true => squares / (runs.len() - 1) as f64,
                false => pooled,
            };
            borrowed += usize::from(squares <= 0.0 && runs[0].variance.is_none());
            for run in runs {
                run.variance.get_or_insert(variance);
            }
        }
        borrowed
    }

    /// The same runs with other outputs, given the site and the old output.
    pub fn map(&self, mut output: impl FnMut(usize, f64) -> f64) -> Self {
        let mut mapped = self.clone();
        for (site, runs) in mapped.runs.iter_mut().enumerate() {
            for run in runs {
                run.y = output(site, run.y);
            }
        }
        mapped
    }

    pub(super) fn summary(&self, site: usize) -> Summary {
        let runs = &self.runs[site];
        let noisy: Vec<(f64, f64)> = runs
            .iter()
            .filter_map(|run| Some((run.y, run.variance.filter(|&variance| variance > 0.0)?)))
            .collect();
        let others = runs.iter().filter(|run| run.variance.is_none_or(|variance| variance <= 0.0));
        let (mut mean, squares) = mean_and_squares(others.map(|run| run.y));
        if runs.iter().any(|run| run.variance.is_none()) {
            let (mean, squares) = mean_and_squares(self.outputs(site));
            return Summary { mean, count: runs.len(), squares, known_variance: None, known_scatter: 0.0 };
        }
        // An exact run fixes the site's value. Otherwise the runs are weighted by their precision.
        let (mut variance, mut known_scatter) = (0.0, 0.0);
        if noisy.len() == runs.len() {
            variance = 1.0 / noisy.iter().map(|(_, variance)| 1.0 / variance).sum::<f64>();
            mean = runs[0].y + noisy.iter().map(|(y, own)| (y - runs[0].y) * (variance / own)).sum::<f64>();
            known_scatter = 0.5 * (LN_TAU + ln(variance));
        }
        known_scatter -= noisy
            .iter()
            .map(|(y, own)| 0.5 * (LN_TAU + ln(*own) + (y - mean) * (y - mean) / own))
            .sum::<f64>();
        Summary { mean, count: runs.len(), squares, known_variance: Some(variance), known_scatter }
    }
}

/// Welford's method: exact for equal values, and accurate for values far from zero.
pub(super) fn mean_and_squares(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.enumerate().fold((0.0, 0.0), |(mean, squares), (seen, value)| {
        let next = mean + (value - mean) / (seen + 1) as f64;
        (next, squares + (value - mean) * (value - next))
    })
}
