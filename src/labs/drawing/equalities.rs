//! Keeps a slice on the equality constraints, such as the total of a mixture.

use super::inputs::is_fixed;
use crate::problem::{Constraint, Relation, SearchSpace};

/// The linear equalities that tie a space's free inputs together.
pub struct Equalities {
    /// The space under these alone. A slice may cross an inequality, and is hatched beyond it.
    space: SearchSpace,
    /// For each equality, the free inputs in it and their coefficients.
    pub terms: Vec<Vec<(usize, f64)>>,
}

impl Equalities {
    pub fn of(space: &SearchSpace) -> Self {
        let mut constraints = Vec::new();
        let mut terms = Vec::new();
        for constraint in space.constraints().iter().filter(|each| each.relation() == Relation::Equal) {
            let own = terms_of(space, constraint);
            if !own.is_empty() {
                constraints.push(constraint.clone());
                terms.push(own);
            }
        }
        Self { space: space.under(constraints), terms }
    }

    /// The constraints, in the order of [`Self::terms`].
    pub fn constraints(&self) -> &[Constraint] {
        self.space.constraints()
    }

    /// Whether an input is in any of them.
    pub fn ties(&self, input: usize) -> bool {
        self.terms.iter().flatten().any(|&(other, _)| other == input)
    }

    /// Whether an input is tied to discrete inputs alone, which leaves it only separate values.
    pub fn makes_discrete(&self, input: usize) -> bool {
        self.terms.iter().any(|terms| {
            let mut continuous =
                terms.iter().filter(|&&(other, _)| self.space.axes()[other].count().is_none());
            continuous.next().is_some_and(|&(first, _)| first == input) && continuous.next().is_none()
        })
    }

    /// The point `through`, with one input at `value` and the equalities kept. `None` if they cannot be.
    ///
    /// The other inputs of an equality keep their proportions above their least values, as far as their ranges and their
    /// types allow. In a mixture that is Piepel's direction.
    pub fn moved(&self, through: &[f64], input: usize, value: f64) -> Option<Vec<f64>> {
        let mut point = through.to_vec();
        point[input] = value;
        if self.space.meets_constraints(&point) {
            return Some(point);
        }
        for (constraint, terms) in self.constraints().iter().zip(&self.terms) {
            let mut least = point.clone();
            for &(other, _) in terms {
                let allowed = &self.space.axes()[other];
                if other != input && allowed.is_ordered() {
                    least[other] = allowed.range().0;
                }
            }
            let shortfall = constraint.excess(&least);
            let factor = shortfall / (shortfall - constraint.excess(&point));
            if factor.is_finite() && factor >= 0.0 {
                for (coordinate, least) in point.iter_mut().zip(least) {
                    *coordinate = least + factor * (*coordinate - least);
                }
            }
        }
        let repaired = self.space.repair(&self.space.to_unit(&point), |other| other == input)?;
        Some(self.space.from_unit(&repaired))
    }
}

/// The free inputs on which a linear constraint depends, each with its coefficient.
fn terms_of(space: &SearchSpace, constraint: &Constraint) -> Vec<(usize, f64)> {
    let least = space.from_unit(&vec![0.0; space.dimension()]);
    let mut terms = Vec::new();
    for input in (0..space.dimension()).filter(|&input| !is_fixed(space, input)) {
        let mut moved = least.clone();
        moved[input] = space.axes()[input].range().1;
        let change = constraint.excess(&moved) - constraint.excess(&least);
        if change != 0.0 {
            terms.push((input, change / (moved[input] - least[input])));
        }
    }
    terms
}
