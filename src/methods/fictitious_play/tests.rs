use super::cache::Revisit;
use super::*;
use crate::game::{Shape, Table};
use crate::math::Stream;
use crate::math::testing::assert_close;
use std::cell::RefCell;
use std::rc::Rc;

const ONE_SAMPLE: Method = Method::Sampled(Schedule::ONE_SAMPLE);

fn random_table(sizes: &[usize], lists: usize, stream: &mut Stream) -> Rc<Table> {
    let shape = Shape::new(sizes.into()).unwrap();
    let costs = (0..lists).map(|_| stream.point(shape.profiles())).collect();
    Rc::new(Table::new(shape, costs, (0..sizes.len()).map(|player| player % lists).collect()))
}

fn played(
    game: &mut dyn Game,
    table: Option<&Rc<Table>>,
    first: Profile,
    method: Method,
    iterations: usize,
    polish: bool,
) -> Play {
    let mut play =
        Play::new(Settings { method, iterations, polish, seed: 7 }, first, table.cloned(), game).unwrap();
    while !play.is_done() {
        play.step(game).unwrap();
    }
    play
}

/// A player's mean cost for each strategy, summed over every profile from the plays so far.
fn plain_costs(table: &Table, player: usize, plays: &[Profile]) -> Vec<f64> {
    let (shape, mut costs) = (table.shape(), vec![0.0; table.shape().sizes()[player]]);
    for profile in 0..shape.profiles() {
        let share = |other| {
            plays.iter().filter(|play| play[other] as usize == shape.strategy(profile, other)).count() as f64
                / plays.len() as f64
        };
        let weight: f64 = (0..shape.players()).filter(|&other| other != player).map(share).product();
        costs[shape.strategy(profile, player)] += weight * table.costs(player)[profile];
    }
    costs
}

#[test]
fn every_reply_is_within_its_error_of_the_best_and_the_gap_is_by_the_definition() {
    let stream = &mut Stream::new(1, "test");
    for trial in 0..30 {
        let sizes: Vec<usize> = (0..=stream.below(3)).map(|_| 1 + stream.below(4)).collect();
        let (table, error) = (
            random_table(&sizes, sizes.len(), stream),
            Schedule { c: 0.5 * f64::from(trial % 2), power: -0.5 },
        );
        let method = if error.c > 0.0 { Method::Approximate(error) } else { Method::Exact };
        let play = played(
            &mut Enumerated::of_table(table.clone()),
            Some(&table),
            vec![0; sizes.len()],
            method,
            25,
            false,
        );
        let plays: Vec<Profile> = play.history.records.iter().map(|record| record.played.clone()).collect();
        for t in 1..plays.len() {
            let mut gap = 0.0_f64;
            for player in 0..sizes.len() {
                let costs = plain_costs(&table, player, &plays[..t]);
                let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
                assert!(
                    costs[plays[t][player] as usize]
                        <= least + error.c / (t as f64).sqrt() * table.range(player) + 1e-12
                );
                gap = gap.max(
                    plays[..t].iter().map(|play| costs[play[player] as usize]).sum::<f64>() / t as f64
                        - least,
                );
            }
            assert_close(play.history.records[t - 1].gap.unwrap(), gap, 1e-12);
        }
    }
}

#[test]
fn a_tie_goes_to_the_lowest_strategy_even_through_rounding() {
    assert_eq!(best_reply::best_reply(&[1.0, 0.1 + 0.2, 0.3]), 1);
}

#[test]
fn the_sample_size_is_the_ceiling_of_its_schedule() {
    let size = Schedule { c: 1.0, power: 0.6 };
    assert_eq!([1, 2, 32, 33, 500].map(|t| size.count(t)), [1, 2, 8, 9, 42]);
}

#[test]
fn samples_follow_the_beliefs_and_players_are_independent() {
    let (mut beliefs, stream) = (Beliefs::new(&[0, 0]), &mut Stream::new(1, "test"));
    for _ in 0..3 {
        beliefs.add(&[1, 1]);
    }
    let mixed = (0..20_000).filter(|_| beliefs.sample(stream) == [0, 1]).count();
    assert_close(mixed as f64 / 20_000.0, 0.25 * 0.75, 0.01);
}

/// A simulator that looks its costs up, and logs its runs.
fn logged(table: &Rc<Table>, log: &Rc<RefCell<Vec<Profile>>>) -> Enumerated {
    let (table, log, sizes) = (table.clone(), log.clone(), table.shape().sizes().to_vec());
    let runner: Runner = Rc::new(move |_, profile| {
        log.borrow_mut().push(profile.into());
        vec![table.mean(table.shape().profile(profile.iter().map(|&strategy| strategy as usize)))]
    });
    Enumerated::of_cache(EvaluationCache::new(sizes.clone(), vec![0; sizes.len()], None, Some(runner)))
}

#[test]
fn a_simulator_plays_as_its_table_does_never_runs_twice_and_polishes_to_an_equilibrium() {
    let stream = &mut Stream::new(2, "test");
    for _ in 0..20 {
        let (table, log) = (random_table(&[5, 4, 6, 3], 1, stream), Rc::default());
        let [direct, simulated] = [Enumerated::of_table(table.clone()), logged(&table, &log)]
            .map(|mut game| played(&mut game, None, vec![1; 4], ONE_SAMPLE, 3, true).history.records);
        assert_eq!(direct[1..], simulated[1..]);
        let last = direct.last().unwrap();
        let distinct: std::collections::BTreeSet<Profile> = log.borrow().iter().cloned().collect();
        assert_eq!([log.borrow().len(), distinct.len()], [last.evaluations; 2]);
        let best =
            table.shape().profile(last.best.as_ref().unwrap().iter().map(|&strategy| strategy as usize));
        assert!(table.pure_equilibria().contains(&best));
    }
}

#[test]
fn each_baseline_spends_the_budget_and_reports_the_least_cost_that_it_ran() {
    let table = random_table(&[6, 6, 6], 1, &mut Stream::new(3, "test"));
    for baseline in Baseline::ALL {
        let log = Rc::default();
        let costs = baseline.run(&logged(&table, &log), &vec![0; 3], &[10, 90], 1).unwrap();
        let ran: Vec<f64> =
            log.borrow().iter().map(|at| table.mean((at[0] * 36 + at[1] * 6 + at[2]) as usize)).collect();
        let least = |count: usize| ran[..count].iter().copied().reduce(f64::min);
        assert_eq!((ran.len(), costs), (90, vec![least(10), least(90)]), "{baseline:?}");
    }
}

#[test]
fn under_noise_a_well_tried_profile_beats_one_lucky_run() {
    let mut cache = EvaluationCache::new(vec![2], vec![0], Some(1), None);
    for (level, cost) in (0..40).map(|run| (0, f64::from(run % 2 * 4))).chain([(1, 1.0)]) {
        cache.supply(vec![level], vec![cost]);
        cache.evaluate(&[vec![level]], Revisit::RerunIfNoisy).unwrap();
    }
    let best = cache.best().unwrap();
    assert_eq!(*best.profile, [0]);
    assert_close(best.cost, 2.0, 1e-12);
}

#[test]
fn runs_made_in_parts_by_another_game_give_the_same_play_as_in_series() {
    let table = random_table(&[5, 4, 6], 1, &mut Stream::new(4, "test"));
    let serial = played(&mut logged(&table, &Rc::default()), None, vec![1; 3], Method::SAMPLED, 6, true);
    let own_runs = Rc::default();
    let mut game = logged(&table, &own_runs);
    let worker = logged(&table, &Rc::default());
    let settings = Settings { method: Method::SAMPLED, iterations: 6, polish: true, seed: 7 };
    let mut play = Play::new(settings, vec![1; 3], None, &mut game).unwrap();
    while !play.is_done() {
        let jobs = game.share(&play.task(&game), 3);
        game.supply(&jobs.iter().flat_map(|job| worker.work(job)).collect::<Vec<_>>());
        play.step(&mut game).unwrap();
    }
    assert_eq!(play.history.records, serial.history.records);
    assert!(own_runs.borrow().is_empty());
}
