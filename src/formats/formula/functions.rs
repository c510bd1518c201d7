//! The operators and functions of a formula. Each gives the same bits on every platform.

use crate::math::Stream;
use crate::math::elementary::{cos, ln, sin};
use std::ops::RangeInclusive;

/// What an operator or a function computes.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Unary(fn(f64) -> f64),
    /// A function of two arguments. Further arguments are folded in from the left, as in `max(a, b, c)`.
    Binary(fn(f64, f64) -> f64),
    /// A comparison or a logical operator, whose result is 1 or 0.
    Predicate(fn(f64, f64) -> bool),
    /// A function of all its arguments at once.
    Many(fn(&[f64]) -> f64),
    /// A random draw from a distribution with these parameters.
    Draw(fn(&[f64], &mut Stream) -> f64),
}

use Operation::{Binary, Draw, Many, Predicate, Unary};

impl Operation {
    /// Applies the operation. NaN always propagates, so that no `max` or comparison hides a failed run.
    pub fn apply(self, arguments: &[f64], stream: &mut Stream) -> f64 {
        match self {
            _ if arguments.iter().any(|argument| argument.is_nan()) => f64::NAN,
            Unary(function) => function(arguments[0]),
            Binary(function) => arguments[1..].iter().copied().fold(arguments[0], function),
            Predicate(predicate) => predicate(arguments[0], arguments[1]).into(),
            Many(function) => function(arguments),
            Draw(draw) => draw(arguments, stream),
        }
    }
}

/// The remainder of a divided by b, with the sign of b.
fn modulo(a: f64, b: f64) -> f64 {
    a - b * (a / b).floor()
}

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 { base * base } else { libm::pow(base, exponent) }
}

/// Rounds half away from zero, to a number of decimal places if one is given.
fn round(arguments: &[f64]) -> f64 {
    let &[value, places] = arguments else { return libm::round(arguments[0]) };
    let factor = libm::pow(10.0, places.trunc().abs());
    let scaled = if places < 0.0 { value / factor } else { value * factor };
    if scaled.abs() >= 1e14 {
        return value;
    }
    // 1.005 is stored as slightly less, and a spreadsheet still rounds it up.
    let whole = libm::round(scaled * (1.0 + 2.0 * f64::EPSILON));
    if places < 0.0 { whole * factor } else { whole / factor }
}

/// The natural logarithm, or the logarithm to a base if one is given.
fn logarithm(arguments: &[f64]) -> f64 {
    match arguments {
        [value, base] => libm::log10(*value) / libm::log10(*base),
        _ => ln(arguments[0]),
    }
}

pub(super) const HUNDREDTH: Operation = Unary(|a| a / 100.0);
pub(super) const EQUAL: Operation = Predicate(|a, b| a == b);
pub(super) const UNEQUAL: Operation = Predicate(|a, b| a != b);
pub(super) const NEGATE: Operation = Unary(|a| -a);
pub(super) const NOT: Operation = Unary(|a| (a == 0.0).into());

/// An operator of higher precedence binds more tightly.
pub(super) const NOT_PRECEDENCE: u8 = 3;
pub(super) const COMPARISON_PRECEDENCE: u8 = 4;
pub(super) const POWER_PRECEDENCE: u8 = 7;

/// The precedence and operation of a binary operator, or `None` if the symbol is not one.
pub(super) fn operator(symbol: &str) -> Option<(u8, Operation)> {
    Some(match symbol {
        "or" => (1, Predicate(|a, b| a != 0.0 || b != 0.0)),
        "and" => (2, Predicate(|a, b| a != 0.0 && b != 0.0)),
        "<" => (COMPARISON_PRECEDENCE, Predicate(|a, b| a < b)),
        "<=" => (COMPARISON_PRECEDENCE, Predicate(|a, b| a <= b)),
        ">" => (COMPARISON_PRECEDENCE, Predicate(|a, b| a > b)),
        ">=" => (COMPARISON_PRECEDENCE, Predicate(|a, b| a >= b)),
        "==" => (COMPARISON_PRECEDENCE, EQUAL),
        "!=" => (COMPARISON_PRECEDENCE, UNEQUAL),
        "+" => (5, Binary(|a, b| a + b)),
        "-" => (5, Binary(|a, b| a - b)),
        "*" => (6, Binary(|a, b| a * b)),
        "/" => (6, Binary(|a, b| a / b)),
        "%" => (6, Binary(modulo)),
        "^" => (POWER_PRECEDENCE, Binary(power)),
        _ => return None,
    })
}

/// A function's name, its operation, and how many arguments it takes. A random draw takes all or none.
type Function = (&'static str, Operation, RangeInclusive<usize>);

pub(super) const FUNCTIONS: &[Function] = &[
    ("abs", Unary(f64::abs), 1..=1),
    ("acos", Unary(libm::acos), 1..=1),
    ("and", Many(|arguments| (!arguments.contains(&0.0)).into()), 1..=usize::MAX),
    ("asin", Unary(libm::asin), 1..=1),
    ("atan", Unary(libm::atan), 1..=1),
    ("atan2", Binary(libm::atan2), 2..=2),
    ("average", Many(|arguments| arguments.iter().sum::<f64>() / arguments.len() as f64), 1..=usize::MAX),
    ("cbrt", Unary(libm::cbrt), 1..=1),
    ("ceil", Unary(f64::ceil), 1..=1),
    ("clamp", Many(|arguments| arguments[0].max(arguments[1]).min(arguments[2])), 3..=3),
    ("cos", Unary(cos), 1..=1),
    ("cosh", Unary(libm::cosh), 1..=1),
    ("erf", Unary(libm::erf), 1..=1),
    ("exp", Unary(libm::exp), 1..=1),
    ("floor", Unary(f64::floor), 1..=1),
    ("hypot", Binary(libm::hypot), 2..=usize::MAX),
    ("int", Unary(f64::floor), 1..=1),
    ("ln", Unary(ln), 1..=1),
    ("log", Many(logarithm), 1..=2),
    ("log10", Unary(libm::log10), 1..=1),
    ("log2", Unary(libm::log2), 1..=1),
    ("max", Binary(f64::max), 2..=usize::MAX),
    ("min", Binary(f64::min), 2..=usize::MAX),
    ("mod", Binary(modulo), 2..=2),
    ("not", NOT, 1..=1),
    ("or", Many(|arguments| arguments.iter().any(|&argument| argument != 0.0).into()), 1..=usize::MAX),
    ("pi", Many(|_| std::f64::consts::PI), 0..=0),
    ("pow", Binary(power), 2..=2),
    ("power", Binary(power), 2..=2),
    ("product", Binary(|a, b| a * b), 1..=usize::MAX),
    ("rand", Draw(|_, stream| stream.uniform()), 0..=0),
    ("round", Many(round), 1..=2),
    ("sign", Unary(|a| if a == 0.0 { 0.0 } else { a.signum() }), 1..=1),
    ("sin", Unary(sin), 1..=1),
    ("sinh", Unary(libm::sinh), 1..=1),
    ("sqrt", Unary(f64::sqrt), 1..=1),
    ("sum", Binary(|a, b| a + b), 1..=usize::MAX),
    ("tan", Unary(libm::tan), 1..=1),
    ("tanh", Unary(libm::tanh), 1..=1),
    (
        "bernoulli",
        Draw(|arguments, stream| (stream.uniform() < *arguments.first().unwrap_or(&0.5)).into()),
        0..=1,
    ),
    (
        "exponential",
        Draw(|arguments, stream| arguments.first().unwrap_or(&1.0) * stream.exponential()),
        0..=1,
    ),
    (
        "normal",
        Draw(
            |arguments, stream| {
                if let [mean, sd] = arguments { mean + sd * stream.normal() } else { stream.normal() }
            },
        ),
        0..=2,
    ),
    (
        "uniform",
        Draw(|arguments, stream| {
            if let [low, high] = arguments { low + (high - low) * stream.uniform() } else { stream.uniform() }
        }),
        0..=2,
    ),
];
