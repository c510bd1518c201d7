//! The posterior: as a curve for one input, as maps for two, and as slices for more.

use super::GpLab;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::drawing::section::{self, Line, Plane};
use crate::math::{Points, Stream, arg_min, text};

const HOW_TO_EDIT: &str =
    "Click to add a run, drag one to move it, and double-click or drag it out to remove it.";

pub(super) fn posterior(lab: &GpLab) -> Result<Vec<Figure>> {
    match lab.source().problem.dimension() {
        1 => Ok(vec![curve(lab)?]),
        2 => Ok(maps(lab)),
        _ => slices(lab),
    }
}

fn truth(lab: &GpLab, points: &Points) -> Option<Vec<f64>> {
    lab.spec.shows_truth.then(|| lab.source().truth(points, lab.spec.output))?
}

fn curve(lab: &GpLab) -> Result<Figure> {
    let runs = Layer::points(Role::Data, "runs", lab.data().map(|(x, y)| (x[0], y))).editable();
    let caption = format!(
        "The inner band holds the function with 95% probability, and the outer one a new run. {HOW_TO_EDIT}"
    );
    Ok(along(lab, 0, &[0.0], ("posterior", "Posterior", Size::Wide), runs)?.caption(caption))
}

fn slices(lab: &GpLab) -> Result<Vec<Figure>> {
    let problem = &lab.source().problem;
    let best =
        arg_min(lab.data().map(|(_, y)| problem.goal.sign() * y)).and_then(|index| lab.data().nth(index));
    let through =
        lab.spec.through.clone().or(best.map(|(x, _)| x.to_vec())).unwrap_or(problem.space().centre());
    let slice = |input: usize| {
        let runs =
            Layer::points(Role::Projected, "runs, off the slice", lab.data().map(|(x, y)| (x[input], y)));
        let title = format!("Along {}", problem.variables()[input].name);
        let figure = along(lab, input, &through, (&format!("slice-{input}"), &title, Size::Half), runs)?;
        Ok(if input == 0 {
            figure.caption(format!("Each slice passes through {}.", text::point(&through)))
        } else {
            figure
        })
    };
    let mut figures = (0..problem.dimension()).map(slice).collect::<Result<Vec<_>>>()?;
    let shared = figures[0].y.clone().holding(figures.iter().flat_map(|figure| [figure.y.min, figure.y.max]));
    figures.iter_mut().for_each(|figure| figure.y = shared.clone());
    Ok(figures)
}

/// The posterior along one input.
fn along(
    lab: &GpLab,
    input: usize,
    through: &[f64],
    (id, title, size): (&str, &str, Size),
    runs: Layer,
) -> Result<Figure> {
    let (problem, model) = (&lab.source().problem, &lab.model);
    let (count, marks) =
        if size == Size::Wide { (161, runs.x.as_slice()) } else { (81, &through[input..=input]) };
    let line = Line::new(problem, input, through, count, marks);
    let (prediction, truth) = (model.predict(&line.points), truth(lab, &line.points));
    let noise_band = line.band(Role::Noise, "95% of new runs", &prediction, model.noise_variance());
    let y = section::value_axis(
        &problem.outputs[lab.spec.output],
        truth.as_deref(),
        &noise_band,
        runs.y.iter().copied(),
    );

    // The paths keep an even grid, so that they do not change when a run is dragged past a grid point.
    let even = Line::new(problem, input, through, count * 2 / 3, &[]);
    let paths = model.draws(&even.points, lab.spec.paths, &Stream::new(lab.spec.seed, "paths").at(input))?;
    Ok(Figure::new(id, title, size, section::axis(problem, input), y)
        .with([noise_band, line.band(Role::Uncertainty, "95% for the function", &prediction, 0.0)])
        .with(paths.iter().map(|path| even.curve(Role::Sample, "sample paths", path)))
        .with(truth.map(|truth| line.curve(Role::Truth, "truth", &truth)))
        .with([line.curve(Role::Estimate, "mean", &prediction.mean).pinnable(), runs]))
}

fn maps(lab: &GpLab) -> Vec<Figure> {
    let problem = &lab.source().problem;
    let (plane, output) = (Plane::new(problem), &problem.outputs[lab.spec.output]);
    let (prediction, truth) = (lab.model.predict(&plane.points), truth(lab, &plane.points));
    let runs = Layer::points(Role::Data, "runs", lab.data().map(|(x, _)| (x[0], x[1]))).editable();
    let colours = Axis::named(output).holding(truth.as_ref().unwrap_or(&prediction.mean).iter().copied());
    let sd = prediction.sd();
    let spread = Axis::named("standard deviation").holding(sd.iter().copied().chain([0.0]));

    let mut figures = vec![
        plane
            .map("posterior", "Posterior mean", Role::Estimate, colours.clone(), prediction.mean)
            .caption(HOW_TO_EDIT),
        plane
            .map("uncertainty", "Posterior standard deviation", Role::Uncertainty, spread, sd)
            .caption("It is least near the runs."),
    ];
    let same_scale = "On the same colour scale as the mean.";
    figures.extend(
        truth.map(|truth| {
            plane.map("truth", "Truth", Role::Truth, colours.clone(), truth).caption(same_scale)
        }),
    );
    if lab.spec.paths > 0 {
        let path = lab.model.posterior().path(&mut Stream::new(lab.spec.seed, "paths"));
        let values = path
            .at(&problem.space().points_to_unit(&plane.points))
            .iter()
            .map(|&value| lab.model.output(value))
            .collect();
        let caption = "One function drawn from the posterior.";
        figures.push(plane.map("path", "A sample path", Role::Estimate, colours, values).caption(caption));
    }
    figures.into_iter().map(|figure| figure.with([runs.clone()])).collect()
}
