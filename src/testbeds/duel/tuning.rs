//! The testbed `duel`: tune blue's pilot against a red one that flies higher and is slower to shoot.

use super::behaviour::{Behaviour, PARAMETERS};
use super::engagement::{Engagement, Rules};
use super::metrics::{METRICS, Metric};
use super::{CAVEAT, read_rules};
use crate::Result;
use crate::math::{Points, Stream};
use crate::problem::{Problem, Simulator, Variable};
use crate::spec::Form;
use crate::testbeds::{Allowance, Kind, Scene, Testbed};
use std::rc::Rc;

pub const KIND: Kind = Kind { name: "duel", label: "A toy duel", is_game: false, read };

/// How long each pilot guides a missile, in seconds.
const SUPPORT: f64 = 9.0;

struct Duel {
    problem: Problem,
    /// Which parameter each input is, and blue's value for all of them.
    free: Vec<usize>,
    values: [f64; 10],
    metric: Metric,
    rules: Rules,
}

fn read(form: &mut Form, _: u32) -> Result<Rc<dyn Testbed>> {
    let names =
        PARAMETERS.iter().enumerate().map(|(index, parameter)| (parameter.name, parameter.label, index));
    let free =
        (form.field("free", "Free parameters", "Which of blue's parameters are inputs. The rest are held."))
            .clears(&["told", "at", "view", "initial", "budget", "sites", "model.length_scales"])
            .several(&names.collect::<Vec<_>>(), &["launch_delay", "intercept_speed"])?;
    let metrics = METRICS.map(|metric| (metric.0, metric.1, metric));
    let metric = (form.field(
        "objective",
        "Objective",
        "What is measured. Time to kill is over the horizon if blue is shot down.",
    ))
    .clears(&["told", "model.signal_variance", "model.noise_variance"])
    .choice(&metrics, "time_to_kill")?;
    let values = read_pilot(form, &free)?;
    let variable = |&index: &usize| {
        Variable::new(
            PARAMETERS[index].name.replace('_', " "),
            PARAMETERS[index].range.0,
            PARAMETERS[index].range.1,
        )
    };
    let problem =
        Problem::new(free.iter().map(variable).collect())?.with_goal(metric.2).with_outputs([metric.1]);
    Ok(Rc::new(Duel { problem, free, values, metric, rules: read_rules(form, "first-kill")? }))
}

/// Declares blue's ten parameters. Those that are `free` get no control.
pub(super) fn read_pilot(form: &mut Form, free: &[usize]) -> Result<[f64; 10]> {
    let mut values = Behaviour::usual_values();
    for (index, parameter) in PARAMETERS.iter().enumerate() {
        let field =
            form.field(parameter.name, parameter.label, parameter.help).only_if(!free.contains(&index));
        values[index] = field.number(parameter.range.0..=parameter.range.1, parameter.usual)?;
    }
    Ok(values)
}

/// Blue, with these parameters, on patrol against the usual red.
pub(super) fn meeting(pilot: [f64; 10], stream: &mut Stream) -> Engagement {
    let [blue, usual] = [pilot, Behaviour::usual_values()].map(|values| Behaviour::new(values, SUPPORT));
    Engagement::on_patrol([blue, Behaviour { fixed_vertical: 9000.0, select_delay: 3.0, ..usual }], stream)
}

impl Duel {
    fn start(&self, x: &[f64], stream: &mut Stream) -> Engagement {
        let mut values = self.values;
        self.free.iter().zip(x).for_each(|(&index, &value)| values[index] = value);
        meeting(values, stream)
    }
}

impl Simulator for Duel {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64> {
        vec![self.metric.3(&self.start(x, stream).play(self.rules, stream, |_| {}), self.rules)]
    }
}

impl Testbed for Duel {
    fn expected(&self, _: &Points, _: usize) -> Option<Vec<f64>> {
        None
    }

    fn allowance(&self) -> Allowance {
        Allowance { initial: (10 * self.free.len()).min(40), further: 180 }
    }

    fn scene(&self, x: &[f64], stream: &mut Stream) -> Option<Scene> {
        let (end, mut replay) = self.start(x, stream).record(self.rules, stream);
        replay.metrics =
            METRICS.iter().map(|metric| (metric.0, metric.1, metric.3(&end, self.rules))).collect();
        Some(Scene::Duel(Box::new(replay)))
    }

    fn about(&self) -> &'static str {
        "Blue patrols, meets red, and tries to win quickly."
    }

    fn caveat(&self) -> Option<&'static str> {
        Some(CAVEAT)
    }
}
