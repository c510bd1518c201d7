//! The search along one input: all of a problem that has no other, or a slice of one that has many.

use super::{FEASIBILITY, Scene};
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::labs::drawing::layout::{held_in_words, runs_key};
use crate::labs::drawing::section::{self, Line};
use crate::labs::drawing::strips::{Strip, share_y};
use crate::math::text;
use crate::methods::optimize::{Acquisition, BatchRule};

impl Scene<'_> {
    /// The surrogate of each strip, and under them one acquisition for all.
    pub(super) fn curves(&self) -> Vec<Figure> {
        let mut lines = Vec::new();
        let mut figures = Vec::new();
        for strip in &self.strips.shown {
            let (figure, line) = self.surrogate(strip);
            figures.push(figure);
            lines.push(line);
        }
        share_y(&mut figures);
        for (figure, line) in figures.iter_mut().zip(&lines) {
            figure.layers.extend(line.hatching(&figure.y));
        }
        let space = self.problem.space();
        if self.is_slice() && !space.is_continuous_box() {
            let drawn = [self.layout.split.as_slice(), &[self.input]].concat();
            figures[0].caption = held_in_words(space, &drawn, &self.through);
        }
        self.strips.explain(&mut figures[0]);
        figures.push(self.acquisition_curves(&lines));
        figures.extend(self.feasibility_curves(&lines));
        figures[1..].iter_mut().for_each(|figure| figure.below = true);
        figures.extend(self.mixture());
        figures
    }

    fn surrogate(&self, strip: &Strip) -> (Figure, Line) {
        let (input, is_slice) = (self.input, self.is_slice());
        let (role, label) = runs_key(self.problem.space(), is_slice, &self.runs);
        let results = strip.results(&self.runs, self.lab.spec.settings.output);
        let runs = Layer::points(role, label, results.into_iter().map(|(x, y)| (x[input], y)))
            .pickable(self.replayed.is_some());
        let next = Layer::rules(
            Role::Next,
            "next batch",
            self.next.iter().filter(|x| strip.holds(x)).map(|x| x[input]),
        );
        let marks = if is_slice { vec![strip.through[input]] } else { [runs.x.as_slice(), &next.x].concat() };
        let line = Line::new(self.problem, input, &strip.through, 301, &marks);

        let (forecasts, truth) = (self.model.forecast(&line.points), self.truth(&line.points));
        let means: Vec<f64> = forecasts.iter().map(|forecast| forecast.mean).collect();
        let band = line.band(Role::Uncertainty, &forecasts);
        let noise_band = (self.model.noise_variance() > 0.0).then(|| line.band(Role::Noise, &forecasts));
        let optimum = self.lab.optimum.iter().map(|(_, value)| *value).filter(|_| self.lab.shows_truth());
        let x = section::axis(self.problem, input);
        let y = section::value_axis(
            self.output(),
            &self.model,
            truth.as_deref().filter(|_| !is_slice),
            noise_band.as_ref().or(Some(&band)),
            runs.y.iter().copied().chain(optimum),
        );
        let wild_runs = section::wild_runs(&self.model, strip, input, &y);
        let title = match (is_slice, self.problem.space().is_continuous_box()) {
            (false, _) => "Surrogate".into(),
            (true, true) => format!("Surrogate, along {} through {}", x.label, text::point(&strip.through)),
            (true, false) => format!("Surrogate, along {}", x.label),
        };
        let best =
            self.best.iter().filter(|best| strip.holds(&best.x)).map(|best| (best.x[input], best.mean));
        let size = if self.strips.are_several() { Size::Strip } else { Size::Wide };
        let figure = Figure::new(strip.id("surrogate"), strip.title(&title), size, x, y)
            .with(noise_band)
            .with([band])
            .with(truth.map(|truth| line.curve(Role::Truth, "truth", &truth)))
            .with([line.curve(Role::Estimate, "mean", &means).pinnable(), next, runs])
            .with(wild_runs)
            .with([Layer::points(Role::Estimate, "best guess", best)])
            .with(strip.failures_along(&self.runs, input));
        (figure, line)
    }

    fn acquisition_curves(&self, lines: &[Line]) -> Figure {
        let mut layers = self.for_each_strip(lines, Role::Next, "for the first site", &|line| {
            self.acquisition(0, &line.points)
        });
        // UCB-PE picks its later points by a standard deviation, which has no place on the bound's axis.
        let is_mixed = matches!(
            self.lab.spec.settings.acquisition,
            Acquisition::Ucb { rule: BatchRule::PureExploration, .. }
        );
        if let ([line], false) = (lines, is_mixed) {
            for index in 1..self.lab.spec.settings.points {
                let values =
                    if index < self.batch.len() { self.acquisition(index, &line.points) } else { Vec::new() };
                layers.push(line.curve(Role::Later, "for later sites", &values));
            }
        }
        layers.push(Layer::rules(Role::Next, "next batch", self.next.iter().map(|x| x[self.input])));
        let (name, caption) = self.wording(lines.len() == 1);
        let x = section::axis(self.problem, self.input);
        let figure = Figure::new("acquisition", "Acquisition", Size::Strip, x, Axis::named(name));
        hatched(figure.caption(caption).with(layers).fit_y(), lines)
    }

    fn feasibility_curves(&self, lines: &[Line]) -> Option<Figure> {
        if self.problem.output_constraints().is_empty() {
            return None;
        }
        let layers = self.for_each_strip(lines, Role::Estimate, "probability", &|line| {
            self.feasibility(&line.points).unwrap_or_default()
        });
        let [id, title, caption] = FEASIBILITY;
        let x = section::axis(self.problem, self.input);
        let figure = Figure::new(id, title, Size::Strip, x, Axis::new("probability", (0.0, 1.02)));
        Some(hatched(figure.caption(caption).with(layers), lines))
    }

    /// A curve of some values on each strip's line. Several are told apart by their categories.
    fn for_each_strip(
        &self,
        lines: &[Line],
        role: Role,
        label: &str,
        values: &dyn Fn(&Line) -> Vec<f64>,
    ) -> Vec<Layer> {
        if let [line] = lines {
            return vec![line.curve(role, label, &values(line))];
        }
        let mut layers = Vec::new();
        for (line, strip) in lines.iter().zip(&self.strips.shown) {
            layers.push(line.curve(Role::Series, &strip.name, &values(line)).numbered(strip.number));
        }
        layers
    }
}

/// Hatches a figure that all the strips share, if they break their constraints in the same places.
fn hatched(figure: Figure, lines: &[Line]) -> Figure {
    let hatching = lines[0].hatching(&figure.y);
    let is_shared = lines.iter().all(|line| line.hatching(&figure.y) == hatching);
    figure.with(hatching.filter(|_| is_shared))
}
