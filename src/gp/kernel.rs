//! Covariance functions and their derivatives.

use crate::math::elementary::Exp;
use crate::math::panel::{Lanes, WIDTH, ZERO, lanes};
use crate::math::{Points, Scale, panel};

/// A family of kernels, which sets how smooth the functions are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Continuous, but nowhere smooth.
    Matern12,
    /// Once differentiable.
    Matern32,
    /// Twice differentiable.
    Matern52,
    /// Infinitely differentiable.
    SquaredExponential,
    /// Matérn 1/2, always as a product over the inputs.
    Exponential,
}

impl Family {
    /// Each with its name in a spec and its label.
    pub const NAMES: [(&str, &str, Self); 5] = [
        ("matern12", "Matérn 1/2", Self::Matern12),
        ("matern32", "Matérn 3/2", Self::Matern32),
        ("matern52", "Matérn 5/2", Self::Matern52),
        ("squared-exponential", "Squared exponential", Self::SquaredExponential),
        ("exponential", "Exponential (product)", Self::Exponential),
    ];

    /// Twice the Matérn smoothness ν; `None` for the squared exponential, its limit.
    pub(super) fn order(self) -> Option<usize> {
        match self {
            Self::Matern12 | Self::Exponential => Some(1),
            Self::Matern32 => Some(3),
            Self::Matern52 => Some(5),
            Self::SquaredExponential => None,
        }
    }
}

/// The form of a correlation function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel {
    /// How smooth its functions are.
    pub family: Family,
    /// Multiply one-input kernels, instead of applying one to the scaled distance.
    pub product: bool,
}

impl Kernel {
    /// Whether the correlation is a product over the inputs.
    pub fn factorises(self) -> bool {
        self.product || matches!(self.family, Family::Exponential | Family::SquaredExponential)
    }
}

/// Correlations are cut off at about e⁻¹⁰⁰, which keeps products of them out of the slow subnormal range.
const FAR: f64 = 100.0;
/// Just above e⁻¹⁰⁰.
const NEGLIGIBLE: f64 = 4e-44;

#[inline(always)]
fn capped(t: f64) -> f64 {
    if FAR < t { FAR } else { t }
}

/// A Matérn correlation is (1 + a·t + b·t²)·e⁻ᵗ, where t = √(2ν) · distance / length-scale.
/// The paper's eq. 16 is the case ν = 3/2.
#[derive(Clone, Copy, Debug)]
struct Matern {
    a: f64,
    b: f64,
}

impl Matern {
    #[inline(always)]
    fn polynomial(self, t: f64) -> f64 {
        1.0 + t * (self.a + self.b * t)
    }

    /// −d ln(correlation) / dt.
    #[inline(always)]
    fn decay(self, t: f64) -> f64 {
        ((1.0 - self.a) + t * ((self.a - 2.0 * self.b) + self.b * t)) / self.polynomial(t)
    }
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    Gaussian,
    Radial(Matern),
    Product(Matern),
}

/// A kernel with its hyperparameters.
#[derive(Clone, Debug)]
pub struct Covariance {
    /// Its family, and whether it is a product over the inputs.
    pub kernel: Kernel,
    /// The signal variance: its value at distance zero.
    pub variance: f64,
    shape: Shape,
    pub(super) axes: Vec<AxisMetric>,
}

/// How a difference in one input becomes a distance in the kernel's formula.
#[derive(Clone, Copy, Debug)]
pub(super) struct AxisMetric {
    /// What a difference is multiplied by: √(2ν) / length-scale.
    pub stretch: f64,
    /// For categories, how many there are. Then the difference is 0 for equal ones and 1 for others, which is the
    /// distance between corners of a regular simplex. So the kernel stays valid, and the categories' order plays no part.
    pub categories: Option<usize>,
}

impl AxisMetric {
    #[inline(always)]
    fn distances(&self, from: f64, to: &Lanes) -> Lanes {
        match self.categories {
            None => lanes(|lane| (to[lane] - from).abs() * self.stretch),
            Some(_) => lanes(|lane| if to[lane] == from { 0.0 } else { self.stretch }),
        }
    }
}

impl Covariance {
    /// `length_scales` has one entry for each input.
    pub fn new(kernel: Kernel, length_scales: &[f64], variance: f64) -> Self {
        let order = kernel.family.order();
        let matern = |order| Matern {
            a: if order > 1 { 1.0 } else { 0.0 },
            b: if order > 3 { 1.0 / 3.0 } else { 0.0 },
        };
        let shape = match order {
            None => Shape::Gaussian,
            Some(order) if kernel.factorises() && length_scales.len() > 1 => Shape::Product(matern(order)),
            Some(order) => Shape::Radial(matern(order)),
        };
        let root = (order.unwrap_or(1) as f64).sqrt();
        let axes = length_scales
            .iter()
            .map(|scale| AxisMetric { stretch: root / scale, categories: None })
            .collect();
        Self { kernel, variance, shape, axes }
    }

    /// Marks the inputs that are categories. `scales` has an entry for each input.
    pub(crate) fn with_scales(mut self, scales: impl IntoIterator<Item = Scale>) -> Self {
        for (axis, scale) in self.axes.iter_mut().zip(scales) {
            if let Scale::Categories(count) = scale {
                axis.categories = Some(count);
            }
        }
        self
    }

    /// The covariance of `point` with each of `others`.
    pub fn between(&self, point: &[f64], others: &Points) -> Vec<f64> {
        let (site, mut row) = (Points::single(point), [ZERO]);
        panel::map(others, |coordinates| {
            self.fill(&site, coordinates, &mut row);
            row[0]
        })
    }

    /// For each eight of `points`, their covariances with the sites, a row for each site.
    pub(super) fn panels(&self, sites: &Points, points: &Points) -> Vec<Vec<Lanes>> {
        let panel = |first| {
            let (mut coordinates, mut rows) = (vec![ZERO; points.dimension()], vec![ZERO; sites.len()]);
            panel::load(points, first, &mut coordinates);
            self.fill(sites, &coordinates, &mut rows);
            rows
        };
        (0..points.len()).step_by(WIDTH).map(panel).collect()
    }

    /// Sets `rows[i]` to the covariances of `sites[i]` with the eight points in `coordinates`.
    pub(super) fn fill(&self, sites: &Points, coordinates: &[Lanes], rows: &mut [Lanes]) {
        self.fill_from(0, sites, coordinates, rows);
    }

    /// [`Self::fill`], from row `first` on. It works in passes, each simple enough to vectorise in full.
    pub(super) fn fill_from(&self, first: usize, sites: &Points, coordinates: &[Lanes], rows: &mut [Lanes]) {
        let end = rows.len().min(sites.len());
        let (rows, sites) = (&mut rows[first..end], sites.rows().skip(first));
        let is_product = matches!(self.shape, Shape::Product(_));
        for (row, site) in rows.iter_mut().zip(sites.clone()) {
            *row = if is_product {
                self.manhattan_distance(site, coordinates)
            } else {
                self.squared_distance(site, coordinates)
            };
        }
        let (entries, variance) = (rows.as_flattened_mut(), self.variance);
        let exp = Exp::load();
        let fade = |t: f64| exp.at(-capped(t));
        match self.shape {
            Shape::Gaussian => entries.iter_mut().for_each(|entry| *entry = variance * fade(0.5 * *entry)),
            Shape::Radial(matern) => {
                for entry in entries {
                    let t = capped(entry.sqrt());
                    *entry = variance * matern.polynomial(t) * exp.at(-t);
                }
            }
            Shape::Product(matern) => {
                entries.iter_mut().for_each(|entry| *entry = variance * fade(*entry));
                for (row, site) in rows.iter_mut().zip(sites).filter(|_| matern.a > 0.0) {
                    self.multiply_polynomials(matern, site, coordinates, row);
                }
            }
        }
    }

    /// Visits the distances in each input. It is a plain loop, because an iterator's steps are not inlined in a build for size.
    #[inline(always)]
    fn for_gaps(&self, site: &[f64], coordinates: &[Lanes], mut visit: impl FnMut(usize, Lanes)) {
        let (axes, coordinates) = (&self.axes[..site.len()], &coordinates[..site.len()]);
        for input in 0..site.len() {
            visit(input, axes[input].distances(site[input], &coordinates[input]));
        }
    }

    #[inline(always)]
    fn squared_distance(&self, site: &[f64], coordinates: &[Lanes]) -> Lanes {
        let mut sum = ZERO;
        self.for_gaps(site, coordinates, |_, gap| sum = lanes(|lane| sum[lane] + gap[lane] * gap[lane]));
        sum
    }

    #[inline(always)]
    fn manhattan_distance(&self, site: &[f64], coordinates: &[Lanes]) -> Lanes {
        let mut sum = ZERO;
        self.for_gaps(site, coordinates, |_, gap| sum = lanes(|lane| sum[lane] + gap[lane]));
        sum
    }

    /// Past the cut-off the exponential no longer falls, so there the polynomials must not rise.
    #[inline(never)]
    fn multiply_polynomials(&self, matern: Matern, site: &[f64], coordinates: &[Lanes], row: &mut Lanes) {
        let (before, least) = (*row, self.variance * NEGLIGIBLE);
        self.for_gaps(site, coordinates, |_, gap| {
            *row = lanes(|lane| row[lane] * matern.polynomial(gap[lane]))
        });
        for (entry, before) in row.iter_mut().zip(before) {
            *entry = if before > least { *entry } else { before };
        }
    }

    /// Adds `weighted` · ∂ ln k / ∂ ln ℓᵢ to `sums[i]`, for `site` and each point in `coordinates`.
    #[inline]
    pub(super) fn add_length_scale_gradients(
        &self,
        site: &[f64],
        coordinates: &[Lanes],
        weighted: Lanes,
        sums: &mut [Lanes],
    ) {
        let common = match self.shape {
            Shape::Gaussian => weighted,
            Shape::Radial(matern) => {
                let squared = self.squared_distance(site, coordinates);
                let t = lanes(|lane| (squared[lane] + 1e-200).sqrt());
                lanes(|lane| weighted[lane] * matern.decay(t[lane]) / t[lane])
            }
            Shape::Product(matern) => {
                return self.for_gaps(site, coordinates, |input, t| {
                    let sum = &mut sums[input];
                    *sum = lanes(|lane| sum[lane] + weighted[lane] * matern.decay(t[lane]) * t[lane]);
                });
            }
        };
        self.for_gaps(site, coordinates, |input, gap| {
            let sum = &mut sums[input];
            *sum = lanes(|lane| sum[lane] + common[lane] * gap[lane] * gap[lane]);
        });
    }
}
