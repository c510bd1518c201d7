//! The search over two inputs, or over a mixture of three.

use super::{FEASIBILITY, Scene};
use crate::figure::{Axis, Figure, Layer, Role};
use crate::labs::drawing::layout::{Shape, held_in_words, runs_key};
use crate::labs::drawing::map::Maps;
use crate::labs::drawing::mixture::Mixture;
use crate::labs::drawing::strips::{Strip, Strips};
use crate::methods::optimize::Acquisition;

impl Scene<'_> {
    /// The surrogate of each strip, then the acquisition of each, and so on.
    pub(super) fn maps(&self, maps: &Maps) -> Vec<Figure> {
        let (prediction, truth) = (self.model.predict(&maps.points), self.truth(&maps.points));
        let colours = maps.colours(self.output(), truth.as_ref().unwrap_or(&prediction.mean), None);
        let caption = if self.replayed.is_some() { "Click a run to replay it." } else { "" };
        let mut figures = maps.figures(
            ["surrogate", "Surrogate", caption],
            Role::Estimate,
            &colours,
            &prediction.mean,
            &|strip| self.all_markers(maps, strip),
        );

        let (name, caption) = self.wording(false);
        let values = self.acquisition(0, &maps.points);
        let is_improvement = matches!(self.lab.spec.settings.acquisition, Acquisition::Ei { .. });
        let role = if is_improvement { Role::Next } else { Role::Estimate };
        let next = |strip: &Strip| vec![self.next_markers(maps, strip)];
        figures.extend(maps.figures(
            ["acquisition", "Acquisition", &caption],
            role,
            &maps.colours(name, &values, None),
            &values,
            &next,
        ));
        figures[1].below = !self.strips.are_several();

        let runs_and_next = |strip: &Strip| [self.run_markers(maps, strip), next(strip)].concat();
        if let Some(probabilities) = self.feasibility(&maps.points) {
            let scale = Axis::new("probability", (0.0, 1.0));
            figures.extend(maps.figures(FEASIBILITY, Role::Series, &scale, &probabilities, &|strip| {
                self.all_markers(maps, strip)
            }));
        }
        if let Some(truth) = truth {
            let optimum: Vec<&[f64]> = self.lab.optimum.iter().map(|(x, _)| x.as_slice()).collect();
            let markers = |strip: &Strip| {
                let mut layers = vec![
                    self.best_marker(maps, strip),
                    maps.markers(strip, Role::Truth, "an optimum", &optimum),
                ];
                layers.truncate(if optimum.is_empty() && !self.problem.space().is_continuous_box() {
                    1
                } else {
                    2
                });
                layers
            };
            figures.extend(maps.figures(["truth", "Truth", ""], Role::Truth, &colours, &truth, &markers));
        }
        let sd = prediction.sd();
        let spread = maps.colours("standard deviation", &sd, Some(0.0));
        let words = ["uncertainty", "Posterior standard deviation", ""];
        figures.extend(maps.figures(words, Role::Uncertainty, &spread, &sd, &runs_and_next));
        figures
    }

    /// The surrogate over a mixture of three that is only some of the inputs, with the others held.
    pub(super) fn mixture(&self) -> Option<Figure> {
        let space = self.problem.space();
        let mixture = Mixture::find(space)?;
        let caption = held_in_words(space, &mixture.inputs, &self.through);
        let shape = Shape::Triangle(Box::new(mixture));
        let whole = Strips::new(space, &[], &self.through, &[], 1);
        let maps = Maps::new(self.problem, &shape, &whole)?;
        let mean = self.model.predict(&maps.points).mean;
        let words = ["mixture", "Surrogate over the mixture", &caption];
        let colours = maps.colours(self.output(), &mean, None);
        maps.figures(words, Role::Estimate, &colours, &mean, &|strip| self.all_markers(&maps, strip)).pop()
    }

    fn all_markers(&self, maps: &Maps, strip: &Strip) -> Vec<Layer> {
        let mut layers = self.run_markers(maps, strip);
        layers.extend([self.best_marker(maps, strip), self.next_markers(maps, strip)]);
        layers.extend(self.replayed.as_ref().map(|x| maps.markers(strip, Role::Truth, "replayed", &[x])));
        layers
    }

    fn run_markers(&self, maps: &Maps, strip: &Strip) -> Vec<Layer> {
        let mut layers = maps.runs(
            strip,
            runs_key(self.problem.space(), self.is_slice(), &self.runs),
            &self.runs,
            &self.model,
        );
        layers[0].pickable = self.replayed.is_some();
        layers
    }

    fn best_marker(&self, maps: &Maps, strip: &Strip) -> Layer {
        let best: Vec<&[f64]> = self.best.iter().map(|best| best.x.as_slice()).collect();
        maps.markers(strip, Role::Estimate, "best guess", &best)
    }

    fn next_markers(&self, maps: &Maps, strip: &Strip) -> Layer {
        let next: Vec<&[f64]> = self.next.iter().map(Vec::as_slice).collect();
        maps.markers(strip, Role::Next, "next batch", &next)
    }
}
