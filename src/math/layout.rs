//! Places the nodes of a graph so that distances follow the counts of edges between them.

use super::arg_min;
use std::collections::VecDeque;

/// Each node is placed by its distances to its neighbours and to this many pivot nodes, which lie far apart.
const PIVOTS: usize = 24;
/// How many times every node is moved.
const SWEEPS: usize = 40;

/// A node, with the graph distance from it to every node.
struct Pivot {
    node: usize,
    distances: Vec<f64>,
}

/// The fewest edges from `start` to each node, by breadth-first search. A node that cannot be reached counts as one
/// edge beyond the farthest that can.
fn graph_distances(neighbours: &[Vec<usize>], start: usize) -> Vec<f64> {
    let mut distances = vec![None; neighbours.len()];
    let mut queue = VecDeque::from([(start, 0.0)]);
    let mut farthest = 0.0;
    while let Some((node, distance)) = queue.pop_front() {
        if distances[node].is_none() {
            distances[node] = Some(distance);
            farthest = distance;
            queue.extend(neighbours[node].iter().map(|&next| (next, distance + 1.0)));
        }
    }
    distances.into_iter().map(|distance| distance.unwrap_or(farthest + 1.0)).collect()
}

/// The first pivot is the node farthest from node 0, and each later one the node farthest from all earlier pivots.
fn maximin_pivots(neighbours: &[Vec<usize>]) -> Vec<Pivot> {
    let mut pivots = Vec::new();
    let mut nearest = graph_distances(neighbours, 0);
    for _ in 0..PIVOTS {
        let node = arg_min(nearest.iter().map(|distance| -distance)).unwrap_or(0);
        let distances = graph_distances(neighbours, node);
        for (least, &distance) in nearest.iter_mut().zip(&distances) {
            *least = if pivots.is_empty() { distance } else { least.min(distance) };
        }
        pivots.push(Pivot { node, distances });
    }
    pivots
}

/// A position in the plane for each node, by stress majorisation. An edge is about 1 long.
pub fn spread(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<[f64; 2]> {
    let mut neighbours = vec![Vec::new(); nodes];
    for (a, b) in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let pivots = maximin_pivots(&neighbours);

    // At the start, a coordinate says which of two pivots is nearer. An offset separates nodes with equal distances.
    let mut positions = Vec::new();
    for node in 0..nodes {
        let coordinate = |first: &Pivot, second: &Pivot, stride: f64| {
            0.5 * (first.distances[node] - second.distances[node]) + 0.3 * (node as f64 * stride).fract()
        };
        positions.push([coordinate(&pivots[0], &pivots[1], 0.755), coordinate(&pivots[2], &pivots[3], 0.57)]);
    }
    for _ in 0..SWEEPS {
        for (node, adjacent) in neighbours.iter().enumerate() {
            let to_pivots = pivots.iter().map(|pivot| (pivot.node, pivot.distances[node]));
            let to_neighbours = adjacent.iter().map(|&next| (next, 1.0));
            positions[node] = majorised(&positions, node, to_pivots.chain(to_neighbours));
        }
    }
    positions
}

/// One node's next position. Each target is another node with the distance wanted from it, and proposes the nearest
/// point at that distance. The result is the mean of those points, weighted by 1 / distance.
fn majorised(positions: &[[f64; 2]], node: usize, targets: impl Iterator<Item = (usize, f64)>) -> [f64; 2] {
    let mut sum = [0.0; 2];
    let mut weights = 0.0;
    for (other, wanted) in targets.filter(|&(other, _)| other != node) {
        let offset = [0, 1].map(|axis| positions[node][axis] - positions[other][axis]);
        let stretch = wanted / (offset[0] * offset[0] + offset[1] * offset[1]).sqrt().max(1e-9);
        sum = [0, 1].map(|axis| sum[axis] + (positions[other][axis] + stretch * offset[axis]) / wanted);
        weights += 1.0 / wanted;
    }
    if weights > 0.0 { sum.map(|sum| sum / weights) } else { positions[node] }
}

#[cfg(test)]
mod tests {
    use crate::math::squared_distance;

    #[test]
    fn a_grid_is_unfolded() {
        let edges = || {
            (0..36)
                .flat_map(|node| [(node, node + 1), (node, node + 6)])
                .filter(|&(a, b)| b < 36 && (b - a == 6 || b % 6 > 0))
        };
        let places = super::spread(36, edges());
        let apart = |a: usize, b: usize| squared_distance(&places[a], &places[b]).sqrt();
        assert!(edges().all(|(a, b)| apart(a, b) < 1.8));
        assert!((0..36).all(|a| (0..a).all(|b| apart(a, b) > 0.7)));
    }
}
