//! The lab `fictitious-play`, against known equilibria and optima.

use crate::{assert_near, numbers, public, run, run_with};
use blackbox_lab::game::{Shape, Table};
use blackbox_lab::labs::Session;
use blackbox_lab::math::Stream;
use blackbox_lab::methods::fictitious_play::{
    Baseline, Enumerated, EvaluationCache, Method, Network, Play, Schedule, Settings,
};
use blackbox_lab::problem::{Demand, Link, Roads};
use blackbox_lab::{Code, Error};
use serde_json::{Value, json};
use std::rc::Rc;

fn spec(problem: Value, more: Value) -> Value {
    let mut spec = json!({"lab": "fictitious-play", "problem": problem});
    spec.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    spec
}

fn value(report: &Value, field: &str) -> f64 {
    report[field]["value"].as_f64().unwrap()
}

fn nfg(text: impl AsRef<[u8]>) -> Result<Value, Error> {
    run_with(
        spec(json!({"kind": "nfg", "file": "a.nfg"}), json!({"iterations": 5})),
        &[("a.nfg", text.as_ref())],
    )
}

fn tntp(
    network: impl AsRef<[u8]>,
    trips: impl AsRef<[u8]>,
    mut problem: Value,
    more: Value,
) -> Result<Value, Error> {
    (problem["kind"], problem["network"], problem["trips"]) = ("tntp".into(), "net".into(), "trips".into());
    run_with(spec(problem, more), &[("net", network.as_ref()), ("trips", trips.as_ref())])
}

#[test]
#[ignore = "needs ../shared/public"]
fn every_public_game_has_its_listed_equilibria() {
    let listed = public("nfg/pure-equilibria.json");
    for (name, expected) in serde_json::from_slice::<serde_json::Map<_, _>>(&listed).unwrap() {
        assert_eq!(nfg(public(&format!("nfg/{name}"))).unwrap()["pure_equilibria"], expected, "{name}");
    }
}

#[test]
#[ignore = "needs ../shared/public"]
fn sioux_falls_and_braess_reach_their_published_totals() {
    let files =
        |name: &str| (public(&format!("tntp/{name}_net.tntp")), public(&format!("tntp/{name}_trips.tntp")));
    let (network, trips) = files("SiouxFalls");
    let report =
        tntp(&network, &trips, json!({"platoon": 20}), json!({"polish": true, "baselines": false})).unwrap();
    assert_eq!(report["traffic"]["players"], 18_030);
    assert!((1.0..1.1).contains(&(value(&report, "plain") / 7_194_257.0)));
    assert!((1.0..1.001).contains(&(value(&report, "best") / 7_194_257.0)));
    let selfish =
        tntp(&network, &trips, json!({"selfish": true}), json!({"polish": true, "iterations": 30})).unwrap();
    assert_near(&[value(&selfish, "best") / 7_480_225.0], &[1.0], 0.003);

    let (network, trips) = files("Braess");
    let totals = [false, true].map(|selfish| {
        value(&tntp(&network, &trips, json!({"selfish": selfish}), json!({})).unwrap(), "best")
    });
    assert_near(&totals, &[498.0, 552.0], 1e-6);
}

#[test]
fn closing_braesss_short_cut_helps_selfish_drivers() {
    let [open, closed] = [true, false]
        .map(|open| run(spec(json!({"kind": "braess", "selfish": true, "short_cut": open}), json!({}))));
    assert_eq!([value(&open, "best"), value(&closed, "best")], [552.0, 498.0]);
    assert_eq!(open["traffic"]["price_of_anarchy"], 552.0 / 498.0);
}

#[test]
fn guiding_more_of_a_town_lowers_its_mean_travel_time() {
    let town = |guided: f64| {
        run(spec(json!({"kind": "city", "junctions": 48, "vehicles": 2000, "guided": guided}), json!({})))
    };
    let times = [0.0, 0.05, 0.25].map(|guided| value(&town(guided), "best"));
    assert!(times[2] < times[1] && times[1] < times[0], "{times:?}");
}

#[test]
fn matching_pennies_nears_its_mixed_equilibrium_and_shapleys_game_does_not() {
    let play = |payoffs| {
        run(spec(
            json!({"payoffs": payoffs}),
            json!({"method": "exact", "iterations": 3000, "start": [0, 1]}),
        ))
    };
    let pennies = play(json!([[[1, -1], [-1, 1]], [[-1, 1], [1, -1]]]));
    assert_near(&numbers(&pennies["beliefs"]), &[0.5; 4], 0.02);
    let shapley = play(json!([[[1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 1, 0], [0, 0, 1], [1, 0, 0]]]));
    assert!(shapley["gap"].as_f64().unwrap() > 0.1 && shapley["pure_equilibria"] == json!([]));
}

#[test]
fn sampled_play_closes_the_gap_of_random_common_games() {
    let stream = &mut Stream::new(1, "test");
    let gap = |seed| {
        let common = [0; 5].map(|_| [0; 5].map(|_| stream.point(5)));
        run(spec(json!({"common": common}), json!({"iterations": 500, "seed": seed, "baselines": false})))["gap"]
            .as_f64()
            .unwrap()
    };
    assert!((0..100).map(gap).filter(|&gap| gap < 0.01).count() > 50);
}

#[test]
fn all_zero_lone_and_unguided_games_work_by_every_method() {
    for (common, equilibria) in [(json!([[0, 0], [0, 0]]), 4), (json!([[7]]), 1), (json!([1, 3, 2]), 1)] {
        for method in ["sampled", "exact", "approximate"] {
            let mut session =
                Session::open(&spec(json!({"common": common}), json!({"method": method, "polish": true})))
                    .unwrap();
            while session.step().unwrap().stop.is_none() {}
            assert_eq!(session.report().unwrap()["pure_equilibria"].as_array().unwrap().len(), equilibria);
            assert_eq!(session.figures().unwrap().len(), 4);
        }
    }
    let mut session =
        Session::open(&spec(json!({"kind": "braess", "guided": 0}), json!({"polish": true}))).unwrap();
    while session.step().unwrap().stop.is_none() {}
    assert_eq!((value(&session.report().unwrap(), "best"), session.figures().unwrap().len()), (816.0, 5));
}

#[test]
fn an_outside_simulator_plays_as_the_testbed_does_and_its_spec_replays() {
    let own = run(spec("branin".into(), json!({"polish": true})));
    let branin = blackbox_lab::testbeds::build("branin".into(), 1).unwrap();
    let variables = json!([{"min": -5, "max": 10}, {"min": 0, "max": 15}]);
    let mut session = Session::open(&spec(
        json!({"kind": "external", "variables": variables, "noisy": false}),
        json!({"polish": true}),
    ))
    .unwrap();
    while let Some(x) = session.ask().unwrap().pop() {
        session.tell(&json!([{"x": x, "y": branin.evaluate(&x, 1, 0).y}])).unwrap();
    }
    let told = session.report().unwrap();
    for field in ["beliefs", "evaluations", "stop"] {
        assert_eq!(told[field], own[field]);
    }
    assert_eq!((value(&told, "best"), &run(told["spec"].clone())), (value(&own, "best"), &told));
}

#[test]
fn a_failed_profile_is_asked_for_once_and_never_chosen() {
    let mut session = Session::open(&spec("external".into(), json!({"levels": 3, "iterations": 5}))).unwrap();
    let mut failures = 0;
    while let Some(x) = session.ask().unwrap().pop() {
        failures += usize::from(x[0] == 0.0);
        session.tell(&json!([{"x": x, "y": [Some(x[0]).filter(|&y| y > 0.0)]}])).unwrap();
    }
    assert_eq!((failures, &session.report().unwrap()["best"]["x"]), (1, &json!([0.5])));
}

#[test]
fn a_warning_is_given_only_if_every_run_failed() {
    let warnings = |works_from: f64| {
        let mut session =
            Session::open(&spec("external".into(), json!({"levels": 3, "iterations": 2}))).unwrap();
        while let Some(x) = session.ask().unwrap().pop() {
            session.tell(&json!([{"x": x, "y": [Some(x[0]).filter(|&y| y >= works_from)]}])).unwrap();
        }
        session.report().unwrap()["warnings"].clone()
    };
    assert_eq!(warnings(2.0)[0]["code"], "no-successful-run");
    assert_eq!(warnings(0.5), json!([]));
}

fn two_by_two() -> Rc<Table> {
    Rc::new(Table::common(Shape::new(vec![2, 2]).unwrap(), vec![4.0, 3.0, 2.0, 1.0]))
}

/// The field that an error names, or `None` if there is no error.
fn refused_field<T>(result: Result<T, Error>) -> Option<String> {
    result.err().map(|error| error.field.unwrap())
}

fn first_step(
    method: Method,
    first: &[u32],
    table: Option<Rc<Table>>,
    mut game: Enumerated,
) -> Result<Play, Error> {
    let mut play = Play::new(Settings { method, ..Settings::default() }, first.into(), table, &mut game)?;
    play.step(&mut game)?;
    Ok(play)
}

#[test]
fn typed_settings_are_refused_only_if_they_have_no_meaning() {
    let sampled = |c, power| Method::Sampled(Schedule { c, power });
    let approximate = |c, power| Method::Approximate(Schedule { c, power });
    for (method, field) in [
        (sampled(0.0, 0.6), Some("samples.c")),
        (sampled(1e300, 0.6), Some("samples")),
        (sampled(1.0, f64::NAN), Some("samples.beta")),
        (approximate(-1.0, -0.5), Some("errors.c")),
        (approximate(1.0, f64::INFINITY), Some("errors.alpha")),
        (sampled(1e-9, 4.0), None),
        (approximate(1e7, 0.5), None),
    ] {
        let play = first_step(method, &[0, 0], Some(two_by_two()), Enumerated::of_table(two_by_two()));
        assert_eq!(refused_field(play).as_deref(), field, "{method:?}");
    }
    let no_repeats = Enumerated::of_cache(EvaluationCache::new(vec![2], vec![0], Some(0), None));
    assert_eq!(refused_field(first_step(sampled(1.0, 0.0), &[0], None, no_repeats)).unwrap(), "repeats");
}

#[test]
fn a_first_profile_of_another_game_is_refused() {
    let game = || Enumerated::of_table(two_by_two());
    for first in [vec![0], vec![0, 2], vec![0, 0, 0]] {
        for table in [Some(two_by_two()), None] {
            let play = first_step(Settings::default().method, &first, table, game());
            assert_eq!(refused_field(play).unwrap(), "start");
        }
        assert_eq!(refused_field(Baseline::Random.run(&game(), &first, &[3], 1)).unwrap(), "start");
    }
    assert_eq!(refused_field(Baseline::Random.run(&game(), &vec![0, 0], &[3, 2], 1)).unwrap(), "checkpoints");
}

#[test]
fn a_step_or_player_that_does_not_exist_is_no_panic() {
    let play =
        first_step(Method::Exact, &[0, 0], Some(two_by_two()), Enumerated::of_table(two_by_two())).unwrap();
    let beliefs = play.history.beliefs(99, |_, _| {});
    assert_eq!((beliefs.plays(), beliefs.shares(2).count()), (2, 0));
}

#[test]
fn roads_and_platoons_that_have_no_meaning_are_refused() {
    let demands = [Demand { from: 0, to: 1, flow: 2.0 }];
    assert_eq!(refused_field(Demand::trips(&demands, -1.0, 1.0)).unwrap(), "problem.platoon");
    assert_eq!(refused_field(Demand::trips(&demands, 1.0, 1.5)).unwrap(), "problem.guided");
    let refusal = |change: fn(&mut Roads)| {
        let links = vec![Link { from: 0, to: 1, free_time: 1.0, capacity: 1.0, b: 0.0, power: 0.0 }];
        let trips = Demand::trips(&demands, 1.0, 1.0).unwrap();
        let mut roads = Roads { places: vec![[0.0; 2]; 2], first_through: 0, links, trips, has_queues: true };
        change(&mut roads);
        refused_field(Network::new(roads))
    };
    assert_eq!(refusal(|_| {}), None);
    assert_eq!(refusal(|roads| roads.places.clear()).unwrap(), "places");
    assert_eq!(refusal(|roads| roads.links[0].to = 2).unwrap(), "links");
    assert_eq!(refusal(|roads| roads.links[0].free_time = 0.0).unwrap(), "links");
    assert_eq!(refusal(|roads| roads.links[0].capacity = 0.0).unwrap(), "links");
    assert_eq!(refusal(|roads| roads.trips[1].to = 0).unwrap(), "trips");
    assert_eq!(refusal(|roads| roads.trips[1].departure = f64::NAN).unwrap(), "trips");
}

#[test]
fn a_step_whose_profile_was_dropped_from_the_history_is_shown_as_it_was() {
    let many = |steps: usize| {
        spec(json!({"kind": "braess", "platoon": 2e-5}), json!({"steps": steps, "baselines": false}))
    };
    let mut session = Session::open(&many(40)).unwrap();
    for steps in [40, 2] {
        session.update(&many(steps)).unwrap();
        while session.step().unwrap().stop.is_none() {}
    }
    assert_eq!(session.report().unwrap(), run(many(2)));
}

#[test]
fn nfg_reads_comments_escapes_fractions_and_the_empty_outcome() {
    let report = nfg("NFG 1 R \"a \\\"b\\\"\" {\"x\" \"\"} {2 1} \"{\n}\" { {\"\" 1/2, -3/2} } 0 1").unwrap();
    assert_eq!(
        (&report["pure_equilibria"], &report["notes"][0]),
        (&json!([[1, 0]]), &json!("The game is “a \"b\"”."))
    );
}

#[track_caller]
fn assert_refused(result: Result<Value, Error>, code: Code, line: usize, words: &str) {
    let error = result.unwrap_err();
    assert!((error.code, error.line) == (code, Some(line)) && error.message.contains(words), "{error:?}");
}

#[test]
fn a_bad_nfg_is_named_with_its_line() {
    let game = |rest: &str| nfg(format!("NFG 1 R \"\" {{ \"a\" \"b\" }}\n{rest}"));
    assert_refused(
        game("{ 2 2 }\n1 2 3 4 5 6 7"),
        Code::BadFile,
        3,
        "expected 8 payoffs in the game, but found 7",
    );
    assert_refused(
        game("{ 1 1 }\n{ { \"\" 1 } } 1"),
        Code::BadFile,
        3,
        "expected 2 payoffs in this outcome, but found 1",
    );
    assert_refused(game("{ 1 1 }\n{ }\n4"), Code::BadFile, 4, "from 0 to 0");
    assert_refused(game("{ 1 1 }\n1/0 2"), Code::BadFile, 3, "\"1/0\"");
    assert_refused(game("{ 1 0 }"), Code::BadFile, 2, "at least 1 strategy");
    assert_refused(game("{ 4000000000 4000000000 }"), Code::TooLarge, 2, "the limit");
}

#[test]
fn a_bad_tntp_file_is_named_with_its_line() {
    let network = "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 3\n1 2 1 1 1 0 4 0 0 1 ;\n2 3 1 1 1 0 4 0 0 1;\n2 1 1 1 1 0 4 0 0 1;";
    let trips = "Origin 1\n1 : 4; 3:2.5;";
    let read = |network: &str, trips: &str| tntp(network, trips, json!({}), json!({"iterations": 1}));
    assert_near(&[value(&read(network, trips).unwrap(), "best")], &[5.0], 1e-12);
    for (from, to, code, line, words) in [
        ("2 3 1 1 1 0", "2 3 0 1 1 1", Code::BadFile, 4, "capacity of 0"),
        ("2 1 1 1 1", "2 9 1 1 1", Code::BadFile, 5, "no node \"9\""),
        ("2 3 1 1 1", "2 3 1 1 x", Code::BadFile, 4, "free-flow time"),
        ("1 2 1 1 1", "1 2 1 1", Code::BadFile, 3, "10 fields"),
        ("LINKS> 3", "LINKS> 4", Code::BadFile, 2, "declares 4 links, but has 3"),
        ("NODES> 3", "NODES> 2000000000000", Code::TooLarge, 1, "the limit"),
        (
            "<NUMBER OF LINKS> 3",
            "<FIRST THRU NODE> 3",
            Code::BadFile,
            2,
            "destination 3 cannot be reached from origin 1",
        ),
    ] {
        assert_refused(read(&network.replace(from, to), trips), code, line, words);
    }
    assert_refused(read(network, "Origin 1\n\n3 2.5;"), Code::BadFile, 3, "trips line 3");
}
