//! Which model wins on which traces. The paper asks for this comparison with a time-homogeneous network.

use super::DbnLab;
use super::runs::Runs;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::arg_min;
use crate::math::progress;
use crate::methods::dbn::{Comparison, Metamodels, Method, RateChanges, Sample, Slicer, Structure};
use crate::spec::{Form, parse};
use serde::Serialize;
use std::rc::Rc;

/// Each is a name, and a spec's `problem`.
const SIMULATORS: [(&str, &str); 5] = [
    ("Steady arrivals", r#"{"kind": "poisson", "rates": [0.5, 0.5, 0.5, 0.5]}"#),
    ("Changing arrivals", r#""poisson""#),
    ("Rush hour", r#""queue""#),
    ("Fixed repairs", r#"{"kind": "queue", "fixed_repair": true}"#),
    ("Duel", r#""duel""#),
];
const RUNS: usize = 4500;

/// Each model's root-mean-square error on the held-out runs of some traces, or `null` if it was not scored.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "DbnComparison"))]
pub(super) struct Contest {
    traces: &'static str,
    held_out_runs: usize,
    rates: Option<f64>,
    durations: Option<f64>,
    interpolation: Option<f64>,
    homogeneous: Option<f64>,
}

impl Contest {
    fn of(traces: &'static str, comparison: &Comparison) -> Self {
        let [rates, durations, interpolation, homogeneous] = comparison.errors;
        Self { traces, held_out_runs: comparison.runs, rates, durations, interpolation, homogeneous }
    }

    fn errors(&self) -> [f64; 4] {
        [self.rates, self.durations, self.interpolation, self.homogeneous]
            .map(|error| error.unwrap_or(f64::NAN))
    }
}

pub(super) fn contests(seed: u32) -> Result<Vec<Contest>> {
    let mut contests = Vec::new();
    for (name, problem) in progress::over("Comparing the models", SIMULATORS.into_iter()) {
        let (runs, _) =
            Form::read(&parse(&format!(r#"{{"problem": {problem}, "runs": {RUNS}}}"#))?, Runs::read)?;
        let sample = Rc::new(Sample::new(runs.traces(seed)?, seed));
        let slices = Slicer::new(&sample.curves, &[]).choose(Slicer::DEFAULT_COUNT).unwrap_or_default();
        let structure = Structure::usual(sample.traces.variables().len());
        contests.push(Contest::of(
            name,
            &Metamodels::new(sample, &slices, structure, RateChanges::Found)?.compare()?,
        ));
    }
    Ok(contests)
}

/// The scores on the lab's own traces, if they were needed or asked for, and then those on the bundled simulators.
pub(super) fn all(lab: &DbnLab) -> Result<Vec<Contest>> {
    let own = lab.attempt.compared.as_deref().or(lab.spec.compares.then(|| lab.model()));
    let own = own
        .map(|model| model.comparison().map(|comparison| Contest::of("These runs", comparison)))
        .transpose()?;
    Ok(own.into_iter().chain(lab.contests.iter().flat_map(|contests| contests.iter().cloned())).collect())
}

/// Each model's error on each kind of traces, as a multiple of the least there.
pub(super) fn figure(lab: &DbnLab) -> Result<Option<Figure>> {
    if !lab.spec.compares {
        return Ok(None);
    }
    let contests = all(lab)?;
    let mut points = vec![Vec::new(); Method::ALL.len()];
    for (row, contest) in contests.iter().rev().enumerate() {
        let errors = contest.errors();
        let least = arg_min(errors.map(|error| if error.is_nan() { f64::MAX } else { error }))
            .map_or(0.0, |best| errors[best]);
        for (method, error) in errors.into_iter().enumerate().filter(|(_, error)| !error.is_nan()) {
            points[method]
                .push((error.max(1e-3) / least.max(1e-3), row as f64 + 0.24 - 0.16 * method as f64));
        }
    }
    let most = points.iter().flatten().fold(2.0, |most: f64, (ratio, _)| most.max(*ratio));
    let x = Axis::new("error, as a multiple of the least", (0.9, 1.15 * most)).log();
    let y = Axis::listing("traces", contests.iter().rev().map(|contest| contest.traces.into()).collect());
    let layers = points
        .into_iter()
        .zip(Method::ALL)
        .map(|(points, method)| Layer::points(Role::Series, method.name(), points).numbered(method as usize));
    let between_rows = (1..contests.len()).map(|row| [x.min, x.max].map(|x| (x, row as f64 - 0.5)));
    let layers = [Layer::segments(Role::Guide, "", between_rows)].into_iter().chain(layers);
    let caption = "Each model answers what-if questions about runs that it was not built from. The winner is furthest to the left.";
    Ok(Some(
        Figure::new("models", "Which model wins on which traces", Size::Wide, x, y)
            .caption(caption)
            .with(layers),
    ))
}
