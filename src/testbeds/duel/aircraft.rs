//! A point-mass aircraft and its pilot: patrol, detect, pursue, lock, launch, support and evade.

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
const LEAST_SPEED: f64 = 80.0;
const ESCAPE_SPEED: f64 = 340.0;
/// In m/s²: along the path, and across it. A fast aircraft turns slowly.
const THRUST: f64 = 9.0;
const PULL: f64 = 75.0;
const CLIMB: f64 = 150.0;

#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub place: Vector,
    pub altitude: f64,
    pub heading: Vector,
    pub speed: f64,
}

impl Body {
    pub fn velocity(&self) -> Vector {
        self.heading * self.speed
    }

    /// The altitude that it could reach by trading all its speed.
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
pub struct Tally {
    pub waypoints: usize,
    pub launches: usize,
    pub pursuing: f64,
    /// The time from detection to each lock, added up, and when the latest lock came.
    pub time_to_lock: f64,
    pub last_lock: f64,
    /// The square of the turn rate, over time.
    pub stick: f64,
}

#[derive(Clone, Debug)]
pub struct Aircraft {
    pub body: Body,
    pub behaviour: Behaviour,
    pub mode: Mode,
    pub route: &'static [Vector],
    pub weapons: usize,
    pub missile: Option<Missile>,
    pub detected_at: Option<f64>,
    pub locked_at: Option<f64>,
    pub supports_until: f64,
    pub down_at: Option<f64>,
    pub tally: Tally,
}

impl Aircraft {
    pub fn new(body: Body, behaviour: Behaviour, route: &'static [Vector], weapons: usize) -> Self {
        let (mode, tally) = (Mode::Patrol, Tally::default());
        Self {
            body,
            behaviour,
            mode,
            route,
            weapons,
            missile: None,
            detected_at: None,
            locked_at: None,
            supports_until: 0.0,
            down_at: None,
            tally,
        }
    }

    pub fn is_supporting(&self, time: f64) -> bool {
        self.down_at.is_none()
            && time < self.supports_until
            && self.missile.is_some_and(|missile| !missile.is_homing)
    }

    /// One tick. `opponent` is `None` once it is down, and `threat` is the place of a missile on its way here.
    pub fn act(&mut self, time: f64, opponent: Option<&Body>, threat: Option<Vector>, stream: &mut Stream) {
        let sight = opponent.map(|other| Sight::new(&self.body, other));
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
                (self.body.place - missile).unit(),
                ESCAPE_SPEED,
                self.behaviour.min_agl.min(self.body.altitude),
            ),
            _ => self.patrol(),
        }
    }

    fn search(&mut self, time: f64, sight: &Sight, stream: &mut Stream) {
        // A low target is hidden by the ground behind it.
        let reach = sight.range / (RADAR_RANGE * (0.55 + 0.45 * (sight.other.altitude / 6000.0).min(1.0)));
        if self.detected_at.is_none()
            && sight.ahead > RADAR_CONE
            && stream.uniform() < 0.5 * TICK * (1.0 - reach * reach)
        {
            self.detected_at = Some(time);
        } else if sight.ahead < 0.0 {
            self.detected_at = None;
        }
    }

    fn patrol(&mut self) {
        let gap = self.route[self.tally.waypoints % self.route.len()] - self.body.place;
        self.tally.waypoints += usize::from(gap.length() < 1500.0);
        self.steer(gap.unit(), self.behaviour.end_speed, self.behaviour.fixed_vertical);
    }

    fn pursue(&mut self, time: f64, sight: &Sight, stream: &mut Stream) {
        let pilot = self.behaviour;
        self.tally.pursuing += TICK;
        if self.locked_at.is_none() && self.missile.is_none() && self.weapons > 0 && sight.range < LOCK_RANGE
        {
            // A lock comes soonest dead ahead and level.
            let centred = ((sight.ahead - RADAR_CONE) / (1.0 - RADAR_CONE)).max(0.0)
                / (1.0 + 150.0 * sight.slope * sight.slope);
            if stream.uniform() < 0.7 * TICK * centred {
                // It came at some moment of the last tick.
                self.locked_at = Some(time - TICK * stream.uniform());
                self.tally.time_to_lock += time - self.detected_at.unwrap_or(time).max(self.tally.last_lock);
                self.tally.last_lock = time;
            }
        }
        if self.locked_at.is_some_and(|at| time >= at + pilot.select_delay + pilot.launch_delay) {
            let lethality = if stream.uniform() < 0.6 * exp(-pilot.select_delay / 0.7) { 0.4 } else { 0.92 };
            self.missile =
                Some(Missile::launch(&self.body, &sight.other, pilot.launch_delay, lethality, stream));
            (self.locked_at, self.supports_until) = (None, time + pilot.support + TICK * stream.uniform());
            (self.weapons, self.tally.launches) = (self.weapons - 1, self.tally.launches + 1);
        }
        let heading = if sight.ahead < pilot.azimuth_limit { sight.direction } else { self.body.heading };
        let altitude =
            if sight.slope.abs() > pilot.elevation_limit { sight.other.altitude } else { self.body.altitude };
        self.steer(heading, pilot.intercept_speed, altitude.max(pilot.min_agl));
    }

    fn steer(&mut self, heading: Vector, speed: f64, altitude: f64) {
        let body = &mut self.body;
        let (heading, turn) = body.heading.turned(heading, TICK * PULL / body.speed.max(200.0));
        body.heading = heading;
        body.speed += (speed.max(LEAST_SPEED) - body.speed).clamp(-TICK * THRUST, TICK * THRUST);
        body.altitude += (altitude - body.altitude).clamp(-TICK * CLIMB, TICK * CLIMB);
        body.place = body.place + body.velocity() * TICK;
        self.tally.stick += turn * turn / TICK;
    }
}

/// The opponent, as seen from an aircraft.
struct Sight {
    other: Body,
    range: f64,
    direction: Vector,
    /// The cosine of its azimuth, and the tangent of its elevation.
    ahead: f64,
    slope: f64,
}

impl Sight {
    fn new(from: &Body, other: &Body) -> Self {
        let gap = other.place - from.place;
        let range = gap.length().max(1.0);
        let direction = gap * (1.0 / range);
        Self {
            other: *other,
            range,
            direction,
            ahead: from.heading.dot(direction),
            slope: (other.altitude - from.altitude) / range,
        }
    }
}
