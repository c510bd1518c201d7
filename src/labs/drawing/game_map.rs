//! Two inputs of a game on a grid, drawn with a cell for each pair of their values.

use super::inputs::{self, around_cells, edges};
use super::shading;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::game::Strategies;
use crate::math::Points;
use crate::problem::Problem;

/// A best response that moves by more than this share of an axis between neighbouring strategies has jumped.
const MAX_STEP: f64 = 0.15;

/// The profiles that differ from one profile in two inputs alone.
pub struct GameMap {
    /// The horizontal input, and the vertical one.
    pub sides: [Side; 2],
    /// The profile of each cell, row by row from the bottom.
    pub profiles: Vec<usize>,
    /// The inputs of those profiles.
    pub points: Points,
}

/// One input of a map.
pub struct Side {
    /// Its axis. That of a discrete input has room for whole cells at both ends.
    pub axis: Axis,
    /// Its values, in rising order.
    pub values: Vec<f64>,
    /// Where its cells begin and end.
    pub edges: Vec<f64>,
    /// Whether nothing between its values can be run.
    is_discrete: bool,
}

impl Side {
    /// An input's side, and for each of its values what that adds to the number of a profile.
    fn new(problem: &Problem, strategies: &Strategies, input: usize) -> (Self, Vec<usize>) {
        let space = problem.space();
        let mut values = Vec::new();
        let mut offsets = Vec::new();
        for (player, set) in strategies.sets().iter().enumerate() {
            let Some(column) = set.axes.iter().position(|&axis| axis == input) else { continue };
            // On a grid, each value first comes in rising order, with the player's other inputs at their least.
            let mut greatest = f64::NEG_INFINITY;
            for (strategy, row) in set.points.rows().enumerate() {
                if row[column] > greatest {
                    greatest = row[column];
                    values.push(space.axes()[input].nearest_value(greatest));
                    offsets.push(strategy * strategies.shape().stride(player));
                }
            }
        }
        let is_discrete = values.len() == 1 || space.axes()[input].count().is_some();
        let own = inputs::axis(problem, input);
        let widened = around_cells(&own, &values);
        let edges = edges(&widened, &values);
        (Self { axis: if is_discrete { widened } else { own }, values, edges, is_discrete }, offsets)
    }

    /// Its axis, with room for whole cells at both ends.
    fn widened(&self) -> Axis {
        Axis { min: self.edges[0], max: self.edges[self.values.len()], ..self.axis.clone() }
    }
}

impl GameMap {
    /// The other inputs stay as they are in the profile `through`.
    pub fn new(problem: &Problem, strategies: &Strategies, inputs: [usize; 2], through: usize) -> Self {
        let space = problem.space();
        let [(x, columns), (y, rows)] = inputs.map(|input| Side::new(problem, strategies, input));
        let mut point = space.profile_inputs(strategies, through);
        point[inputs[0]] = x.values[0];
        point[inputs[1]] = y.values[0];
        let corner = space.nearest_profile(strategies, &point);

        let mut profiles = Vec::new();
        let mut points = Points::new(point.len());
        for (row, &up) in rows.iter().zip(&y.values) {
            for (column, &across) in columns.iter().zip(&x.values) {
                point[inputs[0]] = across;
                point[inputs[1]] = up;
                points.push(&point);
                profiles.push(corner + row + column);
            }
        }
        Self { sides: [x, y], profiles, points }
    }

    /// Takes a value for each profile of the game, and returns one for each cell.
    pub fn by_cell<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.profiles.iter().map(|&profile| values[profile]).collect()
    }

    /// An empty figure with room for every cell.
    pub fn cells(&self, id: &str, title: &str) -> Figure {
        Figure::new(id, title, Size::Map, self.sides[0].widened(), self.sides[1].widened())
    }

    /// The cells that are `inside`, as one outline.
    pub fn region(&self, role: Role, label: &str, inside: &[bool]) -> Layer {
        let [x, y] = &self.sides;
        Layer::area(role, label, shading::outline(&x.edges, &y.edges, inside))
    }

    /// A best-response line through some cells, in pieces that end where it jumps. Categories have no order for a line to
    /// follow, so they get a marker in each.
    pub fn joined(&self, role: Role, label: &str, positions: Vec<(f64, f64)>) -> Vec<Layer> {
        if self.sides.iter().any(|side| !side.axis.names.is_empty()) {
            return vec![Layer::points(role, label, positions)];
        }
        // On a coarse grid, a step to the next cell is no jump however far that is.
        let is_near = |side: usize, from: f64, to: f64| {
            let (axis, cells) = (&self.sides[side].axis, self.sides[side].values.len());
            (axis.share(to) - axis.share(from)).abs() <= MAX_STEP.max(1.5 / cells as f64)
        };
        let pieces = positions.chunk_by(|from, to| is_near(0, from.0, to.0) && is_near(1, from.1, to.1));
        pieces.map(|piece| Layer::line(role, label, piece.to_vec())).collect()
    }

    /// A heatmap of a value for each cell.
    pub fn heatmap(&self, role: Role, colours: Axis, mut values: Vec<f64>) -> Layer {
        let [mut x, mut y] = [0, 1].map(|side| self.sides[side].values.clone());
        // A heatmap needs two columns and two rows, so a lone one is given at both of its edges.
        if x.len() == 1 {
            x = self.sides[0].edges.clone();
            values = values.iter().flat_map(|&value| [value; 2]).collect();
        }
        if y.len() == 1 {
            y = self.sides[1].edges.clone();
            values = values.repeat(2);
        }
        Layer::heatmap(role, colours, x, y, values)
    }

    /// A figure of that heatmap. It is shaded smoothly if both inputs are continuous, and otherwise has flat cells.
    pub fn map(&self, id: &str, title: &str, role: Role, colours: Axis, values: Vec<f64>) -> Figure {
        let [x, y] = &self.sides;
        let layer = self.heatmap(role, colours, values);
        if x.is_discrete || y.is_discrete {
            self.cells(id, title).with([layer.in_cells()])
        } else {
            Figure::new(id, title, Size::Map, x.axis.clone(), y.axis.clone()).with([layer])
        }
    }
}
