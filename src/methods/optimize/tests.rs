use super::*;
use crate::gp::{self, Model};
use crate::math::cholesky::Cholesky;
use crate::math::elementary::{exp, sin};
use crate::math::testing::assert_close;
use crate::math::{Points, Stream, linspace, squared_distance};
use crate::methods::{Sequential, Stop};
use crate::problem::{Evaluation, Goal, Problem, Variable, observations};

const PLAIN_EI: Acquisition = Acquisition::Ei { margin: 0.0 };
const BUCB: Acquisition = Acquisition::Ucb { beta: 2.0, rule: BatchRule::Bucb };
const UCB_PE: Acquisition = Acquisition::Ucb { beta: 2.0, rule: BatchRule::PureExploration };
const ALL: [Acquisition; 4] = [Acquisition::Ei { margin: 1.0 }, BUCB, UCB_PE, Acquisition::Thompson];

fn unit_problem(dimension: usize) -> Problem {
    Problem::new(Variable::numbered(&vec![(0.0, 1.0); dimension])).unwrap()
}

fn grid(count: usize) -> Points {
    Points::from_rows(1, linspace(0.0, 1.0, count).iter().map(|&x| [x]))
}

/// A search on a wavy function, after its start, with the hyperparameters held.
fn started(acquisition: Acquisition, points: usize, seed: u32) -> Optimizer {
    let model = gp::Settings {
        length_scales: vec![Some(0.15)],
        signal_variance: Some(1.0),
        noise_variance: Some(0.04),
        ..Default::default()
    };
    let settings = Settings { model, acquisition, points, repeats: 2, seed, ..Settings::default() };
    let mut optimizer = Optimizer::new(unit_problem(1), settings).unwrap();
    let results =
        optimizer.ask().unwrap().into_iter().map(|x| Evaluation::new(x.clone(), vec![sin(11.0 * x[0])]));
    optimizer.tell(results.collect()).unwrap();
    optimizer
}

/// q-EI from its definition, by plain Monte Carlo.
fn joint_improvement(model: &Model, incumbent: f64, batch: &Points, draws: usize) -> f64 {
    let (mean, factor) =
        (model.predict(batch).mean, Cholesky::of_covariance(&model.covariance(batch), 1.0).unwrap());
    let mut stream = Stream::new(9, "test");
    let gain = |_| incumbent - factor.draw(&mean, &mut stream).into_iter().fold(incumbent, f64::min);
    (0..draws).map(gain).sum::<f64>() / draws as f64
}

#[test]
fn the_gains_of_a_batch_add_up_to_its_joint_expected_improvement() {
    for seed in 0..4 {
        let optimizer = started(PLAIN_EI, 4, seed);
        let model = optimizer.model(0).unwrap();
        let (criterion, mut batch, mut total) = (optimizer.criterion(0, &model), Points::new(1), 0.0);
        for x in [0.42, 0.47, 0.97, 0.3] {
            total += exp(-criterion.cost(&batch)(&Points::single(&[x]))[0]) * model.output_scale();
            batch.push(&[x]);
            let expected = joint_improvement(&model, optimizer.best().unwrap().mean, &batch, 200_000);
            assert_close(total, expected, 0.03 * expected + 1e-3);
        }
    }
}

#[test]
fn a_q_ei_pair_is_nearly_as_good_as_the_best_pair_of_a_grid() {
    for seed in 0..3 {
        let mut optimizer = started(PLAIN_EI, 2, seed);
        let (model, incumbent) = (optimizer.model(0).unwrap(), optimizer.best().unwrap().mean);
        let value = |batch: &Points| joint_improvement(&model, incumbent, batch, 4000);
        let pairs = (0..=40).flat_map(|a| (0..a).map(move |b| [[a as f64 / 40.0], [b as f64 / 40.0]]));
        let best = pairs.map(|pair| value(&Points::from_rows(1, pair))).fold(0.0, f64::max);
        assert!(value(&optimizer.batch(0).unwrap()) > 0.95 * best);
    }
}

#[test]
fn batch_bounds_use_the_variance_of_a_model_that_has_seen_the_earlier_points() {
    for (acquisition, seed) in [(BUCB, 0), (BUCB, 1), (UCB_PE, 0), (UCB_PE, 1)] {
        let mut optimizer = started(acquisition, 3, seed);
        let (batch, model, grid) = (optimizer.batch(0).unwrap(), optimizer.model(0).unwrap(), grid(2001));
        let mut data = observations(1, optimizer.evaluations(), 0);
        let (mean, sd) = (model.predict(&grid).mean, model.predict(&grid).sd());
        let ceiling = (0..2001).map(|i| mean[i] + 2.0 * sd[i]).fold(f64::INFINITY, f64::min);
        for (index, site) in batch.rows().enumerate() {
            let later = Model::fit(&optimizer.settings().model, model.bounds(), &data, None).unwrap();
            let left = later.predict(&grid).sd();
            let cost = |i: usize| match acquisition == UCB_PE && index > 0 {
                true if mean[i] - 2.0 * sd[i] > ceiling + 0.01 => f64::INFINITY,
                true => -left[i],
                false => mean[i] - 2.0 * left[i],
            };
            let least = (0..2001).map(cost).fold(f64::INFINITY, f64::min);
            assert_close(cost((site[0] * 2000.0).round() as usize), least, 0.02);
            (0..2).for_each(|_| data.add(site, 0.0));
        }
    }
}

#[test]
fn thompson_sampling_picks_each_side_as_often_as_it_holds_the_minimum() {
    let optimizer = started(Acquisition::Thompson, 1, 2);
    let (model, grid) = (optimizer.model(0).unwrap(), grid(101));
    let is_left = |values: &[f64]| crate::math::arg_min(values.iter().copied()).unwrap() < 70;
    let draws = model.draws(&grid, 2000, &Stream::new(1, "test")).unwrap();
    let expected = draws.iter().filter(|draw| is_left(draw)).count() as f64 / 2000.0;
    let paths = (0..600).map(|round| optimizer.criterion(round, &model).cost(&Points::new(1))(&grid));
    assert!((0.1..0.9).contains(&expected));
    assert_close(paths.filter(|path| is_left(path)).count() as f64 / 600.0, expected, 0.07);
}

#[test]
fn every_acquisition_finds_a_noisy_optimum_and_spends_exactly_its_budget() {
    for (acquisition, goal) in ALL.into_iter().flat_map(|a| [(a, Goal::Min), (a, Goal::Max)]) {
        let settings =
            Settings { acquisition, repeats: 3, points: 2, initial: 6, budget: 50, ..Settings::default() };
        let mut optimizer = Optimizer::new(unit_problem(2).with_goal(goal), settings).unwrap();
        let (mut stream, mut runs) = (Stream::new(5, "test"), 0);
        let simulator = |x: &[f64]| {
            runs += 1;
            goal.sign() * squared_distance(x, &[0.7, 0.2]) + 0.01 * stream.normal()
        };
        let best = optimizer.run(simulator).unwrap().unwrap();
        assert!(squared_distance(&best.x, &[0.7, 0.2]) < 0.01, "{acquisition:?} {goal:?} {best:?}");
        assert_eq!((runs, optimizer.stop()), (50, Some(Stop::Budget)));
    }
}

#[test]
fn a_long_noise_free_run_never_repeats_a_site() {
    let functions: [fn(&[f64]) -> f64; 3] = [|x| squared_distance(x, &[0.3]), |x| x[0], |_| 4.0];
    for (acquisition, function) in ALL.into_iter().flat_map(|a| functions.map(|f| (a, f))) {
        let settings = Settings { acquisition, points: 2, budget: 70, ..Settings::default() };
        let mut optimizer = Optimizer::new(unit_problem(1).with_noise(false), settings).unwrap();
        let best = optimizer.run(function).unwrap().unwrap();
        assert_eq!(observations(1, optimizer.evaluations(), 0).sites().len(), 70, "{acquisition:?}");
        assert!(best.mean <= function(&[0.3]).min(function(&[0.0])) + 1e-6, "{acquisition:?} {best:?}");
        assert!(optimizer.rounds().iter().all(|round| round.jitter <= 1e-6));
    }
}

#[test]
fn the_search_leaves_a_region_where_runs_fail() {
    let mut optimizer = Optimizer::new(unit_problem(1), Settings::default()).unwrap();
    let best =
        optimizer.run(|x| if x[0] > 0.8 { f64::NAN } else { squared_distance(x, &[0.6]) }).unwrap().unwrap();
    assert_close(best.x[0], 0.6, 0.01);
    assert!(optimizer.evaluations().iter().filter(|run| run.failed()).count() <= 3);

    let mut hopeless = Optimizer::new(unit_problem(1), Settings::default()).unwrap();
    assert_eq!(hopeless.run(|_| f64::NAN).unwrap(), None);
    let mut sites: Vec<f64> = hopeless.evaluations().iter().map(|run| run.x[0]).collect();
    sites.sort_by(f64::total_cmp);
    assert!(sites.windows(2).all(|pair| pair[1] - pair[0] > 0.005));
}

#[test]
fn stopping_early_waits_until_the_optimum_has_stayed_put() {
    let stop_early = Some(Convergence { tolerance: 0.01, patience: 4 });
    let mut optimizer =
        Optimizer::new(unit_problem(1), Settings { stop_early, ..Settings::default() }).unwrap();
    let best = optimizer.run(|x| squared_distance(x, &[0.3])).unwrap().unwrap();
    assert_eq!(optimizer.stop(), Some(Stop::Converged));
    let is_near = |round: &&Round| (round.best.as_ref().unwrap().x[0] - best.x[0]).abs() <= 0.01;
    assert_eq!(optimizer.rounds().iter().rev().take_while(is_near).count(), 5);
}

#[test]
fn under_noise_the_recommendation_is_the_optimum_of_the_posterior_mean() {
    for seed in 0..10 {
        let optimizer = started(PLAIN_EI, 1, seed);
        let means = optimizer.model(0).unwrap().predict(&grid(5001)).mean;
        assert_close(optimizer.best().unwrap().mean, means.into_iter().fold(f64::INFINITY, f64::min), 1e-5);
    }
}

#[test]
fn a_round_that_has_not_finished_has_no_model() {
    let problem = Problem::new(vec![Variable::new("x", 0.0, 1.0)]).unwrap();
    let mut optimizer = Optimizer::new(problem, Settings { budget: 6, ..Settings::default() }).unwrap();
    assert!(optimizer.model(0).unwrap().posterior().sites().is_empty() && optimizer.model(1).is_err());
    optimizer.run(|x| x[0]).unwrap();
    assert_eq!(optimizer.model(1).unwrap().posterior().sites().len(), 6);
    assert_eq!(optimizer.model(2).unwrap_err().message, "round: there is no round 2: the last is 1");
}

#[test]
fn settings_without_a_meaning_are_refused_by_name() {
    let fault = |change: fn(&mut Settings)| {
        let mut settings = Settings::default();
        change(&mut settings);
        Optimizer::new(Problem::new(vec![Variable::new("x", 0.0, 1.0)]).unwrap(), settings).err()?.field
    };
    assert_eq!(fault(|settings| settings.repeats = 0).unwrap(), "repeats");
    assert_eq!(
        fault(|settings| settings.acquisition = Acquisition::Ei { margin: f64::NAN }).unwrap(),
        "margin"
    );
    assert_eq!(fault(|settings| settings.model.noise_variance = Some(-1.0)).unwrap(), "model.noise_variance");
    assert_eq!(
        fault(|settings| settings.model.length_scales = vec![Some(0.0)]).unwrap(),
        "model.length_scales"
    );
    // More repeats than a spec allows are still a meaningful search.
    assert_eq!(fault(|settings| settings.repeats = 50), None);
}

#[test]
fn few_draws_give_another_batch_that_is_worth_nearly_as_much() {
    let ratio = |seed| {
        let full = started(PLAIN_EI, 3, seed);
        let options = Options { draws: 16, ..Options::default() };
        let mut rough = Optimizer::with_options(unit_problem(1), full.settings().clone(), options).unwrap();
        rough.tell(full.evaluations().into()).unwrap();
        let [rough, full] = [rough, full].map(|mut own| {
            joint_improvement(
                &own.model(0).unwrap(),
                own.best().unwrap().mean,
                &own.batch(0).unwrap(),
                40_000,
            )
        });
        rough / full
    };
    let ratios: Vec<f64> = (0..8).map(ratio).collect();
    assert!(ratios.iter().all(|&ratio| ratio > 0.95 && ratio != 1.0), "{ratios:?}");
}

#[test]
fn a_batch_from_a_shortlist_is_worth_as_much_as_one_from_full_searches() {
    let mut ratios = Vec::new();
    for seed in 0..8 {
        let (mut stream, dimension) = (Stream::new(seed, "test"), 2 + seed as usize % 3);
        let model = gp::Settings {
            length_scales: vec![Some(0.1 * dimension as f64)],
            signal_variance: Some(1.0),
            noise_variance: Some(0.09),
            ..Default::default()
        };
        let settings =
            Settings { model, acquisition: PLAIN_EI, points: 4, seed, budget: 500, ..Settings::default() };
        // Several minima are about as deep as each other.
        let waves: Vec<f64> = (0..dimension).map(|_| 5.0 + 8.0 * stream.uniform()).collect();
        let runs: Vec<Evaluation> = (0..330)
            .map(|_| {
                let x = stream.point(dimension);
                let y = x.iter().zip(&waves).map(|(x, wave)| sin(wave * x + wave)).product::<f64>();
                Evaluation::new(x, vec![y + 0.3 * stream.normal()])
            })
            .collect();
        let [short, full] = [true, false].map(|is_staged| {
            let options =
                Options { model: gp::Options { is_staged, ..Default::default() }, ..Default::default() };
            let mut optimizer =
                Optimizer::with_options(unit_problem(dimension), settings.clone(), options).unwrap();
            optimizer.tell(runs.clone()).unwrap();
            let incumbent = optimizer.rounds()[0].best.as_ref().unwrap().mean;
            joint_improvement(&optimizer.model(0).unwrap(), incumbent, &optimizer.batch(0).unwrap(), 40_000)
        });
        ratios.push(short / full);
    }
    assert!(
        ratios.iter().all(|&ratio| ratio > 0.95) && ratios.iter().any(|&ratio| ratio != 1.0),
        "{ratios:?}"
    );
    assert!(ratios.iter().sum::<f64>() / ratios.len() as f64 > 0.99, "{ratios:?}");
}
