use super::behaviour::PARAMETERS;
use super::metrics::METRICS;
use crate::math::{Stream, arg_min, dot, linspace};
use crate::testbeds::{Scene, Testbed, build};
use serde_json::json;

/// The mean and the standard deviation of one output.
fn moments(testbed: &dyn Testbed, x: &[f64], output: usize, runs: usize) -> (f64, f64) {
    let values: Vec<f64> = (0..runs).map(|index| testbed.evaluate(x, 1, index).y[output]).collect();
    let mean = values.iter().sum::<f64>() / runs as f64;
    (mean, (dot(&values, &values) / runs as f64 - mean * mean).max(0.0).sqrt())
}

#[test]
fn each_parameter_changes_who_wins_or_when() {
    for parameter in &PARAMETERS {
        let moves = |objective: &str| {
            let problem = json!({"kind": "duel", "free": [parameter.name], "objective": objective});
            let duel = build(problem, 1).unwrap();
            let results = [parameter.range.0, parameter.default, parameter.range.1]
                .map(|value| moments(&*duel, &[value], 0, 3000));
            let (low, high) = crate::math::extent(results.map(|result| result.0)).unwrap();
            high - low > 4.0 * results[1].1 / 1500f64.sqrt()
        };
        assert!(["time_to_kill", "total_time", "survived"].into_iter().any(moves), "{}", parameter.name);
    }
}

#[test]
fn the_time_to_kill_is_unevenly_noisy_and_least_inside_the_box() {
    let duel = build(json!("duel"), 1).unwrap();
    let grid = linspace(0.0, 5.0, 6)
        .into_iter()
        .flat_map(|delay| linspace(0.0, 500.0, 6).into_iter().map(move |speed| [delay, speed]));
    let results: Vec<_> = grid.map(|x| moments(&*duel, &x, 0, 1500)).collect();
    let best = arg_min(results.iter().map(|result| result.0)).unwrap();
    assert!((1..5).contains(&(best / 6)) && (1..5).contains(&(best % 6)), "{best} {results:?}");
    let (least_sd, greatest_sd) = crate::math::extent(results.iter().map(|result| result.1)).unwrap();
    assert!(greatest_sd > 1.4 * least_sd, "{results:?}");
}

#[test]
fn a_replay_is_the_run_itself_and_its_metrics_fit_together() {
    let duel = build(json!("duel"), 1).unwrap();
    let mut seen = vec![Vec::new(); METRICS.len()];
    for seed in 0..300 {
        let Some(Scene::Duel(replay)) = duel.scene(&[2.0, 300.0], &mut Stream::new(seed, "test")) else {
            panic!()
        };
        let [score, survived, time, kills] = [0, 1, 2, 3].map(|index| replay.metrics[index].2);
        assert_eq!(duel.run(&[2.0, 300.0], &mut Stream::new(seed, "test")), [score]);
        assert_eq!(score, if survived == 1.0 { time } else { 600.0 - time });
        assert_eq!(replay.losses.map(|loss| loss.is_some()), [survived == 0.0, kills == 1.0]);
        assert!(time <= 300.0 && (survived == 1.0 || kills == 0.0) && (time == 300.0 || survived == kills));
        for (values, &(_, _, value)) in seen.iter_mut().zip(&replay.metrics) {
            values.push(value);
        }
    }
    assert!(seen.iter().all(|values| values.iter().any(|value| *value != values[0])));
}

#[test]
fn longer_support_helps_the_missile_and_endangers_the_pilot() {
    let game = build(json!({"kind": "support-time", "red_weight": 1}), 1).unwrap();
    let chances =
        [0.0, 8.0, 16.0].map(|support| [0, 1].map(|side| moments(&*game, &[support, 12.0], side, 4000).0));
    assert!(
        chances.windows(2).all(|pair| pair[1][0] > pair[0][0] + 0.03 && pair[1][1] > pair[0][1] + 0.03),
        "{chances:?}"
    );
    let even = [0, 1].map(|side| moments(&*game, &[10.0, 10.0], side, 8000).0);
    assert!((even[0] - even[1]).abs() < 0.03, "{even:?}");
}

#[test]
fn both_can_be_shot_down_only_if_missiles_finish() {
    for (ending, happens) in [("missiles-finish", true), ("first-kill", false)] {
        let game = build(json!({"kind": "support-time", "red_weight": 1, "ending": ending}), 1).unwrap();
        assert_eq!((0..500).any(|index| game.evaluate(&[15.0, 15.0], 1, index).y == [1.0, 1.0]), happens);
    }
}
