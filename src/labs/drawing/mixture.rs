//! Three inputs with a constant sum, as the points of a triangle.

use super::equalities::Equalities;
use crate::figure::{Axis, Ternary};
use crate::math::squared_distance;
use crate::problem::SearchSpace;

/// A mixture of three. At a corner of its triangle, two components are at their least and the third makes up the rest.
pub struct Mixture {
    pub inputs: [usize; 3],
    pub ternary: Ternary,
}

impl Mixture {
    /// The first mixture of three among a space's equalities whose components are in no other equality.
    pub fn find(space: &SearchSpace) -> Option<Self> {
        let equalities = Equalities::of(space);
        let least = space.from_unit(&vec![0.0; space.dimension()]);
        for (constraint, terms) in equalities.constraints().iter().zip(&equalities.terms) {
            let &[(first, coefficient), (second, _), (third, _)] = terms.as_slice() else { continue };
            let is_component = |&(input, own): &(usize, f64)| {
                let uses = equalities.terms.iter().flatten().filter(|&&(other, _)| other == input).count();
                uses == 1 && space.axes()[input].is_ordered() && (own / coefficient - 1.0).abs() < 1e-9
            };
            let spare = -constraint.excess(&least) / coefficient;
            let inputs = [first, second, third];
            if terms.iter().all(is_component) && inputs.iter().all(|&input| spare > 1e-9 * least[input].abs())
            {
                let axis = |input: usize| {
                    Axis::new(&space.variables()[input].name, (least[input], least[input] + spare))
                };
                return Some(Self { inputs, ternary: Ternary { axes: inputs.map(axis) } });
            }
        }
        None
    }

    /// Where a point is drawn.
    pub fn position(&self, x: &[f64]) -> (f64, f64) {
        self.ternary.position(self.inputs.map(|input| x[input]))
    }

    /// The point at a position, with the other inputs as in `through`, and whether its components have allowed values.
    /// Discrete components move to the nearest allowed mixture, if one is close by.
    pub fn point_at(&self, space: &SearchSpace, through: &[f64], position: (f64, f64)) -> (Vec<f64>, bool) {
        let amounts = self.ternary.amounts(position);
        let allowed = self.inputs.map(|input| &space.axes()[input]);
        let total: f64 = amounts.iter().sum();
        let tolerance = 1e-9 * (self.ternary.axes[0].max - self.ternary.axes[0].min);
        let nearest = |index: usize, amount: f64| match allowed[index].count() {
            Some(_) => allowed[index].nearest_value(allowed[index].to_unit(amount)),
            None => amount.clamp(allowed[index].range().0, allowed[index].range().1),
        };
        let mut chosen = amounts;
        let mut least_distance = f64::INFINITY;
        if (0..3).all(|index| amounts[index] <= allowed[index].range().1 + tolerance) {
            // Two components are rounded, and the other takes what is left.
            for last in 0..3 {
                let mut candidate = [0, 1, 2].map(|index| nearest(index, amounts[index]));
                let rest = total - candidate[(last + 1) % 3] - candidate[(last + 2) % 3];
                candidate[last] = nearest(last, rest);
                let distance = squared_distance(&candidate, &amounts);
                if (candidate[last] - rest).abs() <= tolerance && distance < least_distance {
                    (chosen, least_distance) = (candidate, distance);
                }
            }
        }
        let mut point = through.to_vec();
        for (&input, amount) in self.inputs.iter().zip(chosen) {
            point[input] = amount;
        }
        (point, least_distance.is_finite())
    }
}
