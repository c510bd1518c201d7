//! Variances along parallel lines, such as one player's strategies against each choice of the others.
//!
//! A product kernel splits into a factor for the inputs that move along a line and one for those that
//! stay. The first is the same on every line, so a line costs one exponential a site, not one a point too.

use super::posterior::Posterior;
use super::{Belief, Covariance};
use crate::math::Points;
use crate::math::panel::{self, Lanes, WIDTH, ZERO, lanes};

/// The most panel rows that are kept, 16 MB. Longer lines work out their kernel as they go.
const MOST_ROWS: usize = 1 << 18;

/// A belief that is ready for many lines, on each of which the same inputs take the same values.
pub struct Lines<'a> {
    belief: &'a Belief,
    /// `None` if the kernel does not split, or the belief is a mixture.
    split: Option<Split>,
}

struct Split {
    /// The moving inputs' factor: for each panel of a line, a row for each site.
    along: Vec<Vec<Lanes>>,
    /// The kernel of the other inputs, with the signal variance.
    across: Covariance,
}

impl Belief {
    /// Prepares for lines that differ from `line` only in the inputs other than `axes`.
    pub fn lines(&self, axes: &[usize], line: &Points) -> Lines<'_> {
        let fits = line.len().div_ceil(WIDTH) * self.sites().len() <= MOST_ROWS;
        let split = match self.members.as_slice() {
            [member] if fits && member.covariance.kernel.factorises() => Some(Split::new(member, axes, line)),
            _ => None,
        };
        Lines { belief: self, split }
    }
}

impl Split {
    fn new(member: &Posterior, axes: &[usize], line: &Points) -> Self {
        // An endless length-scale takes an input out of the kernel.
        let factor = |moving: bool, variance: f64| {
            let mut scales = member.theta.length_scales.clone();
            let others = scales.iter_mut().enumerate().filter(|(axis, _)| axes.contains(axis) != moving);
            others.for_each(|(_, scale)| *scale = f64::INFINITY);
            Covariance::new(member.covariance.kernel, &scales, variance)
        };
        Self {
            along: factor(true, 1.0).panels(&member.training.sites, line),
            across: factor(false, member.theta.signal),
        }
    }
}

impl Lines<'_> {
    /// The variance at each point of a line, and its covariance with the point at index `anchor`.
    pub fn moments(&self, line: &Points, anchor: usize) -> (Vec<f64>, Vec<f64>) {
        let (member, point) = (&self.belief.members[0], line.row(anchor));
        let Some(Split { along, across }) = &self.split else {
            let (prediction, covariances) = self.belief.anchored(&Points::single(point)).predict(line);
            return (prediction.variance, covariances.as_slice().to_vec());
        };
        let (sites, terms) = (&member.training.sites, &member.training.terms);
        let staying = across.between(point, sites);
        let (mut coordinates, mut rows) = (vec![ZERO; line.dimension()], member.buffer());
        let (mut variances, mut covariances) =
            (vec![0.0; line.len()], member.covariance.between(point, line));
        let mut correction = Vec::new();
        // The anchor's panel goes first, because every covariance needs its column.
        for index in (0..along.len()).map(|offset| (anchor / WIDTH + offset) % along.len()) {
            let (first, (k, f)) = (index * WIDTH, rows.split_at_mut(sites.len()));
            let count = panel::load(line, first, &mut coordinates);
            for ((row, moving), staying) in k.iter_mut().zip(&along[index]).zip(&staying) {
                *row = lanes(|lane| moving[lane] * staying);
            }
            f.iter_mut().zip(terms).for_each(|(row, term)| *row = term.at(&coordinates));
            variances[first..first + count].copy_from_slice(&member.whiten(&mut rows)[..count]);
            if index == anchor / WIDTH {
                correction = member.correction(&rows, anchor % WIDTH);
            }
            let corrections = panel::combine(&correction, &rows);
            covariances[first..].iter_mut().zip(corrections).for_each(|(prior, change)| *prior += change);
        }
        (variances, covariances)
    }
}
