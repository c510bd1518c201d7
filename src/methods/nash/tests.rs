use super::ensemble::Ensemble;
use super::subgame::Subgame;
use super::*;
use crate::game::pure_equilibria;
use crate::gp::{Family, Fit, Kernel, Model, Trend};
use crate::math::elementary::sin;
use crate::math::testing::assert_close;
use crate::math::{Points, Stream, dot};
use crate::methods::{Sequential, Stop};
use crate::problem::{Design, Evaluation, Goal, Problem, Variable, observations};
use nalgebra::DMatrix;

/// Players with one variable each, on grids of these sizes.
fn problem(levels: &[usize]) -> Problem {
    let variable =
        |(index, &count)| Variable { levels: Some(count), ..Variable::new(format!("x{index}"), 0.0, 1.0) };
    Problem::new(levels.iter().enumerate().map(variable).collect()).unwrap().with_costs(levels.len())
}

fn wavy(x: &[f64]) -> Vec<f64> {
    let others = |player: usize| x.iter().sum::<f64>() - x[player];
    (0..x.len()).map(|player| sin(5.0 * x[player] + others(player) + player as f64)).collect()
}

fn feed(method: &mut impl Sequential, mut costs: impl FnMut(&[f64]) -> Vec<f64>) {
    let rows = method.ask().unwrap();
    method.tell(rows.iter().map(|x| Evaluation::new(x.clone(), costs(x))).collect()).unwrap();
}

fn finish(method: &mut impl Sequential, mut costs: impl FnMut(&[f64]) -> Vec<f64>) {
    while method.stop().is_none() {
        feed(method, &mut costs);
    }
}

fn started(levels: &[usize], settings: &Settings) -> Search {
    let mut search = Search::new(problem(levels), settings.clone()).unwrap();
    feed(&mut search, wavy);
    search
}

/// The first round's paths, with the first 30 profiles as candidates.
fn ensemble(search: &Search, settings: &Settings) -> Ensemble {
    let surrogate = search.surrogate(0).unwrap();
    let estimate = &search.rounds()[0].verdict;
    let mut stream = Stream::new(3, "test");
    let subgame = if surrogate.shape().profiles() <= settings.simulated {
        Subgame::whole(surrogate.shape())
    } else {
        let scores = scores::of_profiles(&surrogate, estimate, None, settings);
        Subgame::sample(surrogate.shape(), &scores, estimate.most_probable(), settings.simulated, &mut stream)
    };
    let candidates: Vec<usize> = (0..subgame.profiles.len()).take(30).collect();
    Ensemble::draw(&surrogate, &subgame, &candidates, settings, &stream).unwrap()
}

#[test]
fn means_on_the_product_equal_means_point_by_point() {
    let variables = [1, 0, 2, 1, 0]
        .iter()
        .enumerate()
        .map(|(i, &player)| Variable { player: Some(player), ..Variable::new(format!("x{i}"), 0.0, 1.0) });
    let problem = Problem::new(variables.collect()).unwrap().with_costs(3);
    for (index, (_, _, family)) in Family::NAMES.into_iter().cycle().take(15).enumerate() {
        let mut settings = Settings {
            design: Design::Hypercube { strategies: 9 },
            initial: 25,
            budget: 30,
            ..Settings::default()
        };
        settings.model.kernel = Kernel { family, product: index % 2 == 0 };
        settings.model.trend = [Trend::Constant, Trend::Zero, Trend::Linear][index % 3];
        settings.model.fit = if index % 4 == 0 { Fit::Laplace } else { Fit::Map };
        let mut search = Search::new(problem.clone(), settings).unwrap();
        feed(&mut search, |x| wavy(x)[..3].to_vec());
        let surrogate = search.surrogate(0).unwrap();
        let plain = surrogate.models[1].predict(&surrogate.strategies.points(0..729)).mean;
        for (fast, plain) in surrogate.outputs(1).into_iter().zip(plain) {
            assert_close(fast, plain, 1e-8);
        }
    }
}

#[test]
fn probabilities_equal_the_share_of_drawn_games_in_which_a_profile_is_an_equilibrium() {
    for levels in [vec![7, 6], vec![23, 4], vec![4, 1, 5]] {
        let mut settings = Settings { initial: 7, samples: 8000, paths: 20_000, ..Settings::default() };
        settings.model.length_scales = vec![Some(0.4)];
        let search = started(&levels, &settings);
        let ensemble = ensemble(&search, &settings);
        let estimate = &search.rounds()[0].verdict;
        let mut shares = vec![0.0; ensemble.shape.profiles()];
        let mut gains = vec![0.0; levels.len()];
        for path in 0..20_000 {
            let costs: Vec<_> = ensemble.players.iter().map(|player| &player.paths[path]).collect();
            for profile in pure_equilibria(&ensemble.shape, &costs) {
                shares[profile] += 1.0 / 20_000.0;
            }
            for (player, gain) in gains.iter_mut().enumerate() {
                *gain += crate::game::gains(&ensemble.shape, player, costs[player])[estimate.most_probable()]
                    / 20_000.0;
            }
        }
        assert!(shares.iter().filter(|&&share| share > 0.02).count() > 2);
        for entry in &estimate.odds {
            assert_close(entry.probability, shares[entry.profile], 0.02);
        }
        for (player, gain) in gains.iter().enumerate() {
            let expected = gain * search.surrogate(0).unwrap().models[player].output_scale();
            assert_close(estimate.gains[player], expected, 0.25 * expected + 2e-3);
        }
    }
}

/// Eq. 25 in the paper's form, with the noise added to λ's denominator and to the path's own run.
fn updated_path(player: &paths::PlayerPaths, path: usize, candidate: usize, outcome: usize) -> Vec<f64> {
    let paths::Candidate { profile, ref covariances, noise_variance } = player.candidates[candidate];
    let costs = &player.paths[path];
    let variance = covariances[profile].max(0.0) + noise_variance;
    let run = player.mean[profile] + variance.sqrt() * player.outcomes[outcome];
    let residual = run - costs[profile] - noise_variance.sqrt() * player.noise_draws[path];
    costs.iter().zip(covariances).map(|(cost, covariance)| cost + covariance / variance * residual).collect()
}

/// Γ̂ after one outcome, by updating every path and searching the whole of it.
fn plain_uncertainty_after(ensemble: &Ensemble, candidate: usize, outcome: usize) -> Option<f64> {
    let players = ensemble.players.len();
    let mut equilibria: Vec<Vec<f64>> = Vec::new();
    for path in 0..ensemble.players[0].paths.len() {
        let game: Vec<Vec<f64>> =
            ensemble.players.iter().map(|player| updated_path(player, path, candidate, outcome)).collect();
        for profile in pure_equilibria(&ensemble.shape, &game) {
            equilibria.push(game.iter().map(|costs| costs[profile]).collect());
        }
    }
    if equilibria.len() <= players {
        return None;
    }
    let mut centred = DMatrix::from_fn(equilibria.len(), players, |row, player| equilibria[row][player]);
    for mut column in centred.column_iter_mut() {
        column.add_scalar_mut(-column.mean());
    }
    Some((centred.tr_mul(&centred) / (equilibria.len() - 1) as f64).determinant())
}

#[test]
fn the_search_by_intervals_equals_updating_every_path_and_searching_it() {
    for (levels, simulated) in [(vec![9, 8], 1296), (vec![4, 5, 3], 1296), (vec![30, 30], 64)] {
        let settings = Settings { simulated, outcomes: 7, ..Settings::default() };
        let mut ensemble = ensemble(&started(&levels, &settings), &settings);
        for candidate in 0..30 {
            if candidate == 15 {
                ensemble = ensemble.conditioned_on_mean(3);
            }
            let after =
                |outcome: usize| plain_uncertainty_after(&ensemble, candidate, outcome).unwrap_or(1.0);
            let plain = (0..7).map(after).sum::<f64>() / 7.0;
            assert_close(ensemble.expected_uncertainty_after(candidate, 1.0), plain, 1e-5 * plain + 1e-12);
        }
    }
}

#[test]
fn updated_paths_have_the_variance_of_a_model_that_has_seen_the_noisy_run() {
    let mut settings = Settings { paths: 20_000, ..Settings::default() };
    settings.model.length_scales = vec![Some(0.4)];
    settings.model.signal_variance = Some(1.0);
    settings.model.noise_variance = Some(0.2);
    let search = started(&[5, 5], &settings);
    let surrogate = search.surrogate(0).unwrap();
    let ensemble = ensemble(&search, &settings).conditioned_on_mean(12);
    let mut data = observations(2, search.evaluations(), 0);
    data.add(&surrogate.strategies.point(12), surrogate.outputs(0)[12]);
    let points: Points = surrogate.strategies.points(0..25);
    let expected =
        Model::fit(&settings.model, surrogate.models[0].bounds(), &data, None).unwrap().predict(&points);
    for profile in 0..25 {
        let gaps: Vec<f64> = ensemble.players[0]
            .paths
            .iter()
            .map(|path| surrogate.output(0, path[profile]) - expected.mean[profile])
            .collect();
        assert_close(dot(&gaps, &gaps) / 20_000.0 / expected.variance[profile], 1.0, 0.04);
    }
}

#[test]
fn each_score_picks_a_product_of_strategies_around_the_estimate() {
    for score in [Score::Target, Score::Box, Score::Probability] {
        let settings = Settings { score, simulated: 100, initial: 25, budget: 40, ..Settings::default() };
        let mut search = started(&[40, 3, 40], &settings);
        let simulated = search.simulated_equilibria(0).unwrap();
        let surrogate = search.surrogate(0).unwrap();
        let estimate = &search.rounds()[0].verdict;
        let scores = scores::of_profiles(&surrogate, estimate, Some(&simulated), &settings);
        let subgame = Subgame::sample(
            surrogate.shape(),
            &scores,
            estimate.most_probable(),
            100,
            &mut Stream::new(1, "test"),
        );
        assert_eq!(subgame.shape.sizes(), [6, 3, 5]);
        assert!(subgame.profiles.contains(&estimate.most_probable()));
        for player in 0..3 {
            let strategies: std::collections::BTreeSet<_> =
                subgame.profiles.iter().map(|&profile| surrogate.shape().strategy(profile, player)).collect();
            assert_eq!(strategies.len(), subgame.shape.sizes()[player]);
        }
        if score == Score::Box {
            let subgame::ProfileScore { profile, log_score } = scores[0];
            let share_inside = |player: usize| {
                let (low, high) = crate::math::extent(simulated.costs.column(player)).unwrap();
                let draws = surrogate.models[player]
                    .draws(&surrogate.strategies.points([profile]), 20_000, &Stream::new(1, "test"))
                    .unwrap();
                draws.iter().filter(|draw| (low..=high).contains(&draw[0])).count() as f64 / 20_000.0
            };
            assert_close(crate::math::elementary::exp(log_score), (0..3).map(share_inside).product(), 0.02);
        }
    }
}

#[test]
fn a_small_exact_game_is_exhausted_and_its_equilibria_are_then_exact() {
    let mut stream = Stream::new(4, "test");
    for (trial, criterion) in
        [Criterion::Probability, Criterion::Sur].into_iter().cycle().take(20).enumerate()
    {
        let levels = [3, 1 + trial % 4];
        let goal = if trial % 3 == 0 { Goal::Max } else { Goal::Min };
        let problem = problem(&levels).with_noise(false).with_goal(goal);
        let strategies = problem.strategies(Settings::default().design, 1).unwrap();
        let costs = [stream.normals(3 * levels[1]), stream.normals(3 * levels[1])];
        let mut search =
            Search::new(problem, Settings { criterion, points: 2, initial: 2, ..Settings::default() })
                .unwrap();
        finish(&mut search, |x| {
            costs.iter().map(|costs| goal.sign() * costs[strategies.nearest(x)]).collect()
        });
        assert_eq!((search.stop(), search.evaluations().len()), (Some(Stop::Exhausted), 3 * levels[1]));
        let mut found: Vec<usize> =
            search.rounds().last().unwrap().verdict.equilibria.iter().map(|one| one.profile).collect();
        found.sort();
        assert_eq!(found, pure_equilibria(strategies.shape(), &costs));
    }
}

#[test]
fn the_baseline_reaches_cournots_equilibrium_in_any_units() {
    for (scale, goal) in [(1.0, Goal::Min), (1e-7, Goal::Min), (1e7, Goal::Max)] {
        let settings = Relaxation { factor: 0.5, tolerance: 1e-5, repeats: 1, budget: 2000, seed: 2 };
        let mut baseline =
            FixedPoint::new(problem(&[2, 2, 2]).with_noise(false).with_goal(goal), settings).unwrap();
        let mut runs = 0;
        finish(&mut baseline, |x| {
            runs += 1;
            x.iter().map(|own| goal.sign() * scale * own * (x.iter().sum::<f64>() - 1.0)).collect()
        });
        let (evaluations, last) = baseline.rounds().last().unwrap().clone();
        assert_eq!((baseline.stop(), evaluations), (Some(Stop::Converged), runs));
        for x in last.unwrap().x {
            assert_close(x, 0.25, 2e-3);
        }
    }
}

#[test]
fn the_baseline_stops_when_its_iterates_go_round_a_cycle() {
    // In matching pennies every best reply is a bound, so full steps visit the four corners in turn.
    let settings = Relaxation { factor: 1.0, ..Relaxation::default() };
    let mut baseline = FixedPoint::new(problem(&[2, 2]).with_noise(false), settings).unwrap();
    finish(&mut baseline, |x| {
        let cost = (x[0] - 0.5) * (x[1] - 0.5);
        vec![cost, -cost]
    });
    assert_eq!((baseline.stop(), baseline.wanted()), (Some(Stop::Exhausted), 0));
}

#[test]
fn an_over_relaxed_baseline_stays_in_the_box() {
    let settings = Relaxation { factor: 1.5, ..Relaxation::default() };
    let mut baseline = FixedPoint::new(problem(&[2, 2]).with_noise(false), settings).unwrap();
    finish(&mut baseline, |x| vec![x[0], -x[1]]);
    let (_, last) = baseline.rounds().last().unwrap().clone();
    assert_eq!((baseline.stop(), last.unwrap().x), (Some(Stop::Converged), vec![0.0, 1.0]));
}
