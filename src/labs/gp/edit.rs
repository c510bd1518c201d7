//! Turns a click or a drag into a change of the spec, so that the new points are in the link too.

use super::{GpLab, figures};
use crate::labs::drawing::layout::{Layout, Shape};
use crate::labs::drawing::strips::Strip;
use crate::labs::reading::source::Origin;
use crate::labs::reading::told;
use crate::labs::reading::variables;
use crate::labs::{Edit, Patch};
use crate::math::Points;
use crate::problem::Evaluation;
use serde_json::{Value, json};

pub(super) fn patch(lab: &GpLab, figure: &str, edit: Edit) -> Patch {
    let mut runs = lab.runs.clone();
    let layout = Layout::of(lab.source().problem.space());
    let strips = figures::strips(lab, &layout);
    let strip = strips.of_figure(figure);
    // The figure's layer holds only the runs of its strip that succeeded.
    let mut shown: Vec<usize> = (0..runs.len()).collect();
    shown.retain(|&index| !runs[index].failed() && strip.holds(&runs[index].x));
    let in_file = if let Origin::Table(rows) = &lab.source().origin { rows.len() } else { 0 };
    // The rows of a file change only there.
    let changeable = |index: usize| shown.get(index).copied().filter(|&run| run >= in_file);
    match edit {
        Edit::Add { x, y } => runs.extend(placed(lab, &layout, strip, runs.len(), (x, y))),
        Edit::Move { index, x, y } => {
            if let Some(index) = changeable(index)
                && let Some(run) = placed(lab, &layout, strip, index, (x, y))
            {
                runs[index] = run;
            }
        }
        Edit::Remove { index } => drop(changeable(index).map(|index| runs.remove(index))),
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

/// What run number `index` becomes under the pointer. On a curve the pointer gives its output too. On a map the
/// testbed is run there; without a testbed a run keeps its output, and a new one takes the model's mean.
fn placed(
    lab: &GpLab,
    layout: &Layout,
    strip: &Strip,
    index: usize,
    (across, up): (f64, f64),
) -> Option<Evaluation> {
    let (problem, output) = (&lab.source().problem, lab.spec.output);
    let old = lab.runs.get(index);
    let x = layout.point_at(problem.space(), old.map_or(&strip.through, |old| &old.x), (across, up))?;
    let mut run = match (lab.source().testbed(), old) {
        (Some(testbed), _) => testbed.evaluate(&x, lab.spec.seed, index),
        (None, Some(old)) => Evaluation { x, ..old.clone() },
        (None, None) => {
            let y = vec![lab.model.predict(&Points::single(&x)).mean[0]; problem.outputs.len()];
            Evaluation { x, y, variance: lab.runs.first().map_or(Vec::new(), |first| first.variance.clone()) }
        }
    };
    if let (Shape::Curve(_), Some(y)) = (&layout.shape, run.y.get_mut(output)) {
        *y = up;
    }
    Some(run)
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
