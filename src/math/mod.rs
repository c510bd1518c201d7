//! Numerical building blocks. All of them give the same bits on every platform.

pub mod banded;
mod bounds;
pub mod cholesky;
pub(crate) mod complementarity;
mod deprecated;
pub mod design;
pub mod direct;
pub mod elementary;
pub mod layout;
pub mod lbfgs;
pub(crate) mod linear;
pub mod normal;
pub mod orthant;
pub mod panel;
mod points;
pub mod progress;
mod random;
pub mod search;
pub mod text;

pub use bounds::Bounds;
pub(crate) use bounds::Scale;
pub use points::{Points, squared_distance};
pub use random::Stream;

/// The inner product, in four partial sums so that it vectorises.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    let (a_blocks, a_rest) = a.as_chunks::<4>();
    let (b_blocks, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// The index of the least value, or of the first if several are equal. `None` if there are no values.
pub fn arg_min(values: impl IntoIterator<Item = f64>) -> Option<usize> {
    values.into_iter().enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(index, _)| index)
}

/// The indices of `values`, from the least value to the greatest; equals keep their order.
#[inline(never)]
pub fn ascending(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}

/// The items from the least key to the greatest; equals keep their order. Every use of the standard library's sort adds
/// some 6 KB to a page, whereas this shares that of [`ascending`].
pub(crate) fn sorted_by<T>(items: Vec<T>, key: impl Fn(&T) -> f64) -> Vec<T> {
    let order = ascending(&items.iter().map(key).collect::<Vec<_>>());
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    order.into_iter().filter_map(|index| items[index].take()).collect()
}

/// The first `count` of [`ascending`], without sorting the rest.
pub fn lowest(values: &[f64], count: usize) -> Vec<usize> {
    let by_value = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]).then(a.cmp(b));
    let mut order: Vec<usize> = (0..values.len()).collect();
    if count < order.len() {
        order.select_nth_unstable_by(count, by_value);
        order = order[..count].to_vec();
    }
    sorted_by(sorted_by(order, |&index| index as f64), |&index| values[index])
}

/// The least and the greatest of the finite values.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

/// `count` evenly spaced numbers, both ends included.
pub fn linspace(from: f64, to: f64, count: usize) -> Vec<f64> {
    let last = count.saturating_sub(1).max(1);
    (0..count).map(|i| if i == last { to } else { from + (to - from) * i as f64 / last as f64 }).collect()
}

#[cfg(test)]
pub(crate) mod testing {
    #[track_caller]
    pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
        assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
    }
}
