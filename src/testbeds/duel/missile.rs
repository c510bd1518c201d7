//! A missile. It flies at where it believes the target to be, until its own seeker takes over.

use super::TICK;
use super::aircraft::Body;
use super::vector::Vector;
use crate::math::Stream;
use crate::math::elementary::exp;

/// The speed that the motor adds, and the speed below which the missile is spent.
const BOOST: f64 = 800.0;
const SPENT: f64 = 380.0;
const SEEKER_RANGE: f64 = 4000.0;
/// How far from the believed place the seeker looks.
const BASKET: f64 = 1100.0;
/// Above this speed the launcher shakes, and each m/s more adds this many metres to the aiming error.
const SMOOTH_SPEED: f64 = 340.0;
const BUFFET: f64 = 6.0;
/// The share of the aiming error that each second of support removes.
const CORRECTION: f64 = 0.07;
/// The share by which it grows in each second without.
const WANDER: f64 = 0.12;

#[derive(Clone, Copy, Debug)]
pub struct Missile {
    pub place: Vector,
    speed: f64,
    /// Where it believes the target is, and how that moves.
    aim: Vector,
    drift: Vector,
    error: Vector,
    lethality: f64,
    pub is_homing: bool,
}

pub enum Flight {
    Flying,
    Lost,
    /// After this share of the tick.
    Hit(f64),
}

impl Missile {
    /// `settled` is how long the launcher has held its lock.
    pub fn launch(from: &Body, target: &Body, settled: f64, lethality: f64, stream: &mut Stream) -> Self {
        let error = Vector(stream.normal(), stream.normal())
            * (300.0 + 2600.0 * exp(-settled / 1.1) + BUFFET * (from.speed - SMOOTH_SPEED).max(0.0));
        Self {
            place: from.place,
            speed: from.speed + BOOST,
            aim: target.place + error,
            drift: target.velocity() + error * WANDER,
            error,
            lethality,
            is_homing: false,
        }
    }

    pub fn fly(&mut self, target: &Body, is_supported: bool, stream: &mut Stream) -> Flight {
        // The air is thicker where a low target is.
        self.speed -= TICK * self.speed * self.speed * (2.3e-5 - 1e-9 * target.altitude);
        self.aim = self.aim + self.drift * TICK;
        if self.is_homing {
            self.aim = target.place;
        } else if is_supported {
            self.error = self.error * (1.0 - CORRECTION * TICK);
            (self.aim, self.drift) = (target.place + self.error, target.velocity() + self.error * WANDER);
        }
        let gap = self.aim - self.place;
        let (range, stride) = (gap.length(), self.speed * TICK);
        if !self.is_homing && range < SEEKER_RANGE {
            let miss = (self.aim - target.place).length() / BASKET;
            self.is_homing = stream.uniform() < exp(-0.5 * miss * miss);
            if !self.is_homing {
                return Flight::Lost;
            }
        } else if self.is_homing && range <= stride {
            // What counts at the end is the closing speed, so a target that runs away is hard to hit.
            let closing = self.speed - target.velocity().dot(gap.unit());
            let chance = self.lethality * ((closing - 250.0) / 550.0).clamp(0.0, 1.0);
            return if stream.uniform() < chance { Flight::Hit(range / stride) } else { Flight::Lost };
        }
        self.place = self.place + gap * (stride / range.max(1.0));
        if self.speed < SPENT { Flight::Lost } else { Flight::Flying }
    }
}
