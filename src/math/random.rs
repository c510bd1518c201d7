//! Seeded random streams.

use super::elementary::ln;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// Random numbers for one purpose. Streams with different purposes or indices are independent, so
/// drawing more from one never reshuffles another.
#[derive(Clone, Debug)]
pub struct Stream {
    /// A hash of the seed, the purpose and the indices, from which sub-streams are derived.
    key: u64,
    generator: Xoshiro256PlusPlus,
    /// The polar method makes two normals at a time. This is the second, until it is asked for.
    spare_normal: Option<f64>,
}

impl Stream {
    /// The stream for a seed and a purpose. Streams that differ in either are independent.
    pub fn new(seed: u32, purpose: &str) -> Self {
        Self::keyed(purpose.bytes().fold(u64::from(seed), |key, byte| mix(key, byte.into())))
    }

    /// The sub-stream with this index. It does not depend on what was drawn from this one.
    pub fn at(&self, index: usize) -> Self {
        Self::keyed(mix(self.key, 256 + index as u64))
    }

    fn keyed(key: u64) -> Self {
        Self { key, generator: Xoshiro256PlusPlus::seed_from_u64(key), spare_normal: None }
    }

    /// A seed to hand on to a simulator.
    pub fn seed(&mut self) -> u32 {
        self.generator.next_u32()
    }

    /// A uniform draw strictly between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        ((self.generator.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// A uniformly random point of the unit box.
    pub fn point(&mut self, dimension: usize) -> Vec<f64> {
        (0..dimension).map(|_| self.uniform()).collect()
    }

    /// A uniformly random index in `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    /// An exponential draw with mean 1.
    pub fn exponential(&mut self) -> f64 {
        -ln(self.uniform())
    }

    /// A standard normal draw, by Marsaglia's polar method.
    pub fn normal(&mut self) -> f64 {
        if let Some(spare) = self.spare_normal.take() {
            return spare;
        }
        loop {
            let u = 2.0 * self.uniform() - 1.0;
            let v = 2.0 * self.uniform() - 1.0;
            let squared_radius = u * u + v * v;
            if squared_radius < 1.0 {
                let factor = (-2.0 * ln(squared_radius) / squared_radius).sqrt();
                self.spare_normal = Some(v * factor);
                return u * factor;
            }
        }
    }

    /// `count` independent standard normal draws.
    pub fn normals(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.normal()).collect()
    }

    /// The numbers `0..count` in random order, by the Fisher–Yates shuffle.
    pub fn permutation(&mut self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        for last in (1..count).rev() {
            order.swap(last, self.below(last + 1));
        }
        order
    }
}

/// Folds `value` into `key`. The generator's own seeding scrambles the key first.
fn mix(key: u64, value: u64) -> u64 {
    Xoshiro256PlusPlus::seed_from_u64(key).next_u64().wrapping_add(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{dot, normal, testing::assert_close};

    #[test]
    fn normals_follow_the_normal_distribution() {
        let draws = Stream::new(3, "test").normals(100_000);
        for z in [-2.5, -1.0, 0.0, 0.7, 2.0] {
            let share = draws.iter().filter(|&&draw| draw < z).count() as f64 / 1e5;
            assert_close(share, normal::cdf(z), 0.006);
        }
    }

    #[test]
    fn neighbouring_seeds_purposes_and_indices_are_uncorrelated() {
        let firsts = |make: &dyn Fn(u32) -> Stream| (0..5000).map(|i| make(i).normal()).collect::<Vec<_>>();
        let base = firsts(&|i| Stream::new(i, "a"));
        for other in [
            firsts(&|i| Stream::new(i + 1, "a")),
            firsts(&|i| Stream::new(i, "b")),
            firsts(&|i| Stream::new(i, "a").at(0)),
            firsts(&|i| Stream::new(0, "a").at(i as usize)),
        ] {
            assert_close(dot(&base, &other) / 5000.0, 0.0, 0.06);
            assert_close(dot(&other, &other) / 5000.0, 1.0, 0.08);
        }
    }

    #[test]
    fn a_sub_stream_ignores_what_its_parent_drew() {
        let mut parent = Stream::new(1, "test");
        let before = parent.at(4).uniform();
        parent.normal();
        assert_eq!(parent.at(4).uniform(), before);
    }
}
