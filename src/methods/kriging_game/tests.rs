use super::*;
use crate::gp::{self, Family, Fit, Kernel, Trend};
use crate::math::elementary::{exp, sin};
use crate::math::testing::assert_close;
use crate::math::{Points, Stream};
use crate::methods::Sequential;
use crate::problem::{Evaluation, Problem, Variable, observations};
use nalgebra::{DMatrix, DVector};

fn study(test: Test, change: impl FnOnce(&mut Settings)) -> Study {
    let kernel = Kernel { family: Family::Exponential, product: true };
    let model = gp::Settings { kernel, trend: Trend::Linear, fit: Fit::Reml, ..Default::default() };
    let mut settings =
        Settings { model, test, grid: 9, sites: 14, repeats: 6, budget: 84, ..Settings::default() };
    change(&mut settings);
    let mut study =
        Study::new(Problem::new(Variable::numbered(&[(0.0, 1.0); 2])).unwrap().with_costs(2), settings)
            .unwrap();
    let mut stream = Stream::new(2, "test");
    let run = |x: Vec<f64>| {
        Evaluation::new(
            x.clone(),
            vec![sin(5.0 * x[0] + x[1]) + 0.3 * stream.normal(), x[1] * x[0] + 0.3 * stream.normal()],
        )
    };
    let results = study.ask().unwrap().into_iter().map(run).collect();
    study.tell(results).unwrap();
    study
}

#[test]
fn the_papers_statistic_follows_its_equations() {
    let study = study(Test::Paper, |settings| {
        settings.model.length_scales = vec![Some(0.5), Some(2.0)];
        settings.model.signal_variance = Some(0.4);
    });
    let data = observations(2, study.evaluations(), 0);
    let analysis = study.analysis(0).unwrap().unwrap();
    let sites = data.sites();
    let kernel = |a: &[f64], b: &[f64]| 0.4 * exp(-(a[0] - b[0]).abs() / 0.5 - (a[1] - b[1]).abs() / 2.0);
    let noise = |site: usize| {
        data.outputs(site).map(|y| (y - data.mean(site)) * (y - data.mean(site))).sum::<f64>() / 5.0 / 6.0
    };
    let inverse = DMatrix::from_fn(14, 14, |i, j| {
        kernel(sites.row(i), sites.row(j)) + if i == j { noise(i) } else { 0.0 }
    })
    .try_inverse()
    .unwrap();
    let basis = DMatrix::from_fn(14, 3, |i, j| if j == 0 { 1.0 } else { sites.row(i)[j - 1] });
    let means = DVector::from_fn(14, |i, _| data.mean(i));
    let beta = basis.tr_mul(&basis).try_inverse().unwrap() * basis.tr_mul(&means);
    let predict = |x: &[f64]| {
        let k = DVector::from_fn(14, |i, _| kernel(x, sites.row(i)));
        (
            beta[0] + beta[1] * x[0] + beta[2] * x[1] + k.dot(&(&inverse * (&means - &basis * &beta))),
            0.4 - k.dot(&(&inverse * &k)),
        )
    };
    for profile in 0..81 {
        let line = study.strategies().shape().line(profile, 0).map(|other| study.strategies().point(other));
        let x = study.strategies().point(profile);
        let best = line.min_by(|a, b| predict(a).0.total_cmp(&predict(b).0)).unwrap();
        let (mean, mse) = predict(&x);
        let (least, least_mse) = predict(&best);
        let error = (mse + least_mse - 2.0 * kernel(&x, &best) / 0.4 * (mse * least_mse).sqrt()).sqrt();
        assert_close(
            analysis.players[0].statistic(profile),
            if x == best { 0.0 } else { (mean - least) / error },
            1e-6,
        );
    }
    assert_close(analysis.threshold(0, 0.05), 1.644_853_627, 1e-8);
}

#[test]
fn the_posterior_error_is_the_spread_of_the_difference_in_draws() {
    let study = study(Test::Posterior, |_| {});
    let analysis = study.analysis(0).unwrap().unwrap();
    let line: Vec<usize> = study.strategies().shape().line(4, 0).collect();
    let player = &analysis.players[0];
    let draws = player
        .payoff
        .model
        .draws(&study.strategies().points(line.clone()), 20_000, &Stream::new(1, "test"))
        .unwrap();
    let best = line.iter().position(|&profile| player.gaps[profile] == 0.0).unwrap();
    for (at, &profile) in line.iter().enumerate().filter(|&(at, _)| at != best) {
        let squares =
            draws.iter().map(|draw| draw[at] - draw[best] - player.gaps[profile]).map(|gap| gap * gap);
        assert_close((squares.sum::<f64>() / 20_000.0).sqrt() / player.errors[profile], 1.0, 0.02);
    }
}

#[test]
fn sets_grow_as_alpha_falls_and_always_hold_the_estimated_equilibria() {
    let analysis = study(Test::Posterior, |settings| settings.grid = 41).analysis(0).unwrap().unwrap();
    let sets = [0.5, 0.05, 0.001].map(|alpha| Sets::new(&analysis, alpha));
    assert!(sets[1].thresholds.iter().all(|&threshold| threshold >= 1.959));
    assert!(sets.windows(2).all(|pair| pair[0].potential.len() < pair[1].potential.len()
        && pair[0].potential.iter().all(|one| pair[1].potential.contains(one))));
    assert!(analysis.equilibria().iter().all(|one| sets[0].potential.contains(one)));
}

#[test]
fn a_level_that_is_no_probability_gives_finite_thresholds_and_keeps_the_best_responses() {
    for test in [Test::Posterior, Test::Paper] {
        let analysis = study(test, |_| {}).analysis(0).unwrap().unwrap();
        let usual = Sets::new(&analysis, 0.05).shares()[0];
        for alpha in [f64::NAN, f64::NEG_INFINITY, -1.0, 0.0, 1.0, 2.0, f64::INFINITY] {
            let sets = Sets::new(&analysis, alpha);
            assert!(sets.thresholds.iter().all(|threshold| threshold.is_finite()), "{alpha}");
            assert!(analysis.threshold(7, alpha).is_finite());
            // Each line of 9 strategies has a best response.
            let share = sets.shares()[0];
            assert!(
                if alpha >= 1.0 { (1.0 / 9.0..usual).contains(&share) } else { share >= usual },
                "{alpha}"
            );
        }
    }
}

#[test]
fn the_bootstrap_leaves_a_known_model_alone_and_widens_one_that_ignores_its_trend() {
    let factor = |test, held: bool| {
        let study = study(test, |settings| {
            settings.bootstrap = 150;
            if held {
                settings.model.length_scales = vec![Some(0.5)];
                settings.model.signal_variance = Some(0.4);
            }
        });
        let payoff = &study.analysis(0).unwrap().unwrap().players[0].payoff;
        let middle = Points::single(&[0.5, 0.5]);
        payoff.predict(&middle).variance[0] / payoff.model.predict(&middle).variance[0]
    };
    assert_close(factor(Test::Posterior, true), 1.0, 0.1);
    assert!(factor(Test::Paper, false) > 1.2);
}
