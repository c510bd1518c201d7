//! Space-filling designs in the unit box.

use super::{Points, Stream, squared_distance};

/// A Latin hypercube: each of `count` equal strips of each axis holds one point, anywhere in it.
pub fn latin_hypercube(count: usize, dimension: usize, stream: &mut Stream) -> Points {
    let mut points = Points::from_rows(dimension, vec![vec![0.0; dimension]; count]);
    for axis in 0..dimension {
        for (index, strip) in stream.permutation(count).into_iter().enumerate() {
            points.row_mut(index)[axis] = (strip as f64 + stream.uniform()) / count as f64;
        }
    }
    points
}

/// A Latin hypercube whose points keep apart. Two points swap a coordinate, which keeps it Latin,
/// whenever that lowers Morris and Mitchell's crowding, Σ distance⁻⁸.
pub fn space_filling(count: usize, dimension: usize, stream: &mut Stream) -> Points {
    let mut points = latin_hypercube(count, dimension, stream);
    if count < 3 || dimension < 2 {
        return points;
    }
    // A trial costs count × dimension, so large designs get fewer of them.
    let trials = (40 * count).min(4_000_000 / (count * dimension));
    for _ in 0..trials {
        let (a, b, axis) = (stream.below(count), stream.below(count), stream.below(dimension));
        let before = crowding(&points, a) + crowding(&points, b);
        swap(&mut points, a, b, axis);
        if crowding(&points, a) + crowding(&points, b) >= before {
            swap(&mut points, a, b, axis);
        }
    }
    points
}

/// A row for each of `repeats` runs at every site. They go repeat by repeat, so that asking for more repeats keeps
/// the earlier runs as they were.
pub(crate) fn replicated(sites: &Points, repeats: usize) -> Vec<Vec<f64>> {
    (0..repeats).flat_map(|_| sites.rows()).map(<[f64]>::to_vec).collect()
}

fn crowding(points: &Points, index: usize) -> f64 {
    let others = points.rows().enumerate().filter(|&(other, _)| other != index);
    others.map(|(_, row)| squared_distance(row, points.row(index))).map(|d| 1.0 / ((d * d) * (d * d))).sum()
}

fn swap(points: &mut Points, a: usize, b: usize, axis: usize) {
    let held = points.row(a)[axis];
    points.row_mut(a)[axis] = points.row(b)[axis];
    points.row_mut(b)[axis] = held;
}

/// A low-discrepancy sequence with a random shift, for integrals. Each axis advances by the square
/// root of its own prime (Richtmyer's rule), and the result is folded to make the integrand periodic.
pub fn quasi_random(count: usize, dimension: usize, stream: &mut Stream) -> Points {
    let primes = (2u32..).filter(|&n| (2..n).take_while(|f| f * f <= n).all(|f| n % f != 0));
    let axes: Vec<(f64, f64)> =
        primes.take(dimension).map(|p| (f64::from(p).sqrt(), stream.uniform())).collect();
    let fold = |x: f64| (2.0 * x.fract() - 1.0).abs().clamp(1e-12, 1.0 - 1e-12);
    let row =
        |i: usize| axes.iter().map(|(stride, shift)| fold(i as f64 * stride + shift)).collect::<Vec<_>>();
    Points::from_rows(dimension, (0..count).map(row))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::testing::assert_close;

    fn least_gap(points: &Points) -> f64 {
        let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        pairs.map(|(a, b)| squared_distance(points.row(a), points.row(b))).fold(1.0, f64::min).sqrt()
    }

    #[test]
    fn a_space_filling_design_has_one_point_in_every_strip() {
        for (count, dimension) in [(0, 2), (1, 1), (2, 3), (7, 2), (20, 3), (33, 6)] {
            let points = space_filling(count, dimension, &mut Stream::new(count as u32, "test"));
            for axis in 0..dimension {
                let mut strips: Vec<_> =
                    points.column(axis).iter().map(|x| (x * count as f64) as usize).collect();
                strips.sort();
                assert_eq!(strips, (0..count).collect::<Vec<_>>());
            }
        }
    }

    #[test]
    fn it_keeps_points_further_apart_than_any_of_fifty_plain_hypercubes() {
        let plain = (0..50).map(|seed| least_gap(&latin_hypercube(20, 3, &mut Stream::new(seed, "test"))));
        assert!(least_gap(&space_filling(20, 3, &mut Stream::new(0, "test"))) > plain.fold(0.0, f64::max));
    }

    #[test]
    fn the_quasi_random_sequence_integrates_a_product_better_than_chance() {
        for seed in 0..10 {
            let points = quasi_random(1000, 3, &mut Stream::new(seed, "test"));
            // Plain Monte Carlo has a standard error of 0.0046 here.
            assert_close(points.rows().map(|x| x[0] * x[1] * x[2]).sum::<f64>() / 1000.0, 0.125, 0.0015);
        }
    }
}
