//! Games over integers, listed values, categories, log scales and fixed inputs.

use crate::mixed_spaces::{Check, random_variable};
use crate::{assert_near, numbers, run, run_with};
use blackbox_lab::figure::{self, Figure, Kind, Scale};
use blackbox_lab::labs::{self, Edit, Session};
use blackbox_lab::math::Stream;
use blackbox_lab::problem::{Design, Domain, Problem, SearchSpace, Variable};
use serde_json::{Value, json};

fn game(lab: &str, variables: Value, outputs: Value, rest: Value) -> Value {
    let mut spec = rest;
    spec["version"] = json!(2);
    spec["lab"] = json!(lab);
    spec["problem"]["kind"] = json!("formula");
    spec["problem"]["variables"] = variables;
    spec["problem"]["outputs"] = outputs;
    spec
}

fn finished(spec: &Value) -> Session {
    let mut session = Session::open(spec).unwrap_or_else(|error| panic!("{error}\nin {spec}"));
    while session.step().unwrap_or_else(|error| panic!("{error}\nin {spec}")).stop.is_none() {}
    session
}

fn rows(list: &Value) -> Vec<Vec<f64>> {
    list.as_array().unwrap().iter().map(|entry| numbers(entry.get("x").unwrap_or(entry))).collect()
}

fn all_differ(rows: &[Vec<f64>]) -> bool {
    (0..rows.len()).all(|index| !rows[..index].contains(&rows[index]))
}

/// Answers every request of a session, and returns the rows that it asked for.
fn drive(session: &mut Session, outputs: impl Fn(&[f64]) -> Value) -> Vec<Vec<f64>> {
    let mut asked = Vec::new();
    loop {
        let batch = session.ask().unwrap();
        if batch.is_empty() {
            return asked;
        }
        session.tell(&batch.iter().map(|x| json!({"x": x, "y": outputs(x)})).collect()).unwrap();
        asked.extend(batch);
    }
}

const METALS: [&str; 3] = ["Pd", "Ni", "Cu"];
const SIZES: [f64; 4] = [1.0, 2.0, 3.0, 10.0];

/// One player picks a metal, and the other a size.
fn metal_and_size() -> Value {
    json!([{"name": "metal", "values": METALS}, {"name": "size", "values": SIZES, "scale": "linear"}])
}

/// Random costs for that game: a pair for each metal and size.
struct Costs(Vec<f64>);

impl Costs {
    fn new(seed: u32) -> Self {
        Self(Stream::new(seed, "costs").normals(2 * METALS.len() * SIZES.len()))
    }

    fn at(&self, x: &[f64]) -> &[f64] {
        let size = SIZES.iter().position(|&size| size == x[1]).unwrap();
        assert!([0.0, 1.0, 2.0].contains(&x[0]));
        &self.0[2 * (x[0] as usize * SIZES.len() + size)..][..2]
    }

    fn profiles() -> Vec<Vec<f64>> {
        [0.0, 1.0, 2.0].into_iter().flat_map(|metal| SIZES.map(|size| vec![metal, size])).collect()
    }

    fn equilibria(&self) -> Vec<Vec<f64>> {
        let is_best = |x: &[f64], player: usize| {
            let mut line = Self::profiles().into_iter().filter(|other| other[1 - player] == x[1 - player]);
            line.all(|other| self.at(&other)[player] >= self.at(x)[player])
        };
        Self::profiles().into_iter().filter(|x| is_best(x, 0) && is_best(x, 1)).collect()
    }
}

fn sorted(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
    rows
}

#[test]
fn a_noise_free_search_runs_each_profile_once_and_finds_the_equilibria_of_brute_force() {
    for seed in 0..8 {
        let costs = Costs::new(seed);
        for mut spec in [
            json!({"lab": "nash"}),
            json!({"lab": "nash", "criterion": "sur", "design": "hypercube"}),
            json!({"lab": "kriging-game", "sites": 4}),
            json!({"lab": "kriging-game", "sites": 30, "bootstrap": 2}),
        ] {
            spec["problem"] = json!({"kind": "external", "variables": metal_and_size(), "noisy": false});
            spec["budget"] = json!(40);
            spec["seed"] = json!(seed);
            let mut session = Session::open(&spec).unwrap();
            let asked = drive(&mut session, |x| json!(costs.at(x)));
            let report = session.report().unwrap();
            assert_eq!(sorted(asked), Costs::profiles(), "{spec}");
            assert_eq!(report["stop"], "exhausted", "{spec}");
            assert_eq!(sorted(rows(&report["equilibria"])), costs.equilibria(), "{spec}");
            // The costs are drawn at random, so a model may rightly see no signal in them.
            assert!(crate::codes_of(&report).iter().all(|code| code == "no-signal"), "{spec}");
            if let [only] = &costs.equilibria()[..] {
                let named = format!("metal = {}, size = {}", METALS[only[0] as usize], only[1]);
                let summary = session.view().unwrap().summary;
                assert!(summary.contains(&named), "{summary}");
            }
        }
    }
}

#[test]
fn a_noisy_table_of_a_small_game_gives_the_equilibria_of_brute_force() {
    for seed in 0..4 {
        let costs = Costs::new(seed);
        let mut stream = Stream::new(seed, "noise");
        let mut csv = String::from("metal,size,first,second\n");
        for x in Costs::profiles().iter().cycle().take(48) {
            let [first, second] = [0, 1].map(|player| costs.at(x)[player] + 0.002 * stream.normal());
            csv += &format!("{},{},{first},{second}\n", x[0], x[1]);
        }
        let variables = json!([{"name": "metal", "min": 0, "max": 2, "type": "integer"}, {"name": "size", "values": SIZES}]);
        let problem = json!({"kind": "table", "file": "game.csv", "inputs": ["metal", "size"], "outputs": ["first", "second"], "variables": variables});
        for lab in ["nash", "kriging-game"] {
            let spec = json!({"lab": lab, "problem": problem, "repeats": 4});
            let report = run_with(spec, &[("game.csv", csv.as_bytes())]).unwrap();
            assert_eq!(sorted(rows(&report["equilibria"])), costs.equilibria(), "{lab} {seed}");
        }
    }
}

#[test]
fn a_game_of_two_choices_each_is_not_refused_for_lacking_sites() {
    // The prisoner's dilemma, in which 1 is to confess.
    let outputs = json!(["1 - a + 2 * b", "1 - b + 2 * a"]);
    for kind in [json!({"values": ["silent", "confess"]}), json!({"min": 0, "max": 1, "type": "integer"})] {
        let mut variables = json!([kind, kind]);
        variables[0]["name"] = json!("a");
        variables[1]["name"] = json!("b");
        for (noise, test) in [(0.0, "posterior"), (0.1, "posterior"), (0.0, "paper"), (0.1, "paper")] {
            let rest = json!({"problem": {"noise_sd": noise}, "test": test});
            let report = run(game("kriging-game", variables.clone(), outputs.clone(), rest));
            assert_eq!(rows(&report["potential_equilibria"]), [[1.0, 1.0]], "{kind} {noise} {test}");
            assert_eq!(report["sites"], 4);
        }
        let problem = json!({"kind": "external", "variables": variables});
        let mut session = Session::open(&json!({"lab": "kriging-game", "problem": problem})).unwrap();
        drive(&mut session, |x| if x == [0.0, 0.0] { json!([null]) } else { json!(x) });
        assert_eq!(session.report().unwrap()["sites"], 3);
    }
}

#[test]
fn an_equilibrium_is_found_on_a_log_scale_beside_an_integer_and_a_fixed_input() {
    // The second player wants n = 3, and the first a rate of 10⁻ⁿ.
    let variables = json!([
        {"name": "rate", "min": 1e-6, "max": 1, "scale": "log", "player": 0},
        {"name": "n", "min": 1, "max": 6, "type": "integer", "player": 1},
        {"name": "c", "min": 3, "max": 3, "player": 1},
    ]);
    let outputs = json!(["(log(rate) / log(10) + n)^2", "(n - c)^2"]);
    let nash = run(game("nash", variables.clone(), outputs.clone(), json!({"design": "grid", "budget": 25})));
    let continuous = run(game("nash", variables.clone(), outputs.clone(), json!({"budget": 25})));
    assert_near(&numbers(&continuous["equilibrium"]["x"]), &[1e-3, 3.0, 3.0], 1e-6);
    let rest = json!({"grid": 13, "bootstrap": 2, "problem": {"noise_sd": 0.05}});
    let kriging = run(game("kriging-game", variables.clone(), outputs.clone(), rest));
    let play = run(game("fictitious-play", variables, outputs, json!({"levels": 7})));
    for x in [
        &nash["equilibrium"]["x"],
        &nash["true_equilibria"][0]["x"],
        &kriging["equilibria"],
        &play["best"]["x"],
    ] {
        assert_near(&numbers(x), &[1e-3, 3.0, 3.0], 1e-15);
    }
    let levels =
        [vec![1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0], vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0], vec![3.0]];
    assert_eq!(play["levels"], json!(levels));
}

#[test]
fn no_proposal_or_answer_leaves_a_random_space() {
    for seed in 0..30 {
        let stream = &mut Stream::new(seed, "spaces");
        let (mut variables, checks): (Vec<Value>, Vec<Check>) =
            ["a", "b", "c"].into_iter().map(|name| random_variable(name, stream)).unzip();
        for (variable, player) in variables.iter_mut().zip([0, 1, stream.below(2)]) {
            variable["player"] = json!(player);
        }
        let is_noisy = stream.below(2) == 1;
        let criterion = ["probability", "sur"][stream.below(2)];
        for mut spec in [
            json!({"lab": "nash", "design": "grid", "levels": 4, "initial": 4, "budget": 7, "samples": 32}),
            json!({"lab": "nash", "design": "hypercube", "strategies": 7, "initial": 4, "budget": 7, "samples": 32, "criterion": criterion}),
            json!({"lab": "kriging-game", "grid": 4, "sites": 14, "repeats": 1, "budget": 17}),
            json!({"lab": "fictitious-play", "levels": 4, "iterations": 3}),
        ] {
            spec["problem"] = json!({"kind": "external", "variables": variables, "noisy": is_noisy});
            spec["seed"] = json!(seed);
            let mut session = Session::open(&spec).unwrap_or_else(|error| panic!("{error}\nin {spec}"));
            let asked = drive(&mut session, |x| {
                json!([libm::sin(x[0] - x[1] + x[2]), libm::cos(x[0] * x[1] - x[2])])
            });
            assert!(!asked.is_empty() && (is_noisy || all_differ(&asked)), "{asked:?} in {spec}");
            let report = session.report().unwrap();
            let answers = match report.get("equilibria") {
                Some(equilibria) => rows(equilibria),
                None => vec![numbers(&report["best"]["x"])],
            };
            for x in asked.iter().chain(&answers) {
                assert!(checks.iter().zip(x).all(|(check, &value)| check(value)), "{x:?} in {spec}");
            }
            for figure in session.figures().unwrap().iter().filter(|_| seed < 10) {
                assert!(!figure::svg(figure).unwrap().contains("NaN"), "{} in {spec}", figure.id);
            }
        }
    }
}

/// The first player's strategies in the user's units, when it chooses all these variables.
fn strategies_of(mut domains: Vec<Domain>, design: Design) -> Vec<Vec<f64>> {
    let count = domains.len();
    domains.push(Variable::new("other", 0.0, 1.0).into());
    for (index, domain) in domains.iter_mut().enumerate() {
        domain.variable.player = Some(usize::from(index == count));
    }
    let problem = Problem::over(SearchSpace::new(domains).unwrap()).with_costs(2);
    let strategies = problem.strategies(design, 1).unwrap();
    let mut rows = Vec::new();
    for profile in strategies.shape().line(0, 0) {
        let unit = strategies.point(profile);
        let x = problem.space().from_unit(&unit);
        assert_near(&problem.space().to_unit(&x), &unit, 1e-12);
        rows.push(x[..count].to_vec());
    }
    rows
}

#[test]
fn a_players_strategies_are_its_allowed_values_and_none_comes_twice() {
    let integer = |min, max| Domain::integer(Variable::new("n", min, max));
    let grid = Design::Grid { levels: 5 };
    let hypercube = Design::Hypercube { strategies: 5 };
    for design in [grid, hypercube] {
        assert_eq!(strategies_of(vec![integer(2.0, 5.0)], design).concat(), [2.0, 3.0, 4.0, 5.0]);
        let listed = vec![1.0, 2.0, 3.0, 5.0, 8.0, 13.0, 99.0];
        assert_eq!(strategies_of(vec![Domain::ordered("v", listed.clone())], design).concat(), listed);
    }
    assert_eq!(strategies_of(vec![integer(0.0, 100.0)], grid).concat(), [0.0, 25.0, 50.0, 75.0, 100.0]);
    // 6^(¼) and 6^(½) both round to 2.
    assert_eq!(strategies_of(vec![integer(1.0, 6.0).log()], grid).concat(), [1.0, 2.0, 4.0, 6.0]);

    let letters = Domain::categorical("letter", ["a", "b", "c", "d", "e", "f", "g"]);
    let dose = Variable { levels: Some(3), ..Variable::new("dose", 0.0, 10.0) };
    for (asked, given) in [(5, 7), (20, 20), (50, 21)] {
        let design = Design::Hypercube { strategies: asked };
        let rows = strategies_of(vec![letters.clone(), dose.clone().into()], design);
        assert!(rows.len() == given && all_differ(&rows), "{rows:?}");
        assert!((0..7).all(|letter| rows.iter().any(|x| x[0] == f64::from(letter))));
        assert!(rows.iter().all(|x| [0.0, 5.0, 10.0].contains(&x[1])));
    }
}

#[test]
fn the_order_of_the_categories_does_not_change_a_fit() {
    let costs = Costs::new(3);
    let report = |lab: &str, order: [f64; 3]| {
        let mut told = Vec::new();
        for x in Costs::profiles().iter().skip(2) {
            let y: Vec<f64> = [-0.3, 0.0, 0.3]
                .iter()
                .flat_map(|noise| costs.at(x).iter().map(move |y| y + noise))
                .collect();
            told.push(json!({"x": [order[x[0] as usize], x[1]], "y": y}));
        }
        let problem = json!({"kind": "external", "variables": metal_and_size()});
        let mut spec = json!({"lab": lab, "problem": problem, "told": told, "repeats": 3, "budget": 30});
        if lab == "kriging-game" {
            spec["sites"] = json!(10);
        }
        run(spec)
    };
    for lab in ["nash", "kriging-game"] {
        let [first, second] = [[0.0, 1.0, 2.0], [1.0, 2.0, 0.0]].map(|order| report(lab, order));
        assert!(first["models"][0].is_object());
        assert_eq!(first["models"], second["models"]);
    }
}

#[test]
fn the_baseline_holds_a_fixed_input_and_refuses_a_discrete_one_by_name() {
    let spec = |third: Value| {
        let variables = json!([{"name": "x", "min": 0, "max": 10, "player": 0}, {"name": "y", "min": 0, "max": 10, "player": 1}, third]);
        let outputs = json!(["x * (x + y - 30 * c)", "y * (x + y - 12)"]);
        game("nash", variables, outputs, json!({"criterion": "fixed-point"}))
    };
    let report = run(spec(json!({"name": "c", "min": 0.3, "max": 0.3, "player": 0})));
    // Cournot's equilibrium: 2x + y = 9 and x + 2y = 12.
    assert_near(&numbers(&report["equilibrium"]["x"]), &[2.0, 5.0, 0.3], 1e-2);
    assert!(rows(&report["history"]).iter().all(|x| x[2] == 0.3));
    assert_eq!(report["warnings"], json!([]));
    for third in [
        json!({"name": "c", "min": 0, "max": 3, "type": "integer", "player": 0}),
        json!({"name": "c", "values": METALS, "player": 1}),
    ] {
        let error = labs::describe(&spec(third)).unwrap_err();
        assert!(error.message.contains("\"c\" is not continuous"), "{error}");
    }
    let report = run(spec(json!({"name": "c", "min": 0, "max": 1, "levels": 3, "player": 0})));
    assert!(report["warnings"][0]["message"].as_str().unwrap().contains("levels of \"c\""));
}

#[test]
fn a_setting_without_an_effect_gets_a_warning_or_an_error() {
    for (spec, setting) in [
        (json!({"lab": "nash", "design": "hypercube", "strategies": 5, "levels": 4, "steps": 0}), "levels"),
        (json!({"lab": "nash", "strategies": 5, "levels": 4, "steps": 0}), "strategies"),
        (json!({"lab": "kriging-game", "nature": 0, "grid": 5, "repeats": 3}), "nature"),
    ] {
        let report = run(spec);
        assert_eq!(report["warnings"][0]["code"], "unused-setting");
        assert!(report["warnings"][0]["message"].as_str().unwrap().contains(&format!("setting {setting} ")));
    }
    let told = json!([{"x": [0], "y": [1], "se": [0.1]}]);
    let mut spec = json!({"lab": "fictitious-play", "problem": "external"});
    assert!(Session::open(&spec).unwrap().tell(&told).unwrap_err().message.contains("cannot use se"));
    spec["told"] = told;
    assert!(labs::run(&spec).unwrap_err().message.contains("cannot use se"));
}

#[test]
fn nature_picks_the_worst_category_and_is_never_given_a_fixed_input() {
    let variables = json!([
        {"name": "n", "min": 0, "max": 6, "type": "integer"},
        {"name": "weather", "values": ["dry", "wet", "icy"]},
        {"name": "c", "min": 2, "max": 2},
    ]);
    // The worst case is least at n = 2, where it is 4 in the dry and 5 on ice.
    let outputs = json!(["(n - c * weather)^2 + weather / 2"]);
    let mut spec = game("kriging-game", variables, outputs, json!({}));
    let session = finished(&spec);
    assert_eq!(numbers(&session.report().unwrap()["robust"]["x"]), [2.0, 2.0, 2.0]);
    assert!(session.view().unwrap().summary.contains("is 5, at n = 2, weather = icy"));
    spec["nature"] = json!(2);
    assert!(labs::run(&spec).unwrap_err().message.contains("\"c\" is held fixed"));
}

#[test]
fn fictitious_play_finds_the_best_profile_and_names_its_category() {
    let outputs = json!(["(metal - 1)^2 + (size - 9)^2"]);
    let session = finished(&game("fictitious-play", metal_and_size(), outputs, json!({})));
    assert_eq!(numbers(&session.report().unwrap()["best"]["x"]), [1.0, 10.0]);
    assert!(session.view().unwrap().summary.contains("metal = Ni, size = 10"));
}

fn figure_of(session: &Session, id: &str) -> Figure {
    session.figures().unwrap().into_iter().find(|figure| figure.id == id).unwrap()
}

#[test]
fn maps_name_the_categories_and_put_each_listed_value_in_its_own_cell() {
    let outputs = json!(["(metal - 1)^2 + size", "(size - 3)^2"]);
    let nash = finished(&game("nash", metal_and_size(), outputs.clone(), json!({})));
    let map = figure_of(&nash, "player-0");
    let cells = &map.layers[0];
    assert_eq!(
        (cells.kind, &map.x.names, &cells.y),
        (Kind::Cells, &METALS.map(String::from).into(), &SIZES.into())
    );
    let costs: Vec<f64> = SIZES.iter().flat_map(|size| [size + 1.0, *size, size + 1.0]).collect();
    assert_near(&cells.values, &costs, 1e-3);

    // The equilibrium is nickel at size 3, whose cell reaches halfway to the sizes 2 and 10.
    let kriging = finished(&game("kriging-game", metal_and_size(), outputs.clone(), json!({})));
    let sets = figure_of(&kriging, "sets");
    let overlap = sets.layers.iter().find(|layer| layer.label == "overlap").unwrap();
    // The outline comes from the left edge of the map, and goes round the cell.
    assert_near(&overlap.x[1..5], &[1.5, 1.5, 0.5, 0.5], 1e-9);
    assert_near(&overlap.y[1..5], &[2.5, 6.5, 6.5, 2.5], 1e-9);
    assert!(figure_of(&kriging, "cut-1").title.contains("metal = Ni"));

    let race = game("nash", metal_and_size(), outputs, json!({"race": true, "initial": 2}));
    let patch = Session::open(&race).unwrap().edit("player-0", Edit::Add { x: 1.7, y: 6.0 }).unwrap();
    assert_eq!(numbers(&patch[0].1[0]["x"]), [2.0, 3.0]);
}

#[test]
fn a_variable_on_a_log_scale_gets_a_log_axis() {
    let variables =
        json!([{"name": "a", "min": 1e-4, "max": 1, "scale": "log"}, {"name": "b", "min": 0, "max": 1}]);
    let outputs = json!(["(log(a) + 4)^2", "(b - 0.5)^2"]);
    for (lab, rest, id) in [
        ("nash", json!({"levels": 5, "steps": 0}), "criterion"),
        ("kriging-game", json!({"grid": 5}), "sets"),
    ] {
        let axis = figure_of(&finished(&game(lab, variables.clone(), outputs.clone(), rest)), id).x;
        assert_eq!(axis.scale, Scale::Log);
        // Half a decade is left for the cell at either end.
        assert_near(&[axis.min, axis.max].map(libm::log10), &[-4.5, 0.5], 1e-9);
    }
}
