//! Round values along an axis, with labels short enough for a fixed margin.

use super::{Axis, Scale};
use crate::math::text::{resolved, rounded};

pub(super) struct Ticks {
    /// The value and the label of each tick.
    pub marks: Vec<(f64, String)>,
    /// The axis label, with any offset or factor that was taken out of the marks.
    pub title: String,
}

/// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
pub(super) fn round_step(rough: f64) -> f64 {
    let decade = libm::exp10(libm::log10(rough).floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * decade)
        .find(|&step| step >= rough * 0.999)
        .unwrap_or(10.0 * decade)
}

/// Chooses the ticks of an axis that has space for about `room` of them.
pub(super) fn ticks(axis: &Axis, room: f64) -> Ticks {
    if !axis.names.is_empty() {
        let stride = (axis.names.len() as f64 / room.max(1.0)).ceil() as usize;
        let marks = (0..).map(f64::from).zip(axis.names.clone()).step_by(stride);
        return Ticks { marks: marks.collect(), title: axis.label.clone() };
    }
    let room = room.clamp(2.5, 12.0);
    match axis.scale {
        Scale::Log => match decades(axis, room) {
            marks if marks.len() >= 2 => Ticks { marks, title: axis.label.clone() },
            // A short range holds too few powers of ten to show its scale.
            _ => evenly(axis, round_step((axis.max - axis.min) / (0.6 * room).max(2.5))),
        },
        Scale::Count => evenly(axis, round_step((axis.max - axis.min) / room).max(1.0)),
        Scale::Linear => evenly(axis, round_step((axis.max - axis.min) / room)),
    }
}

/// Ticks at the multiples of `step`. A common offset or power of ten moves from the labels to the title.
fn evenly(axis: &Axis, step: f64) -> Ticks {
    let first = (axis.min / step - 1e-6).ceil();
    let values = (0..14).map(|index| (first + f64::from(index)) * step);
    let values: Vec<f64> = values.take_while(|&value| value <= axis.max + 1e-6 * step).collect();
    let mut title = axis.label.clone();

    let is_far = axis.min.abs().min(axis.max.abs()) > 1000.0 * (axis.max - axis.min);
    let offset = if is_far { (axis.min / (100.0 * step)).round() * 100.0 * step } else { 0.0 };
    if is_far {
        title += &format!(" {} {}", if offset > 0.0 { "−" } else { "+" }, resolved(offset.abs(), step));
    }
    let size = (axis.min - offset).abs().max((axis.max - offset).abs());
    let power = if size >= 1e5 || step < 0.00099 { libm::log10(size).floor() } else { 0.0 };
    if power != 0.0 {
        title += &format!(" (× {})", power_of_ten(power as i32));
    }
    let label = |value: f64| rounded(((value - offset) / step).round() * step / libm::exp10(power), 6);
    Ticks { marks: values.into_iter().map(|value| (value, label(value))).collect(), title }
}

/// The ticks of a log axis: powers of ten, and their doubles and fivefolds where there is space.
fn decades(axis: &Axis, room: f64) -> Vec<(f64, String)> {
    let low = libm::log10(axis.min);
    let high = libm::log10(axis.max);
    let stride = ((high - low) / room).ceil().max(1.0) as i32;
    let has_short_decimals = low > -3.1 && high < 4.1;
    let factors: &[f64] =
        if 3.0 * (high - low) <= room && has_short_decimals { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let powers = low.floor().max(-330.0) as i32..=high.ceil().min(330.0) as i32;
    let mut marks = Vec::new();
    for power in powers.filter(|power| power % stride == 0) {
        for factor in factors {
            let value = factor * libm::exp10(power.into());
            if (-1e-9..=1.0 + 1e-9).contains(&axis.share(value)) {
                let label =
                    if has_short_decimals || power == 0 { rounded(value, 2) } else { power_of_ten(power) };
                marks.push((value, label));
            }
        }
    }
    marks
}

/// Writes a power of ten with a raised exponent, as `10⁻³`.
fn power_of_ten(power: i32) -> String {
    let raised = |digit: char| {
        digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    format!("10{}", power.to_string().chars().map(raised).collect::<String>())
}
