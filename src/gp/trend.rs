//! The polynomial mean of the process.

use crate::math::panel::{Lanes, lanes};
use crate::math::{Points, dot};

/// The polynomial that a process varies about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    /// No trend: the process has mean zero.
    Zero,
    /// A constant.
    Constant,
    /// A constant, and a slope for each input.
    Linear,
    /// The linear terms, and every product of two inputs.
    Quadratic,
}

impl Trend {
    /// How many coefficients it has.
    pub fn term_count(self, dimension: usize) -> usize {
        self.terms(dimension).len()
    }

    /// Its basis functions. The constant comes first.
    pub(super) fn terms(self, dimension: usize) -> Vec<Term> {
        let mut terms = Vec::new();
        if self != Self::Zero {
            terms.push(Term([None, None]));
        }
        if matches!(self, Self::Linear | Self::Quadratic) {
            terms.extend((0..dimension).map(|i| Term([Some(i), None])));
        }
        if self == Self::Quadratic {
            terms.extend((0..dimension).flat_map(|i| (i..dimension).map(move |j| Term([Some(i), Some(j)]))));
        }
        terms
    }
}

/// A product of up to two inputs, each measured from the centre of the unit box.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term([Option<usize>; 2]);

impl Term {
    /// The inputs that it multiplies.
    #[inline]
    pub fn axes(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().flatten()
    }

    #[inline]
    pub fn at(self, coordinates: &[Lanes]) -> Lanes {
        self.axes()
            .fold(lanes(|_| 1.0), |value, axis| lanes(|lane| value[lane] * (coordinates[axis][lane] - 0.5)))
    }

    pub fn at_all(self, points: &Points) -> Vec<f64> {
        crate::math::panel::map(points, |coordinates| self.at(coordinates))
    }
}

/// The terms that `sites` can tell apart, by Gram–Schmidt. Too few sites, or sites on a line, lose the rest.
pub(super) fn identifiable(terms: &[Term], sites: &Points) -> Vec<Term> {
    let mut directions: Vec<Vec<f64>> = Vec::new();
    let mut adds_a_direction = |term: &Term| {
        let mut column = term.at_all(sites);
        let before = dot(&column, &column);
        for direction in &directions {
            let shared = dot(direction, &column);
            column.iter_mut().zip(direction).for_each(|(entry, along)| *entry -= shared * along);
        }
        let after = dot(&column, &column);
        let is_new = after > 1e-9 * before && after > 1e-20;
        if is_new {
            directions.push(column.iter().map(|entry| entry / after.sqrt()).collect());
        }
        is_new
    };
    terms.iter().copied().filter(|term| adds_a_direction(term)).collect()
}
