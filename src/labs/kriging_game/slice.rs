//! The two-dimensional slice of the grid that the maps show.

use super::KrigingLab;
use super::findings::Findings;
use crate::labs::drawing::game_map::GameMap;

/// The profiles that differ from the one in focus in the maps' two inputs alone.
pub(super) struct Slice {
    pub map: GameMap,
    /// The profile that the slice and the cuts pass through.
    pub focus: usize,
    /// The inputs on the horizontal and the vertical axis.
    inputs: [usize; 2],
}

impl Slice {
    pub fn new(lab: &KrigingLab, findings: Option<&Findings>) -> Self {
        let focus = lab.focus(findings);
        let inputs = lab.spec.view.inputs;
        Self { map: GameMap::new(&lab.spec.source.problem, &lab.strategies, inputs, focus), focus, inputs }
    }

    /// The position of a point on the maps.
    pub fn project(&self, x: &[f64]) -> (f64, f64) {
        (x[self.inputs[0]], x[self.inputs[1]])
    }

    /// The positions of the slice's profiles that pass a test.
    pub fn positions(&self, is_shown: impl Fn(usize) -> bool) -> Vec<(f64, f64)> {
        let mut positions = Vec::new();
        for (&profile, x) in self.map.profiles.iter().zip(self.map.points.rows()) {
            if is_shown(profile) {
                positions.push(self.project(x));
            }
        }
        positions
    }

    /// The indices of the map's cells in the row (`axis` 0) or the column (`axis` 1) of the profile in focus.
    pub fn cut(&self, axis: usize) -> Vec<usize> {
        let width = self.map.sides[0].values.len();
        let focus = self.map.profiles.iter().position(|&profile| profile == self.focus).unwrap_or(0);
        let column = focus % width;
        if axis == 0 {
            (focus - column..).take(width).collect()
        } else {
            (column..self.map.profiles.len()).step_by(width).collect()
        }
    }
}
