//! The search as it stands: the surrogate, and below it the acquisition that picks the next batch.

use super::OptimizeLab;
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::gp::Model;
use crate::labs::Exchange;
use crate::labs::drawing;
use crate::labs::drawing::section::{self, Line, Plane};
use crate::labs::driving::race::Race;
use crate::math::{Points, text};
use crate::methods::optimize::{Acquisition, BatchRule, Best, Optimizer};
use crate::problem::{Evaluation, Goal, Problem};
use std::rc::Rc;

/// All that these figures are made from.
struct Scene<'a> {
    lab: &'a OptimizeLab,
    problem: &'a Problem,
    model: Rc<Model>,
    runs: Vec<(Vec<f64>, f64)>,
    best: Option<Best>,
    /// The sites that the acquisition chose, in the unit box, and the rows that are wanted next.
    batch: Points,
    next: Vec<Vec<f64>>,
    /// The run that is being replayed, if runs can be.
    replayed: Option<Vec<f64>>,
}

pub(super) fn search(lab: &OptimizeLab, replayed: Option<Vec<f64>>) -> Result<Vec<Figure>> {
    let output = lab.spec.settings.output;
    let runs = lab
        .cursor
        .runs()
        .into_iter()
        .filter_map(|run| run.y.get(output).copied().map(|y| (run.x, y)))
        .collect();
    // In a race, the algorithm's advice would give the game away.
    let (mut next, batch) = if lab.race.is_some() {
        (Vec::new(), Points::new(lab.spec.source.problem.dimension()))
    } else {
        let next = lab.cursor.ask()?;
        (next, lab.cursor.method_mut().batch(lab.cursor.step())?)
    };
    next.dedup();
    let scene = Scene {
        lab,
        problem: &lab.spec.source.problem,
        model: lab.model()?,
        runs,
        best: lab.best(),
        batch,
        next,
        replayed,
    };
    let mut figures = if scene.problem.dimension() == 2 { scene.maps() } else { scene.curves() };
    if let Some(race) = &lab.race {
        figures[1] = standings(lab, race, figures[1].size);
        figures.iter_mut().for_each(|figure| figure.layers.retain(|layer| layer.role != Role::Next));
        let place = |run: &Evaluation| Some((run.x[0], *run.x.get(1).or(run.y.get(output))?));
        figures[0].layers.extend(lab.racing().is_none().then(|| drawing::race::rival_runs(race, place)));
    }
    if lab.racing().is_some() {
        figures
            .iter_mut()
            .filter(|figure| figure.id != "race")
            .for_each(|figure| figure.layers.push(drawing::race::target()));
    }
    Ok(figures)
}

fn standings(lab: &OptimizeLab, race: &Race<Optimizer>, size: Size) -> Figure {
    if lab.racing().is_some() {
        let caption = "The posterior mean at each side's best guess. The truth decides, at the end.";
        return drawing::race::figure(
            race,
            "posterior mean",
            caption,
            lab.scores(race, |best| Some(best.mean)),
            size,
        );
    }
    let caption = "How each side's best guess truly did. Lower is better.";
    drawing::race::figure(race, lab.loss_name(), caption, lab.scores(race, |best| lab.loss(best)), size)
}

impl Scene<'_> {
    fn truth(&self, points: &Points) -> Option<Vec<f64>> {
        self.lab.shows_truth().then(|| self.lab.spec.source.truth(points, self.lab.spec.settings.output))?
    }

    fn output(&self) -> &str {
        &self.problem.outputs[self.lab.spec.settings.output]
    }

    /// The acquisition that chose point `index` of the batch.
    fn acquisition(&self, index: usize, points: &Points) -> Vec<f64> {
        let criterion = self.lab.cursor.method().criterion(self.lab.cursor.step(), &self.model);
        criterion.curve(&self.batch, index, &self.problem.space().points_to_unit(points))
    }

    /// The acquisition's name, and how to read it.
    fn wording(&self) -> (&'static str, String) {
        let (end, side) =
            if self.problem.goal == Goal::Min { ("lowest", "lower") } else { ("highest", "upper") };
        let is_batch = self.lab.spec.settings.points > 1;
        let (name, words) = match self.lab.spec.settings.acquisition {
            Acquisition::Ei { .. } if is_batch && self.problem.dimension() == 2 => (
                "improvement",
                "What the first site is expected to add to the others. It is at the peak.".into(),
            ),
            Acquisition::Ei { .. } if is_batch => (
                "improvement",
                "What a site is expected to add to the rest of the batch. Each site is at a peak.".into(),
            ),
            Acquisition::Ei { .. } => (
                "improvement",
                "How much a run is expected to improve on the best guess. The next site is at the peak."
                    .into(),
            ),
            Acquisition::Ucb { .. } => {
                ("bound", format!("The {side} confidence bound. The next site is where it is {end}."))
            }
            Acquisition::Thompson => {
                ("draw", format!("Each site is where a function drawn from the posterior is {end}."))
            }
        };
        (
            name,
            if self.problem.dimension() > 2 { words + " That place may lie off this slice." } else { words },
        )
    }

    /// One input, or a slice of many.
    fn curves(&self) -> Vec<Figure> {
        let (view, is_slice) = (&self.lab.spec.view, self.problem.dimension() > 1);
        let chosen =
            self.next.first().filter(|_| view.through_next).or(self.best.as_ref().map(|best| &best.x));
        let through = chosen.cloned().unwrap_or(self.problem.space().centre());
        let (input, x) = (view.input, section::axis(self.problem, view.input));
        let (role, label) =
            if is_slice { (Role::Projected, "runs, off the slice") } else { (Role::Data, "runs") };
        let runs = Layer::points(role, label, self.runs.iter().map(|(x, y)| (x[input], *y)))
            .pickable(self.replayed.is_some());
        let next = Layer::rules(Role::Next, "next batch", self.next.iter().map(|x| x[input]));
        let marks = if is_slice { vec![through[input]] } else { [runs.x.as_slice(), &next.x].concat() };
        let line = Line::new(self.problem, input, &through, 301, &marks);

        let (prediction, truth) = (self.model.predict(&line.points), self.truth(&line.points));
        let band = line.band(Role::Uncertainty, "95% for the function", &prediction, 0.0);
        let optimum = self.lab.optimum.iter().map(|(_, value)| *value).filter(|_| self.lab.shows_truth());
        let y = section::value_axis(
            self.output(),
            truth.as_deref().filter(|_| !is_slice),
            &band,
            runs.y.iter().copied().chain(optimum),
        );
        let title = if is_slice {
            format!("Surrogate, along {} through {}", x.label, text::point(&through))
        } else {
            "Surrogate".into()
        };
        let surrogate = Figure::new("surrogate", title, Size::Wide, x.clone(), y)
            .with([band])
            .with(truth.map(|truth| line.curve(Role::Truth, "truth", &truth)))
            .with([line.curve(Role::Estimate, "mean", &prediction.mean).pinnable(), next.clone(), runs])
            .with([Layer::points(
                Role::Estimate,
                "best guess",
                self.best.iter().map(|best| (best.x[input], best.mean)),
            )]);

        let (name, caption) = self.wording();
        // UCB-PE picks its later points by a standard deviation, which has no place on the bound's axis.
        let is_mixed = matches!(
            self.lab.spec.settings.acquisition,
            Acquisition::Ucb { rule: BatchRule::PureExploration, .. }
        );
        let later = (1..if is_mixed { 1 } else { self.lab.spec.settings.points }).map(|index| {
            let values =
                if index < self.batch.len() { self.acquisition(index, &line.points) } else { Vec::new() };
            line.curve(Role::Later, "for later sites", &values)
        });
        let acquisition = Figure::new("acquisition", "Acquisition", Size::Strip, x, Axis::named(name))
            .caption(caption)
            .with([line.curve(Role::Next, "for the first site", &self.acquisition(0, &line.points))])
            .with(later)
            .with([next])
            .fit_y();
        vec![surrogate, acquisition.below()]
    }

    fn maps(&self) -> Vec<Figure> {
        let plane = Plane::new(self.problem);
        let (prediction, truth) = (self.model.predict(&plane.points), self.truth(&plane.points));
        let colours =
            Axis::named(self.output()).holding(truth.as_ref().unwrap_or(&prediction.mean).iter().copied());
        let runs = Layer::points(Role::Data, "runs", self.runs.iter().map(|(x, _)| (x[0], x[1])))
            .pickable(self.replayed.is_some());
        let next = Layer::points(Role::Next, "next batch", self.next.iter().map(|x| (x[0], x[1])));
        let best =
            Layer::points(Role::Estimate, "best guess", self.best.iter().map(|best| (best.x[0], best.x[1])));

        let ((name, caption), values) = (self.wording(), self.acquisition(0, &plane.points));
        let role = if matches!(self.lab.spec.settings.acquisition, Acquisition::Ei { .. }) {
            Role::Next
        } else {
            Role::Estimate
        };
        let acquisition = plane.map(
            "acquisition",
            "Acquisition",
            role,
            Axis::named(name).holding(values.iter().copied()),
            values,
        );
        let sd = prediction.sd();
        let spread = Axis::named("standard deviation").holding(sd.iter().copied().chain([0.0]));
        let uncertainty = plane
            .map("uncertainty", "Posterior standard deviation", Role::Uncertainty, spread, sd)
            .with([runs.clone(), next.clone()]);
        let surrogate =
            (plane.map("surrogate", "Surrogate", Role::Estimate, colours.clone(), prediction.mean))
                .caption(if self.replayed.is_some() { "Click a run to replay it." } else { "" });
        let replayed = self.replayed.as_ref().map(|x| Layer::points(Role::Truth, "replayed", [(x[0], x[1])]));
        let (surrogate, acquisition) = (
            surrogate.with([runs, best.clone(), next.clone()]).with(replayed),
            acquisition.caption(caption).with([next]),
        );
        let optimum =
            Layer::points(Role::Truth, "an optimum", self.lab.optimum.iter().map(|(x, _)| (x[0], x[1])));
        let truth =
            truth.map(|truth| plane.map("truth", "Truth", Role::Truth, colours, truth).with([best, optimum]));
        [surrogate, acquisition.below()].into_iter().chain(truth).chain([uncertainty]).collect()
    }
}
