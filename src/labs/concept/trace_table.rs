//! Traces of a machine, cut at two slices and counted into a conditional probability table.

use super::machine::{HORIZON, Machine, time_axis};
use super::{ConceptReport, Illustration, Illustrator};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::Stream;
use crate::math::text::counted;
use crate::spec::Form;

/// More lanes than this could not be told apart.
const MAX_LANES: usize = 12;

pub fn read(form: &mut Form, seed: u32) -> Result<Illustrator> {
    let runs = form.field("runs", "Runs", "How many times the machine is simulated.");
    let runs = runs.primary().slider(1.0, 200.0).integer(1..=100_000, 10)?;
    let first = form.field("first", "First slice", "The time at which a row of the table is chosen.");
    let first = first.primary().number(0.0..=3.0, 3.0)?;
    let gap = form.field("gap", "Time to the second slice", "How much later the column is chosen.");
    let second = first + gap.primary().number(0.1..=HORIZON - 3.0, 1.0)?;
    let machine = Machine::read(form)?;
    Ok(Box::new(move |_| {
        let stream = Stream::new(seed, "runs");
        let traces: Vec<_> = (0..runs).map(|run| machine.run(&mut stream.at(run))).collect();
        Ok(illustrate(&traces, [first, second]))
    }))
}

/// A trace is its spells of being broken.
fn is_broken(trace: &[(f64, f64)], time: f64) -> bool {
    trace.iter().any(|&(start, end)| start <= time && time < end)
}

fn illustrate(traces: &[Vec<(f64, f64)>], slices: [f64; 2]) -> Illustration {
    // The first index is the state at the first slice, with 0 for working and 1 for broken.
    let mut counts = [[0.0_f64; 2]; 2];
    for trace in traces {
        let [from, to] = slices.map(|time| usize::from(is_broken(trace, time)));
        counts[from][to] += 1.0;
    }
    let rows = counts.map(|[working, broken]| working + broken);
    // A row with no runs is not a number, which the report gives as `null`.
    let table = [0, 1].map(|from| counts[from].map(|count| count / rows[from]));
    let (runs, broken_second) = (traces.len() as f64, counts[0][1] + counts[1][1]);

    let states = |names: [&str; 2]| names.map(String::from).into();
    let row_names = [1, 0].map(|from| format!("{} ({})", ["working", "broken"][from], rows[from]));
    let shares = [table[1], table[0]].concat().iter().map(|share| share.max(0.0)).collect();
    let figure = Figure::new(
        "table",
        "The table that they give",
        Size::Half,
        Axis::listing("second slice", states(["working", "broken"])),
        Axis::listing("first slice (runs)", row_names.into()),
    );
    Illustration {
        summary: format!(
            "Of {}, {} were broken at the first slice and {broken_second} at the second.",
            counted(traces.len(), "run"),
            rows[1]
        ),
        figures: vec![
            lanes(traces, slices),
            figure.with([Layer::table(Role::Estimate, "probability", 2, shares)]),
        ],
        report: ConceptReport::of(&[
            ("working_working", counts[0][0]),
            ("working_broken", counts[0][1]),
            ("broken_working", counts[1][0]),
            ("broken_broken", counts[1][1]),
            ("working_first", rows[0]),
            ("broken_first", rows[1]),
            ("breaks", table[0][1]),
            ("stays_broken", table[1][1]),
            ("share_working_first", rows[0] / runs),
            ("share_broken_first", rows[1] / runs),
            ("share_broken_second", broken_second / runs),
            ("was_broken", counts[1][1] / broken_second),
        ]),
    }
}

fn lanes(traces: &[Vec<(f64, f64)>], slices: [f64; 2]) -> Figure {
    let shown = || (1..).map(f64::from).zip(traces.iter().take(MAX_LANES));
    let spells =
        shown().flat_map(|(lane, trace)| trace.iter().map(move |&(start, end)| [(start, lane), (end, lane)]));
    let broken_at_slices = shown().flat_map(|(lane, trace)| {
        slices.into_iter().filter(|&time| is_broken(trace, time)).map(move |time| (time, lane))
    });
    let title = if traces.len() > MAX_LANES { "The first 12 traces" } else { "The traces" };
    let runs = Axis { min: 0.4, max: MAX_LANES as f64 + 0.6, ..Axis::counting("run", 1, MAX_LANES) };
    Figure::new("traces", title, Size::Half, time_axis(), runs).with([
        Layer::segments(Role::Sample, "working", shown().map(|(lane, _)| [(0.0, lane), (HORIZON, lane)])),
        Layer::segments(Role::Congestion, "broken", spells).numbered(3),
        Layer::rules(Role::Guide, "slices", slices),
        Layer::points(Role::Data, "", broken_at_slices),
    ])
}
