//! A machine that breaks down and is repaired at constant rates: the smallest Markov chain in continuous time.

use crate::Result;
use crate::figure::Axis;
use crate::math::Stream;
use crate::math::elementary::exp;
use crate::spec::Form;

/// The length of a run, in hours. Every run starts with the machine working.
pub const HORIZON: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct Machine {
    pub breakdown_rate: f64,
    pub repair_rate: f64,
}

impl Machine {
    pub fn read(form: &mut Form) -> Result<Self> {
        let mut rate = |key, label, help, default| {
            form.field(key, label, help).primary().slider(0.05, 2.0).number(0.001..=10.0, default)
        };
        Ok(Self {
            breakdown_rate: rate(
                "breakdown_rate",
                "Breakdown rate a",
                "Breakdowns in an hour of working.",
                0.3,
            )?,
            repair_rate: rate("repair_rate", "Repair rate b", "Repairs in an hour of being broken.", 0.5)?,
        })
    }

    /// The share of the time that it is broken, in the long run.
    pub fn steady_share(self) -> f64 {
        self.breakdown_rate / (self.breakdown_rate + self.repair_rate)
    }

    /// The probability that it is broken this long after a moment at which it was working.
    pub fn broken_after(self, time: f64) -> f64 {
        self.steady_share() * (1.0 - exp(-(self.breakdown_rate + self.repair_rate) * time))
    }

    /// One run, as the start and the end of each spell of being broken. The last may end after the horizon.
    pub fn run(self, stream: &mut Stream) -> Vec<(f64, f64)> {
        let mut spells = Vec::new();
        let mut start = stream.exponential() / self.breakdown_rate;
        while start <= HORIZON {
            let end = start + stream.exponential() / self.repair_rate;
            spells.push((start, end));
            start = end + stream.exponential() / self.breakdown_rate;
        }
        spells
    }
}

pub fn time_axis() -> Axis {
    Axis::new("time in hours", (0.0, HORIZON))
}
