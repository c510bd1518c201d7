//! The posterior: as a curve for one input, as maps for two or a mixture of three, and as slices for more.

use super::GpLab;
use crate::Result;
use crate::figure::{Figure, Layer, Role, Size};
use crate::labs::drawing::layout::{Layout, Shape, held_in_words, runs_key};
use crate::labs::drawing::map::Maps;
use crate::labs::drawing::mixture::Mixture;
use crate::labs::drawing::section::{self, Line};
use crate::labs::drawing::strips::{MAX_STRIPS, Strip, Strips, best_first, share_y};
use crate::math::{Points, Stream, text};

const HOW_TO_EDIT: &str =
    "Click to add a run, drag one to move it, and double-click or drag it out to remove it.";
/// With many inputs, each has fewer strips, so that there are about this many slices at most.
const MAX_SLICES: usize = 24;

pub(super) fn posterior(lab: &GpLab) -> Result<Vec<Figure>> {
    let layout = Layout::of(lab.source().problem.space());
    let strips = strips(lab, &layout);
    match (Maps::new(&lab.source().problem, &layout.shape, &strips), &layout.shape) {
        (Some(maps), _) => Ok(heatmaps(lab, &maps, &strips)),
        (None, Shape::Curve(input)) => curves(lab, *input, &strips),
        _ => slices(lab, &layout, &strips),
    }
}

/// The strips of a layout. Slices pass through the chosen point, or else through the best run.
pub(super) fn strips(lab: &GpLab, layout: &Layout) -> Strips {
    let problem = &lab.source().problem;
    let space = problem.space();
    let ranked = best_first(&lab.runs, lab.spec.output, problem.goal.sign());
    let through = lab.spec.through.as_deref().or(ranked.first().copied());
    let through = through.map_or_else(|| space.centre(), |x| space.nearest_allowed(x));
    let limit = (MAX_SLICES / (layout.free.len() - layout.split.len()).max(1)).clamp(1, MAX_STRIPS);
    Strips::new(space, &layout.split, &through, &ranked, limit)
}

fn truth(lab: &GpLab, points: &Points) -> Option<Vec<f64>> {
    lab.spec.shows_truth.then(|| lab.source().truth(points, lab.spec.output))?
}

fn curves(lab: &GpLab, input: usize, strips: &Strips) -> Result<Vec<Figure>> {
    let mut drawn = Vec::new();
    for strip in &strips.shown {
        // While some strips are left out, a drag could change which are drawn.
        let runs = Layer { editable: strips.are_all(), ..runs_along(lab, input, strip, false) };
        let size = if strips.are_several() { Size::Strip } else { Size::Wide };
        drawn.push(along(lab, input, strip, ("posterior", "Posterior", size), runs)?);
    }
    let shape = if drawn[0].1.is_discrete { "bar" } else { "band" };
    let mut figures = on_one_scale(drawn);
    figures[0].caption = format!(
        "The inner {shape} holds the function with 95% probability, and the outer one a new run. {}",
        if strips.are_all() { HOW_TO_EDIT } else { "" }
    );
    strips.explain(&mut figures[0]);
    figures[1..].iter_mut().for_each(|figure| figure.below = true);
    Ok(figures)
}

fn slices(lab: &GpLab, layout: &Layout, strips: &Strips) -> Result<Vec<Figure>> {
    let problem = &lab.source().problem;
    let space = problem.space();
    // A slice along a categorical input shows all its categories at once, and so needs no strips.
    let whole =
        self::strips(lab, &Layout { shape: Shape::Slices, free: layout.free.clone(), split: Vec::new() });
    let through = &whole.shown[0].through;
    let mut drawn = Vec::new();
    for &input in &layout.free {
        let own = if layout.split.contains(&input) { &whole } else { strips };
        let id = format!("slice-{input}");
        let title = format!("Along {}", problem.variables()[input].name);
        for strip in &own.shown {
            let runs = runs_along(lab, input, strip, true);
            let (mut figure, line) = along(lab, input, strip, (&id, &title, Size::Half), runs)?;
            if space.is_continuous_box() && input == 0 {
                figure.caption = format!("Each slice passes through {}.", text::point(through));
            } else if !space.is_continuous_box() && strip.number == 0 {
                let split = if layout.split.contains(&input) { &[][..] } else { &layout.split };
                figure.caption = held_in_words(space, &[split, &[input]].concat(), through);
                own.explain(&mut figure);
            }
            drawn.push((figure, line));
        }
    }
    let mut figures = on_one_scale(drawn);
    if let Some(mixture) = Mixture::find(space) {
        let caption = held_in_words(space, &mixture.inputs, through);
        if let Some(maps) = Maps::new(problem, &Shape::Triangle(Box::new(mixture)), &whole) {
            let mean = lab.model.predict(&maps.points).mean;
            let colours = maps.colours(&problem.outputs[lab.spec.output], &mean, None);
            let runs =
                |strip: &Strip| maps.runs(strip, runs_key(space, true, &lab.runs), &lab.runs, &lab.model);
            figures.extend(maps.figures(
                ["mixture", "Posterior mean", &caption],
                Role::Estimate,
                &colours,
                &mean,
                &runs,
            ));
        }
    }
    Ok(figures)
}

/// Gives the figures one vertical axis, and hatches each over its whole height.
fn on_one_scale(drawn: Vec<(Figure, Line)>) -> Vec<Figure> {
    let (mut figures, lines): (Vec<Figure>, Vec<Line>) = drawn.into_iter().unzip();
    share_y(&mut figures);
    for (figure, line) in figures.iter_mut().zip(lines) {
        figure.layers.extend(line.hatching(&figure.y));
    }
    figures
}

fn runs_along(lab: &GpLab, input: usize, strip: &Strip, is_slice: bool) -> Layer {
    let (role, label) = runs_key(lab.source().problem.space(), is_slice, &lab.runs);
    Layer::points(
        role,
        label,
        strip.results(&lab.runs, lab.spec.output).into_iter().map(|(x, y)| (x[input], y)),
    )
}

/// The posterior along one input, and the line that it is drawn on.
fn along(
    lab: &GpLab,
    input: usize,
    strip: &Strip,
    (id, title, size): (&str, &str, Size),
    runs: Layer,
) -> Result<(Figure, Line)> {
    let (problem, model) = (&lab.source().problem, &lab.model);
    let through = &strip.through;
    let (count, marks) =
        if size == Size::Half { (81, &through[input..=input]) } else { (161, runs.x.as_slice()) };
    let line = Line::new(problem, input, through, count, marks);
    let (forecasts, truth) = (model.forecast(&line.points), truth(lab, &line.points));
    let means: Vec<f64> = forecasts.iter().map(|forecast| forecast.mean).collect();
    let noise_band = line.band(Role::Noise, &forecasts);
    let y = section::value_axis(
        &problem.outputs[lab.spec.output],
        model,
        truth.as_deref(),
        Some(&noise_band),
        runs.y.iter().copied(),
    );
    let wild_runs = section::wild_runs(model, strip, input, &y);

    // The paths keep an even grid, so that they do not change when a run is dragged past a grid point.
    let even = Line::new(problem, input, through, count * 2 / 3, &[]);
    let stream = Stream::new(lab.spec.seed, "paths").at(input + strip.number * problem.dimension());
    let paths =
        if even.x.is_empty() { Vec::new() } else { model.draws(&even.points, lab.spec.paths, &stream)? };
    let figure = Figure::new(strip.id(id), strip.title(title), size, section::axis(problem, input), y)
        .with([noise_band, line.band(Role::Uncertainty, &forecasts)])
        .with(paths.iter().map(|path| even.curve(Role::Sample, "sample paths", path)))
        .with(truth.map(|truth| line.curve(Role::Truth, "truth", &truth)))
        .with([line.curve(Role::Estimate, "mean", &means).pinnable(), runs])
        .with(wild_runs)
        .with(strip.failures_along(&lab.runs, input));
    Ok((figure, line))
}

fn heatmaps(lab: &GpLab, maps: &Maps, strips: &Strips) -> Vec<Figure> {
    let problem = &lab.source().problem;
    let (prediction, truth) = (lab.model.predict(&maps.points), truth(lab, &maps.points));
    let runs = |strip: &Strip| {
        let mut layers = maps.runs(strip, runs_key(problem.space(), false, &lab.runs), &lab.runs, &lab.model);
        layers[0].editable = strips.are_all();
        layers
    };
    let colours =
        maps.colours(&problem.outputs[lab.spec.output], truth.as_ref().unwrap_or(&prediction.mean), None);
    let words = ["posterior", "Posterior mean", if strips.are_all() { HOW_TO_EDIT } else { "" }];
    let mut figures = maps.figures(words, Role::Estimate, &colours, &prediction.mean, &runs);

    let sd = prediction.sd();
    let spread = maps.colours("standard deviation", &sd, Some(0.0));
    let words = ["uncertainty", "Posterior standard deviation", "It is least near the runs."];
    figures.extend(maps.figures(words, Role::Uncertainty, &spread, &sd, &runs));
    if let Some(truth) = truth {
        let words = ["truth", "Truth", "On the same colour scale as the mean."];
        figures.extend(maps.figures(words, Role::Truth, &colours, &truth, &runs));
    }
    if lab.spec.paths > 0 {
        let path = lab.model.posterior().path(&mut Stream::new(lab.spec.seed, "paths"));
        let standardised = path.at(&problem.space().points_to_unit(&maps.points));
        let values: Vec<f64> = standardised.iter().map(|&value| lab.model.output(value)).collect();
        let words = ["path", "A sample path", "One function drawn from the posterior."];
        figures.extend(maps.figures(words, Role::Estimate, &colours, &values, &runs));
    }
    figures
}
