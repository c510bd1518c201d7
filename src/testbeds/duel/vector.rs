//! A horizontal position in metres, a velocity in m/s, or a direction.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector {
    pub east: f64,
    pub north: f64,
}

impl Vector {
    pub const fn new(east: f64, north: f64) -> Self {
        Self { east, north }
    }

    pub fn dot(self, other: Self) -> f64 {
        self.east * other.east + self.north * other.north
    }

    /// The cross product, which is positive if `other` points to the left of `self`.
    pub fn cross(self, other: Self) -> f64 {
        self.east * other.north - self.north * other.east
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-9))
    }

    /// Turns this unit vector towards the unit vector `goal`, by at most `max_angle` radians, in the
    /// small-angle approximation. Returns the new direction and the angle turned.
    pub fn turned(self, goal: Self, max_angle: f64) -> (Self, f64) {
        let sine = self.cross(goal);
        if self.dot(goal) > 0.0 && sine.abs() <= max_angle {
            return (goal, sine.abs());
        }
        let left = Self::new(-self.north, self.east);
        ((self + left * max_angle.copysign(sine)).unit(), max_angle)
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.east + other.east, self.north + other.north)
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.east - other.east, self.north - other.north)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.east * factor, self.north * factor)
    }
}
