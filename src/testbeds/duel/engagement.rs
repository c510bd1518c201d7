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
    &[Vector(-24e3, 4e3), Vector(-12e3, -3e3), Vector(2e3, 5e3), Vector(16e3, -4e3), Vector(-8e3, -14e3)],
    &[Vector(20e3, -5e3), Vector(4e3, 2e3), Vector(-16e3, -4e3), Vector(0.0, 14e3)],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    FirstKill,
    /// Missiles in flight finish, so both can be shot down.
    MissilesFinish,
}

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub horizon: f64,
    pub ending: Ending,
}

pub struct Engagement {
    pub sides: [Aircraft; 2],
    pub time: f64,
    /// Blue's energy less red's, over time, in km·s.
    pub energy_lead: f64,
}

impl Engagement {
    /// Both start on patrol, out of each other's sight.
    pub fn on_patrol(behaviours: [Behaviour; 2], stream: &mut Stream) -> Self {
        Self::new([0, 1].map(|side| {
            let (behaviour, east) = (behaviours[side], if side == 0 { 1.0 } else { -1.0 });
            let place = Vector(-32e3 * east + 2e3 * stream.normal(), 4e3 * stream.normal());
            let body = Body {
                place,
                altitude: behaviour.fixed_vertical,
                heading: Vector(east, 0.0),
                speed: behaviour.end_speed,
            };
            Aircraft::new(body, behaviour, ROUTES[side], 4)
        }))
    }

    /// Nose to nose and already in pursuit, with one missile each.
    pub fn head_on(behaviours: [Behaviour; 2], stream: &mut Stream) -> Self {
        Self::new([0, 1].map(|side| {
            let (behaviour, east) = (behaviours[side], if side == 0 { 1.0 } else { -1.0 });
            let place = Vector(-11e3 * east, 500.0 * stream.normal());
            let body = Body {
                place,
                altitude: behaviour.fixed_vertical,
                heading: Vector(east, 0.0),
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

    /// Plays to the end. `watch` sees the state after each tick.
    pub fn play(mut self, rules: Rules, stream: &mut Stream, mut watch: impl FnMut(&Self)) -> Self {
        while !self.is_over(rules) {
            watch(&self);
            self.tick(rules, stream);
        }
        watch(&self);
        self
    }

    fn is_over(&self, rules: Rules) -> bool {
        let has_loss = self.sides.iter().any(|side| side.down_at.is_some());
        let is_quiet = self.sides.iter().all(|side| side.missile.is_none());
        let is_unarmed = self.sides.iter().all(|side| side.weapons == 0);
        self.time >= rules.horizon
            || if rules.ending == Ending::FirstKill { has_loss } else { is_quiet && (has_loss || is_unarmed) }
    }

    fn tick(&mut self, rules: Rules, stream: &mut Stream) {
        // Both act on the state at the start of the tick, so that neither has the first move.
        let seen = [0, 1].map(|side| {
            (
                self.sides[side].body,
                self.sides[side].down_at,
                self.sides[side].missile.map(|missile| missile.place),
            )
        });
        let mut hits = [None; 2];
        for (side, aircraft) in self.sides.iter_mut().enumerate() {
            let ((other, other_down_at, threat), is_supported) =
                (&seen[1 - side], aircraft.is_supporting(self.time));
            match aircraft.missile.as_mut().map(|missile| missile.fly(other, is_supported, stream)) {
                Some(Flight::Hit(share)) => {
                    (hits[1 - side], aircraft.missile) = (Some(self.time + share * TICK), None)
                }
                Some(Flight::Lost) => aircraft.missile = None,
                Some(Flight::Flying) | None => {}
            }
            if aircraft.down_at.is_none() {
                aircraft.act(self.time, other_down_at.is_none().then_some(other), *threat, stream);
            }
        }
        self.energy_lead += TICK * (seen[0].0.energy() - seen[1].0.energy()) / 1000.0;
        self.time = (self.time + TICK).min(rules.horizon);
        if rules.ending == Ending::FirstKill {
            self.time = hits.into_iter().flatten().fold(self.time, f64::min);
        }
        for (aircraft, hit) in self.sides.iter_mut().zip(hits) {
            aircraft.down_at = aircraft.down_at.or(hit.filter(|&at| at <= self.time));
        }
    }

    /// Plays to the end, and keeps where everything was, in kilometres.
    pub fn record(self, rules: Rules, stream: &mut Stream) -> (Self, Replay) {
        let (mut replay, mut flights) = (Replay::default(), [Track::new(), Track::new()]);
        let end = self.play(rules, stream, |now| {
            let mark = |place: Vector| [place.0 / 1000.0, place.1 / 1000.0, now.time];
            for (side, aircraft) in now.sides.iter().enumerate() {
                match aircraft.down_at {
                    None => replay.aircraft[side].push(mark(aircraft.body.place)),
                    Some(_) => drop(replay.losses[side].get_or_insert(mark(aircraft.body.place))),
                }
                match aircraft.missile {
                    Some(missile) => flights[side].push(mark(missile.place)),
                    None if flights[side].is_empty() => {}
                    None => replay.missiles.push(std::mem::take(&mut flights[side])),
                }
            }
        });
        replay.missiles.extend(flights.into_iter().filter(|flight| !flight.is_empty()));
        replay.waypoints = ROUTES[0].iter().map(|place| [place.0 / 1000.0, place.1 / 1000.0, 0.0]).collect();
        (end, replay)
    }
}
