//! One engagement, stepped through time. Side 0 is blue, and side 1 is red.

use super::TICK;
use super::aircraft::{Aircraft, Body};
use super::behaviour::Behaviour;
use super::missile::Flight;
use super::vector::Vector;
use crate::math::Stream;
use crate::testbeds::scene::{Replay, Track};

/// The two routes cross, so the patrols keep meeting.
const ROUTES: [&[Vector]; 2] = [
    &[
        Vector::new(-24e3, 4e3),
        Vector::new(-12e3, -3e3),
        Vector::new(2e3, 5e3),
        Vector::new(16e3, -4e3),
        Vector::new(-8e3, -14e3),
    ],
    &[Vector::new(20e3, -5e3), Vector::new(4e3, 2e3), Vector::new(-16e3, -4e3), Vector::new(0.0, 14e3)],
];

/// The event that ends an engagement before its horizon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    FirstKill,
    /// Missiles in flight finish, so both can be shot down.
    MissilesFinish,
}

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// The longest that an engagement may last, in seconds.
    pub horizon: f64,
    pub ending: Ending,
}

pub struct Engagement {
    pub sides: [Aircraft; 2],
    pub time: f64,
    /// The integral over time of blue's energy height minus red's, in km·s.
    pub energy_lead: f64,
}

impl Engagement {
    /// Starts both aircraft on patrol, out of each other's radar range, with four missiles each.
    pub fn on_patrol(behaviours: [Behaviour; 2], stream: &mut Stream) -> Self {
        Self::new([0, 1].map(|side| {
            let behaviour = behaviours[side];
            let east = if side == 0 { 1.0 } else { -1.0 };
            let position = Vector::new(-32e3 * east + 2e3 * stream.normal(), 4e3 * stream.normal());
            let body = Body {
                position,
                altitude: behaviour.fixed_vertical,
                heading: Vector::new(east, 0.0),
                speed: behaviour.end_speed,
            };
            Aircraft::new(body, behaviour, ROUTES[side], 4)
        }))
    }

    /// Starts the aircraft head-on, 22 km apart and already in pursuit, with one missile each.
    pub fn head_on(behaviours: [Behaviour; 2], stream: &mut Stream) -> Self {
        Self::new([0, 1].map(|side| {
            let behaviour = behaviours[side];
            let east = if side == 0 { 1.0 } else { -1.0 };
            let position = Vector::new(-11e3 * east, 500.0 * stream.normal());
            let body = Body {
                position,
                altitude: behaviour.fixed_vertical,
                heading: Vector::new(east, 0.0),
                speed: behaviour.intercept_speed,
            };
            Aircraft {
                detected_at: Some(-behaviour.track_delay),
                ..Aircraft::new(body, behaviour, ROUTES[side], 1)
            }
        }))
    }

    fn new(sides: [Aircraft; 2]) -> Self {
        Self { sides, time: 0.0, energy_lead: 0.0 }
    }

    /// Simulates to the end. `observe` gets the initial state, and the state after each time step.
    pub fn play(mut self, rules: Rules, stream: &mut Stream, mut observe: impl FnMut(&Self)) -> Self {
        while !self.is_over(rules) {
            observe(&self);
            self.tick(rules, stream);
        }
        observe(&self);
        self
    }

    fn is_over(&self, rules: Rules) -> bool {
        let has_loss = self.sides.iter().any(|side| side.down_at.is_some());
        let is_sky_clear = self.sides.iter().all(|side| side.missile.is_none());
        let is_unarmed = self.sides.iter().all(|side| side.weapons == 0);
        self.time >= rules.horizon
            || if rules.ending == Ending::FirstKill {
                has_loss
            } else {
                is_sky_clear && (has_loss || is_unarmed)
            }
    }

    fn tick(&mut self, rules: Rules, stream: &mut Stream) {
        // Both act on the state at the start of the time step, so that neither has the first move.
        let bodies = self.sides.each_ref().map(|side| side.body);
        let missiles = self.sides.each_ref().map(|side| side.missile.map(|missile| missile.position));
        let is_flying = self.sides.each_ref().map(|side| side.down_at.is_none());
        let mut hit_times = [None; 2];
        for (side, aircraft) in self.sides.iter_mut().enumerate() {
            let other = 1 - side;
            let is_supported = aircraft.is_supporting(self.time);
            if let Some(missile) = &mut aircraft.missile {
                match missile.fly(&bodies[other], is_supported, stream) {
                    Flight::Hit(fraction) => {
                        hit_times[other] = Some(self.time + fraction * TICK);
                        aircraft.missile = None;
                    }
                    Flight::Lost => aircraft.missile = None,
                    Flight::Flying => {}
                }
            }
            if is_flying[side] {
                let opponent = is_flying[other].then_some(&bodies[other]);
                aircraft.act(self.time, opponent, missiles[other], stream);
            }
        }
        self.energy_lead += TICK * (bodies[0].energy() - bodies[1].energy()) / 1000.0;
        self.time = (self.time + TICK).min(rules.horizon);
        if rules.ending == Ending::FirstKill {
            self.time = hit_times.into_iter().flatten().fold(self.time, f64::min);
        }
        for (aircraft, hit_time) in self.sides.iter_mut().zip(hit_times) {
            aircraft.down_at = aircraft.down_at.or(hit_time.filter(|&time| time <= self.time));
        }
    }

    /// Simulates to the end, and records the tracks of the aircraft and missiles, in kilometres.
    pub fn record(self, rules: Rules, stream: &mut Stream) -> (Self, Replay) {
        let mut replay = Replay::default();
        let mut flights = [Track::new(), Track::new()];
        let end = self.play(rules, stream, |now| {
            let timed = |position: Vector| [position.east / 1000.0, position.north / 1000.0, now.time];
            for (side, aircraft) in now.sides.iter().enumerate() {
                if aircraft.down_at.is_none() {
                    replay.aircraft[side].push(timed(aircraft.body.position));
                } else if replay.losses[side].is_none() {
                    replay.losses[side] = Some(timed(aircraft.body.position));
                }
                match aircraft.missile {
                    Some(missile) => flights[side].push(timed(missile.position)),
                    None if flights[side].is_empty() => {}
                    None => replay.missiles.push(std::mem::take(&mut flights[side])),
                }
            }
        });
        replay.missiles.extend(flights.into_iter().filter(|flight| !flight.is_empty()));
        replay.waypoints =
            ROUTES[0].iter().map(|position| [position.east / 1000.0, position.north / 1000.0, 0.0]).collect();
        (end, replay)
    }
}
