//! The testbed `radio`: mobile units broadcast their positions to each other, on limited batteries.
//!
//! It stands in for the situation awareness simulation of Lambert et al. (2005), §5.2.2, which is not
//! published. The four inputs are the paper's, and the rest is invented. Lengths are in metres and times in
//! seconds.
//!
//! Each unit broadcasts every T seconds, and repeats the message at once with probability q. A message gets
//! through over a distance d if E_ct · E_cr · h ≥ 0.2 (d/150)³, where E_ct is the sender's energy, E_cr the
//! receiver's, and the Rayleigh fading gain h is standard exponential. The output is the distance between a
//! unit's true position and the one that another unit last received, averaged over pairs and time.

use super::{Exercise, Kind, Scene, Testbed};
use crate::Result;
use crate::math::{Points, Stream, squared_distance};
use crate::problem::{Problem, Simulator, Variable};
use crate::spec::Form;
use std::cell::OnceCell;
use std::rc::Rc;

pub const KIND: Kind = Kind { name: "radio", label: "Radios on batteries", is_game: false, read };

/// The length of the square field's side.
const FIELD: f64 = 1000.0;
const SPEED: f64 = 6.0;
/// The length of a time step.
const TICK: f64 = 2.0;
const TICKS: usize = 300;
/// At this distance, the least energies get a message through about one time in three.
const REFERENCE_DISTANCE: f64 = 150.0;
/// The name and bounds of each input: the paper's T, q, E_ct and E_cr.
const PARAMETERS: [(&str, f64, f64); 4] =
    [("interval", 4.0, 58.0), ("resend", 0.0, 0.9), ("send energy", 1.0, 10.0), ("receive energy", 0.2, 2.0)];

/// One unit's values of the [`PARAMETERS`].
struct Protocol {
    interval: f64,
    resend_probability: f64,
    send_energy: f64,
    receive_energy: f64,
}

impl Protocol {
    /// Reads a unit's values from `x`, which holds four for each unit, or four that all share.
    fn of_unit(x: &[f64], unit: usize) -> Self {
        let value = |parameter: usize| x[(PARAMETERS.len() * unit + parameter) % x.len()];
        Self {
            interval: value(0),
            resend_probability: value(1),
            send_energy: value(2),
            receive_energy: value(3),
        }
    }
}

/// Every random quantity of an exercise. They are drawn once, so all runs use common random numbers.
struct Scenario {
    /// The true positions, by time step and then by unit.
    positions: Vec<[f64; 2]>,
    /// Uniform draws, in the same order. A unit repeats its message if its draw is below q.
    resend_draws: Vec<f64>,
    /// By time step, sender and receiver: the least E_ct · E_cr at which each of two attempts gets through.
    thresholds: Vec<[f32; 2]>,
}

impl Scenario {
    fn new(units: usize, seed: u32) -> Self {
        let stream = &mut Stream::new(seed, "radio");
        let positions = random_waypoint_motion(units, stream);
        let mut thresholds = Vec::new();
        for now in positions.chunks(units) {
            for sender in now {
                for receiver in now {
                    let distance = squared_distance(sender, receiver).sqrt() / REFERENCE_DISTANCE;
                    let path_loss = 0.2 * distance * distance * distance;
                    thresholds.push([0, 1].map(|_| (path_loss / stream.exponential()) as f32));
                }
            }
        }
        Self { resend_draws: stream.point(positions.len()), positions, thresholds }
    }
}

/// The positions, by time step and then by unit, of units that head for one random waypoint after another.
fn random_waypoint_motion(units: usize, stream: &mut Stream) -> Vec<[f64; 2]> {
    let mut random_point = || [0, 1].map(|_| FIELD * stream.uniform());
    let mut positions: Vec<[f64; 2]> = (0..units).map(|_| random_point()).collect();
    let mut waypoints = positions.clone();
    for tick in 0..TICKS - 1 {
        for (unit, waypoint) in waypoints.iter_mut().enumerate() {
            let here = positions[tick * units + unit];
            while squared_distance(&here, waypoint).sqrt() < SPEED * TICK {
                *waypoint = random_point();
            }
            let fraction = SPEED * TICK / squared_distance(&here, waypoint).sqrt();
            positions.push([0, 1].map(|axis| here[axis] + fraction * (waypoint[axis] - here[axis])));
        }
    }
    positions
}

/// Takes `energy` from a battery, and says whether it had enough. If it had not, it is flat from now on.
fn spend(battery: &mut f64, energy: f64) -> bool {
    let has_enough = *battery > 0.0 && *battery >= energy;
    *battery = if has_enough { *battery - energy } else { 0.0 };
    has_enough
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
        .field("units", "Units", "The number of mobile units.")
        .clears(&["told", "start", "view"])
        .integer(2..=16, 8)?;
    let is_per_unit =
        form.field("per_unit", "Own parameters", "Whether each unit has four parameters of its own.");
    let is_per_unit = is_per_unit.clears(&["told", "start", "view", "exhaustive"]).toggle(false)?;
    let seed = form.field("scenario", "Scenario", "Fixes the units' paths and the fading of their signals.");
    let seed = seed.slider(1.0, 20.0).integer(0..=u32::MAX as usize, 1)? as u32;
    let variable = |index: usize| {
        let (name, min, max) = PARAMETERS[index % 4];
        Variable::new(if is_per_unit { format!("{name} {}", index / 4 + 1) } else { name.into() }, min, max)
    };
    let dimension = if is_per_unit { 4 * units } else { 4 };
    let problem = Problem::new((0..dimension).map(variable).collect())?;
    let problem = problem.with_noise(false).with_outputs(["position error, m"]);
    Ok(Rc::new(Radio { problem, units, battery, seed, scenario: OnceCell::new() }))
}

impl Radio {
    /// Returns the mean position error. After each time step, `observe` gets the true positions, the
    /// last received positions as in [`Exercise::believed`], and the batteries.
    fn simulate(&self, x: &[f64], mut observe: impl FnMut(&[[f64; 2]], &[[f64; 2]], &[f64])) -> f64 {
        let units = self.units;
        let scenario = self.scenario.get_or_init(|| Scenario::new(units, self.seed));
        let protocols: Vec<Protocol> = (0..units).map(|unit| Protocol::of_unit(x, unit)).collect();
        let mut received = scenario.positions[..units].repeat(units);
        let mut batteries = vec![self.battery; units];
        // The first broadcasts are staggered over one interval.
        let mut next_broadcast: Vec<f64> =
            (0..units).map(|unit| protocols[unit].interval * (unit + 1) as f64 / units as f64).collect();
        let mut total_error = 0.0;
        for (tick, positions) in scenario.positions.chunks(units).enumerate() {
            for (sender, protocol) in protocols.iter().enumerate() {
                if next_broadcast[sender] > tick as f64 * TICK {
                    continue;
                }
                next_broadcast[sender] += protocol.interval;
                let broadcast = tick * units + sender;
                let attempts =
                    if scenario.resend_draws[broadcast] < protocol.resend_probability { 2 } else { 1 };
                for attempt in 0..attempts {
                    if !spend(&mut batteries[sender], protocol.send_energy) {
                        break;
                    }
                    for receiver in (0..units).filter(|&receiver| receiver != sender) {
                        let receive_energy = protocols[receiver].receive_energy;
                        let threshold = scenario.thresholds[broadcast * units + receiver][attempt];
                        let is_listening = spend(&mut batteries[receiver], receive_energy);
                        if is_listening && protocol.send_energy * receive_energy >= threshold.into() {
                            received[receiver * units + sender] = positions[sender];
                        }
                    }
                }
            }
            for (unit, estimates) in received.chunks_mut(units).enumerate() {
                estimates[unit] = positions[unit];
                let mut error = 0.0;
                for (estimate, position) in estimates.iter().zip(positions) {
                    error += squared_distance(estimate, position).sqrt();
                }
                total_error += error;
            }
            observe(positions, &received, &batteries);
        }
        total_error / (TICKS * units * (units - 1)) as f64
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
        let x = [10.0, 0.5, 10.0, 1.0];
        let stream = &mut Stream::new(1, "test");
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
        let x = [16.0, 0.3, 4.0, 0.5];
        let stream = &mut Stream::new(1, "test");
        let own = build(json!({"kind": "radio", "per_unit": true}), 1).unwrap().run(&x.repeat(8), stream);
        assert_eq!(own, build(json!("radio"), 1).unwrap().run(&x, stream));
    }
}
