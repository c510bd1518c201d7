use super::elimination::Rows;
use super::*;
use crate::math::testing::assert_close;
use crate::math::{Stream, linspace};
use crate::problem::{Change, StateVariable, Traces};
use nalgebra::DMatrix;

fn variables(sizes: &[usize]) -> Vec<StateVariable> {
    let variable = |(index, &size)| StateVariable {
        name: format!("v{index}"),
        states: (0..size).map(|state: usize| state.to_string()).collect(),
    };
    sizes.iter().enumerate().map(variable).collect()
}

fn change(time: f64, variable: usize, state: usize) -> Change {
    Change { time, variable: variable as u16, state: state as u16 }
}

fn traces_of(sizes: &[usize], runs: usize, mut run: impl FnMut(usize) -> Vec<Change>) -> Traces {
    let mut traces = Traces::new(variables(sizes), (0.0, 4.0)).unwrap();
    (0..runs).for_each(|index| traces.push(&vec![0; sizes.len()], &run(index)).unwrap());
    traces
}

/// Random changes, a fifth of them at whole times.
fn noise(sizes: &[usize], runs: usize, stream: &mut Stream) -> Traces {
    traces_of(sizes, runs, |_| {
        let times = distinct(
            (0..6)
                .map(|_| if stream.below(5) == 0 { stream.below(5) as f64 } else { 4.0 * stream.uniform() }),
        );
        let any = |time| {
            let variable = stream.below(sizes.len());
            change(time, variable, stream.below(sizes[variable]))
        };
        times.into_iter().map(any).collect()
    })
}

fn at(variable: usize, time: f64) -> Moment {
    Moment { variable, time }
}

fn rates(traces: &Traces, slices: &[f64]) -> Rates {
    Rates::estimate(traces, &JointTraces::new(traces).unwrap(), slices, &Curves::new(traces).instants)
        .unwrap()
        .unwrap()
}

fn assert_all_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len());
    actual.iter().zip(expected).for_each(|(a, b)| assert_close(*a, *b, tolerance));
}

/// Eq. 2 by screening the runs on both sides of every change.
fn plain_error(traces: &Traces, slices: &[f64]) -> f64 {
    let times: Vec<f64> = traces
        .runs()
        .flat_map(|run| run.changes)
        .flat_map(|change| [change.time.next_down(), change.time])
        .collect();
    let mut worst: f64 = 0.0;
    for (variable, known) in traces.variables().iter().enumerate() {
        for state in 0..known.states.len() {
            let share = |time| {
                traces.runs().filter(|run| run.state(variable, time) == state).count() as f64
                    / traces.len() as f64
            };
            for &time in &times {
                let pair = slices.windows(2).find(|pair| time <= pair[1]).unwrap();
                let line = share(pair[0])
                    + (time - pair[0]) / (pair[1] - pair[0]) * (share(pair[1]) - share(pair[0]));
                worst = worst.max((line - share(time)).abs());
            }
        }
    }
    worst
}

#[test]
fn slices_are_the_best_of_all_subsets_of_the_grid() {
    let stream = &mut Stream::new(1, "test");
    for trial in 0..12 {
        let traces = noise(&[3, 2], 7, stream);
        let (curves, grid) = (Curves::new(&traces), linspace(0.0, 4.0, 9));
        let pins = if trial % 2 == 0 { vec![] } else { vec![grid[1 + stream.below(7)]] };
        let slicer = Slicer::on_grid(&curves, grid.clone(), &pins);
        let mut best = [f64::INFINITY; 10];
        for mask in 0..128 {
            let slices: Vec<f64> =
                (0..9).filter(|bit| (257 + 2 * mask) >> bit & 1 == 1).map(|bit| grid[bit]).collect();
            if pins.iter().all(|pin| slices.contains(pin)) {
                best[slices.len()] = best[slices.len()].min(plain_error(&traces, &slices));
            }
        }
        for (count, best) in best.into_iter().enumerate() {
            let Some(slices) = slicer.choose(count) else {
                assert!(best.is_infinite());
                continue;
            };
            assert!(slices.len() == count && pins.iter().all(|pin| slices.contains(pin)));
            assert_all_close(
                &[slicer.error(count).unwrap(), curves.error(&slices), plain_error(&traces, &slices)],
                &[best; 3],
                1e-12,
            );
        }
        let target = best[5] + 1e-9;
        assert_eq!(Some(slicer.count_for(target)), best.iter().position(|&error| error <= target));
    }
}

#[test]
fn elimination_agrees_with_enumeration_on_random_networks() {
    let stream = &mut Stream::new(2, "test");
    for _ in 0..60 {
        let traces = noise(&[2, 3], 40, stream);
        let arcs = (0..4).map(|_| Arc { from: stream.below(2), to: stream.below(2), lag: stream.below(3) });
        let arcs = arcs.filter(|arc| arc.lag > 0 || arc.from > arc.to).collect();
        let network =
            Network::learn(&traces, &[0.0, 1.0, 2.5, 4.0], &Structure { arcs, memory: Some(2) }).unwrap();
        let ask: Vec<usize> = (0..=stream.below(3)).map(|_| stream.below(8)).collect();
        let given: Vec<_> = (0..stream.below(4)).map(|_| (stream.below(8), stream.below(2))).collect();
        // Only a fallback among the query's ancestors bears on it.
        let mut ancestors: Vec<usize> =
            ask.iter().copied().chain(given.iter().map(|given| given.0)).collect();
        for node in network.ordered().rev() {
            ancestors.extend(
                network.nodes[node].parents.iter().filter(|_| ancestors.contains(&node)).collect::<Vec<_>>(),
            );
        }
        for rows in [Rows::All, Rows::Seen] {
            let index = |nodes: &[usize], world: &[usize]| {
                nodes.iter().fold(0, |sum, &node| sum * (2 + node % 2) + world[node])
            };
            let mut expected = vec![0.0; network.sizes(&ask).iter().product()];
            for world in outcomes(&[2, 3, 2, 3, 2, 3, 2, 3])
                .filter(|world| given.iter().all(|&(node, state)| world[node] == state))
            {
                let term = |(own, node): (usize, &Node)| {
                    let row = index(&node.parents, &world);
                    node.table[row * (2 + own % 2) + world[own]]
                        * f64::from(rows == Rows::All || node.runs[row] > 0 || !ancestors.contains(&own))
                };
                expected[index(&ask, &world)] += network.nodes.iter().enumerate().map(term).product::<f64>();
            }
            assert_all_close(&network.joint(&ask, &given, rows).unwrap(), &expected, 1e-13);
        }
    }
}

#[test]
fn interpolation_is_the_papers_formula_with_the_evidence_as_a_knot() {
    let traces = noise(&[3], 300, &mut Stream::new(3, "test"));
    let network = Network::learn(&traces, &[0.0, 1.0, 2.0, 3.0, 4.0], &Structure::usual(1)).unwrap();
    let ask = |time, given: &[Evidence]| {
        network.answer(&Query::at(&[0], time, given)).unwrap().unwrap().probabilities
    };
    // Between neighbouring slices the network's answers are the runs' own.
    let exact = |time, known| screen(&traces, &Query::at(&[0], time, &[(at(0, known), 1)])).share(2).unwrap();
    let given = [(at(0, 1.25), 1)];
    let after = 0.75 * exact(2.0, 1.0) + 0.25 * exact(2.0, 2.0);
    assert_eq!(ask(1.25, &given), [0.0, 1.0, 0.0]);
    assert_close(ask(1.5, &given)[2], after / 3.0, 1e-12);
    assert_close(ask(1.1, &given)[2], 0.6 * (0.75 * exact(1.0, 1.0) + 0.25 * exact(1.0, 2.0)), 1e-12);

    let mut trilinear = 0.0;
    for (time, weight) in [(2.0, 0.7), (3.0, 0.3)] {
        for (first, second, share) in
            [(1.0, 3.0, 0.075), (2.0, 3.0, 0.025), (1.0, 4.0, 0.675), (2.0, 4.0, 0.225)]
        {
            trilinear += weight * share * ask(time, &[(at(0, first), 1), (at(0, second), 0)])[2];
        }
    }
    assert_close(ask(2.3, &[given[0], (at(0, 3.9), 0)])[2], trilinear, 1e-12);
}

#[test]
fn a_corner_with_impossible_evidence_is_dropped() {
    let traces =
        traces_of(&[3], 4, |run| [change(0.5 + run as f64, 0, 1), change(3.9, 0, 1 + run % 2)].into());
    let network = Network::learn(&traces, &[0.0, 2.0, 4.0], &Structure::usual(1)).unwrap();
    let answer = network.answer(&Query::at(&[0], 4.0, &[(at(0, 1.0), 1)])).unwrap().unwrap();
    assert_eq!((answer.probabilities, answer.evidence), (vec![0.0, 0.5, 0.5], 0.25));
}

#[test]
fn arcs_are_added_where_there_is_dependence_and_nowhere_else() {
    let stream = &mut Stream::new(4, "test");
    let added = |traces: &Traces| {
        let network = Network::learn(traces, &[0.0, 1.0, 2.0, 3.0, 4.0], &Structure::usual(3)).unwrap();
        let arcs = network
            .nodes
            .iter()
            .enumerate()
            .flat_map(|(to, node)| node.parents[node.given..].iter().map(move |&from| (from, to)));
        (arcs.collect::<Vec<_>>(), network.remembers)
    };
    // `copies` has pairs of nodes: the second takes the state of the first, nine times in ten.
    let mut make = |runs: usize, size: usize, copies: &[(usize, usize)]| {
        traces_of(&[size; 3], runs, |_| {
            let mut states: Vec<usize> = (0..15).map(|_| stream.below(size)).collect();
            copies.iter().filter(|_| stream.below(10) > 0).for_each(|&(from, to)| states[to] = states[from]);
            (0..15).map(|node| change((node / 3) as f64, node % 3, states[node])).collect()
        })
    };
    for (runs, size) in [(10, 2), (60, 6), (300, 12), (3000, 3)] {
        assert_eq!(added(&make(runs, size, &[])), (vec![], false));
    }
    assert_eq!(added(&make(2000, 3, &[(3, 4), (5, 7)])), (vec![(3, 4), (5, 7)], false));
    assert_eq!(added(&make(2000, 3, &[(5, 9)])), (vec![(5, 9)], true));
}

#[test]
fn an_unseen_row_falls_back_on_the_runs_with_the_same_previous_state_and_is_flagged() {
    // The two always agree at time 2, but the arcs do not say so.
    let traces = traces_of(&[2, 2], 8, |run| {
        [change(1.0, 0, run % 2), change(1.0, 1, run % 2), change(3.0, 0, usize::from(run > 5))].into()
    });
    let arcs = [(0, 0), (1, 0), (1, 1)].map(|(from, to)| Arc { from, to, lag: 1 }).into();
    let network = Network::learn(&traces, &[0.0, 2.0, 4.0], &Structure { arcs, memory: None }).unwrap();
    let query = |state| Query::at(&[0], 4.0, &[(at(0, 2.0), 1), (at(1, 2.0), state)]);
    assert_eq!(network.answer(&query(0)).unwrap().unwrap().probabilities, [0.75, 0.25]);
    assert_eq!([0, 1].map(|state| network.leaning(&query(state)).unwrap()), [1.0, 0.0]);
    assert_eq!(network.leaning(&Query::at(&[0], 4.0, &[])).unwrap(), 0.5);
}

#[test]
fn rates_are_moves_over_time_spent_and_answers_their_matrix_exponential() {
    let stream = &mut Stream::new(5, "test");
    let traces = traces_of(&[3], 50, |_| {
        distinct(stream.point(5)).into_iter().map(|time| change(4.0 * time, 0, stream.below(3))).collect()
    });
    let (mut moves, mut spent) = (DMatrix::<f64>::zeros(3, 3), [0.0; 3]);
    for run in traces.runs() {
        let (mut state, mut since) = (0, 0.0);
        for change in run.changes {
            spent[state] += change.time - since;
            moves[(state, change.state.into())] += 1.0;
            (state, since) = (change.state.into(), change.time);
        }
        spent[state] += 4.0 - since;
    }
    let generator = DMatrix::from_fn(
        3,
        3,
        |from, to| if from == to { -moves.row(from).sum() } else { moves[(from, to)] } / spent[from],
    );
    // (I + Qt/n)ⁿ, by squaring.
    let passage = |time: f64| {
        (0..26).fold(DMatrix::identity(3, 3) + &generator * (time / f64::from(1 << 26)), |power, _| {
            &power * &power
        })
    };
    let (first, second, third) = (passage(0.7), passage(1.1), passage(1.5));
    let mut expected: Vec<f64> = outcomes(&[3, 3])
        .map(|states| first[(0, states[1])] * second[(states[1], 2)] * third[(2, states[0])])
        .collect();
    let evidence = distribution::normalise(&mut expected).unwrap();
    let query = Query { ask: vec![at(0, 3.3), at(0, 0.7)], given: vec![(at(0, 1.8), 2)] };
    let answer = rates(&traces, &[0.0, 4.0]).answer(&query).unwrap().unwrap();
    assert_all_close(&answer.probabilities, &expected, 1e-7);
    assert_close(answer.evidence, evidence, 1e-7);
}

#[test]
fn a_time_evolution_gives_what_single_queries_do() {
    let stream = &mut Stream::new(6, "test");
    for _ in 0..20 {
        let (traces, slices, times) =
            (noise(&[3, 2], 200, stream), [0.0, 0.8, 2.0, 4.0], linspace(0.0, 4.0, 17));
        let given = [
            (at(0, 0.3 + 3.0 * stream.uniform()), stream.below(3)),
            (at(1, 1.0 + stream.below(3) as f64), 1),
        ];
        let (network, rates) =
            (Network::learn(&traces, &slices, &Structure::usual(2)).unwrap(), rates(&traces, &slices));
        for (index, &time) in times.iter().enumerate() {
            let query = Query::at(&[1, 0], time, &given);
            for inference in [&network as &dyn Inference, &rates] {
                let course = inference.course(&[1, 0], &given, &times).unwrap();
                assert_all_close(
                    &course.probabilities[index],
                    &inference.answer(&query).unwrap().unwrap().probabilities,
                    1e-11,
                );
            }
            let (tally, course) =
                (screen(&traces, &query), screen_evolution(&traces, &[1, 0], &given, &times));
            assert_eq!(
                course.probabilities.get(index).cloned(),
                (0..6).map(|outcome| tally.share(outcome)).collect()
            );
        }
    }
}

#[test]
fn a_change_that_all_runs_make_at_once_is_sharp_wherever_the_slices_are() {
    let stream = &mut Stream::new(7, "test");
    let traces = traces_of(&[2, 9], 12, |_| {
        let mut changes: Vec<Change> =
            (1..).zip(distinct(stream.point(8))).map(|(count, time)| change(4.0 * time, 1, count)).collect();
        changes.insert(changes.partition_point(|change| change.time < 1.7), change(1.7, 0, 1));
        changes
    });
    let chosen = Slicer::new(&Curves::new(&traces), &[]).choose(16).unwrap();
    assert!(chosen.contains(&1.7) && chosen.contains(&1.7_f64.next_down()));
    for slices in [&[0.0, 4.0][..], &[0.0, 1.7, 4.0], &chosen] {
        let ask =
            |time| rates(&traces, slices).answer(&Query::at(&[0], time, &[])).unwrap().unwrap().probabilities;
        assert_eq!([ask(1.699), ask(1.7), ask(4.0)], [[1.0, 0.0], [0.0, 1.0], [0.0, 1.0]]);
    }
}

#[test]
fn a_short_lived_state_neither_stalls_the_rates_nor_lingers() {
    let stream = &mut Stream::new(8, "test");
    let traces = traces_of(&[2], 100, |_| {
        Some(4.0 * stream.uniform()).map(|time| vec![change(time, 0, 1), change(time + 1e-13, 0, 0)]).unwrap()
    });
    assert!(
        rates(&traces, &[0.0, 4.0]).answer(&Query::at(&[0], 3.0, &[])).unwrap().unwrap().probabilities[1]
            < 1e-3
    );
}

#[test]
fn a_table_past_the_limit_is_refused_and_a_huge_joint_state_has_no_rates() {
    let traces = noise(&[200; 8], 300, &mut Stream::new(9, "test"));
    let arcs = (0..8).map(|from| Arc { from, to: 0, lag: 1 }).collect();
    let error = Network::learn(&traces, &[0.0, 4.0], &Structure { arcs, memory: None }).unwrap_err();
    assert!(error.code == crate::Code::TooLarge && error.message.contains("1000000"), "{error}");
    assert!(JointTraces::new(&traces).is_none());
}

#[test]
fn the_interval_is_wilsons() {
    let tally = Tally { matching: 10, counts: vec![0, 3, 7] };
    let ends = [0, 1].map(|outcome| <[f64; 2]>::from(tally.interval(outcome).unwrap()));
    assert_all_close(ends.as_flattened(), &[0.0, 0.2775, 0.1078, 0.6032], 1e-4);
}

#[test]
fn screening_many_queries_together_counts_what_each_does_alone() {
    let stream = &mut Stream::new(4, "test");
    let (whole, mut traces) = (noise(&[3, 2], 6000, stream), traces_of(&[3, 2], 0, |_| Vec::new()));
    let (start, end) = whole.horizon();
    whole
        .runs()
        .for_each(|run| traces.push_until(run.start, run.changes, 2.0 * end * stream.uniform()).unwrap());
    let exact = whole.runs().find_map(|run| run.changes.first()).unwrap().time;
    let mut moment = || {
        at(
            stream.below(2),
            if stream.below(9) == 0 { exact } else { start + (end - start) * stream.uniform() },
        )
    };
    // So many that they need several passes.
    let queries: Vec<Query> = (0..700)
        .map(|index| Query {
            ask: (0..1 + index % 2).map(|_| moment()).collect(),
            given: (0..index % 3).map(|state| (moment(), state)).collect(),
        })
        .collect();
    assert!(
        screen_all(&traces, &queries)
            == queries.iter().map(|query| screen(&traces, query)).collect::<Vec<_>>()
    );
}
