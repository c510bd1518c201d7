//! The posterior mean on a product of sets, such as all the profiles of a game.
//!
//! A product kernel splits into a factor for each set. The mean at (s₁, …, sₚ) is then
//! Σᵢ αᵢ · k₁(s₁, i) ⋯ kₚ(sₚ, i): one multiplication for each site, and no exponential.

use super::component::Component;
use super::{Covariance, Posterior};
use crate::math::Points;
use crate::math::panel::{self, Lanes, WIDTH, ZERO};

/// Some of the inputs, and the values that they take together.
pub type Block<'a> = (&'a [usize], &'a Points);

impl Posterior {
    /// The mean at every combination of a row from each block; the last block changes fastest.
    pub fn mean_on_product(&self, blocks: &[Block]) -> Vec<f64> {
        let count: usize = blocks.iter().map(|block| block.1.len()).product();
        let mut means = vec![0.0; count];
        for component in &self.components {
            let splits = component.covariance.kernel.factorises();
            if splits {
                add_local(component, blocks, &mut means);
            }
            if splits && component.training.terms.len() <= 1 {
                let level = component.weights.beta.first().copied().unwrap_or(0.0);
                means.iter_mut().for_each(|mean| *mean += level);
            } else {
                add_pointwise(component, blocks, splits, &mut means);
            }
        }
        means.iter_mut().for_each(|mean| *mean /= self.components.len() as f64);
        self.shifted(means, |model| model.ratios_on_product(blocks))
    }
}

/// One block's factor of the kernel: for each panel of its rows, a row for each site.
fn factors(component: &Component, (axes, points): Block) -> Vec<Vec<Lanes>> {
    let scales: Vec<f64> = axes.iter().map(|&axis| component.theta.length_scales[axis]).collect();
    let covariance = Covariance::new(component.covariance.kernel, &scales, 1.0)
        .with_scales(axes.iter().map(|&axis| component.training.bounds.scales()[axis]));
    let own = |site: &[f64]| axes.iter().map(|&axis| site[axis]).collect::<Vec<_>>();
    let sites = Points::from_rows(axes.len(), component.training.sites.rows().map(own));
    covariance.panels(&sites, points)
}

fn add_local(component: &Component, blocks: &[Block], means: &mut [f64]) {
    let factors: Vec<_> = blocks.iter().map(|&block| (block.1.len(), factors(component, block))).collect();
    let weights: Vec<f64> =
        component.weights.alpha.iter().map(|alpha| alpha * component.theta.signal).collect();
    descend(&factors, &weights, means);
}

/// Folds the first block's factor into the weights, for each of its rows, and goes on with the rest.
fn descend(factors: &[(usize, Vec<Vec<Lanes>>)], weights: &[f64], means: &mut [f64]) {
    let Some(((count, panels), rest)) = factors.split_first() else { return };
    if rest.is_empty() {
        for (means, panel) in means.chunks_mut(WIDTH).zip(panels) {
            means.iter_mut().zip(panel::combine(weights, panel)).for_each(|(mean, local)| *mean += local);
        }
        return;
    }
    for (index, means) in means.chunks_mut(means.len() / count).enumerate() {
        let folded: Vec<f64> = weights
            .iter()
            .zip(&panels[index / WIDTH])
            .map(|(weight, row)| weight * row[index % WIDTH])
            .collect();
        descend(rest, &folded, means);
    }
}

/// Adds the whole mean, or the trend alone, eight points at a time.
fn add_pointwise(component: &Component, blocks: &[Block], trend_only: bool, means: &mut [f64]) {
    let (mut coordinates, mut rows) = (vec![ZERO; component.training.sites.dimension()], component.buffer());
    for (chunk, means) in means.chunks_mut(WIDTH).enumerate() {
        for (lane, mut rest) in (chunk * WIDTH..).take(means.len()).enumerate() {
            for (axes, points) in blocks.iter().rev() {
                axes.iter()
                    .zip(points.row(rest % points.len()))
                    .for_each(|(&axis, &value)| coordinates[axis][lane] = value);
                rest /= points.len();
            }
        }
        let values = if trend_only {
            rows.iter_mut()
                .zip(&component.training.terms)
                .for_each(|(row, term)| *row = term.at(&coordinates));
            panel::combine(&component.weights.beta, &rows)
        } else {
            component.mean(&component.weights, &coordinates, &mut rows)
        };
        means.iter_mut().zip(values).for_each(|(mean, value)| *mean += value);
    }
}
