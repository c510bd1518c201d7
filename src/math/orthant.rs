//! The probability that one entry of a normal vector is the lowest.

use super::cholesky::Cholesky;
use super::panel::{self, Lanes, WIDTH, ZERO, lanes};
use super::{Points, Stream, ascending, design, normal};
use nalgebra::DMatrix;

/// A rival that is this many standard deviations behind wins less than once in 100,000 times.
pub const HOPELESS: f64 = 4.3;

/// How far each entry's mean is above that of entry `own`, in standard deviations of their difference.
/// `floor` is a variance too small to mean anything. The lead over `own` itself is infinite.
pub fn leads(mean: &[f64], covariance: &DMatrix<f64>, own: usize, floor: f64) -> Vec<f64> {
    let variance =
        |rival: usize| covariance[(own, own)] + covariance[(rival, rival)] - 2.0 * covariance[(rival, own)];
    let lead = |rival: usize| {
        if rival == own {
            f64::INFINITY
        } else {
            (mean[rival] - mean[own]) / variance(rival).max(floor).sqrt()
        }
    };
    (0..mean.len()).map(lead).collect()
}

/// The random numbers for many such problems. Sharing them keeps their errors alike.
pub struct Orthant {
    uniforms: Points,
    /// Panels of eight samples, with a row for each entry.
    normals: Vec<Vec<Lanes>>,
}

impl Orthant {
    /// `by_distribution` takes vectors of up to `integrated` entries, and `by_sampling` of up to `sampled`.
    pub fn new(samples: usize, integrated: usize, sampled: usize, stream: &mut Stream) -> Self {
        let panel = |stream: &mut Stream| {
            // Half of each panel mirrors the other half, which cancels odd errors.
            let row = |normals: Vec<f64>| {
                lanes(|lane| if lane % 2 == 0 { normals[lane / 2] } else { -normals[lane / 2] })
            };
            (0..sampled).map(|_| row(stream.normals(WIDTH / 2))).collect()
        };
        Self {
            uniforms: design::quasi_random(samples.div_ceil(8), integrated.max(1), stream),
            normals: (0..samples.div_ceil(WIDTH)).map(|_| panel(stream)).collect(),
        }
    }

    /// From the normal distribution of the differences, by Genz's separation of variables (1992):
    /// each difference in turn is drawn within its limit, and the chances of doing so are multiplied.
    pub fn by_distribution(&self, mean: &[f64], covariance: &DMatrix<f64>, own: usize, floor: f64) -> f64 {
        let leads = leads(mean, covariance, own, floor);
        // The tightest limits go first, which makes the integrand nearly flat.
        let rivals: Vec<usize> =
            ascending(&leads).into_iter().take_while(|&rival| leads[rival] < HOPELESS).collect();
        let differences = DMatrix::from_fn(rivals.len(), rivals.len(), |a, b| {
            let (j, k) = (rivals[a], rivals[b]);
            covariance[(own, own)] + covariance[(j, k)] - covariance[(j, own)] - covariance[(k, own)]
        });
        let factor = factor(&differences, floor);
        let (mut drawn, mut uniforms) = (vec![ZERO; rivals.len()], vec![ZERO; rivals.len()]);
        let chances = |first: usize| {
            let (count, mut products) = (panel::load(&self.uniforms, first, &mut uniforms), [1.0; WIDTH]);
            for (index, &rival) in rivals.iter().enumerate() {
                let (row, limit) = (factor.lower_row(index), mean[rival] - mean[own]);
                let known = panel::combine(&row[..index], &drawn);
                let shares = known.map(|known| (limit - known) / row[index]).map(normal::cdf);
                products = lanes(|lane| products[lane] * shares[lane]);
                if products.iter().all(|&product| product < 1e-12) || index + 1 == rivals.len() {
                    break;
                }
                drawn[index] = normal::quantiles(lanes(|lane| uniforms[index][lane] * shares[lane]), 1);
            }
            products[..count].iter().sum::<f64>()
        };
        // With one rival nothing is drawn, and all samples are alike.
        let count = self.uniforms.len().min(if rivals.len() < 2 { WIDTH } else { usize::MAX });
        (0..count).step_by(WIDTH).map(chances).sum::<f64>() / count as f64
    }

    /// For every entry at once, by counting which is lowest in joint draws.
    pub fn by_sampling(&self, mean: &[f64], covariance: &DMatrix<f64>, floor: f64) -> Vec<f64> {
        let (factor, mut shares) = (factor(covariance, floor), vec![0.0; mean.len()]);
        for normals in &self.normals {
            let (mut least, mut winner) = ([f64::INFINITY; WIDTH], [0.0; WIDTH]);
            for (index, &mean) in mean.iter().enumerate() {
                let values = panel::combine(factor.lower_row(index), normals).map(|gap| mean + gap);
                winner = lanes(|lane| if values[lane] < least[lane] { index as f64 } else { winner[lane] });
                least = lanes(|lane| if values[lane] < least[lane] { values[lane] } else { least[lane] });
            }
            winner.iter().for_each(|&index| shares[index as usize] += 1.0);
        }
        shares.iter().map(|wins| wins / (self.normals.len() * WIDTH) as f64).collect()
    }
}

fn factor(covariance: &DMatrix<f64>, floor: f64) -> Cholesky {
    Cholesky::of_covariance_above(covariance, floor)
        .unwrap_or_else(|| Cholesky::diagonal(covariance.nrows(), floor))
}
