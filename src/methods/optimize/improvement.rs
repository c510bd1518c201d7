//! What one more point adds to the joint expected improvement of a batch (q-EI).
//!
//! With B the chosen points, q-EI(B ∪ {x}) − q-EI(B) = E[max(min(incumbent, min f(B)) − f(x), 0)].
//! Given f(B), that is a plain expected improvement, σ·(Z·Φ(Z) + φ(Z)) as in the paper's eqs. 11 and 12. So only f(B) is
//! sampled, and the result is smooth in x. With no chosen points nothing is sampled, and it is eq. 11 itself.

use super::pending::Pending;
use crate::gp::Posterior;
use crate::math::elementary::ln;
use crate::math::{Points, Stream, design, normal};

/// The most quasi-random draws of f(B) that are averaged.
pub(super) const MAX_DRAWS: usize = 128;

pub(super) struct Improvement<'a> {
    pending: Pending<'a>,
    sign: f64,
    /// The standard normals from which each draw of the function at the chosen points was made, a column for each point.
    normals: Vec<Vec<f64>>,
    /// For each draw, the cost that a new point has to beat: the least of the incumbent's and the chosen points'.
    targets: Vec<f64>,
    /// Smaller standard deviations are rounding error.
    least_sd: f64,
    table: Table,
}

impl<'a> Improvement<'a> {
    /// A cost is `sign` times a value of the posterior, and `incumbent` is a cost.
    pub fn new(
        posterior: &'a Posterior,
        chosen: &Points,
        sign: f64,
        incumbent: f64,
        draws: usize,
        stream: &mut Stream,
    ) -> Self {
        let pending = Pending::new(posterior, chosen, |_| 0.0);
        let (mut normals, mut targets) = (vec![Vec::new(); chosen.len()], Vec::new());
        let mut draw = |uniforms: &[f64]| {
            let own: Vec<f64> = uniforms.iter().map(|&u| normal::quantile(u)).collect();
            targets.push(pending.draw(&own).iter().map(|value| sign * value).fold(incumbent, f64::min));
            normals.iter_mut().zip(own).for_each(|(column, normal)| column.push(normal));
        };
        match chosen.len() {
            0 => draw(&[]),
            count => design::quasi_random(draws, count, stream).rows().for_each(draw),
        }
        let least_sd = 0.1 * posterior.resolution().sqrt();
        Self { pending, sign, normals, targets, least_sd, table: Table::default() }
    }

    /// Makes it several times as quick, and right to about four digits.
    pub fn tabulate(&mut self) {
        self.table = Table::new();
    }

    /// The logarithm of the expected improvement, which keeps a slope where the value itself would round to zero, and the
    /// posterior variance.
    pub fn log_expected(&self, points: &Points) -> (Vec<f64>, Vec<f64>) {
        let mut variances = Vec::with_capacity(points.len());
        let mut z_scores = vec![0.0; self.targets.len()];
        let logarithms = self.pending.map(points, |at| {
            variances.push(at.variance);
            let sd = at.remaining_sd.max(self.least_sd);
            dot_with_columns(at.loadings, &self.normals, &mut z_scores);
            for (z, target) in z_scores.iter_mut().zip(&self.targets) {
                *z = (target - self.sign * (at.mean + *z)) / sd;
            }
            ln(sd / z_scores.len() as f64) + log_total_improvement(&z_scores, &self.table)
        });
        (logarithms, variances)
    }
}

/// Sets `sums[i]` to the inner product of `weights` with row `i` of some columns. It has the bits of [`crate::math::dot`], whose
/// order it keeps, and it vectorises down the columns.
fn dot_with_columns(weights: &[f64], columns: &[Vec<f64>], sums: &mut [f64]) {
    let add = |sums: &mut [f64], term: usize| {
        sums.iter_mut().zip(&columns[term]).for_each(|(sum, entry)| *sum += weights[term] * entry);
    };
    let in_blocks = weights.len() / 4 * 4;
    sums.fill(0.0);
    (in_blocks..weights.len()).for_each(|term| add(sums, term));
    if in_blocks > 0 {
        let mut partial = [[0.0; MAX_DRAWS]; 4];
        (0..in_blocks).for_each(|term| add(&mut partial[term % 4], term));
        for (row, sum) in sums.iter_mut().enumerate() {
            *sum += (partial[0][row] + partial[2][row]) + (partial[1][row] + partial[3][row]);
        }
    }
}

/// ln Σ (Z·Φ(Z) + φ(Z)), without the terms that are too small to matter.
fn log_total_improvement(z_scores: &[f64], table: &Table) -> f64 {
    let greatest = z_scores.iter().fold(f64::NEG_INFINITY, |most, &z| if z > most { z } else { most });
    if greatest < -30.0 {
        return normal::log_improvement(greatest);
    }
    // A term below this adds less than e⁻¹⁸ of what the greatest does.
    let least = -(greatest.min(0.0) * greatest.min(0.0) + 36.0).sqrt();
    ln(z_scores.iter().filter(|&&z| z > least).map(|&z| table.improvement(z)).sum())
}

/// Z·Φ(Z) + φ(Z) and its slope Φ(Z) at even steps, for cubic Hermite interpolation. Outside them, the formula is used.
#[derive(Default)]
struct Table(Vec<(f64, f64)>);

impl Table {
    const LEAST: f64 = -12.0;
    const STEP: f64 = 1.0 / 32.0;
    const KNOTS: usize = 640;

    fn new() -> Self {
        let knots = (0..Self::KNOTS).map(|knot| Self::LEAST + knot as f64 * Self::STEP);
        Self(knots.map(|z| (normal::improvement(z), Self::STEP * normal::cdf(z))).collect())
    }

    #[inline]
    fn improvement(&self, z: f64) -> f64 {
        let place = (z - Self::LEAST) / Self::STEP;
        let knot = place as u32;
        match self.0.get(knot as usize..) {
            Some(&[(low, low_slope), (high, high_slope), ..]) if place >= 0.0 => {
                let (t, rise) = (place - f64::from(knot), high - low);
                low + t * (rise + (1.0 - t) * ((1.0 - t) * (low_slope - rise) - t * (high_slope - rise)))
            }
            _ => normal::improvement(z),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inner_products_down_the_columns_have_the_bits_of_separate_ones() {
        let mut stream = Stream::new(2, "test");
        for terms in 0..11 {
            let weights = stream.normals(terms);
            let columns: Vec<Vec<f64>> = (0..terms).map(|_| stream.normals(MAX_DRAWS)).collect();
            let mut sums = [1.0; MAX_DRAWS];
            dot_with_columns(&weights, &columns, &mut sums);
            for (row, sum) in sums.into_iter().enumerate() {
                let entries: Vec<f64> = columns.iter().map(|column| column[row]).collect();
                assert_eq!(sum, crate::math::dot(&weights, &entries));
            }
        }
    }

    #[test]
    fn the_table_has_four_digits_of_the_formula_inside_it_and_beyond_both_ends() {
        let (table, mut stream) = (Table::new(), Stream::new(1, "test"));
        for _ in 0..5000 {
            let z = 30.0 * stream.uniform() - 18.0;
            assert!((table.improvement(z) / normal::improvement(z) - 1.0).abs() < 1e-4, "{z}");
            assert_eq!(Table::default().improvement(z), normal::improvement(z));
        }
    }
}
