//! Places the nodes of a graph so that distances follow the counts of edges between them.

use super::arg_min;
use std::collections::VecDeque;

/// Distances are kept to this many nodes that lie far apart.
const PIVOTS: usize = 24;
const SWEEPS: usize = 40;

fn hops(neighbours: &[Vec<usize>], start: usize) -> Vec<f64> {
    let (mut hops, mut open, mut most) = (vec![None; neighbours.len()], VecDeque::from([(start, 0.0)]), 0.0);
    while let Some((node, count)) = open.pop_front() {
        if hops[node].is_none() {
            (hops[node], most) = (Some(count), count);
            open.extend(neighbours[node].iter().map(|&next| (next, count + 1.0)));
        }
    }
    hops.into_iter().map(|count| count.unwrap_or(most + 1.0)).collect()
}

/// Stress majorisation, on each node's neighbours and the pivots. An edge is about 1 long.
pub fn spread(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<[f64; 2]> {
    let mut neighbours = vec![Vec::new(); nodes];
    for (a, b) in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let (mut pivots, mut nearest) = (Vec::new(), hops(&neighbours, 0));
    for _ in 0..PIVOTS {
        let pivot = arg_min(nearest.iter().map(|count| -count)).unwrap_or(0);
        let counts = hops(&neighbours, pivot);
        nearest
            .iter_mut()
            .zip(&counts)
            .for_each(|(least, &count)| *least = if pivots.is_empty() { count } else { least.min(count) });
        pivots.push((pivot, counts));
    }
    let across = |a: usize, b: usize, node: usize| 0.5 * (pivots[a].1[node] - pivots[b].1[node]);
    // Nodes with equal distances must start apart.
    let nudge = |node: usize, turn: f64| 0.3 * (node as f64 * turn).fract();
    let mut places: Vec<[f64; 2]> = (0..nodes)
        .map(|node| [across(0, 1, node) + nudge(node, 0.755), across(2, 3, node) + nudge(node, 0.57)])
        .collect();
    for node in (0..SWEEPS).flat_map(|_| 0..nodes) {
        let others = pivots
            .iter()
            .map(|(pivot, counts)| (*pivot, counts[node]))
            .chain(neighbours[node].iter().map(|&next| (next, 1.0)));
        let (mut sum, mut weights) = ([0.0; 2], 0.0);
        for (other, wanted) in others.filter(|&(other, _)| other != node) {
            let gap = [0, 1].map(|axis| places[node][axis] - places[other][axis]);
            let stretch = wanted / (gap[0] * gap[0] + gap[1] * gap[1]).sqrt().max(1e-9);
            sum = [0, 1].map(|axis| sum[axis] + (places[other][axis] + stretch * gap[axis]) / wanted);
            weights += 1.0 / wanted;
        }
        if weights > 0.0 {
            places[node] = sum.map(|sum| sum / weights);
        }
    }
    places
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
