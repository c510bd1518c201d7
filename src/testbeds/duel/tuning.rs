//! The testbed `duel`: tune blue's pilot against a red one that flies higher and is slower to shoot.
//!
//! The default objective is the time to kill, eq. 15 of Israelsen et al. (2018): the engagement's duration
//! if blue survives, and otherwise twice the horizon minus the duration.

use super::behaviour::{Behaviour, PARAMETERS};
use super::engagement::{Engagement, Rules};
use super::metrics::{METRICS, Metric};
use super::{CAVEAT, read_rules};
use crate::Result;
use crate::math::{Points, Stream};
use crate::problem::{Problem, Simulator, Variable};
use crate::spec::Form;
use crate::testbeds::{Budget, Kind, Scene, Testbed};
use std::rc::Rc;

pub const KIND: Kind = Kind { name: "duel", label: "A toy duel", is_game: false, read };

/// How long each pilot guides a missile, in seconds.
const SUPPORT: f64 = 9.0;

struct Duel {
    problem: Problem,
    /// For each input, its index in [`PARAMETERS`].
    free: Vec<usize>,
    /// Blue's value for every parameter. A run's inputs replace those of the free ones.
    values: [f64; 10],
    metric: Metric,
    rules: Rules,
}

fn read(form: &mut Form, _: u32) -> Result<Rc<dyn Testbed>> {
    let names =
        PARAMETERS.iter().enumerate().map(|(index, parameter)| (parameter.name, parameter.label, index));
    let free =
        (form.field("free", "Free parameters", "Which of blue's parameters are inputs. The rest are fixed."))
            .clears(&["told", "at", "view", "initial", "budget", "sites", "model.length_scales"])
            .several(&names.collect::<Vec<_>>(), &["launch_delay", "intercept_speed"])?;
    let metrics = METRICS.map(|metric| (metric.name, metric.label, metric));
    let metric = (form.field(
        "objective",
        "Objective",
        "What is measured. Time to kill exceeds the horizon if blue is shot down.",
    ))
    .clears(&["told", "model.signal_variance", "model.noise_variance"])
    .choice(&metrics, "time_to_kill")?;
    let values = read_pilot(form, &free)?;
    let variable = |&index: &usize| {
        let (min, max) = PARAMETERS[index].range;
        Variable::new(PARAMETERS[index].name.replace('_', " "), min, max)
    };
    let problem = Problem::new(free.iter().map(variable).collect())?
        .with_goal(metric.goal)
        .with_outputs([metric.label]);
    Ok(Rc::new(Duel { problem, free, values, metric, rules: read_rules(form, "first-kill")? }))
}

/// Declares blue's ten parameters. Those that are `free` get no control.
pub(super) fn read_pilot(form: &mut Form, free: &[usize]) -> Result<[f64; 10]> {
    let mut values = Behaviour::default_values();
    for (index, parameter) in PARAMETERS.iter().enumerate() {
        let field =
            form.field(parameter.name, parameter.label, parameter.help).only_if(!free.contains(&index));
        let (min, max) = parameter.range;
        values[index] = field.number(min..=max, parameter.default)?;
    }
    Ok(values)
}

/// Starts an engagement between a blue pilot with these parameters and the fixed red pilot.
pub(super) fn start_on_patrol(pilot: [f64; 10], stream: &mut Stream) -> Engagement {
    let blue = Behaviour::new(pilot, SUPPORT);
    let default = Behaviour::new(Behaviour::default_values(), SUPPORT);
    let red = Behaviour { fixed_vertical: 9000.0, select_delay: 3.0, ..default };
    Engagement::on_patrol([blue, red], stream)
}

impl Duel {
    fn start(&self, x: &[f64], stream: &mut Stream) -> Engagement {
        let mut values = self.values;
        for (&index, &value) in self.free.iter().zip(x) {
            values[index] = value;
        }
        start_on_patrol(values, stream)
    }
}

impl Simulator for Duel {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64> {
        let end = self.start(x, stream).play(self.rules, stream, |_| {});
        vec![(self.metric.measure)(&end, self.rules)]
    }
}

impl Testbed for Duel {
    fn expected(&self, _: &Points, _: usize) -> Option<Vec<f64>> {
        None
    }

    fn allowance(&self) -> Budget {
        Budget { initial: (10 * self.free.len()).min(40), further: 180 }
    }

    fn scene(&self, x: &[f64], stream: &mut Stream) -> Option<Scene> {
        let (end, mut replay) = self.start(x, stream).record(self.rules, stream);
        replay.metrics = METRICS
            .iter()
            .map(|metric| (metric.name, metric.label, (metric.measure)(&end, self.rules)))
            .collect();
        Some(Scene::Duel(Box::new(replay)))
    }

    fn about(&self) -> &'static str {
        "Blue patrols, meets red, and tries to win quickly."
    }

    fn caveat(&self) -> Option<&'static str> {
        Some(CAVEAT)
    }
}
