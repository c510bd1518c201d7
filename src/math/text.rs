//! Formats numbers for labels and sentences.

/// `value` to this many significant digits, with a true minus sign and no trailing zeros.
pub fn rounded(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits.saturating_sub(1));
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return scientific };
    let exponent: i32 = exponent.parse().unwrap_or(0);
    let trim = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_string()
    };
    let text = if value == 0.0 {
        "0".into()
    } else if (-3..(digits as i32).max(5)).contains(&exponent) {
        trim(&format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize))
    } else {
        format!("{}e{exponent}", trim(mantissa))
    };
    text.replace('-', "−")
}

/// The place of the last digit that it takes to write `value`, such as 0.01 for 3.25. It is at most 1.
pub(crate) fn last_place(value: f64) -> f64 {
    let decimals = value.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
    (0..decimals).fold(1.0, |place, _| place / 10.0)
}

/// `value` with enough digits to tell it from a number `resolution` away.
pub fn resolved(value: f64, resolution: f64) -> String {
    let decade = |x: f64| libm::log10(x.abs()).floor();
    rounded(value, (decade(value) - decade(resolution) + 1.0).clamp(1.0, 16.0) as usize)
}

/// A point, as `0.5` or `(0.5, 2)`.
pub fn point(coordinates: &[f64]) -> String {
    let parts: Vec<String> = coordinates.iter().map(|&x| rounded(x, 4)).collect();
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}

/// A count with its noun, as `1 run` or `3 runs`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_a_person_would_write_them() {
        for (value, expected) in [
            (0.0, "0"),
            (-0.0, "0"),
            (1.0, "1"),
            (-0.30000000000000004, "−0.3"),
            (1234.56, "1235"),
            (9.9996, "10"),
            (0.0012345, "0.00123"),
            (1.5e-7, "1.5e−7"),
            (2e9, "2e9"),
        ] {
            assert_eq!(rounded(value, 3), expected);
        }
        assert_eq!(resolved(1e9 + 0.25, 0.05), "1000000000.25");
        assert_eq!(resolved(0.0, 0.05), "0");
    }
}
