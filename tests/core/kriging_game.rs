//! The lab `kriging-game`.

use crate::{assert_near, numbers, run};
use blackbox_lab::labs;
use blackbox_lab::math::{Stream, design};
use blackbox_lab::methods::Sequential;
use blackbox_lab::methods::kriging_game::{Comparison, Settings, Study};
use blackbox_lab::problem::{Evaluation, Problem, Variable};
use serde_json::{Value, json};

fn lab(fields: Value) -> Value {
    let mut spec = json!({"lab": "kriging-game", "grid": 21});
    spec.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    spec
}

/// Runs of a game at 30 sites of the unit box, each repeated as often as `repeats` says for its index.
fn points(
    inputs: usize,
    repeats: fn(usize) -> usize,
    mut outputs: impl FnMut(usize, &[f64]) -> Vec<f64>,
) -> Value {
    let sites = design::space_filling(30, inputs, &mut Stream::new(1, "test"));
    let rows =
        sites.rows().enumerate().flat_map(|(index, x)| std::iter::repeat_n((index, x), repeats(index)));
    let (x, y): (Vec<_>, Vec<_>) = rows.map(|(index, x)| (x, outputs(index, x))).unzip();
    json!({"kind": "points", "x": x, "y": y, "variables": vec![json!({"min": 0, "max": 1}); inputs]})
}

#[test]
fn the_sets_hold_the_papers_true_equilibria() {
    let bottom_edge: Vec<f64> = (0..=20).flat_map(|x| [f64::from(x) / 20.0, 0.0]).collect();
    for (problem, truth) in [("saddle", vec![0.5, 0.5]), ("kink", bottom_edge)] {
        let reports: Vec<Value> =
            (1..=20).map(|seed| run(lab(json!({"problem": problem, "seed": seed})))).collect();
        assert_near(&numbers(&reports[0]["true_equilibria"]), &truth, 1e-12);
        let held = |report: &Value| {
            truth
                .chunks(2)
                .filter(|x| numbers(&report["potential_equilibria"]).chunks(2).any(|other| other == *x))
                .count()
        };
        assert!(reports.iter().map(held).sum::<usize>() as f64 >= 0.9 * 10.0 * truth.len() as f64);
    }
}

#[test]
fn adaptive_steps_leave_a_smaller_overlap_than_one_design_of_as_many_runs() {
    let overlap = |sites: usize| {
        (1..=8)
            .map(|seed| run(lab(json!({"problem": "kink", "sites": sites, "budget": 5000, "seed": seed}))))
            .map(|report| {
                assert_eq!(report["evaluations"], 5000);
                numbers(&report["potential_share"])[0]
            })
            .sum::<f64>()
    };
    assert!(overlap(30) < overlap(50));
    let stopped = run(lab(json!({"budget": 50_000, "stop_early": true, "tolerance": 0.1})));
    assert_eq!(stopped["stop"], "converged");
}

#[test]
fn three_players_with_four_variables_find_their_equilibrium() {
    let mut stream = Stream::new(1, "test");
    let mut problem = points(
        4,
        |_| 4,
        |_, x| {
            let gaps = [
                (x[0] - x[2]) * (x[0] - x[2]) + (x[3] - 1.0) * (x[3] - 1.0),
                (x[1] - 0.25) * (x[1] - 0.25),
                (x[2] - 2.0 * x[1]) * (x[2] - 2.0 * x[1]),
            ];
            gaps.iter().map(|gap| gap + 0.01 * stream.normal()).collect()
        },
    );
    for (index, player) in [0, 1, 2, 0].into_iter().enumerate() {
        problem["variables"][index]["player"] = json!(player);
    }
    let report = run(lab(json!({"problem": problem, "grid": 5})));
    assert_eq!(numbers(&report["equilibria"]), [0.5, 0.25, 0.5, 1.0]);
    assert_eq!(numbers(&report["set_share"]).len(), 3);
}

#[test]
fn against_nature_the_robust_choice_is_the_one_with_the_best_worst_case() {
    // Nature moves to the far end, so the middle is safest, at a cost of ¼. No profile is an equilibrium.
    let report = run(lab(
        json!({"problem": points(2, |_| 1, |_, x| vec![(x[0] - x[1]) * (x[0] - x[1])]), "model": {"noise_variance": 1e-6}}),
    ));
    assert_near(
        &numbers(&json!([report["robust"]["x"][0], report["robust"]["worst_case"]])),
        &[0.5, 0.25],
        1e-3,
    );
}

#[test]
fn an_empty_intersection_is_reported_in_words() {
    let report = run(lab(json!({"problem": {"kind": "no-equilibrium", "noise_sd": 0.01}, "grid": 20})));
    assert_eq!(report["potential_equilibria"], json!([]));
    assert!(report["notes"].to_string().contains("no pure equilibrium found"));
}

#[test]
fn a_site_with_one_run_or_no_variance_borrows_the_pooled_variance_and_says_so() {
    let mut stream = Stream::new(1, "test");
    let problem = points(
        2,
        |index| if index < 2 { 1 } else { 5 },
        |index, x| x.iter().map(|x| x + if index < 5 { 0.0 } else { stream.normal() }).collect(),
    );
    assert!(
        run(lab(json!({"problem": problem})))["notes"]
            .to_string()
            .contains("5 sites had one run or no variance")
    );
    for spec in [json!({"repeats": 1}), json!({"problem": points(2, |_| 3, |_, _| vec![1.0, 1.0])})] {
        let report = run(lab(spec));
        assert!(
            report["notes"].to_string().contains("pooled")
                && numbers(&report["set_share"]).iter().all(|&share| share > 0.0)
        );
    }
}

#[test]
fn too_few_sites_for_the_trend_are_refused_with_the_number_needed() {
    let few = json!({"kind": "points", "x": [[0, 0], [1, 1]], "y": [[1, 2], [3, 4]]});
    for (spec, words) in [
        (json!({"sites": 6}), "at least 7 sites"),
        (json!({"problem": few, "model": {"trend": "linear"}}), "at least 4 sites"),
    ] {
        assert!(labs::run(&lab(spec)).unwrap_err().message.contains(words));
    }
}

fn unit_square() -> Problem {
    Problem::new(Variable::numbered(&[(0.0, 1.0); 2])).unwrap().with_costs(2)
}

#[test]
fn typed_settings_without_a_meaning_are_refused_by_name() {
    let usual = Settings::default;
    let mut negative_noise = usual();
    negative_noise.model.noise_variance = Some(-1.0);
    for (settings, field) in [
        (Settings { alpha: 2.0, ..usual() }, "alpha"),
        (Settings { alpha: 0.0, ..usual() }, "alpha"),
        (Settings { alpha: f64::NAN, ..usual() }, "alpha"),
        (Settings { repeats: 0, ..usual() }, "repeats"),
        (Settings { grid: 0, ..usual() }, "grid"),
        (Settings { grid: 1_000_000, ..usual() }, "grid"),
        (Settings { nature: Some(2), ..usual() }, "nature"),
        (Settings { stop_early: Some(-0.1), ..usual() }, "stop_early"),
        (negative_noise, "model.noise_variance"),
    ] {
        let error = Study::new(unit_square(), settings).err().expect(field);
        assert_eq!(error.field.as_deref(), Some(field));
    }
}

#[test]
fn a_typed_study_finds_the_equilibrium_at_a_level_beyond_the_forms_range() {
    let settings = Settings { alpha: 0.7, grid: 5, repeats: 4, budget: 200, ..Settings::default() };
    let mut study = Study::new(unit_square(), settings).unwrap();
    assert!(study.analysis(0).unwrap().is_none());
    let mut stream = Stream::new(1, "test");
    let mut results = Vec::new();
    for x in study.ask().unwrap() {
        // Player 1 wants to match player 2, who wants to be at ¼.
        let costs = [x[0] - x[1], x[1] - 0.25].map(|miss| miss * miss + 0.01 * stream.normal());
        results.push(Evaluation::new(x, costs.to_vec()));
    }
    study.tell(results).unwrap();
    let analysis = study.analysis(0).unwrap().unwrap();
    let equilibrium = analysis.equilibria()[0];
    assert_eq!(study.strategies().point(equilibrium), [0.25, 0.25]);
    let first: &Comparison = &analysis.players[0];
    assert_eq!(first.statistic(equilibrium), 0.0);
    assert_eq!(study.expected_reduction(9), None);
}

#[test]
fn noise_that_is_wrongly_given_as_zero_gets_a_warning() {
    assert_eq!(run(lab(json!({})))["warnings"], json!([]));
    for test in ["posterior", "paper"] {
        let report = run(lab(json!({"test": test, "model": {"noise_variance": 0}})));
        assert_eq!(report["warnings"][0]["code"], "noise-not-zero");
    }
}

#[test]
fn each_game_works_in_both_game_labs() {
    assert_eq!(
        run(lab(json!({"problem": "p1", "model": {"kernel": "matern52"}, "grid": 31})))["coverage"],
        1.0
    );
    for problem in ["saddle", "kink", "support-time"] {
        assert_eq!(
            numbers(&run(json!({"lab": "nash", "problem": problem, "steps": 3}))["equilibrium"]["x"]).len(),
            2
        );
    }
    // Blue cares only for the kill, so it guides its missile to the end.
    let duel = run(lab(json!({"problem": "support-time", "repeats": 300})));
    assert!(
        numbers(&duel["equilibria"]).chunks(2).all(|x| x[0] > 10.0)
            && duel["potential_equilibria"] != json!([])
    );
}
