use super::*;
use crate::math::testing::assert_close;

fn value(text: &str) -> f64 {
    let formula =
        Formula::parse(text, &["x", "flow rate"]).unwrap_or_else(|error| panic!("{text}: {error:?}"));
    formula.evaluate(&[3.0, 10.0], &mut Stream::new(1, "test"))
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, expected) in [
        ("-x^2", -9.0),
        ("-x**2", -9.0),
        ("(-x)^2", 9.0),
        ("1/2", 0.5),
        ("2^3^2", 512.0),
        ("2^-1*4", 2.0),
        ("2*-x^2", -18.0),
        ("8 - 2 - 1", 5.0),
        ("8 / 2 / 2", 2.0),
        ("1 + 2 * x", 7.0),
        ("-7 % 3", 2.0),
        ("- -x", 3.0),
        ("1e2 + .5 + 2.E-1", 100.7),
        ("x > 2 and not x >= 4", 1.0),
        ("1 or 0 and 0", 1.0),
        ("1 + 1 == 2", 1.0),
        ("`flow rate` × 2 − 1", 19.0),
        ("if(x < 0, log(-1), 2) + 1", 3.0),
        ("x < 1 ? 1 : x < 5 ? 2 : 3", 2.0),
        ("max(1, x, 2) + clamp(9, 0, 4)", 7.0),
        ("sin(pi / 2) + ln(e) + hypot(x, 4)", 7.0),
    ] {
        assert_close(value(text), expected, 1e-12);
    }
}

#[test]
fn nothing_hides_an_undefined_value() {
    assert!(
        ["max(sqrt(-1), 0)", "if(0/0, 1, 2)", "log(-1) < 1", "(0/0)^0"]
            .into_iter()
            .all(|text| value(text).is_nan())
    );
}

#[test]
fn a_parse_error_names_its_character() {
    for (text, character, words) in [
        ("x + y", 5, "no variable \"y\""),
        ("2x", 2, "operator"),
        ("(x + 1", 7, "\")\""),
        ("sine(x)", 1, "nearest is sin"),
        ("π + $", 5, "no meaning"),
        ("", 1, "the end"),
        ("0 < x < 1", 7, "chained"),
        ("pow(1)", 1, "2 arguments"),
        ("normal(1)", 1, "or none"),
        ("1.2.3", 1, "not a finite"),
        ("x = 1", 3, "=="),
        ("x(1)", 1, "Put *"),
    ] {
        let error = Formula::parse(text, &["x"]).err().unwrap();
        assert!(error.character == character && error.complaint.contains(words), "{text}: {error:?}");
    }
}

#[test]
fn depth_and_length_have_limits_but_a_long_sum_is_fine() {
    for text in
        ["(".repeat(5000), "-".repeat(5000), "2^".repeat(5000), "1?1:".repeat(4000), "1+".repeat(20_000)]
    {
        assert!(Formula::parse(&text, &[]).err().unwrap().is_past_limit);
    }
    assert_eq!(value(&["x"; 9000].join("+")), 27_000.0);
}

#[test]
fn each_draw_is_new_and_has_its_stated_mean_and_variance() {
    let stream = &mut Stream::new(1, "test");
    for (text, mean, variance) in [
        ("normal() - normal()", 0.0, 2.0),
        ("normal(1, 2)", 1.0, 4.0),
        ("uniform(2, 8)", 5.0, 3.0),
        ("exponential(2)", 2.0, 4.0),
        ("bernoulli(0.2)", 0.2, 0.16),
    ] {
        let formula = Formula::parse(text, &[]).unwrap();
        let deviations: Vec<f64> = (0..40_000).map(|_| formula.evaluate(&[], stream) - mean).collect();
        assert!(formula.is_random());
        assert_close(deviations.iter().sum::<f64>() / 4e4, 0.0, 0.04);
        assert_close(crate::math::dot(&deviations, &deviations) / 4e4 / variance, 1.0, 0.05);
    }
}
