//! Turns a click or a drag into a change of the spec, so that the new points are in the link too.

use super::GpLab;
use crate::labs::reading::source::Origin;
use crate::labs::reading::told;
use crate::labs::reading::variables;
use crate::labs::{Edit, Patch};
use crate::math::Points;
use crate::problem::Evaluation;
use serde_json::{Value, json};

pub(super) fn patch(lab: &GpLab, edit: Edit) -> Patch {
    let mut runs = lab.runs.clone();
    // The figure shows only the runs that succeeded.
    let shown: Vec<usize> = (0..runs.len()).filter(|&index| !runs[index].failed()).collect();
    let in_file = if let Origin::Table(rows) = &lab.source().origin { rows.len() } else { 0 };
    match edit {
        // The rows of a file change only there.
        Edit::Move { index, .. } | Edit::Remove { index } if index < in_file => {}
        Edit::Add { x, y } => runs.push(placed(lab, None, runs.len(), (x, y))),
        Edit::Move { index, x, y } if index < shown.len() => {
            runs[shown[index]] = placed(lab, Some(&runs[shown[index]]), shown[index], (x, y));
        }
        Edit::Remove { index } if index < shown.len() => drop(runs.remove(shown[index])),
        _ => {}
    }
    let as_told =
        |runs: &[Evaluation]| ("told", told::entries(runs, lab.source().problem.outputs.len(), None).into());
    match lab.source().origin {
        Origin::Testbed(_) => vec![("sites", json!(0)), ("repeats", Value::Null), as_told(&runs)],
        Origin::External | Origin::Table(_) => vec![as_told(&runs[in_file..])],
        Origin::Points(_) => {
            // The rows of `points` all succeeded, and all have a known variance or none has.
            let has_variances = runs.iter().any(|run| !run.variance.is_empty());
            let fits = |run: &Evaluation| !run.failed() && run.variance.is_empty() != has_variances;
            let (rows, rest): (Vec<_>, Vec<_>) = runs.into_iter().partition(fits);
            [as_points(lab, &rows, has_variances), vec![as_told(&rest)]].concat()
        }
    }
}

/// The run that the pointer stands for. With one input the pointer gives its output too. On a map the
/// testbed is run there; without a testbed a run keeps its output, and a new one takes the model's mean.
fn placed(lab: &GpLab, old: Option<&Evaluation>, index: usize, (across, up): (f64, f64)) -> Evaluation {
    let (problem, output) = (&lab.source().problem, lab.spec.output);
    let x = if problem.dimension() == 1 { vec![across] } else { vec![across, up] };
    let x = problem.space().nearest_allowed(&x);
    let mut run = match (lab.source().testbed(), old) {
        (Some(testbed), _) => testbed.evaluate(&x, lab.spec.seed, index),
        (None, Some(old)) => Evaluation { x, ..old.clone() },
        (None, None) => {
            let y = vec![lab.model.predict(&Points::single(&x)).mean[0]; problem.outputs.len()];
            Evaluation { x, y, variance: lab.runs.first().map_or(Vec::new(), |first| first.variance.clone()) }
        }
    };
    if let (1, Some(y)) = (problem.dimension(), run.y.get_mut(output)) {
        *y = up;
    }
    run
}

fn as_points(lab: &GpLab, runs: &[Evaluation], has_variances: bool) -> Patch {
    let lone = |row: &[f64]| if let [value] = row { json!(value) } else { json!(row) };
    // The box is written down, or it would shrink and grow with the points.
    vec![
        ("problem.variables", variables::as_json(lab.source().problem.space().domains())),
        ("problem.x", runs.iter().map(|run| json!(run.x)).collect()),
        ("problem.y", runs.iter().map(|run| lone(&run.y)).collect()),
        (
            "problem.noise_variance",
            if has_variances { runs.iter().map(|run| lone(&run.variance)).collect() } else { Value::Null },
        ),
    ]
}
