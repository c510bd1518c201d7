//! Areas that are made of the cells of a grid.

use crate::figure::{Layer, Look, Role};

/// The cells that are `inside`, as one outline. The cells lie between these edges, and are listed row by row.
pub fn outline(x_edges: &[f64], y_edges: &[f64], inside: &[bool]) -> Vec<(f64, f64)> {
    let mut outline = Vec::new();
    for (row, heights) in inside.chunks(x_edges.len() - 1).zip(y_edges.windows(2)) {
        let (bottom, top) = (heights[0], heights[1]);
        let start = (x_edges[0], bottom);
        let mut column = 0;
        for stretch in row.chunk_by(|a, b| a == b) {
            let left = x_edges[column];
            column += stretch.len();
            let right = x_edges[column];
            // Each stretch is reached along the bottom of its row, there and back, which encloses nothing.
            if stretch[0] {
                outline.extend([start, (right, bottom), (right, top), (left, top), (left, bottom), start]);
            }
        }
    }
    outline
}

/// Hatching over the cells in which a constraint is broken, if there are any.
pub fn hatching(x_edges: &[f64], y_edges: &[f64], is_broken: &[bool]) -> Option<Layer> {
    let outline = outline(x_edges, y_edges, is_broken);
    (!outline.is_empty())
        .then(|| Layer::area(Role::Guide, "breaks a constraint", outline).with_look(Look::Hatched))
}
