//! A normal density, as a curve and as a shaded area.

use crate::figure::{Layer, Role};
use crate::math::{linspace, normal};

/// A curve is drawn this many standard deviations each way. Beyond that it is flat to the eye.
const REACH: f64 = 5.0;

#[derive(Clone, Copy)]
pub struct Normal {
    pub mean: f64,
    pub sd: f64,
}

impl Normal {
    pub fn density(self, x: f64) -> f64 {
        normal::pdf((x - self.mean) / self.sd) / self.sd
    }

    /// Places from `low` to `high`, which are close together wherever the density bends, however narrow it is.
    pub fn grid(self, (low, high): (f64, f64)) -> Vec<f64> {
        let [from, to] = [-REACH, REACH].map(|reach| (self.mean + reach * self.sd).clamp(low, high));
        [vec![low], linspace(from, to, 121), vec![high]].concat()
    }

    pub fn curve(self, role: Role, label: &str, range: (f64, f64)) -> Layer {
        Layer::line(role, label, self.grid(range).into_iter().map(|x| (x, self.density(x))))
    }

    /// The area under the density over a range.
    pub fn area(self, role: Role, label: &str, range: (f64, f64)) -> Layer {
        Layer::band(role, label, self.grid(range).into_iter().map(|x| (x, 0.0, self.density(x))))
    }
}
