//! Rounds a point to the digits that a person would set on an instrument, without leaving the space.

use super::SearchSpace;

/// The last digit that is kept is worth at most this share of a variable's range, on the variable's own scale.
const RESOLUTION: f64 = 0.01;
/// The most that rounding may move a variable, as a share of its range. Meeting a constraint can take a few steps.
const MAX_MOVE: f64 = 3.0 * RESOLUTION;
/// Past this many further digits a value is left as it is.
const MAX_EXTRA_DIGITS: i32 = 10;

impl SearchSpace {
    /// A feasible point near `x` whose continuous variables have few digits. It keeps more digits for as long as
    /// `is_taken` refuses the result.
    pub(crate) fn rounded(&self, x: &[f64], is_taken: impl Fn(&[f64]) -> bool) -> Vec<f64> {
        for extra_digits in 0..MAX_EXTRA_DIGITS {
            let point = self.rounded_with(x, extra_digits);
            if !is_taken(&point) {
                return point;
            }
        }
        x.to_vec()
    }

    /// Rounds one variable at a time, and lets those that are left make up for it in the constraints. The finest go
    /// first, so that a trace ingredient never has to absorb the rounding of a bulk one.
    fn rounded_with(&self, x: &[f64], extra_digits: i32) -> Vec<f64> {
        let mut is_held: Vec<bool> = self.axes.iter().map(|axis| axis.count().is_some()).collect();
        let mut point = x.to_vec();
        let urgency = |&axis: &usize| {
            let (min, max) = self.axes[axis].range();
            (x[axis] != min && x[axis] != max, self.last_digit(axis, x[axis]))
        };
        while let Some(axis) = (0..x.len()).filter(|&axis| !is_held[axis]).min_by_key(urgency) {
            is_held[axis] = true;
            let (min, max) = self.axes[axis].range();
            if point[axis] == min || point[axis] == max {
                continue;
            }
            let coarsest = self.last_digit(axis, x[axis]) - extra_digits;
            let mut values =
                (0..MAX_EXTRA_DIGITS).flat_map(|more| nearest_decimals(point[axis], coarsest - more));
            let found = values.find_map(|value| self.with_value(&point, axis, value, &is_held, x));
            point = found.unwrap_or(point);
        }
        point
    }

    /// The power of ten of the last digit that is worth keeping in a value.
    fn last_digit(&self, axis: usize, value: f64) -> i32 {
        let axis = &self.axes[axis];
        let unit = axis.to_unit(value).clamp(0.0, 1.0 - RESOLUTION);
        let step = axis.relaxed_value(unit + RESOLUTION) - axis.relaxed_value(unit);
        // The margin keeps 0.00999… from counting as less than 0.01.
        (libm::log10(step) + 1e-6).floor().max(-300.0) as i32
    }

    /// `point` with one value changed, and with the variables that are not held moved to meet the constraints. `None`
    /// if no such point lies near `original`.
    fn with_value(
        &self,
        point: &[f64],
        axis: usize,
        value: f64,
        is_held: &[bool],
        original: &[f64],
    ) -> Option<Vec<f64>> {
        let mut moved = point.to_vec();
        moved[axis] = value;
        if !self.meets_constraints(&moved) {
            let repaired = self.from_unit(&self.repair(&self.to_unit(&moved), |axis| is_held[axis])?);
            for free in (0..moved.len()).filter(|&axis| !is_held[axis]) {
                moved[free] = repaired[free];
            }
        }
        let is_near = |(a, b): (&f64, f64)| (a - b).abs() <= MAX_MOVE;
        (self.contains(&moved) && self.to_unit(original).iter().zip(self.to_unit(&moved)).all(is_near))
            .then_some(moved)
    }
}

/// The multiples of 10^`exponent` on either side of `value`, the nearer first.
fn nearest_decimals(value: f64, exponent: i32) -> [f64; 2] {
    let multiple = value / libm::exp10(f64::from(exponent));
    let nearest = multiple.round();
    let other = if nearest > multiple { nearest - 1.0 } else { nearest + 1.0 };
    // Parsing gives 0.3, where multiplying would give 0.30000000000000004.
    [nearest, other].map(|count| format!("{count}e{exponent}").parse().unwrap_or(value) + 0.0)
}
