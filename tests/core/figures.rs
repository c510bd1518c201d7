//! The figures of `gp` and `optimize` follow the search space.

use crate::mixed_spaces::random_variable;
use crate::{assert_near, numbers};
use blackbox_lab::figure::{self, Figure, Frame, Kind, Layer, Rect, Scale};
use blackbox_lab::labs::{Edit, Session};
use blackbox_lab::math::Stream;
use serde_json::{Value, json};
use std::collections::BTreeSet;

fn spec(lab: &str, variables: Value, outputs: Value, constraints: Value) -> Value {
    let problem =
        json!({"kind": "formula", "variables": variables, "outputs": outputs, "constraints": constraints});
    let mut spec = json!({"version": 2, "lab": lab, "problem": problem});
    if lab == "optimize" {
        (spec["initial"], spec["steps"]) = (json!(6), json!(1));
    }
    spec
}

fn shown(spec: &Value) -> Session {
    let mut session = Session::open(spec).unwrap_or_else(|error| panic!("{error}\nin {spec}"));
    while session.step().unwrap().stop.is_none() {}
    session
}

fn drawn(session: &Session, id: &str) -> Figure {
    let found = session.figures().unwrap().into_iter().find(|figure| figure.id == id);
    found.unwrap_or_else(|| panic!("there is no figure {id}"))
}

fn layer<'a>(figure: &'a Figure, label: &str) -> &'a Layer {
    let found = figure.layers.iter().find(|layer| layer.label == label);
    found.unwrap_or_else(|| panic!("{} has no layer {label}", figure.id))
}

/// The read-out at a pair of values, with a plot so large that no marker is near by chance.
fn read_at(figure: &Figure, at: (f64, f64)) -> Option<Vec<String>> {
    let plot = Rect { left: 0.0, top: 0.0, right: 1e5, bottom: 1e5 };
    let frame = Frame { plot, x: figure.x.clone(), y: figure.y.clone() };
    let lines = figure::readout(figure, &frame, frame.pixel(at))?.lines;
    Some(lines.into_iter().map(|(name, value)| format!("{name} {value}")).collect())
}

/// The inputs of each run that an edit leaves in `told`.
fn told_after(session: &Session, id: &str, edit: Edit) -> Vec<Vec<f64>> {
    let patch = session.edit(id, edit).unwrap();
    let (_, told) = patch.iter().find(|(path, _)| *path == "told").unwrap();
    told.as_array().unwrap().iter().map(|entry| numbers(&entry["x"])).collect()
}

/// Whether an outline encloses a point, by counting the edges that a ray from it crosses.
fn encloses(area: &Layer, (x, y): (f64, f64)) -> bool {
    let crosses = |&from: &usize| {
        let to = (from + 1) % area.x.len();
        let share = (y - area.y[from]) / (area.y[to] - area.y[from]);
        (area.y[from] > y) != (area.y[to] > y) && x < area.x[from] + share * (area.x[to] - area.x[from])
    };
    (0..area.x.len()).filter(crosses).count() % 2 == 1
}

fn unit(name: &str) -> Value {
    json!({"name": name, "min": 0, "max": 1})
}

fn rate() -> Value {
    json!({"name": "rate", "min": 1e-6, "max": 1, "scale": "log"})
}

fn metal() -> Value {
    json!({"name": "metal", "values": ["Pd", "Ni", "Cu"]})
}

#[test]
fn a_slices_handle_has_a_time_and_no_probability() {
    let curves = drawn(&shown(&json!({"lab": "dbn", "runs": 200, "slices": [0, 4, 10]})), "curves");
    assert_eq!(read_at(&curves, (4.0, layer(&curves, "slice").y[1])).unwrap(), ["slice ", "time 4"]);
    assert!(figure::csv(&curves).contains(",slice,points,4,,,"));
}

#[test]
fn a_log_input_is_drawn_in_even_ratios_and_its_kernel_in_decades() {
    let session = shown(&spec("gp", json!([rate()]), json!("log10(rate)^2"), json!([])));
    let posterior = drawn(&session, "posterior");
    assert_eq!(posterior.x.scale, Scale::Log);
    let truth = layer(&posterior, "truth");
    let below_middle = truth.x.iter().filter(|&&rate| rate < 1e-3).count();
    assert!(below_middle.abs_diff(truth.x.len() / 2) <= 5);
    assert_near(
        &truth.y,
        &truth.x.iter().map(|&rate| libm::pow(libm::log10(rate), 2.0)).collect::<Vec<_>>(),
        1e-9,
    );
    let kernel = drawn(&session, "kernel");
    assert_near(&[kernel.x.max, *layer(&kernel, "kernel (decades)").x.last().unwrap()], &[6.0, 6.0], 1e-9);
}

#[test]
fn a_map_over_log_and_listed_inputs_reads_the_formula_at_an_allowed_value() {
    let variables = json!([rate(), {"name": "size", "values": [1, 2, 10, 50], "scale": "linear"}]);
    let truth = drawn(&shown(&spec("gp", variables, json!("100 * size + log10(rate)"), json!([]))), "truth");
    assert_eq!((truth.layers[0].kind, &truth.layers[0].y), (Kind::Cells, &vec![1.0, 2.0, 10.0, 50.0]));
    assert_eq!(read_at(&truth, (1.01e-6, 25.0)).unwrap(), ["rate 1e−6", "size 10", "f 994"]);

    let truth =
        drawn(&shown(&spec("gp", json!([unit("a"), rate()]), json!("log10(rate)"), json!([]))), "truth");
    assert_eq!(read_at(&truth, (0.5, 1e-4)).unwrap()[2], "f −4");
}

#[test]
fn an_integer_is_drawn_only_at_whole_numbers_and_a_fixed_input_takes_no_axis() {
    let variables =
        json!([{"name": "held", "min": 7, "max": 7}, {"name": "n", "min": 2, "max": 6, "type": "integer"}]);
    for (lab, id) in [("gp", "posterior"), ("optimize", "surrogate"), ("optimize", "acquisition")] {
        let figure = drawn(&shown(&spec(lab, variables.clone(), json!("held * n"), json!([]))), id);
        assert_eq!(figure.x.label, "n");
        for layer in &figure.layers {
            assert!(!matches!(layer.kind, Kind::Line | Kind::Band), "{}", layer.label);
            assert!(layer.x.iter().all(|n| [2.0, 3.0, 4.0, 5.0, 6.0].contains(n)), "{}", layer.label);
        }
        assert!(id == "acquisition" || layer(&figure, "truth").y == [14.0, 21.0, 28.0, 35.0, 42.0]);
    }
}

#[test]
fn each_category_has_a_named_strip_of_its_own_runs_on_one_scale() {
    let session = shown(&spec("gp", json!([metal(), unit("t")]), json!("10 * metal + t"), json!([])));
    let first = drawn(&session, "posterior");
    for (id, name, least) in
        [("posterior", "Pd", 0.0), ("posterior-1", "Ni", 10.0), ("posterior-2", "Cu", 20.0)]
    {
        let strip = drawn(&session, id);
        assert_eq!((&strip.title, &strip.y), (&format!("Posterior: metal = {name}"), &first.y));
        let runs = layer(&strip, "runs");
        assert_near(&runs.y, &runs.x.iter().map(|t| least + t).collect::<Vec<_>>(), 1e-12);
        assert_eq!(runs.x.len(), 8);
    }
}

#[test]
fn many_categories_go_on_an_axis_or_are_cut_to_the_best_six() {
    let ligand =
        json!({"name": "ligand", "values": (0..9).map(|index| format!("L{index}")).collect::<Vec<_>>()});
    let map =
        drawn(&shown(&spec("gp", json!([ligand, unit("t")]), json!("ligand + t"), json!([]))), "posterior");
    assert_eq!((map.y.names.len(), map.layers[0].y.len(), map.layers[0].kind), (9, 9, Kind::Cells));

    let session =
        shown(&spec("gp", json!([ligand, unit("t"), unit("u")]), json!("t + u - 10 * ligand"), json!([])));
    let figures = session.figures().unwrap();
    let strips: Vec<&Figure> = figures.iter().filter(|figure| figure.id.starts_with("posterior")).collect();
    let titles: Vec<String> = strips.iter().map(|figure| figure.title.clone()).collect();
    assert_eq!(titles, (3..9).map(|index| format!("Posterior mean: ligand = L{index}")).collect::<Vec<_>>());
    assert!(strips[0].caption.contains("6 of 9"));
}

#[test]
fn edits_in_a_strip_reach_its_own_runs_and_inputs() {
    let variables = json!([metal(), {"name": "held", "min": 7, "max": 7}, {"name": "n", "min": 1, "max": 9, "type": "integer"}, rate()]);
    let mut spec = spec("gp", variables, json!("n"), json!([]));
    spec["sites"] = json!(0);
    spec["told"] = json!([{"x": [0, 7, 1, 0.1], "y": 1}, {"x": [2, 7, 2, 0.1], "y": null}, {"x": [2, 7, 3, 0.1], "y": 3}]);
    let session = shown(&spec);
    assert_eq!(layer(&drawn(&session, "posterior-2"), "failed runs").x, [2.0]);
    assert_eq!(
        told_after(&session, "uncertainty-1", Edit::Add { x: 4.3, y: 1e-5 })[3],
        [1.0, 7.0, 4.0, 1e-5]
    );
    let moved = told_after(&session, "posterior-2", Edit::Move { index: 0, x: 7.8, y: 0.01 });
    assert_eq!(moved[1..], [[2.0, 7.0, 2.0, 0.1], [2.0, 7.0, 8.0, 0.01]]);
    assert_eq!(told_after(&session, "posterior-2", Edit::Remove { index: 0 }), moved[..2]);
}

#[test]
fn a_click_in_a_race_runs_the_category_of_its_strip() {
    let mut spec = spec("optimize", json!([metal(), rate()]), json!("metal + rate"), json!([]));
    (spec["race"], spec["steps"]) = (json!(true), Value::Null);
    assert_eq!(told_after(&shown(&spec), "surrogate-2", Edit::Add { x: 1e-4, y: 0.3 }), [[2.0, 1e-4]]);
}

#[test]
fn a_mixture_of_three_is_a_triangle_that_is_read_and_clicked_in_its_amounts() {
    let variables = json!([unit("a"), unit("b"), unit("c")]);
    let session = shown(&spec("gp", variables, json!("a + 2 * b + 4 * c"), json!(["a + b + c == 1"])));
    let truth = drawn(&session, "truth");
    // The weighted mean of the corners (0, 0), (1, 0) and (1/2, √3/2).
    let (x, y) = (0.3 + 0.2 * 0.5, 0.2 * libm::sqrt(0.75));
    assert_eq!(read_at(&truth, (x, y)).unwrap(), ["a 0.5", "b 0.3", "c 0.2", "f 1.9"]);
    assert_eq!(read_at(&truth, (0.1, 0.8)), None);
    assert_near(told_after(&session, "truth", Edit::Add { x, y }).last().unwrap(), &[0.5, 0.3, 0.2], 1e-12);

    let svg = session.export("figures/truth.svg").unwrap();
    assert!([">a<", ">b<", ">c<", ">only a<", ">only b<", ">only c<"].iter().all(|text| svg.contains(text)));
    let csv = session.export("figures/truth.csv").unwrap();
    let rows: Vec<Vec<&str>> =
        csv.lines().filter(|line| line.contains("heatmap")).map(|line| line.split(',').collect()).collect();
    assert!(rows.len() > 1000);
    for row in rows {
        let [a, b, c, value] = [3, 4, 5, 7].map(|column| row[column].parse::<f64>().unwrap());
        assert_near(&[a + b + c, a + 2.0 * b + 4.0 * c], &[1.0, value], 1e-9);
    }
}

#[test]
fn a_triangle_of_whole_numbers_holds_only_their_values() {
    let variables: Vec<Value> =
        ["a", "b", "c"].map(|name| json!({"name": name, "min": 0, "max": 4, "type": "integer"})).into();
    let session = shown(&spec("gp", json!(variables), json!("10 * a + b"), json!(["a + b + c == 4"])));
    let values: BTreeSet<String> =
        drawn(&session, "truth").layers[0].values.iter().map(f64::to_string).collect();
    assert_eq!(values, (0..=4).flat_map(|a| (0..=4 - a).map(move |b| (10 * a + b).to_string())).collect());
}

#[test]
fn a_slice_through_a_mixture_keeps_its_total_and_the_other_proportions() {
    let variables = json!([unit("a"), unit("b"), unit("c"), unit("d")]);
    let mut spec = spec("gp", variables, json!("100 * (a + b + c + d) + b"), json!(["a + b + c + d == 1"]));
    spec["view"] = json!({"through": [0.2, 0.4, 0.3, 0.1]});
    let slice = drawn(&shown(&spec), "slice-0");
    let truth = layer(&slice, "truth");
    assert!(truth.x.len() > 80);
    assert_near(&truth.y, &truth.x.iter().map(|a| 100.0 + 0.5 * (1.0 - a)).collect::<Vec<_>>(), 1e-9);
}

#[test]
fn hatching_covers_the_places_that_break_a_constraint_and_no_others() {
    let session = shown(&spec(
        "optimize",
        json!([unit("a"), rate()]),
        json!("a"),
        json!(["a + log10(rate) / 6 <= 0.2"]),
    ));
    let surrogate = drawn(&session, "surrogate");
    let acquisition = &drawn(&session, "acquisition").layers[0];
    // At the greatest rate, only a ≤ 0.2 is feasible.
    let top_row = &acquisition.values[acquisition.values.len() - acquisition.x.len()..];
    assert!(acquisition.x.iter().zip(top_row).all(|(&a, &value)| a <= 0.2 || value == 0.0));
    let stream = &mut Stream::new(1, "places");
    for _ in 0..200 {
        let place = stream.point(2);
        let excess = place[0] - place[1] - 0.2;
        let is_hatched =
            encloses(layer(&surrogate, "breaks a constraint"), (place[0], libm::exp10(-6.0 * place[1])));
        assert!(excess.abs() < 0.01 || is_hatched == (excess > 0.0), "{place:?}");
    }
    let curve =
        drawn(&shown(&spec("optimize", json!([unit("a")]), json!("a"), json!(["a >= 0.3"]))), "surrogate");
    let is_hatched = |a| encloses(layer(&curve, "breaks a constraint"), (a, 0.5));
    assert!(is_hatched(0.29) && !is_hatched(0.31));
}

#[test]
fn the_figures_of_a_random_space_are_finite_and_have_distinct_ids() {
    for seed in 0..72 {
        let stream = &mut Stream::new(seed, "drawn spaces");
        let names = &["a", "b", "c", "d"][..1 + stream.below(4)];
        let variables: Vec<Value> = names.iter().map(|name| random_variable(name, stream).0).collect();
        let sum = names.join(" + ");
        // The constraints pass through a point of the space, so they leave at least that one.
        let free = shown(&spec("optimize", json!(variables), json!("a"), json!([]))).report().unwrap();
        let total: f64 = numbers(&free["history"][0]["x"]).iter().sum();
        let lab = ["gp", "optimize"][seed as usize % 2];
        let constraints = match stream.below(4) {
            0 => json!([format!("{sum} == {total:?}")]),
            1 => json!([format!("{sum} <= {total:?}")]),
            2 if lab == "optimize" => json!(["f <= 1.5"]),
            _ => json!([]),
        };
        // The square root makes some runs fail.
        let formula = [format!("sin({sum})"), format!("sqrt(0.5 + sin({sum}))")][stream.below(2)].clone();
        let mut spec = spec(lab, json!(variables), json!(formula), constraints);
        if lab == "optimize" {
            spec["acquisition"] = json!(["ei", "ucb", "thompson"][stream.below(3)]);
            spec["points"] = json!(1 + stream.below(2));
            spec["view"] = json!({"input": stream.below(names.len())});
        } else {
            spec["sites"] = json!(stream.below(10));
        }

        let session = shown(&spec);
        let mut ids = BTreeSet::new();
        for figure in session.figures().unwrap_or_else(|error| panic!("{error}\nin {spec}")) {
            let id = &figure.id;
            assert!(ids.insert(id.clone()), "{id} twice in {spec}");
            let colours = figure.layers.iter().filter_map(|layer| layer.colours.as_ref());
            for axis in colours.chain([&figure.x, &figure.y]) {
                assert!(axis.min < axis.max && (axis.max - axis.min).is_finite(), "{id} in {spec}");
            }
            for layer in &figure.layers {
                let numbers = [&layer.x, &layer.y, &layer.upper, &layer.values];
                assert!(numbers.into_iter().flatten().all(|value| value.is_finite()), "{id} in {spec}");
            }
            assert!(!figure::svg(&figure).unwrap().contains("NaN"), "{id} in {spec}");
            let (x, y) = (figure.x.value(0.4), figure.y.value(0.3));
            read_at(&figure, (x, y));
            session.edit(id, Edit::Add { x, y }).unwrap();
        }
    }
}

fn first_figure(spec: Value) -> Figure {
    let mut session = Session::open(&spec).unwrap();
    while session.progress().stop.is_none() {
        session.step().unwrap();
    }
    session.figures().unwrap().swap_remove(0)
}

#[test]
fn a_best_response_line_is_broken_where_it_jumps() {
    // Player 1 goes to the end of its range that is farther from player 2, so its best response jumps once, at the middle.
    let variables = ["x", "y"].map(|name| json!({"name": name, "min": 0, "max": 1}));
    let problem = json!({"kind": "formula", "variables": variables, "outputs": ["-(x - y)^2", "(x - y)^2"]});
    let map = first_figure(json!({"lab": "nash", "problem": problem, "levels": 20, "steps": 0}));
    let pieces = map.layers.iter().filter(|layer| layer.label == "true best reply");
    assert_eq!(pieces.map(|piece| piece.x.clone()).collect::<Vec<_>>(), [vec![1.0; 10], vec![0.0; 10]]);
}

#[test]
fn a_band_lies_within_its_axis() {
    for seed in 1..=5 {
        for spec in [json!({"sites": 4, "seed": seed}), json!({"lab": "optimize", "steps": 0, "seed": seed})]
        {
            let figure = first_figure(spec);
            let bands = figure.layers.iter().filter(|layer| layer.label.starts_with("95%"));
            let ends: Vec<f64> =
                bands.flat_map(|band| [band.y.clone(), band.upper.clone()]).flatten().collect();
            assert!(!ends.is_empty() && ends.iter().all(|end| (figure.y.min..=figure.y.max).contains(end)));
        }
    }
}
