//! The fast code against a plain version: every run its own row, and nalgebra's dense inverse.

mod stages;

use super::parameters::Objective;
use super::training::Training;
use super::*;
use crate::math::elementary::{ln, sin};
use crate::math::testing::assert_close;
use crate::math::{Bounds, Points, Stream, linspace};
use nalgebra::{DMatrix, DVector};

const FAMILIES: [Family; 5] =
    [Family::Matern12, Family::Matern32, Family::Matern52, Family::SquaredExponential, Family::Exponential];
const TRENDS: [Trend; 4] = [Trend::Zero, Trend::Constant, Trend::Linear, Trend::Quadratic];

type Row = (Vec<f64>, f64, f64);

fn kernels() -> impl Iterator<Item = Kernel> {
    FAMILIES.into_iter().flat_map(|family| [false, true].map(|product| Kernel { family, product }))
}

fn bounds() -> Bounds {
    Bounds::new([(-2.0, 3.0), (10.0, 12.0)]).unwrap()
}

/// Rows of (x, y, a variance), with one to three runs at each site.
fn rows(sites: usize, seed: u32) -> Vec<Row> {
    let mut stream = Stream::new(seed, "test");
    let mut rows = Vec::new();
    for site in 0..sites {
        let x = bounds().from_unit(&stream.point(2));
        for _ in 0..=site % 3 {
            rows.push((
                x.clone(),
                5.0 + 3.0 * sin(x[0] * 1.5) + x[1] + 0.5 * stream.normal(),
                0.1 + stream.uniform(),
            ));
        }
    }
    rows
}

fn observations(rows: &[Row], known_noise: bool) -> Observations {
    let mut data = Observations::new(2);
    for (x, y, variance) in rows {
        if known_noise { data.add_with_variance(x, *y, *variance) } else { data.add(x, *y) }
    }
    data
}

fn held(kernel: Kernel, trend: Trend) -> Settings {
    let length_scales = vec![Some(1.3), Some(0.9)];
    Settings {
        kernel,
        trend,
        length_scales,
        signal_variance: Some(4.0),
        noise_variance: Some(0.3),
        ..Settings::default()
    }
}

fn textbook_kernel(kernel: Kernel, a: &[f64], b: &[f64]) -> f64 {
    let of_distance = |r: f64| match kernel.family {
        Family::Matern12 | Family::Exponential => libm::exp(-r),
        Family::Matern32 => (1.0 + 3f64.sqrt() * r) * libm::exp(-(3f64.sqrt()) * r),
        Family::Matern52 => (1.0 + 5f64.sqrt() * r + 5.0 * r * r / 3.0) * libm::exp(-(5f64.sqrt()) * r),
        Family::SquaredExponential => libm::exp(-0.5 * r * r),
    };
    let (u, v) = ((a[0] - b[0]).abs() / 1.3, (a[1] - b[1]).abs() / 0.9);
    let product = kernel.product || kernel.family == Family::Exponential;
    4.0 * if product { of_distance(u) * of_distance(v) } else { of_distance(libm::hypot(u, v)) }
}

/// Universal kriging: the mean, the covariance and the log-likelihood at the estimated trend.
fn textbook(
    settings: &Settings,
    rows: &[Row],
    known_noise: bool,
    at: &Points,
) -> (DVector<f64>, DMatrix<f64>, f64) {
    let terms = [0, 1, 3, 6][TRENDS.iter().position(|&trend| trend == settings.trend).unwrap()];
    let basis = |x: &[f64], term: usize| {
        [1.0, x[0], x[1] - 11.0, x[0] * x[0], x[0] * x[1], (x[1] - 11.0) * (x[1] - 11.0)][term]
    };
    // A normal prior on a constant mean is the same as a constant in the kernel.
    let (level, extra, terms) =
        settings.priors.mean.map_or((0.0, 0.0, terms), |prior| (prior.mean, prior.sd * prior.sd, 0));
    let k = |a: &[f64], b: &[f64]| textbook_kernel(settings.kernel, a, b) + extra;
    let n = rows.len();
    let noise = |i: usize| if known_noise { rows[i].2 } else { 0.3 };
    let c = DMatrix::from_fn(n, n, |i, j| k(&rows[i].0, &rows[j].0) + if i == j { noise(i) } else { 0.0 });
    let inverse = c.clone().try_inverse().unwrap();
    let f = DMatrix::from_fn(n, terms, |i, term| basis(&rows[i].0, term));
    let y = DVector::from_fn(n, |i, _| rows[i].1 - level);
    let doubt = (f.transpose() * &inverse * &f).try_inverse().unwrap();
    let beta = &doubt * f.transpose() * &inverse * &y;
    let residual = y - &f * &beta;
    let cross = DMatrix::from_fn(n, at.len(), |i, j| k(&rows[i].0, at.row(j)));
    let new_f = DMatrix::from_fn(terms, at.len(), |term, j| basis(at.row(j), term));
    let u = &new_f - f.transpose() * &inverse * &cross;
    let prior = DMatrix::from_fn(at.len(), at.len(), |i, j| k(at.row(i), at.row(j)));
    (
        (new_f.transpose() * beta + cross.transpose() * &inverse * &residual).add_scalar(level),
        prior - cross.transpose() * &inverse * &cross + u.transpose() * doubt * u,
        -0.5 * (residual.dot(&(inverse * &residual))
            + ln(c.determinant())
            + n as f64 * ln(std::f64::consts::TAU)),
    )
}

fn probes(count: usize) -> Points {
    let mut stream = Stream::new(9, "probes");
    Points::from_rows(2, (0..count).map(|_| bounds().from_unit(&stream.point(2))))
}

#[track_caller]
fn assert_matches_textbook(settings: &Settings, rows: &[Row], known_noise: bool) -> (f64, f64) {
    let at = probes(11);
    let model = Model::fit(settings, &bounds(), &observations(rows, known_noise), None).unwrap();
    let (mean, covariance, likelihood) = textbook(settings, rows, known_noise, &at);
    let ours = model.predict(&at);
    assert!((DVector::from_vec(ours.mean) - mean).amax() < 1e-7, "{settings:?}");
    assert!((DVector::from_vec(ours.variance) - covariance.diagonal()).amax() < 1e-7, "{settings:?}");
    assert!((model.covariance(&at) - covariance).amax() < 1e-7, "{settings:?}");
    (model.log_likelihood(), likelihood)
}

#[test]
fn repeats_give_the_same_posterior_and_likelihood_as_separate_rows() {
    for (seed, kernel) in kernels().enumerate() {
        for (trend, known_noise) in TRENDS.into_iter().flat_map(|trend| [(trend, false), (trend, true)]) {
            let (ours, plain) =
                assert_matches_textbook(&held(kernel, trend), &rows(9 + seed, seed as u32), known_noise);
            assert_close(ours, plain, 1e-7);
        }
    }
}

#[test]
fn lines_and_products_have_the_textbooks_moments() {
    let (rows, moving, staying) = (rows(13, 4), linspace(0.0, 1.0, 19), [0.2, 0.9]);
    for (kernel, trend) in kernels().flat_map(|kernel| TRENDS.map(|trend| (kernel, trend))) {
        let settings = held(kernel, trend);
        let model = Model::fit(&settings, &bounds(), &observations(&rows, false), None).unwrap();
        let unit = model.output_scale() * model.output_scale();
        for axis in [0, 1] {
            let line_at = |other: f64| {
                Points::from_rows(
                    2,
                    moving.iter().map(|&own| if axis == 0 { [own, other] } else { [other, own] }),
                )
            };
            let lines = model.posterior().lines(&[axis], &line_at(0.5));
            let sets = [&staying[..], &moving].map(|values| Points::from_rows(1, values.chunks(1)));
            let means = model.posterior().mean_on_product(&[(&[1 - axis], &sets[0]), (&[axis], &sets[1])]);
            for ((other, anchor), means) in staying.into_iter().zip([3, 18]).zip(means.chunks(19)) {
                let line = line_at(other);
                let placed = Points::from_rows(2, line.rows().map(|row| bounds().from_unit(row)));
                let (mean, covariance, _) = textbook(&settings, &rows, false, &placed);
                let (variances, covariances) = lines.moments(&line, anchor);
                for at in 0..19 {
                    assert_close(model.output(means[at]), mean[at], 1e-7);
                    assert_close(variances[at] * unit, covariance[(at, at)], 1e-7);
                    assert_close(covariances[at] * unit, covariance[(at, anchor)], 1e-7);
                }
            }
        }
    }
}

#[test]
fn a_prior_on_the_mean_acts_as_a_constant_in_the_kernel() {
    let mut settings = held(Settings::default().kernel, Trend::Constant);
    settings.priors.mean = Some(MeanPrior { mean: 7.0, sd: 2.0 });
    assert_matches_textbook(&settings, &rows(6, 1), false);
    let prior = Model::fit(&settings, &bounds(), &Observations::new(2), None).unwrap().predict(&probes(1));
    assert_close(prior.mean[0], 7.0, 1e-12);
    assert_close(prior.variance[0], 4.0 + 4.0, 1e-12);
}

#[test]
fn analytic_gradients_equal_finite_differences() {
    for (index, kernel) in kernels().enumerate() {
        for (case, fit) in [Fit::Mle, Fit::Reml, Fit::Map].into_iter().cycle().take(12).enumerate() {
            let length_scales = if (index + case) % 3 == 0 { vec![None] } else { Vec::new() };
            let mut settings =
                Settings { kernel, fit, trend: TRENDS[case % 4], length_scales, ..Settings::default() };
            settings.priors.mean = (case > 8).then_some(MeanPrior { mean: 3.0, sd: 5.0 });
            let data = observations(&rows(10 + case, 2), case % 5 == 0);
            let objective = Objective::new(&settings, Training::new(&settings, &bounds(), &data).into());
            let position = fit::typical_position(&objective);
            let mut gradient = position.clone();
            objective.cost(&position, Some(&mut gradient));
            for axis in 0..position.len() {
                let moved = |step: f64| {
                    let mut position = position.clone();
                    position[axis] += step;
                    objective.cost(&position, None)
                };
                assert_close(gradient[axis], (moved(1e-5) - moved(-1e-5)) / 2e-5, 1e-5);
            }
        }
    }
}

#[test]
fn maximum_likelihood_beats_every_point_of_a_grid() {
    for seed in 0..5 {
        let data = observations(&rows(14, seed), false);
        let settings = Settings { fit: Fit::Mle, length_scales: vec![None], ..Settings::default() };
        let fitted = Model::fit(&settings, &bounds(), &data, None).unwrap().log_likelihood();
        let levels = || linspace(-4.0, 5.0, 13).into_iter().map(|x| Some(libm::exp(x)));
        for (scale, signal_variance) in levels().flat_map(|a| levels().map(move |b| (a, b))) {
            for noise_variance in levels() {
                let tried = Settings {
                    length_scales: vec![scale],
                    signal_variance,
                    noise_variance,
                    ..settings.clone()
                };
                assert!(
                    Model::fit(&tried, &bounds(), &data, None).unwrap().log_likelihood() <= fitted + 1e-6
                );
            }
        }
    }
}

#[test]
fn on_independent_points_mle_divides_by_n_and_reml_by_n_minus_one() {
    let mut data = Observations::new(1);
    [1.0, 4.0, 2.0, 9.0].iter().enumerate().for_each(|(x, &y)| data.add(&[x as f64 / 3.0], y));
    for (fit, expected) in [(Fit::Mle, 38.0 / 4.0), (Fit::Reml, 38.0 / 3.0)] {
        let settings = Settings {
            fit,
            length_scales: vec![Some(1e-4)],
            noise_variance: Some(0.0),
            ..Settings::default()
        };
        let model = Model::fit(&settings, &Bounds::unit(1), &data, None).unwrap();
        assert_close(model.hyperparameters().signal_variance, expected, 1e-3);
    }
}

#[test]
fn hyperpriors_bound_and_pull_the_fit() {
    let data = observations(&rows(15, 4), false);
    let mut settings = Settings::default();
    settings.priors.length_scales = Some(Prior::Uniform { min: 0.05, max: 0.1 });
    settings.priors.signal_variance = Some(Prior::Normal { median: 777.0, log_sd: 0.001 });
    let fitted = Model::fit(&settings, &bounds(), &data, None).unwrap().hyperparameters();
    assert!(fitted.length_scales.iter().all(|scale| (0.0499..0.1001).contains(scale)));
    assert_close(fitted.signal_variance, 777.0, 0.1);
}

#[test]
fn laplace_is_nearer_than_the_mode_to_the_integral_over_a_length_scale() {
    let (data, at) = (observations(&rows(16, 3), false), probes(30));
    let with = |fit: Fit, scale: Option<f64>| {
        let mut settings =
            Settings { fit, length_scales: vec![scale], ..held(Settings::default().kernel, Trend::Zero) };
        (settings.signal_variance, settings.priors.length_scales) =
            (Some(200.0), Some(Prior::Normal { median: 3.0, log_sd: 0.5 }));
        Model::fit(&settings, &bounds(), &data, None).unwrap()
    };
    let (mut mass, mut first, mut second) = (0.0, DVector::zeros(30), DMatrix::zeros(30, 30));
    for z in linspace(-5.0, 5.0, 201) {
        let model = with(Fit::Fixed, Some(3.0 * libm::exp(0.5 * z)));
        let (weight, mean) =
            (libm::exp(model.log_likelihood() - 0.5 * z * z), DVector::from_vec(model.predict(&at).mean));
        mass += weight;
        second += (model.covariance(&at) + &mean * mean.transpose()) * weight;
        first += mean * weight;
    }
    let exact = second / mass - &first * first.transpose() / (mass * mass);
    let error = |fit| (with(fit, None).covariance(&at) - &exact).norm();
    assert!(error(Fit::Laplace) < 0.5 * error(Fit::Map), "{} {}", error(Fit::Laplace), error(Fit::Map));
}

#[test]
fn leave_one_out_equals_refitting_without_the_site() {
    let (rows, settings) = (rows(11, 5), held(Settings::default().kernel, Trend::Linear));
    let data = observations(&rows, false);
    let results = Model::fit(&settings, &bounds(), &data, None).unwrap().leave_one_out();
    assert_eq!(results.len(), 11);
    for result in results {
        let site = data.sites().row(result.site);
        let others: Vec<Row> = rows.iter().filter(|row| row.0 != site).cloned().collect();
        let (mean, covariance, _) = textbook(&settings, &others, false, &Points::single(site));
        assert_close(result.predicted, mean[0], 1e-8);
        assert_close(result.residual, data.mean(result.site) - mean[0], 1e-8);
        assert_close(
            result.sd * result.sd,
            covariance[0] + 0.3 / data.outputs(result.site).count() as f64,
            1e-8,
        );
    }
}

#[test]
fn paths_and_draws_have_the_posteriors_mean_and_covariance() {
    let (rows, at) = (rows(7, 6), probes(4));
    for kernel in kernels() {
        let mut settings = held(kernel, Trend::Constant);
        settings.priors.mean = kernel.product.then_some(MeanPrior { mean: 12.0, sd: 1.0 });
        let model = Model::fit(&settings, &bounds(), &observations(&rows, false), None).unwrap();
        let (mean, covariance, _) = textbook(&settings, &rows, false, &at);
        let whiten = covariance.cholesky().unwrap().l().try_inverse().unwrap();
        let (stream, count) = (Stream::new(1, "test"), 1200);
        let path = |index| model.posterior().path(&mut stream.at(index)).at(&bounds().points_to_unit(&at));
        let paths =
            (0..count).map(|index| path(index).iter().map(|&value| model.output(value)).collect()).collect();
        for sample in [paths, model.draws(&at, count, &stream).unwrap()] {
            let white = &whiten * DMatrix::from_fn(4, count, |i, j| sample[j][i] - mean[i]);
            assert!(white.column_mean().amax() < 0.12, "{kernel:?}");
            assert!(
                (&white * white.transpose() / count as f64 - DMatrix::identity(4, 4)).amax() < 0.17,
                "{kernel:?}"
            );
        }
    }
}

#[test]
fn a_trend_that_the_sites_cannot_determine_loses_terms_and_says_so() {
    let mut data = Observations::new(2);
    linspace(0.0, 1.0, 9).iter().for_each(|&t| data.add(&[t, t], 2.0 + 3.0 * t * t));
    let model = Model::fit(
        &Settings { trend: Trend::Quadratic, ..Settings::default() },
        &Bounds::unit(2),
        &data,
        None,
    )
    .unwrap();
    assert_close(model.predict(&Points::single(&[0.3, 0.3])).mean[0], 2.27, 1e-6);
    assert!(model.notes()[0].contains("3 terms"));
}

#[test]
fn prior_paths_have_the_covariance_of_a_kernel_on_categories() {
    let kernel = Kernel { family: Family::SquaredExponential, product: false };
    let scales = [crate::math::Scale::Linear, crate::math::Scale::Categories(3)];
    let covariance = Covariance::new(kernel, &[0.5, 1.0], 1.0).with_scales(scales);
    let points = Points::from_rows(2, [[0.2, 0.0], [0.2, 0.5], [0.2, 1.0]]);
    // Both other categories are 1 away from the first, so each has a correlation of e^(−1/2) with it.
    let expected = [1.0, libm::exp(-0.5), libm::exp(-0.5)];
    let draws: Vec<Vec<f64>> = (0..1500)
        .map(|seed| PriorPath::new(&covariance, &mut Stream::new(seed, "test")).at(&points))
        .collect();
    for (other, exact) in covariance.between(points.row(0), &points).into_iter().enumerate() {
        assert_close(exact, expected[other], 1e-12);
        assert_close(
            draws.iter().map(|draw| draw[0] * draw[other]).sum::<f64>() / 1500.0,
            expected[other],
            0.1,
        );
    }
}

#[test]
fn the_diagonal_alone_is_that_of_the_whole_precision_matrix() {
    for trend in TRENDS {
        let settings = held(Kernel { family: Family::Matern52, product: false }, trend);
        let model = Model::fit(&settings, &bounds(), &observations(&rows(21, 3), false), None).unwrap();
        for (fast, plain) in model.mode().diagonal_alone().into_iter().zip(model.mode().diagonal_of_panels())
        {
            assert_close(fast, plain, 1e-9);
        }
    }
}
