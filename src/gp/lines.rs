//! Variances along parallel lines, such as one player's strategies against each choice of the others.
//!
//! A product kernel splits into a factor for the inputs that move along a line and one for those that
//! stay. The first is the same on every line, so a line costs one exponential a site, not one a point too.

use super::component::Component;
use super::{Covariance, Posterior};
use crate::math::Points;
use crate::math::panel::{self, Lanes, WIDTH, ZERO, lanes};

/// The most panel rows that are kept, 16 MB. Longer lines work out their kernel as they go.
const MAX_ROWS: usize = 1 << 18;

/// A posterior that is ready for many lines, on each of which the same inputs take the same values.
pub struct Lines<'a> {
    posterior: &'a Posterior,
    /// `None` if the kernel does not split, or the posterior is a mixture.
    split: Option<Split>,
}

struct Split {
    /// The moving inputs' factor: for each panel of a line, a row for each site.
    along: Vec<Vec<Lanes>>,
    /// The kernel of the other inputs, with the signal variance.
    across: Covariance,
}

impl Posterior {
    /// Prepares for lines that differ from `line` only in the inputs other than `axes`.
    pub fn lines(&self, axes: &[usize], line: &Points) -> Lines<'_> {
        let fits = line.len().div_ceil(WIDTH) * self.sites().len() <= MAX_ROWS;
        let split = match self.components.as_slice() {
            [component] if fits && component.covariance.kernel.factorises() => {
                Some(Split::new(component, axes, line))
            }
            _ => None,
        };
        Lines { posterior: self, split }
    }
}

impl Split {
    fn new(component: &Component, axes: &[usize], line: &Points) -> Self {
        // An infinite length-scale takes an input out of the kernel.
        let factor = |moving: bool, variance: f64| {
            let mut scales = component.theta.length_scales.clone();
            let others = scales.iter_mut().enumerate().filter(|(axis, _)| axes.contains(axis) != moving);
            others.for_each(|(_, scale)| *scale = f64::INFINITY);
            Covariance::new(component.covariance.kernel, &scales, variance)
                .with_scales(component.training.bounds.scales().iter().copied())
        };
        Self {
            along: factor(true, 1.0).panels(&component.training.sites, line),
            across: factor(false, component.theta.signal),
        }
    }
}

impl Lines<'_> {
    /// The variance at each point of a line, and its covariance with the point at index `anchor`.
    pub fn moments(&self, line: &Points, anchor: usize) -> (Vec<f64>, Vec<f64>) {
        let (component, point) = (&self.posterior.components[0], line.row(anchor));
        let Some(Split { along, across }) = &self.split else {
            let (prediction, covariances) = self.posterior.anchored(&Points::single(point)).predict(line);
            return (prediction.variance, covariances.as_slice().to_vec());
        };
        let (sites, terms) = (&component.training.sites, &component.training.terms);
        let staying = across.between(point, sites);
        let (mut coordinates, mut rows) = (vec![ZERO; line.dimension()], component.buffer());
        let (mut variances, mut covariances) =
            (vec![0.0; line.len()], component.covariance.between(point, line));
        let mut correction = Vec::new();
        // The anchor's panel goes first, because every covariance needs its column.
        for index in (0..along.len()).map(|offset| (anchor / WIDTH + offset) % along.len()) {
            let (first, (k, f)) = (index * WIDTH, rows.split_at_mut(sites.len()));
            let count = panel::load(line, first, &mut coordinates);
            for ((row, moving), staying) in k.iter_mut().zip(&along[index]).zip(&staying) {
                *row = lanes(|lane| moving[lane] * staying);
            }
            f.iter_mut().zip(terms).for_each(|(row, term)| *row = term.at(&coordinates));
            variances[first..first + count].copy_from_slice(&component.whiten(&mut rows)[..count]);
            if index == anchor / WIDTH {
                correction = component.correction(&rows, anchor % WIDTH);
            }
            let corrections = panel::combine(&correction, &rows);
            covariances[first..].iter_mut().zip(corrections).for_each(|(prior, change)| *prior += change);
        }
        (variances, covariances)
    }
}
