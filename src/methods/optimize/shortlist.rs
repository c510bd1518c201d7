//! Where the later sites of a batch are sought, if the model has many sites.
//!
//! What a point adds to a batch's expected improvement can only fall as the batch grows. So the later sites lie where the
//! search for the first one found much, and the rest of the box need not be searched as closely again.

use crate::math::{Points, ascending};
use crate::problem::SearchSpace;
use std::cell::RefCell;

/// A shortlist has this many points for each input, which are at least this far apart in the unit box.
const POINTS_PER_INPUT: usize = 24;
const SEPARATION: f64 = 0.03;

/// The points that a search has scored, with their costs.
pub(super) struct Scored(RefCell<(Points, Vec<f64>)>);

impl Scored {
    pub fn new(dimension: usize) -> Self {
        Self(RefCell::new((Points::new(dimension), Vec::new())))
    }

    /// Keeps some points' costs, and passes them on.
    pub fn note(&self, points: &Points, costs: Vec<f64>) -> Vec<f64> {
        let (all, all_costs) = &mut *self.0.borrow_mut();
        points.rows().for_each(|x| all.push(x));
        all_costs.extend(&costs);
        costs
    }

    pub fn shortlist(self, space: &SearchSpace) -> Points {
        let (points, costs) = self.0.into_inner();
        let mut kept = Points::new(points.dimension());
        for index in ascending(&costs) {
            // A finite difference may have stepped outside the box.
            let x: Vec<f64> = points.row(index).iter().map(|u| u.clamp(0.0, 1.0)).collect();
            if kept.len() == POINTS_PER_INPUT * x.len() {
                break;
            } else if space.bounds().unit_squared_gap(&kept, &x) > SEPARATION * SEPARATION {
                kept.push(&x);
            }
        }
        kept
    }
}
