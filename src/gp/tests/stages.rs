//! The staged fit of many sites, against the plain search and exact derivatives.

use super::*;

#[test]
fn probes_estimate_the_exact_gradient_and_its_curvature() {
    let data = observations(&rows(120, 4), false);
    for (fit, length_scales) in [(Fit::Mle, vec![]), (Fit::Map, vec![]), (Fit::Reml, vec![None])] {
        let settings = Settings { fit, length_scales, trend: Trend::Linear, ..Settings::default() };
        let objective = Objective::new(&settings, Training::new(&settings, &bounds(), &data).into());
        let mode = fit::search(&objective, 0, None, fit::TOLERANCE);
        let slopes = |position: &[f64], source| {
            objective.slopes(&objective.component(&objective.values(position)).unwrap(), position, source)
        };
        let (_, curvature) =
            objective.estimated_derivatives(&objective.component(&objective.values(&mode)).unwrap(), &mode);
        // The first variable is a length-scale and the last the noise, both of which the data determine well.
        for index in [0, mode.len() - 1] {
            let mut moved = mode.clone();
            moved[index] += 0.05;
            let exact = slopes(&moved, precision::Precision::Exact)[index];
            let scale = curvature[(index, index)];
            assert!(
                (slopes(&moved, precision::Precision::Probed(2000))[index] - exact).abs()
                    < 0.1 * scale.sqrt()
            );
            assert!((0.5..2.0).contains(&(-exact / 0.05 / scale)), "{fit:?}: {exact} against {scale}");
        }
    }
}

#[test]
fn a_staged_fit_tells_a_fine_ripple_from_noise() {
    for (seed, frequency) in [(1, 170.0), (2, 230.0), (3, 300.0), (4, 420.0), (5, 0.0)] {
        let (mut stream, mut data) = (Stream::new(seed, "test"), Observations::new(1));
        for _ in 0..600 {
            let x = stream.point(1);
            data.add(&x, 2.0 * x[0] + sin(5.0 * x[0]) + 0.4 * sin(frequency * x[0]) + 0.1 * stream.normal());
        }
        let options = Options { is_staged: true, ..Options::default() };
        let model = Model::fit_with(&Settings::default(), options, &Bounds::unit(1), &data, None).unwrap();
        assert!((model.noise_variance() / 0.01 - 1.0).abs() < 0.3, "{frequency}: {}", model.noise_variance());
    }
}

#[test]
fn a_staged_fit_ends_close_to_the_plain_search() {
    let smooth: fn(&[f64]) -> f64 = |x| x[0] * x[0] + sin(3.0 * x[1]);
    let cases = [
        (smooth, 0.05),
        (smooth, 0.001),
        (|x| sin(1.5 * x[0]) * x[1], 0.5),
        // Ripples that a sparse subset takes for noise.
        (|x| sin(9.0 * x[0]) * sin(20.0 * x[1]), 0.05),
    ];
    for (seed, (function, noise)) in (0..).zip(cases) {
        let (mut stream, mut data) = (Stream::new(seed, "test"), Observations::new(2));
        for _ in 0..500 {
            let x = bounds().from_unit(&stream.point(2));
            data.add(&x, function(&x) + noise * stream.normal());
        }
        let likelihood = |is_staged| {
            let options = Options { is_staged, ..Options::default() };
            let model = Model::fit_with(&Settings::default(), options, &bounds(), &data, None).unwrap();
            // With next to no noise, rounding moves a likelihood by several units, and a long search finds a lucky one.
            let signal = model.hyperparameters().signal_variance;
            let nearby = (1..=16).map(|step| signal * (1.0 + 1e-6 * f64::from(step)));
            nearby.map(|value| model.scores_with(Parameter::SignalVariance, value).unwrap().0).sum::<f64>()
                / 16.0
        };
        let (staged, plain) = (likelihood(true), likelihood(false));
        // That roughness also stops the steps early.
        let slack = if noise < 0.01 { 5.0 } else { 2.0 };
        assert!(staged > plain - slack && staged != plain, "{seed}: {staged} against {plain}");
    }
}

#[test]
fn a_staged_fit_keeps_the_weak_ones_of_many_inputs() {
    let (mut stream, mut data) = (Stream::new(7, "test"), Observations::new(10));
    for _ in 0..450 {
        let x = stream.point(10);
        let weak: f64 = x[2..8].iter().map(|x| 0.08 * sin(4.0 * x)).sum();
        data.add(&x, 2.0 * sin(3.0 * x[0]) * x[1] + weak + 0.05 * stream.normal());
    }
    let options = Options { is_staged: true, ..Options::default() };
    let model = Model::fit_with(&Settings::default(), options, &Bounds::unit(10), &data, None).unwrap();
    // An input that is switched off leaves its part to the noise, which one alone would raise by half.
    assert!(model.noise_variance() < 1.3 * 0.05 * 0.05, "{}", model.noise_variance());
}

#[test]
fn blocks_that_are_far_apart_have_the_score_of_all_their_sites() {
    let (mut stream, mut data) = (Stream::new(8, "test"), Observations::new(1));
    for site in 0..30 {
        let x = [0.1 * stream.uniform() + 0.45 * f64::from(site / 10)];
        (0..2).for_each(|_| data.add(&x, stream.normal()));
    }
    let settings = Settings { trend: Trend::Zero, ..Settings::default() };
    let whole = Objective::new(&settings, Training::new(&settings, &Bounds::unit(1), &data).into());
    let sites: Vec<usize> = (0..30).collect();
    let position = vec![-5.0, 0.3, -1.0];
    let in_blocks = newton::Fitted::at(&whole.in_blocks(sites.chunks(10)), position.clone());
    assert_close(in_blocks.score, -whole.cost(&position, None), 1e-9);
}
