use super::*;
use crate::game::Shape;
use crate::math::{Stream, testing::assert_close};

/// A game with whole costs below `values`. Few values make it degenerate.
fn random_game(sizes: &[usize], values: usize, stream: &mut Stream) -> Table {
    let shape = Shape::new(sizes.to_vec()).unwrap();
    let mut costs = || (0..shape.profiles()).map(|_| stream.below(values) as f64 / values as f64).collect();
    Table::separate(shape.clone(), sizes.iter().map(|_| costs()).collect())
}

/// The gap from its definition, by a sum over every profile.
fn plain_gap(game: &Table, profile: &MixedProfile) -> f64 {
    let shape = game.shape();
    let mut gap = 0.0_f64;
    for (player, own) in profile.iter().enumerate() {
        assert!(own.iter().all(|&share| share >= 0.0));
        assert_close(own.iter().sum(), 1.0, 1e-12);
        let mut costs = vec![0.0; own.len()];
        for pure in 0..shape.profiles() {
            let others = (0..shape.players()).filter(|&other| other != player);
            let weight: f64 = others.map(|other| profile[other][shape.strategy(pure, other)]).product();
            costs[shape.strategy(pure, player)] += weight * game.costs(player)[pure];
        }
        let mean: f64 = costs.iter().zip(own).map(|(cost, share)| cost * share).sum();
        gap = costs.iter().fold(gap, |gap, cost| gap.max(mean - cost));
    }
    gap
}

#[test]
fn a_coordination_game_has_an_equilibrium_on_every_set_of_strategies() {
    let size = 7;
    let costs =
        (0..size * size).map(|cell| if cell / size == cell % size { -1.0 - cell as f64 } else { 0.0 });
    let found = Table::common(Shape::new(vec![size; 2]).unwrap(), costs.collect()).mixed_equilibria();
    assert!(found.is_complete);
    assert_eq!(found.list.len(), (1 << size) - 1);
    assert!(found.list[..size].iter().all(|equilibrium| equilibrium.pure_profile().is_some()));
}

#[test]
fn a_generic_game_has_an_odd_number_of_equilibria_and_the_other_methods_find_one_of_them() {
    let mut stream = Stream::new(1, "test");
    for _ in 0..60 {
        let game = random_game(&[2 + stream.below(5), 2 + stream.below(5)], 1 << 30, &mut stream);
        let all = game.mixed_equilibria().list;
        assert_eq!(all.len() % 2, 1);
        assert!(all.iter().all(|equilibrium| plain_gap(&game, &equilibrium.strategies) < 1e-12));
        for one in
            [lemke_howson::equilibrium(&game), logit::equilibrium(&game), double_oracle::equilibrium(&game)]
        {
            let one = one.unwrap().concat();
            assert!(
                all.iter()
                    .any(|other| crate::math::squared_distance(&other.strategies.concat(), &one) < 1e-14)
            );
        }
    }
}

#[test]
fn an_equilibrium_is_found_in_games_of_any_shape_with_ties_or_without() {
    let mut stream = Stream::new(2, "test");
    let shapes: [&[usize]; 8] =
        [&[40, 40], &[3, 200], &[2, 2, 2], &[3, 3, 3], &[6, 5, 6], &[3, 1, 2, 4], &[2; 6], &[5]];
    for sizes in shapes {
        for values in [2, 3, 10, 1 << 30].into_iter().cycle().take(20) {
            let game = random_game(sizes, values, &mut stream);
            let profile = game.some_equilibrium().unwrap_or_else(|| panic!("{game:?}"));
            assert!(plain_gap(&game, &profile) < 1e-9);
        }
    }
}

#[test]
fn a_huge_penalty_or_offset_does_not_hide_an_equilibrium() {
    let shape = Shape::new(vec![3, 3]).unwrap();
    let first = vec![0.0, 1.0, -5.0, 1.0, 0.0, 0.0, 1e9, 1e9, -6.0];
    let second = [1.0, 0.0, 2.0, 0.0, 1.0, 2.0, 1.0, 1.0, 3.0].map(|cost| cost + 1e9).to_vec();
    let found = Table::separate(shape, vec![first, second]).mixed_equilibria();
    assert_eq!(found.list.len(), 1);
    assert_eq!(found.list[0].strategies, [[0.5, 0.5, 0.0], [0.5, 0.5, 0.0]]);
}

#[test]
fn a_support_survives_a_small_change_of_the_costs_but_not_a_dominant_strategy() {
    let shape = Shape::new(vec![2, 2]).unwrap();
    let pennies = |corner: f64| {
        Table::separate(shape.clone(), vec![vec![corner, 1.0, 1.0, -1.0], vec![1.0, -1.0, -1.0, 1.0]])
    };
    let even = vec![vec![0.5; 2]; 2];
    assert!(pennies(0.9).has_equilibrium_like(&even));
    assert!(!pennies(1.1).has_equilibrium_like(&even));
}
