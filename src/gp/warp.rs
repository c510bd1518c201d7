//! The scale on which a process models its outputs. Each is a rising function from an output y to a latent value z.

use crate::math::elementary::{exp, ln};
use crate::math::normal;

/// Larger exponents are cut, so that an output can still be squared.
const MAX_EXPONENT: f64 = 300.0;

/// A transformation of the outputs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Warp {
    /// z = y.
    #[default]
    None,
    /// z = ln y for positive outputs, and −ln(−y) for negative ones, which have a `sign` of −1.
    Log { sign: f64 },
    /// z = asinh(y / scale): a logarithm of either sign, with a straight part around zero.
    SignedLog { scale: f64 },
    /// Yeo and Johnson's transformation of (y − centre) / scale. A `power` under 1 draws in the high outputs, and one
    /// over 1 the low outputs. Unlike a shifted logarithm, it puts no limit on the other side.
    Power { centre: f64, scale: f64, power: f64 },
    /// Outputs are 0 or 1, and the probability of a 1 is Φ(z).
    Probit,
}

impl Warp {
    /// Its name in a report.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Log { .. } => "log",
            Self::SignedLog { .. } => "signed-log",
            Self::Power { .. } => "power",
            Self::Probit => "probit",
        }
    }

    /// Whether an output has a latent value.
    pub(super) fn accepts(self, y: f64) -> bool {
        match self {
            Self::Log { sign } => sign * y > 0.0,
            Self::Probit => false,
            _ => true,
        }
    }

    pub(super) fn latent(self, y: f64) -> f64 {
        match self {
            Self::None => y,
            Self::Log { sign } => sign * ln(sign * y),
            Self::SignedLog { scale } => libm::asinh(y / scale),
            Self::Power { centre, scale, power } => {
                let (side, power) = branch(y - centre, power);
                let logarithm = libm::log1p((y - centre).abs() / scale);
                side * if power == 0.0 { logarithm } else { libm::expm1(power * logarithm) / power }
            }
            Self::Probit => normal::quantile(y),
        }
    }

    /// The inverse of [`Self::latent`].
    pub(super) fn output(self, z: f64) -> f64 {
        match self {
            Self::None => z,
            Self::Log { sign } => sign * exp((sign * z).min(MAX_EXPONENT)),
            Self::SignedLog { scale } => scale * libm::sinh(z.clamp(-0.5 * MAX_EXPONENT, 0.5 * MAX_EXPONENT)),
            Self::Power { centre, scale, power } => {
                let (side, power) = branch(z, power);
                let logarithm = if power == 0.0 { z.abs() } else { libm::log1p(power * z.abs()) / power };
                centre + side * scale * libm::expm1(logarithm.min(0.5 * MAX_EXPONENT))
            }
            Self::Probit => normal::cdf(z),
        }
    }

    /// ln(dz/dy), which turns a density of latent values into one of outputs.
    pub(super) fn log_slope(self, y: f64) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Log { .. } => -ln(y.abs()),
            Self::SignedLog { scale } => -ln(libm::hypot(y, scale)),
            Self::Power { centre, scale, power } => {
                (branch(y - centre, power).1 - 1.0) * libm::log1p((y - centre).abs() / scale) - ln(scale)
            }
            Self::Probit => -ln(normal::pdf(normal::quantile(y))),
        }
    }

    /// The second derivative of [`Self::output`] over its first. Noise of variance σ² raises the expected output as much
    /// as a step of ½σ² times this does.
    pub(super) fn curvature(self, z: f64) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Log { sign } => sign,
            Self::SignedLog { .. } => libm::tanh(z),
            Self::Power { power, .. } => (1.0 - power) / (1.0 + branch(z, power).1 * z.abs()),
            Self::Probit => -z,
        }
    }

    /// The logarithm that suits these outputs, which are in rising order.
    pub(super) fn logarithm(sorted: &[f64]) -> Self {
        match sorted {
            [] => Self::Log { sign: 1.0 },
            [least, ..] if *least > 0.0 => Self::Log { sign: 1.0 },
            [.., greatest] if *greatest < 0.0 => Self::Log { sign: -1.0 },
            _ => Self::SignedLog { scale: distance_quantile(sorted, 0.0, 0.05).unwrap_or(1.0) },
        }
    }

    /// The transformations that are worth a fit: those under which the outputs, taken as one sample, look most normal.
    pub(super) fn candidates(sorted: &[f64]) -> Vec<Self> {
        let [least, .., greatest] = *sorted else { return Vec::new() };
        let mut powers = Vec::new();
        for (centre, strong, mild) in [(least, 0.0, 0.5), (greatest, 2.0, 1.5)] {
            for (power, share) in [(strong, 0.2), (strong, 0.7), (mild, 0.2)] {
                let scale = distance_quantile(sorted, centre, share);
                powers.extend(scale.map(|scale| Self::Power { centre, scale, power }));
            }
        }
        let plain = Self::None.normality(sorted);
        let mut candidates = vec![Self::logarithm(sorted)];
        candidates.retain(|warp| warp.normality(sorted) > plain + 0.5);
        powers.retain(|warp| warp.normality(sorted) > plain + 2.0);
        [candidates, powers].concat()
    }

    /// The log-likelihood of the outputs if their latent values were independent and normal, up to a constant.
    fn normality(self, outputs: &[f64]) -> f64 {
        let (_, squares) = super::observations::mean_and_squares(outputs.iter().map(|&y| self.latent(y)));
        outputs.iter().map(|&y| self.log_slope(y)).sum::<f64>() - 0.5 * outputs.len() as f64 * ln(squares)
    }
}

/// Whether many of the outputs, which are in rising order, have one value, as waits of 0 and low counts do. A model could
/// then gain without limit by taking that value to have no noise. Outputs that go on over decades are not meant.
pub(super) fn has_atom(sorted: &[f64]) -> bool {
    let Some(atom) = sorted.chunk_by(|a, b| a == b).max_by_key(|tied| tied.len()) else { return false };
    let [typical, far] = [0.5, 0.99].map(|share| distance_quantile(sorted, atom[0], share).unwrap_or(1.0));
    atom.len() >= 3 && 7 * atom.len() >= sorted.len() && far < 100.0 * typical
}

/// The sign of a value, and the power that Yeo and Johnson give that side.
fn branch(value: f64, power: f64) -> (f64, f64) {
    if value >= 0.0 { (1.0, power) } else { (-1.0, 2.0 - power) }
}

/// A quantile of the outputs' distances from a centre. Outputs at the centre are left out, so it is above zero.
fn distance_quantile(outputs: &[f64], centre: f64, share: f64) -> Option<f64> {
    let mut distances: Vec<f64> =
        outputs.iter().map(|y| (y - centre).abs()).filter(|&gap| gap > 0.0).collect();
    distances.sort_by(f64::total_cmp);
    distances.get((share * distances.len() as f64) as usize).copied()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::testing::assert_close;

    #[test]
    fn the_inverse_and_the_derivatives_agree_with_differences() {
        let power = |power| Warp::Power { centre: 0.4, scale: 0.3, power };
        let logs = [Warp::Log { sign: 1.0 }, Warp::Log { sign: -1.0 }, Warp::SignedLog { scale: 2.0 }];
        for warp in logs.into_iter().chain([0.0, 0.5, 1.5, 2.0].map(power)).chain([Warp::Probit]) {
            for z in [-1.7, -0.2, 0.3, 1.9] {
                let [below, y, above] = [z - 1e-4, z, z + 1e-4].map(|z| warp.output(z));
                let slope = (above - below) / 2e-4;
                assert_close(warp.latent(y), z, 1e-9);
                assert_close(warp.log_slope(y), -ln(slope), 1e-6);
                assert_close(warp.curvature(z), (above - 2.0 * y + below) / 1e-8 / slope, 1e-4);
            }
        }
    }
}
