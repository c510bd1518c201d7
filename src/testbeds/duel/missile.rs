//! A missile. It flies towards its estimate of the target's position, until its own seeker takes over.
//! Lengths are in metres and times in seconds.

use super::TICK;
use super::aircraft::Body;
use super::vector::Vector;
use crate::math::Stream;
use crate::math::elementary::exp;

/// The speed that the motor adds to the launcher's.
const BOOST: f64 = 800.0;
/// Below this speed the missile is lost.
const MIN_SPEED: f64 = 380.0;
const SEEKER_RANGE: f64 = 4000.0;
/// The seeker finds a target at distance d from the estimated position with probability exp(−½(d/radius)²).
const ACQUISITION_RADIUS: f64 = 1100.0;
/// Above this speed the launcher shakes, and each m/s more adds this many metres to the aiming error.
const SMOOTH_SPEED: f64 = 340.0;
const BUFFET: f64 = 6.0;
/// The fraction of the aiming error that each second of support removes.
const CORRECTION_RATE: f64 = 0.07;
/// The fraction by which the aiming error grows in each second without support.
const DRIFT_RATE: f64 = 0.12;

#[derive(Clone, Copy, Debug)]
pub struct Missile {
    pub position: Vector,
    speed: f64,
    /// The missile's estimate of the target's state.
    estimated_position: Vector,
    estimated_velocity: Vector,
    /// The aiming error, as of the latest guidance update.
    error: Vector,
    /// The probability of a kill at a high closing speed.
    lethality: f64,
    /// Whether the seeker has found the target.
    pub is_homing: bool,
}

/// The outcome of one time step of a missile's flight.
pub enum Flight {
    Flying,
    Lost,
    /// The missile hit its target, after this fraction of the time step.
    Hit(f64),
}

impl Missile {
    /// Launches a missile with a normal aiming error, which is smaller the longer the lock has been held.
    pub fn launch(
        from: &Body,
        target: &Body,
        lock_duration: f64,
        lethality: f64,
        stream: &mut Stream,
    ) -> Self {
        let error_sd =
            300.0 + 2600.0 * exp(-lock_duration / 1.1) + BUFFET * (from.speed - SMOOTH_SPEED).max(0.0);
        let error = Vector::new(stream.normal(), stream.normal()) * error_sd;
        Self {
            position: from.position,
            speed: from.speed + BOOST,
            estimated_position: target.position + error,
            estimated_velocity: target.velocity() + error * DRIFT_RATE,
            error,
            lethality,
            is_homing: false,
        }
    }

    /// Advances by one time step. A supported missile gets a guidance update from its launcher.
    pub fn fly(&mut self, target: &Body, is_supported: bool, stream: &mut Stream) -> Flight {
        // Drag is quadratic in the speed, and greater in the dense air around a low target.
        self.speed -= TICK * self.speed * self.speed * (2.3e-5 - 1e-9 * target.altitude);
        self.estimated_position = self.estimated_position + self.estimated_velocity * TICK;
        if self.is_homing {
            self.estimated_position = target.position;
        } else if is_supported {
            self.error = self.error * (1.0 - CORRECTION_RATE * TICK);
            self.estimated_position = target.position + self.error;
            self.estimated_velocity = target.velocity() + self.error * DRIFT_RATE;
        }
        let offset = self.estimated_position - self.position;
        let range = offset.length();
        let step_length = self.speed * TICK;
        if !self.is_homing && range < SEEKER_RANGE {
            let miss = (self.estimated_position - target.position).length() / ACQUISITION_RADIUS;
            self.is_homing = stream.uniform() < exp(-0.5 * miss * miss);
            if !self.is_homing {
                return Flight::Lost;
            }
        } else if self.is_homing && range <= step_length {
            // What counts at the end is the closing speed, so a target that runs away is hard to hit.
            let closing_speed = self.speed - target.velocity().dot(offset.unit());
            let kill_probability = self.lethality * ((closing_speed - 250.0) / 550.0).clamp(0.0, 1.0);
            return if stream.uniform() < kill_probability {
                Flight::Hit(range / step_length)
            } else {
                Flight::Lost
            };
        }
        self.position = self.position + offset * (step_length / range.max(1.0));
        if self.speed < MIN_SPEED { Flight::Lost } else { Flight::Flying }
    }
}
