//! The range and the scale of one direction of a figure.

use super::ticks::round_step;
use crate::math::elementary::{exp, ln};
use crate::math::extent;
use serde::{Deserialize, Serialize};

/// How values are placed along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scale {
    /// Equal differences take equal lengths.
    Linear,
    /// Equal ratios take equal lengths.
    Log,
    /// Linear, with ticks at whole numbers only.
    Count,
}

/// The range and name of one direction of a figure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    /// What it measures.
    pub label: String,
    /// The value at its start.
    pub min: f64,
    /// The value at its end.
    pub max: f64,
    /// How values are placed between those.
    pub scale: Scale,
    /// The names of the categories at 0, 1, 2 and so on. It is empty for a numeric axis.
    pub names: Vec<String>,
}

impl Axis {
    /// A linear axis over this range.
    pub fn new(label: impl Into<String>, (min, max): (f64, f64)) -> Self {
        Self { label: label.into(), min, max, scale: Scale::Linear, names: Vec::new() }
    }

    /// An axis whose range is still to be set, by [`Self::holding`] or [`super::Figure::fit_y`].
    pub fn named(label: impl Into<String>) -> Self {
        Self::new(label, (0.0, 1.0))
    }

    /// An axis of whole numbers, from `first` to `last`.
    pub fn counting(label: impl Into<String>, first: usize, last: usize) -> Self {
        Self { scale: Scale::Count, ..Self::new(label, (first as f64, last.max(first + 1) as f64)) }
    }

    /// An axis of categories, one unit apart, with half a unit to spare at either end.
    pub fn listing(label: impl Into<String>, names: Vec<String>) -> Self {
        let axis = Self::new(label, (-0.5, names.len().max(1) as f64 - 0.5));
        Self { scale: Scale::Count, names, ..axis }
    }

    /// The same axis on a log scale.
    pub fn log(self) -> Self {
        Self { scale: Scale::Log, ..self }
    }

    /// The same axis, with the least round range that holds `values`.
    pub fn holding(self, values: impl IntoIterator<Item = f64>) -> Self {
        if self.scale == Scale::Log {
            let (low, high) = extent(values.into_iter().map(libm::log10)).unwrap_or((-1.0, 0.0));
            let min = libm::exp10((low - 0.02).floor());
            let max = libm::exp10((high + 0.02).ceil());
            return Self { min, max, ..self };
        }
        let (low, high) = extent(values).unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        let is_flat = high - low <= (1e-13 * size).max(1e-290);
        let margin = if !is_flat {
            0.02 * (high - low)
        } else if size > 1e-290 {
            0.1 * size
        } else {
            1.0
        };
        let step = round_step((high - low + 2.0 * margin) / 30.0);
        let min = ((low - margin) / step).floor() * step;
        let max = ((high + margin) / step).ceil() * step;
        // The margin alone never takes an axis below zero.
        Self { min: if low >= 0.0 { min.max(0.0) } else { min }, max, ..self }
    }

    /// How far along the axis a value lies: 0 at `min` and 1 at `max`.
    pub fn share(&self, value: f64) -> f64 {
        let share = match self.scale {
            Scale::Log => ln(value.max(1e-300) / self.min) / ln(self.max / self.min),
            _ => (value - self.min) / (self.max - self.min),
        };
        // The limit is far enough to be off any screen, and near enough for exact clipping.
        if share.is_nan() { -1e6 } else { share.clamp(-1e6, 1e6) }
    }

    /// The inverse of [`Self::share`].
    pub fn value(&self, share: f64) -> f64 {
        match self.scale {
            Scale::Log => self.min * exp(share * ln(self.max / self.min)),
            _ => self.min + share * (self.max - self.min),
        }
    }
}
