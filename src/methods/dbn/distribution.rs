//! Discrete distributions, stored as one probability for each combination of states.

/// Every combination of states, with the last changing fastest. Answers and tables are in this order.
/// `sizes` has the number of states of each variable.
pub fn outcomes(sizes: &[usize]) -> impl Iterator<Item = Vec<usize>> + '_ {
    (0..sizes.iter().product()).map(move |mut index: usize| {
        let mut states = vec![0; sizes.len()];
        for (state, size) in states.iter_mut().zip(sizes).rev() {
            *state = index % size;
            index /= size;
        }
        states
    })
}

/// Scales `weights` to add up to 1, and returns their former sum. `None` if that was zero.
pub(super) fn normalise(weights: &mut [f64]) -> Option<f64> {
    let total = Some(weights.iter().sum::<f64>()).filter(|&total| total > 0.0)?;
    for weight in weights {
        *weight /= total;
    }
    Some(total)
}

/// Adds `weight` times each of `terms` to its entry of `sums`.
pub(super) fn add_weighted(sums: &mut [f64], weight: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += weight * term;
    }
}
