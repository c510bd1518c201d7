//! The two-dimensional slice of the grid that the maps show.

use super::KrigingLab;
use super::findings::Findings;
use crate::labs::drawing::section::Plane;

/// The profiles that differ from the one in focus in the maps' two inputs alone.
pub(super) struct Slice {
    pub plane: Plane,
    /// The profile at each point of the plane, row by row.
    pub profiles: Vec<usize>,
    /// The profile that the slice and the cuts pass through.
    pub focus: usize,
    /// The inputs on the horizontal and the vertical axis.
    inputs: [usize; 2],
}

impl Slice {
    pub fn new(lab: &KrigingLab, findings: Option<&Findings>) -> Self {
        let focus = lab.focus(findings);
        let inputs = lab.spec.view.inputs;
        let (plane, profiles) =
            Plane::of_game(&lab.spec.source.problem, &lab.strategies, inputs, &lab.inputs(focus));
        Self { plane, profiles, focus, inputs }
    }

    /// Of a value for every profile of the grid, those in the slice.
    pub fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.profiles.iter().map(|&profile| values[profile]).collect()
    }

    /// The position of a point on the maps.
    pub fn project(&self, x: &[f64]) -> (f64, f64) {
        (x[self.inputs[0]], x[self.inputs[1]])
    }

    /// The positions of the slice's profiles that pass a test.
    pub fn positions(&self, is_shown: impl Fn(usize) -> bool) -> Vec<(f64, f64)> {
        let mut positions = Vec::new();
        for (&profile, x) in self.profiles.iter().zip(self.plane.points.rows()) {
            if is_shown(profile) {
                positions.push(self.project(x));
            }
        }
        positions
    }

    /// The indices of the plane's points in the row (`axis` 0) or the column (`axis` 1) of the profile in focus.
    pub fn cut(&self, axis: usize) -> Vec<usize> {
        let width = self.plane.x.len();
        let focus = self.profiles.iter().position(|&profile| profile == self.focus).unwrap_or(0);
        let column = focus % width;
        if axis == 0 {
            (focus - column..).take(width).collect()
        } else {
            (column..self.profiles.len()).step_by(width).collect()
        }
    }
}
