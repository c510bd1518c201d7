//! The search as it stands: the surrogate, and below it the acquisition that picks the next batch.

mod curves;
mod maps;

use super::OptimizeLab;
use crate::Result;
use crate::figure::{Figure, Role, Size};
use crate::gp::Model;
use crate::labs::Exchange;
use crate::labs::drawing;
use crate::labs::drawing::layout::{Layout, Shape};
use crate::labs::drawing::map::Maps;
use crate::labs::drawing::strips::{MAX_STRIPS, Strips, best_first};
use crate::labs::driving::race::Race;
use crate::math::{Points, extent};
use crate::methods::optimize::{Acquisition, Best, Optimizer};
use crate::problem::{Evaluation, Goal, Problem};
use std::rc::Rc;

const FEASIBILITY: [&str; 3] = [
    "feasibility",
    "Probability of feasibility",
    "The probability that the outputs meet their constraints, as the runs so far suggest.",
];

/// All that these figures are made from.
pub(super) struct Scene<'a> {
    lab: &'a OptimizeLab,
    problem: &'a Problem,
    pub layout: Layout,
    pub strips: Strips,
    /// The input along which a curve runs, and the point that it passes through.
    input: usize,
    through: Vec<f64>,
    model: Rc<Model>,
    /// The surrogate that chose the batch. It lacks the results of that batch which are in already.
    planner: Rc<Model>,
    runs: Vec<Evaluation>,
    best: Option<Best>,
    /// The sites that the acquisition chose, in the unit box, and the rows that are wanted next.
    batch: Points,
    next: Vec<Vec<f64>>,
    /// The run that is being replayed, if runs can be.
    replayed: Option<Vec<f64>>,
}

pub(super) fn search(lab: &OptimizeLab, replayed: Option<Vec<f64>>) -> Result<Vec<Figure>> {
    let scene = Scene::of(lab, replayed)?;
    let mut figures = match Maps::new(scene.problem, &scene.layout.shape, &scene.strips) {
        Some(maps) => scene.maps(&maps),
        None => scene.curves(),
    };
    if let Some(race) = &lab.race {
        let place = scene.strips.shown.len();
        let size = figures[place].size;
        figures.retain(|figure| !figure.id.starts_with("acquisition"));
        for figure in &mut figures {
            figure.layers.retain(|layer| layer.role != Role::Next);
            figure.layers.extend(lab.racing().map(|_| drawing::race::target()));
        }
        if lab.racing().is_none() {
            for (figure, strip) in figures.iter_mut().zip(&scene.strips.shown) {
                let position = |run: &Evaluation| match scene.layout.shape {
                    _ if !strip.holds(&run.x) => None,
                    Shape::Plane([across, up]) => Some((run.x[across], run.x[up])),
                    _ => Some((run.x[scene.input], *run.y.get(lab.spec.settings.output)?)),
                };
                figure.layers.push(drawing::race::rival_runs(race, position));
            }
        }
        figures.insert(place, standings(lab, race, size));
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

impl<'a> Scene<'a> {
    pub fn of(lab: &'a OptimizeLab, replayed: Option<Vec<f64>>) -> Result<Self> {
        let problem = &lab.spec.source.problem;
        // In a race, the algorithm's advice would give the game away.
        let (mut next, batch) = if lab.race.is_some() {
            (Vec::new(), Points::new(problem.dimension()))
        } else {
            let next = lab.cursor.ask()?;
            (next, lab.cursor.method_mut().batch(lab.cursor.step())?)
        };
        next.dedup();
        let runs = lab.cursor.runs();
        let best = lab.best();

        let view = &lab.spec.view;
        let mut layout = Layout::of(problem.space());
        let is_chosen = matches!(layout.shape, Shape::Slices) && layout.free.contains(&view.input);
        let input = if is_chosen { view.input } else { layout.first_axis() };
        layout.split.retain(|&other| other != input);
        let chosen = next.first().filter(|_| view.through_next).or(best.as_ref().map(|best| &best.x));
        let through = chosen.map_or_else(|| problem.space().centre(), |x| problem.space().nearest_allowed(x));
        let ranked = best_first(&runs, lab.spec.settings.output, problem.goal.sign());
        let strips = Strips::new(problem.space(), &layout.split, &through, &ranked, MAX_STRIPS);
        let model = lab.model()?;
        let planner = match lab.preview() {
            Some(_) => lab.cursor.method().model(lab.cursor.step())?,
            None => model.clone(),
        };
        Ok(Self {
            lab,
            problem,
            layout,
            strips,
            input,
            through,
            model,
            planner,
            runs,
            best,
            batch,
            next,
            replayed,
        })
    }

    fn is_slice(&self) -> bool {
        matches!(self.layout.shape, Shape::Slices)
    }

    fn truth(&self, points: &Points) -> Option<Vec<f64>> {
        self.lab.shows_truth().then(|| self.lab.spec.source.truth(points, self.lab.spec.settings.output))?
    }

    fn output(&self) -> &str {
        &self.problem.outputs[self.lab.spec.settings.output]
    }

    /// The acquisition that chose point `index` of the batch. Where it has no finite value, or a constraint is broken, it
    /// is drawn at its worst, so that its peak is a place that can be run.
    fn acquisition(&self, index: usize, points: &Points) -> Vec<f64> {
        let criterion = self.lab.cursor.method().criterion(self.lab.cursor.step(), &self.planner);
        let space = self.problem.space();
        let mut values = criterion.curve(&self.batch, index, &space.points_to_unit(points));
        for (value, point) in values.iter_mut().zip(points.rows()) {
            if !space.constraints().iter().all(|constraint| constraint.holds_within(point, 1e-9)) {
                *value = f64::NAN;
            }
        }
        let (least, greatest) = extent(values.iter().copied()).unwrap_or_default();
        let worst = match self.lab.spec.settings.acquisition {
            Acquisition::Ei { .. } => 0.0,
            _ if self.problem.goal == Goal::Min => greatest,
            _ => least,
        };
        values.into_iter().map(|value| if value.is_finite() { value } else { worst }).collect()
    }

    /// The probability that the outputs meet their constraints at each point, if there are such constraints.
    fn feasibility(&self, points: &Points) -> Option<Vec<f64>> {
        if self.problem.output_constraints().is_empty() {
            return None;
        }
        let criterion = self.lab.cursor.method().criterion(self.lab.cursor.step(), &self.planner);
        Some(criterion.probability_feasible(&self.problem.space().points_to_unit(points)))
    }

    /// The acquisition's name, and how to read it.
    fn wording(&self, shows_later_sites: bool) -> (&'static str, String) {
        let (end, side) =
            if self.problem.goal == Goal::Min { ("lowest", "lower") } else { ("highest", "upper") };
        let is_batch = self.lab.spec.settings.points > 1;
        let (name, mut words) = match self.lab.spec.settings.acquisition {
            Acquisition::Ei { .. } if is_batch && !shows_later_sites => (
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
        if self.is_slice() {
            words += " That place may lie off this slice.";
        }
        (name, words)
    }
}
