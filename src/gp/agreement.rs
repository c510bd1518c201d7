//! Tests whether a model's errors agree at neighbouring sites, which noise would not make them do. Under the right model, a
//! site that pulls the prediction its way makes its neighbour's error go the other way.

use crate::math::{Bounds, Points, arg_min, ascending};

/// Pairs of errors agree if their mean product is this large, and is this many standard errors.
const AGREEMENT: (f64, f64) = (0.12, 4.0);
/// No error counts as more standard deviations than this.
const MAX_ERROR: f64 = 2.5;

/// The mean product of the errors in some pairs of sites, if they agree. The errors are in standard deviations.
fn agreement(errors: &[f64], pairs: &[(usize, usize)]) -> Option<f64> {
    let error = |site: usize| errors[site].clamp(-MAX_ERROR, MAX_ERROR);
    let (mut sum, mut squares) = (0.0, 0.0);
    for &(a, b) in pairs {
        let product = error(a) * error(b);
        (sum, squares) = (sum + product, squares + product * product);
    }
    let mean = sum / pairs.len() as f64;
    (mean > AGREEMENT.0 && sum > AGREEMENT.1 * squares.sqrt()).then_some(mean)
}

/// Whether each site's error agrees with that of the nearest site. `sites` are in the unit box.
pub(super) fn in_space(bounds: &Bounds, sites: &Points, errors: &[f64]) -> bool {
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    for (site, x) in sites.rows().enumerate() {
        let mut distances = bounds.unit_squared_distances(sites, x);
        distances[site] = f64::INFINITY;
        pairs.push((site, arg_min(distances).unwrap_or(site)));
    }
    // Two sites that are nearest to each other are one pair.
    let mut once = pairs.clone();
    once.retain(|&(site, other)| other > site || pairs[other].1 != site);
    agreement(errors, &once).is_some()
}

/// Among several inputs, the nearest site is too far away to share a cycle in one of them. So this compares the sites that
/// follow each other along each input, and gives the input where they agree most.
pub(super) fn along_an_input(sites: &Points, errors: &[f64]) -> Option<usize> {
    let (mut found, mut most) = (None, 0.0);
    for axis in 0..sites.dimension() {
        let order = ascending(&sites.column(axis));
        let pairs: Vec<(usize, usize)> = order.windows(2).map(|pair| (pair[0], pair[1])).collect();
        if let Some(mean) = agreement(errors, &pairs).filter(|&mean| mean > most) {
            (found, most) = (Some(axis), mean);
        }
    }
    found
}
