//! The operators and functions of a formula. Each gives the same bits on every platform.

use crate::math::Stream;
use crate::math::elementary::{cos, ln, sin};
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
pub(super) enum Body {
    One(fn(f64) -> f64),
    /// It folds any further arguments in.
    Two(fn(f64, f64) -> f64),
    Test(fn(f64, f64) -> bool),
    Clamp,
    Draw(fn(&[f64], &mut Stream) -> f64),
}

use Body::{Draw, One, Test, Two};

impl Body {
    /// NaN always spreads, so that no `max` or comparison hides a run that failed.
    pub fn apply(self, arguments: &[f64], stream: &mut Stream) -> f64 {
        match self {
            _ if arguments.iter().any(|argument| argument.is_nan()) => f64::NAN,
            One(function) => function(arguments[0]),
            Two(function) => arguments[1..].iter().copied().fold(arguments[0], function),
            Test(test) => test(arguments[0], arguments[1]).into(),
            Self::Clamp => arguments[0].max(arguments[1]).min(arguments[2]),
            Draw(draw) => draw(arguments, stream),
        }
    }
}

/// With the sign of the divisor.
fn modulo(a: f64, b: f64) -> f64 {
    a - b * (a / b).floor()
}

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 { base * base } else { libm::pow(base, exponent) }
}

pub(super) const NEGATE: Body = One(|a| -a);
pub(super) const NOT: Body = One(|a| (a == 0.0).into());

/// How tightly the operators bind.
pub(super) const NOT_RANK: u8 = 3;
pub(super) const COMPARISON_RANK: u8 = 4;
pub(super) const POWER_RANK: u8 = 7;

pub(super) fn operator(sign: &str) -> Option<(u8, Body)> {
    Some(match sign {
        "or" => (1, Test(|a, b| a != 0.0 || b != 0.0)),
        "and" => (2, Test(|a, b| a != 0.0 && b != 0.0)),
        "<" => (COMPARISON_RANK, Test(|a, b| a < b)),
        "<=" => (COMPARISON_RANK, Test(|a, b| a <= b)),
        ">" => (COMPARISON_RANK, Test(|a, b| a > b)),
        ">=" => (COMPARISON_RANK, Test(|a, b| a >= b)),
        "==" => (COMPARISON_RANK, Test(|a, b| a == b)),
        "!=" => (COMPARISON_RANK, Test(|a, b| a != b)),
        "+" => (5, Two(|a, b| a + b)),
        "-" => (5, Two(|a, b| a - b)),
        "*" => (6, Two(|a, b| a * b)),
        "/" => (6, Two(|a, b| a / b)),
        "%" => (6, Two(modulo)),
        "^" => (POWER_RANK, Two(power)),
        _ => return None,
    })
}

/// A function's name, its body, and how many arguments it takes. Of a draw's, it is none or all.
type Function = (&'static str, Body, RangeInclusive<usize>);

pub(super) const FUNCTIONS: &[Function] = &[
    ("abs", One(f64::abs), 1..=1),
    ("acos", One(libm::acos), 1..=1),
    ("asin", One(libm::asin), 1..=1),
    ("atan", One(libm::atan), 1..=1),
    ("atan2", Two(libm::atan2), 2..=2),
    ("cbrt", One(libm::cbrt), 1..=1),
    ("ceil", One(f64::ceil), 1..=1),
    ("clamp", Body::Clamp, 3..=3),
    ("cos", One(cos), 1..=1),
    ("cosh", One(libm::cosh), 1..=1),
    ("erf", One(libm::erf), 1..=1),
    ("exp", One(libm::exp), 1..=1),
    ("floor", One(f64::floor), 1..=1),
    ("hypot", Two(libm::hypot), 2..=usize::MAX),
    ("ln", One(ln), 1..=1),
    ("log", One(ln), 1..=1),
    ("log10", One(libm::log10), 1..=1),
    ("log2", One(libm::log2), 1..=1),
    ("max", Two(f64::max), 2..=usize::MAX),
    ("min", Two(f64::min), 2..=usize::MAX),
    ("mod", Two(modulo), 2..=2),
    ("pow", Two(power), 2..=2),
    ("round", One(libm::round), 1..=1),
    ("sign", One(|a| if a == 0.0 { 0.0 } else { a.signum() }), 1..=1),
    ("sin", One(sin), 1..=1),
    ("sinh", One(libm::sinh), 1..=1),
    ("sqrt", One(f64::sqrt), 1..=1),
    ("tan", One(libm::tan), 1..=1),
    ("tanh", One(libm::tanh), 1..=1),
    ("bernoulli", Draw(|given, stream| (stream.uniform() < *given.first().unwrap_or(&0.5)).into()), 0..=1),
    ("exponential", Draw(|given, stream| given.first().unwrap_or(&1.0) * stream.exponential()), 0..=1),
    (
        "normal",
        Draw(
            |given, stream| {
                if let [mean, sd] = given { mean + sd * stream.normal() } else { stream.normal() }
            },
        ),
        0..=2,
    ),
    (
        "uniform",
        Draw(
            |given, stream| {
                if let [low, high] = given { low + (high - low) * stream.uniform() } else { stream.uniform() }
            },
        ),
        0..=2,
    ),
];
