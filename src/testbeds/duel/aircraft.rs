//! A point-mass aircraft and its pilot, who patrols, detects, pursues, locks, launches, supports and evades.
//! Lengths are in metres and times in seconds.

use super::TICK;
use super::behaviour::Behaviour;
use super::missile::Missile;
use super::vector::Vector;
use crate::math::Stream;
use crate::math::elementary::exp;

const RADAR_RANGE: f64 = 38_000.0;
const LOCK_RANGE: f64 = 21_000.0;
/// The cosine of the widest angle that the radar covers.
const RADAR_CONE: f64 = 0.35;
const MIN_SPEED: f64 = 80.0;
const ESCAPE_SPEED: f64 = 340.0;
/// The greatest acceleration along the flight path, in m/s².
const MAX_ACCELERATION: f64 = 9.0;
/// The greatest acceleration across it, in m/s². The turn rate is this over the speed.
const MAX_LATERAL_ACCELERATION: f64 = 75.0;
/// The greatest rate of climb or descent, in m/s.
const MAX_CLIMB_RATE: f64 = 150.0;

/// The kinematic state of an aircraft. Its heading is a unit vector.
#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub position: Vector,
    pub altitude: f64,
    pub heading: Vector,
    pub speed: f64,
}

impl Body {
    pub fn velocity(&self) -> Vector {
        self.heading * self.speed
    }

    /// The energy height h + v²/2g: the altitude that the aircraft could reach by trading all its speed.
    pub fn energy(&self) -> f64 {
        self.altitude + self.speed * self.speed / (2.0 * 9.81)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Patrol,
    Pursue,
    Evade,
}

/// What one pilot has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub waypoints: usize,
    pub launches: usize,
    pub time_pursuing: f64,
    /// The time from detection to each lock, added up.
    pub time_to_lock: f64,
    /// The time of the latest lock.
    pub last_lock: f64,
    /// The integral of the squared turn rate over time, in rad²/s.
    pub stick_effort: f64,
}

#[derive(Clone, Debug)]
pub struct Aircraft {
    pub body: Body,
    pub behaviour: Behaviour,
    pub mode: Mode,
    pub route: &'static [Vector],
    /// The number of missiles that have not been launched.
    pub weapons: usize,
    /// The aircraft's own missile, while one is in flight.
    pub missile: Option<Missile>,
    pub detected_at: Option<f64>,
    pub locked_at: Option<f64>,
    pub supports_until: f64,
    /// The time at which the aircraft was shot down, if it was.
    pub down_at: Option<f64>,
    pub statistics: Statistics,
}

impl Aircraft {
    pub fn new(body: Body, behaviour: Behaviour, route: &'static [Vector], weapons: usize) -> Self {
        Self {
            body,
            behaviour,
            mode: Mode::Patrol,
            route,
            weapons,
            missile: None,
            detected_at: None,
            locked_at: None,
            supports_until: 0.0,
            down_at: None,
            statistics: Statistics::default(),
        }
    }

    /// Whether the pilot is still sending guidance updates to a missile.
    pub fn is_supporting(&self, time: f64) -> bool {
        self.down_at.is_none()
            && time < self.supports_until
            && self.missile.is_some_and(|missile| !missile.is_homing)
    }

    /// Advances by one time step. `opponent` is `None` once it is down, and `threat` is the position of an
    /// incoming missile.
    pub fn act(&mut self, time: f64, opponent: Option<&Body>, threat: Option<Vector>, stream: &mut Stream) {
        let sight = opponent.map(|other| LineOfSight::new(&self.body, other));
        if let Some(sight) = &sight {
            self.search(time, sight, stream);
        }
        let is_aware = self.detected_at.is_some_and(|at| time >= at + self.behaviour.track_delay);
        let attacks = sight
            .as_ref()
            .is_some_and(|sight| is_aware && self.weapons > 0 && sight.range < self.behaviour.attack_range);
        // A pilot who has a lock, or a missile to guide, sees it through before turning away.
        let is_committed = self.is_supporting(time) || self.locked_at.is_some();
        self.mode = match threat {
            _ if is_committed && sight.is_some() => Mode::Pursue,
            Some(_) => Mode::Evade,
            None if attacks => Mode::Pursue,
            None => Mode::Patrol,
        };
        match (self.mode, sight, threat) {
            (Mode::Pursue, Some(sight), _) => self.pursue(time, &sight, stream),
            (Mode::Evade, _, Some(missile)) => self.steer(
                (self.body.position - missile).unit(),
                ESCAPE_SPEED,
                self.behaviour.min_agl.min(self.body.altitude),
            ),
            _ => self.patrol(),
        }
    }

    /// Detects an opponent inside the radar's cone by chance, and loses one that has passed behind.
    fn search(&mut self, time: f64, sight: &LineOfSight, stream: &mut Stream) {
        // A low target is hidden by the ground behind it.
        let relative_range =
            sight.range / (RADAR_RANGE * (0.55 + 0.45 * (sight.other.altitude / 6000.0).min(1.0)));
        if self.detected_at.is_none()
            && sight.cos_azimuth > RADAR_CONE
            && stream.uniform() < 0.5 * TICK * (1.0 - relative_range * relative_range)
        {
            self.detected_at = Some(time);
        } else if sight.cos_azimuth < 0.0 {
            self.detected_at = None;
        }
    }

    fn patrol(&mut self) {
        let offset = self.route[self.statistics.waypoints % self.route.len()] - self.body.position;
        self.statistics.waypoints += usize::from(offset.length() < 1500.0);
        self.steer(offset.unit(), self.behaviour.end_speed, self.behaviour.fixed_vertical);
    }

    fn pursue(&mut self, time: f64, sight: &LineOfSight, stream: &mut Stream) {
        let pilot = self.behaviour;
        self.statistics.time_pursuing += TICK;
        if self.locked_at.is_none() && self.missile.is_none() && self.weapons > 0 && sight.range < LOCK_RANGE
        {
            // A lock comes soonest dead ahead and level.
            let alignment = ((sight.cos_azimuth - RADAR_CONE) / (1.0 - RADAR_CONE)).max(0.0)
                / (1.0 + 150.0 * sight.tan_elevation * sight.tan_elevation);
            if stream.uniform() < 0.7 * TICK * alignment {
                // The lock came at a uniformly random moment of the last time step.
                self.locked_at = Some(time - TICK * stream.uniform());
                self.statistics.time_to_lock +=
                    time - self.detected_at.unwrap_or(time).max(self.statistics.last_lock);
                self.statistics.last_lock = time;
            }
        }
        if self.locked_at.is_some_and(|at| time >= at + pilot.select_delay + pilot.launch_delay) {
            // A short select delay makes it likelier that the pilot picks a poor weapon.
            let lethality = if stream.uniform() < 0.6 * exp(-pilot.select_delay / 0.7) { 0.4 } else { 0.92 };
            self.missile =
                Some(Missile::launch(&self.body, &sight.other, pilot.launch_delay, lethality, stream));
            self.locked_at = None;
            self.supports_until = time + pilot.support + TICK * stream.uniform();
            self.weapons -= 1;
            self.statistics.launches += 1;
        }
        let heading =
            if sight.cos_azimuth < pilot.azimuth_limit { sight.direction } else { self.body.heading };
        let altitude = if sight.tan_elevation.abs() > pilot.elevation_limit {
            sight.other.altitude
        } else {
            self.body.altitude
        };
        self.steer(heading, pilot.intercept_speed, altitude.max(pilot.min_agl));
    }

    /// Flies one time step towards this heading, speed and altitude, within the aircraft's limits.
    fn steer(&mut self, heading: Vector, speed: f64, altitude: f64) {
        let body = &mut self.body;
        let (heading, turn) =
            body.heading.turned(heading, TICK * MAX_LATERAL_ACCELERATION / body.speed.max(200.0));
        body.heading = heading;
        body.speed +=
            (speed.max(MIN_SPEED) - body.speed).clamp(-TICK * MAX_ACCELERATION, TICK * MAX_ACCELERATION);
        body.altitude += (altitude - body.altitude).clamp(-TICK * MAX_CLIMB_RATE, TICK * MAX_CLIMB_RATE);
        body.position = body.position + body.velocity() * TICK;
        self.statistics.stick_effort += turn * turn / TICK;
    }
}

/// The opponent, as seen from an aircraft.
struct LineOfSight {
    other: Body,
    range: f64,
    direction: Vector,
    /// The cosine of the angle between the heading and the opponent. It is 1 dead ahead.
    cos_azimuth: f64,
    tan_elevation: f64,
}

impl LineOfSight {
    fn new(from: &Body, other: &Body) -> Self {
        let offset = other.position - from.position;
        let range = offset.length().max(1.0);
        let direction = offset * (1.0 / range);
        Self {
            other: *other,
            range,
            direction,
            cos_azimuth: from.heading.dot(direction),
            tan_elevation: (other.altitude - from.altitude) / range,
        }
    }
}
