use super::mixed::Mixture;
use super::*;
use crate::math::elementary::cos;
use crate::math::testing::assert_close;
use crate::problem::{Constraint, Domain, Relation, Variable};

fn square(side: f64, dimension: usize) -> SearchSpace {
    SearchSpace::new(Variable::numbered(&vec![(0.0, side); dimension])).unwrap()
}

fn game<'a>(
    space: &'a SearchSpace,
    players: &[Vec<usize>],
    cost: impl Fn(usize, &[f64]) -> f64 + 'a,
) -> ContinuousGame<'a> {
    let costs = move |player: usize, points: &Points| {
        points.rows().map(|unit| cost(player, &space.from_unit(unit))).collect()
    };
    ContinuousGame::new(space, players, Box::new(costs), vec![1.0; players.len()])
}

#[track_caller]
fn assert_only_equilibrium(game: &ContinuousGame, expected: &[f64]) {
    let found = game.equilibria(&[]);
    assert!(found.len() == 1 && found[0].is_equilibrium(), "{found:?}");
    for (value, &expected) in game.space.from_unit(&found[0].point).into_iter().zip(expected) {
        assert_close(value, expected, 1e-4);
    }
}

#[test]
fn it_finds_a_saddle_from_which_best_replies_spiral_away() {
    let space = square(1.0, 2);
    let cost = |player: usize, x: &[f64]| {
        let (a, b) = (x[0] - 0.412, x[1] - 0.587);
        [1.0, -1.0][player] * (a * a - b * b + 20.0 * a * b)
    };
    assert_only_equilibrium(&game(&space, &[vec![0], vec![1]], cost), &[0.412, 0.587]);
}

#[test]
fn a_stationary_point_in_the_wrong_valley_is_no_equilibrium() {
    let space = square(1.0, 2);
    let cost = |player: usize, x: &[f64]| match player {
        0 => -cos(25.0 * (x[0] - 0.9)) + (x[0] - 0.9) * (x[0] - 0.9),
        _ => (x[1] - 0.5 * x[0]) * (x[1] - 0.5 * x[0]),
    };
    assert_only_equilibrium(&game(&space, &[vec![0], vec![1]], cost), &[0.9, 0.45]);
}

#[test]
fn firms_that_share_a_capacity_pay_the_same_price_for_it() {
    // The conditions are 2a + b − 9 + λ = 0, a + 2b − 12 + λ = 0 and a + b = 5.
    let capacity = Constraint::new("a + b <= 5", Relation::AtMost, |x| (x[0] + x[1], 5.0));
    let space = square(10.0, 2).with_constraints(vec![capacity]).unwrap();
    let cost = |player: usize, x: &[f64]| x[player] * (x[0] + x[1] - [9.0, 12.0][player]);
    assert_only_equilibrium(&game(&space, &[vec![0], vec![1]], cost), &[1.0, 4.0]);
}

#[test]
fn a_player_splits_its_own_budget_while_another_chooses_a_whole_number() {
    let mut domains: Vec<Domain> =
        Variable::numbered(&[(0.0, 1.0); 2]).into_iter().map(Domain::from).collect();
    domains.push(Domain::integer(Variable::new("n", 0.0, 9.0)));
    let budget = Constraint::new("x1 + x2 == 1", Relation::Equal, |x| (x[0] + x[1], 1.0));
    let space = SearchSpace::new(domains).unwrap().with_constraints(vec![budget]).unwrap();
    let cost = |player: usize, x: &[f64]| match player {
        0 => x[0] * x[0] + x[2] * x[1] * x[1],
        _ => (x[2] - 2.6 - x[0]) * (x[2] - 2.6 - x[0]) + 0.1 * x[2],
    };
    assert_only_equilibrium(&game(&space, &[vec![0, 1], vec![2]], cost), &[0.75, 0.25, 3.0]);
}

#[test]
fn the_hider_in_a_pursuit_mixes_the_two_ends() {
    let space = square(1.0, 2);
    let game =
        game(&space, &[vec![0], vec![1]], |player, x| [1.0, -1.0][player] * (x[0] - x[1]) * (x[0] - x[1]));
    let nearest = game.equilibria(&[]).remove(0);
    assert!(!nearest.is_equilibrium());
    let Mixture { strategies, equilibrium, .. } = game.mixed_equilibrium(&nearest.point).unwrap();
    assert_eq!(strategies.sets()[1].points.column(0), [0.0, 1.0]);
    assert_close(strategies.sets()[0].points.row(0)[0], 0.5, 0.01);
    assert_close(equilibrium.strategies[1][0], 0.5, 0.01);
    assert_close(equilibrium.costs[0], 0.25, 1e-3);
    assert!(equilibrium.gap < 1e-3);
}
