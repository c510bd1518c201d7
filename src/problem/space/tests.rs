use super::*;
use crate::math::Stream;

fn space() -> SearchSpace {
    SearchSpace::new(vec![Variable::new("dose", 2.0, 10.0), Variable::new("heat", -50.0, 50.0)]).unwrap()
}

#[test]
fn the_unit_box_is_the_share_of_each_range() {
    assert_eq!(space().to_unit(&[4.0, 25.0]), [0.25, 0.75]);
    assert_eq!(space().from_unit(&[0.25, 0.75]), [4.0, 25.0]);
    assert_eq!(space().distance(&[2.0, -50.0], &[8.0, 50.0]), 1.25);
}

#[test]
fn every_sampled_site_belongs_to_the_space() {
    for seed in 0..20 {
        let sites = space().sample(9, &mut Stream::new(seed, "test"));
        assert!(sites.len() == 9 && sites.rows().all(|x| space().contains(x)));
    }
    assert!(!space().contains(&[1.9, 0.0]));
}

#[test]
fn a_site_counts_as_failed_only_if_all_its_runs_did() {
    let run = |dose: f64, y: f64| Evaluation::new(vec![dose, 0.0], vec![y]);
    // The site at 2 failed once and worked twice, so only the site at 10 counts as failed.
    let region =
        space().infeasible_region(&[run(2.0, f64::NAN), run(2.0, 1.0), run(2.0, 1.0), run(10.0, f64::NAN)]);
    let is_infeasible = |dose: f64| region.contains(&space().to_unit(&[dose, 0.0]));
    assert_eq!([2.0, 2.5, 9.0, 10.0].map(is_infeasible), [false, false, true, true]);
    assert!(space().infeasible_region(&[run(2.0, 1.0)]).is_empty());
}

fn mixed() -> SearchSpace {
    SearchSpace::new(vec![
        Domain::integer(Variable::new("cycles", 2.0, 8.0)),
        Domain::from(Variable::new("rate", 1e-6, 1.0)).log(),
        Domain::from(Variable { levels: Some(5), ..Variable::new("dose", 0.0, 10.0) }),
        Domain::ordered("size", vec![64.0, 16.0, 32.0]),
        Domain::categorical("catalyst", ["Pd", "Ni", "Cu"]),
        Domain::from(Variable::new("held", 3.0, 3.0)),
    ])
    .unwrap()
}

#[test]
fn each_type_of_variable_takes_only_its_own_values() {
    let x = mixed().from_unit(&[0.55, 0.5, 0.3, 0.4, 0.9, 0.1]);
    assert_eq!([x[0], x[2], x[3], x[4], x[5]], [5.0, 2.5, 32.0, 2.0, 3.0]);
    assert!((x[1] / 1e-3 - 1.0).abs() < 1e-12 && mixed().contains(&x));
    for (axis, stray) in [(0, 4.07), (1, 2.0), (2, 3.0), (3, 48.0), (4, 0.5), (5, 3.1)] {
        let mut other = x.clone();
        other[axis] = stray;
        assert!(!mixed().contains(&other), "{other:?}");
    }
}

#[test]
fn a_design_gives_each_category_its_share_and_each_decade_a_site() {
    let sites = mixed().sample(6, &mut Stream::new(1, "test"));
    let mut catalysts = sites.column(4);
    catalysts.sort_by(f64::total_cmp);
    assert_eq!(catalysts, [0.0, 0.0, 1.0, 1.0, 2.0, 2.0]);
    let mut decades: Vec<f64> = sites.column(1).into_iter().map(|rate| libm::log10(rate).floor()).collect();
    decades.sort_by(f64::total_cmp);
    assert_eq!(decades, [-6.0, -5.0, -4.0, -3.0, -2.0, -1.0]);
}

fn shares(count: usize, max: f64, is_integer: bool) -> SearchSpace {
    let share = |index| Variable::new(format!("x{index}"), 0.0, max);
    let domains =
        (0..count).map(|index| if is_integer { Domain::integer(share(index)) } else { share(index).into() });
    let total = Constraint::new("total", Relation::Equal, move |x| (x.iter().sum(), max));
    SearchSpace::new(domains.collect::<Vec<_>>()).unwrap().with_constraints(vec![total]).unwrap()
}

#[test]
fn a_repair_onto_a_mixture_is_the_euclidean_projection() {
    // Taking 0.25 from each share, and then stopping at zero, gives a sum of 1.
    let repaired = shares(3, 1.0, false).repair(&[0.9, 0.6, 0.1], |_| false).unwrap();
    assert!(crate::math::squared_distance(&repaired, &[0.65, 0.35, 0.0]) < 1e-16, "{repaired:?}");
}

#[test]
fn the_pool_of_a_small_space_is_every_feasible_point() {
    // Stars and bars: three whole numbers add up to 10 in C(12, 2) ways.
    assert_eq!(shares(3, 10.0, true).pool().len(), 66);
}

#[test]
fn the_search_finds_the_optimum_on_a_constraint_and_among_whole_numbers() {
    let effort = crate::math::search::Thoroughness { samples: 60, refinements: 3 };
    let optimum = |space: &SearchSpace, target: &[f64]| {
        let cost = |points: &Points| {
            points.rows().map(|unit| crate::math::squared_distance(&space.from_unit(unit), target)).collect()
        };
        space.from_unit(
            &space.minimize(&cost, &Points::new(target.len()), effort, &mut Stream::new(1, "test")).0,
        )
    };
    // The nearest point of the unit disc to (3, 4).
    let disc = Constraint::new("disc", Relation::AtMost, |x| (x[0] * x[0] + x[1] * x[1], 1.0));
    let square = SearchSpace::new(Variable::numbered(&[(-5.0, 5.0); 2])).unwrap();
    let found = optimum(&square.with_constraints(vec![disc]).unwrap(), &[3.0, 4.0]);
    assert!(crate::math::squared_distance(&found, &[0.6, 0.8]) < 1e-6, "{found:?}");
    // There are 4.6 million ways for five whole numbers to make 100, and the target is one of them.
    let target = [7.0, 0.0, 51.0, 13.0, 29.0];
    assert_eq!(optimum(&shares(5, 100.0, true), &target), target);
}

#[test]
fn constraints_that_leave_nothing_are_named_without_the_others() {
    let at_most =
        |text: &str, sides: fn(&[f64]) -> (f64, f64)| Constraint::new(text, Relation::AtMost, sides);
    let constraints = vec![
        at_most("dose <= 3", |x| (x[0], 3.0)),
        at_most("heat <= 0", |x| (x[1], 0.0)),
        at_most("dose >= 4", |x| (4.0, x[0])),
    ];
    let message = space().with_constraints(constraints).unwrap_err().message;
    assert!(
        message.contains(r#""dose <= 3" and "dose >= 4" together"#) && !message.contains("heat"),
        "{message}"
    );
    let curved = Constraint::new("dose * heat == 4", Relation::Equal, |x| (x[0] * x[1], 4.0));
    assert!(space().with_constraints(vec![curved]).unwrap_err().message.contains("must be linear"));
}

#[test]
fn the_failure_model_tells_a_region_from_crashes_that_happen_anywhere() {
    let share_with_seed = |seed, fails: &dyn Fn(&[f64], &mut Stream) -> bool, keep: fn(&[f64]) -> bool| {
        let mut stream = Stream::new(seed, "test");
        let sites = space().sample(60, &mut stream);
        let run =
            |x: &[f64]| Evaluation::new(x.to_vec(), vec![if fails(x, &mut stream) { f64::NAN } else { 1.0 }]);
        let region = space().infeasible_region(&sites.rows().map(run).collect::<Vec<_>>());
        let probes = space().sample(400, &mut stream);
        let probes: Vec<&[f64]> = probes.rows().filter(|x| keep(x)).collect();
        probes.iter().filter(|x| region.contains(&space().to_unit(x))).count() as f64 / probes.len() as f64
    };
    let infeasible_share = |fails: &dyn Fn(&[f64], &mut Stream) -> bool, keep| {
        (0..10).map(|seed| share_with_seed(seed, fails, keep)).sum::<f64>() / 10.0
    };
    assert!(infeasible_share(&|x, _| x[0] > 7.0, |x| x[0] > 7.5) > 0.95);
    assert!(infeasible_share(&|x, _| x[0] > 7.0, |x| x[0] < 6.5) < 0.05);
    // The nearest site alone would rule out as much of the box as the share of crashes.
    assert!(infeasible_share(&|_, stream| stream.uniform() < 0.2, |_| true) < 0.13);
}
