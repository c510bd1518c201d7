//! The testbed `radio`: moving units tell each other where they are, on limited batteries. The output is
//! how wrong they are about each other on average. Units are metres and seconds.

use super::{Exercise, Kind, Scene, Testbed};
use crate::Result;
use crate::math::{Points, Stream, squared_distance};
use crate::problem::{Problem, Simulator, Variable};
use crate::spec::Form;
use std::cell::OnceCell;
use std::rc::Rc;

pub const KIND: Kind = Kind { name: "radio", label: "Radios on batteries", is_game: false, read };

const FIELD: f64 = 1000.0;
const SPEED: f64 = 6.0;
const TICK: f64 = 2.0;
const TICKS: usize = 300;
/// At this distance, the least energies get a message through about one time in three.
const REACH: f64 = 150.0;
/// The paper's T, q, E_ct and E_cr.
const PARAMETERS: [(&str, f64, f64); 4] =
    [("interval", 4.0, 58.0), ("resend", 0.0, 0.9), ("send energy", 1.0, 10.0), ("receive energy", 0.2, 2.0)];

/// All that chance decides. It is drawn once, so every setting meets the same luck.
struct Scenario {
    /// By tick, and then by unit.
    places: Vec<[f64; 2]>,
    /// Whoever resends with a greater probability than this does so.
    coins: Vec<f64>,
    /// By tick, sender and receiver: the product of the two energies that each of two tries needs.
    needs: Vec<[f32; 2]>,
}

impl Scenario {
    /// Units head for one random point after another. A signal falls with the cube of the distance, and
    /// fades by Rayleigh's law.
    fn new(units: usize, seed: u32) -> Self {
        let stream = &mut Stream::new(seed, "radio");
        let mut spot = || [0, 1].map(|_| FIELD * stream.uniform());
        let mut places: Vec<[f64; 2]> = (0..units).map(|_| spot()).collect();
        let mut goals = places.clone();
        for from in 0..units * (TICKS - 1) {
            let (here, goal) = (places[from], &mut goals[from % units]);
            while squared_distance(&here, goal).sqrt() < SPEED * TICK {
                *goal = spot();
            }
            let share = SPEED * TICK / squared_distance(&here, goal).sqrt();
            places.push([0, 1].map(|axis| here[axis] + share * (goal[axis] - here[axis])));
        }
        let mut needs = Vec::new();
        for now in places.chunks(units) {
            for (sender, receiver) in
                now.iter().flat_map(|sender| now.iter().map(move |receiver| (sender, receiver)))
            {
                let far = squared_distance(sender, receiver).sqrt() / REACH;
                needs.push([0, 1].map(|_| (0.2 * far * far * far / stream.exponential()) as f32));
            }
        }
        Self { coins: stream.point(places.len()), places, needs }
    }
}

struct Radio {
    problem: Problem,
    units: usize,
    battery: f64,
    seed: u32,
    scenario: OnceCell<Scenario>,
}

fn read(form: &mut Form, _: u32) -> Result<Rc<dyn Testbed>> {
    let battery =
        form.field("battery", "Battery", "The energy of each unit. Sending and receiving both use it.");
    let battery = battery.primary().log_slider(50.0, 5000.0).number(0.0..=1e9, 400.0)?;
    let units = form
        .field("units", "Units", "How many there are.")
        .clears(&["told", "start", "view"])
        .integer(2..=16, 8)?;
    let is_apiece =
        form.field("per_unit", "Own parameters", "Whether each unit has four parameters of its own.");
    let is_apiece = is_apiece.clears(&["told", "start", "view", "exhaustive"]).toggle(false)?;
    let seed = form.field("scenario", "Scenario", "Fixes the units' paths and the fading of their signals.");
    let seed = seed.slider(1.0, 20.0).integer(0..=u32::MAX as usize, 1)? as u32;
    let variable = |index: usize| {
        let (name, min, max) = PARAMETERS[index % 4];
        Variable::new(if is_apiece { format!("{name} {}", index / 4 + 1) } else { name.into() }, min, max)
    };
    let problem = Problem::new((0..if is_apiece { 4 * units } else { 4 }).map(variable).collect())?;
    let problem = problem.with_noise(false).with_outputs(["position error, m"]);
    Ok(Rc::new(Radio { problem, units, battery, seed, scenario: OnceCell::new() }))
}

impl Radio {
    /// Gives the mean error. After each tick `watch` sees the places, every unit's view of them, and the
    /// batteries. A unit that cannot pay for something falls silent and deaf for good.
    fn simulate(&self, x: &[f64], mut watch: impl FnMut(&[[f64; 2]], &[[f64; 2]], &[f64])) -> f64 {
        let (units, scenario) =
            (self.units, self.scenario.get_or_init(|| Scenario::new(self.units, self.seed)));
        let setting = |unit: usize, parameter: usize| x[(4 * unit + parameter) % x.len()];
        let (mut believed, mut batteries) =
            (scenario.places[..units].repeat(units), vec![self.battery; units]);
        let mut due: Vec<f64> =
            (0..units).map(|unit| setting(unit, 0) * (unit + 1) as f64 / units as f64).collect();
        let pay = |battery: &mut f64, energy: f64| {
            let can = *battery > 0.0 && *battery >= energy;
            *battery = if can { *battery - energy } else { 0.0 };
            can
        };
        let mut error = 0.0;
        for (tick, places) in scenario.places.chunks(units).enumerate() {
            for sender in 0..units {
                if due[sender] > tick as f64 * TICK {
                    continue;
                }
                due[sender] += setting(sender, 0);
                for attempt in 0..=usize::from(scenario.coins[tick * units + sender] < setting(sender, 1)) {
                    if !pay(&mut batteries[sender], setting(sender, 2)) {
                        break;
                    }
                    for receiver in (0..units).filter(|&receiver| receiver != sender) {
                        let need = scenario.needs[(tick * units + sender) * units + receiver][attempt];
                        if pay(&mut batteries[receiver], setting(receiver, 3))
                            && setting(sender, 2) * setting(receiver, 3) >= need.into()
                        {
                            believed[receiver * units + sender] = places[sender];
                        }
                    }
                }
            }
            for (observer, view) in believed.chunks_mut(units).enumerate() {
                view[observer] = places[observer];
                let gap = |(a, b): (&[f64; 2], &[f64; 2])| {
                    ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])).sqrt()
                };
                error += view.iter().zip(places).map(gap).sum::<f64>();
            }
            watch(places, &believed, &batteries);
        }
        error / (TICKS * units * (units - 1)) as f64
    }
}

impl Simulator for Radio {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn run(&self, x: &[f64], _: &mut Stream) -> Vec<f64> {
        vec![self.simulate(x, |_, _, _| {})]
    }
}

impl Testbed for Radio {
    fn expected(&self, _: &Points, _: usize) -> Option<Vec<f64>> {
        None
    }

    fn scene(&self, x: &[f64], _: &mut Stream) -> Option<Scene> {
        let mut exercise = Exercise {
            field: FIELD,
            tick: TICK,
            places: Vec::new(),
            believed: Vec::new(),
            batteries: Vec::new(),
        };
        self.simulate(x, |places, believed, batteries| {
            exercise.places.push(places.into());
            exercise.believed.push(believed.into());
            exercise.batteries.push(batteries.into());
        });
        Some(Scene::Radio(exercise))
    }

    fn duration(&self) -> Option<f64> {
        Some(TICK * TICKS as f64)
    }

    fn about(&self) -> &'static str {
        "Units broadcast their positions, and must make their batteries last."
    }

    fn caveat(&self) -> Option<&'static str> {
        Some("The radio simulation is a stand-in with invented numbers. The paper's own is not published.")
    }
}

#[cfg(test)]
mod tests {
    use crate::math::{Stream, squared_distance};
    use crate::testbeds::{Scene, build};
    use serde_json::json;

    #[test]
    fn with_no_battery_the_error_is_how_far_the_units_have_strayed_and_energy_lowers_it() {
        let (x, stream) = ([10.0, 0.5, 10.0, 1.0], &mut Stream::new(1, "test"));
        let radio = |battery: f64| build(json!({"kind": "radio", "battery": battery}), 1).unwrap();
        let Some(Scene::Radio(exercise)) = radio(0.0).scene(&x, stream) else { panic!() };
        let strayed = exercise.places.iter().flat_map(|now| now.iter().zip(&exercise.places[0]));
        let mean =
            strayed.map(|(now, first)| squared_distance(now, first).sqrt()).sum::<f64>() / (300.0 * 8.0);
        let errors = [0.0, 500.0, 1e6].map(|battery| radio(battery).run(&x, stream)[0]);
        assert!((errors[0] - mean).abs() < 1e-9);
        assert!(errors[2] < errors[1] && errors[1] < errors[0]);
    }

    #[test]
    fn units_with_equal_parameters_of_their_own_do_as_they_would_with_shared_ones() {
        let (x, stream) = ([16.0, 0.3, 4.0, 0.5], &mut Stream::new(1, "test"));
        let own = build(json!({"kind": "radio", "per_unit": true}), 1).unwrap().run(&x.repeat(8), stream);
        assert_eq!(own, build(json!("radio"), 1).unwrap().run(&x, stream));
    }
}
