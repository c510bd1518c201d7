//! Portable elementary functions. The platform's own differ in their last bits.
//!
//! `exp` and `cos_turns` have no branches or tables, so a loop over them vectorises.

pub use libm::{cos, log as ln, sin};

/// Adding this to a number under 2⁵¹ rounds it to a whole number, which lands in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// 1/n! for each n below `N`.
const fn inverse_factorials<const N: usize>() -> [f64; N] {
    let mut terms = [1.0; N];
    let mut factorial = 1.0;
    let mut n = 1;
    while n < N {
        factorial *= n as f64;
        terms[n] = 1.0 / factorial;
        n += 1;
    }
    terms
}

/// The coefficients of the Taylor series below: `C[n]` is 1/n!.
const C: [f64; 20] = inverse_factorials();

/// ln 2 in two parts; the first has trailing zeros, so that its multiples are exact.
const LN_2_HIGH: f64 = f64::from_bits(std::f64::consts::LN_2.to_bits() & !0xFFFF_FFFF);
const LN_2_LOW: f64 = 4.749_325_039_031_672_6e-7;

/// eˣ, to two units in the last place. Arguments beyond ±700 count as ±700.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    EXP.at(x.clamp(-700.0, 700.0))
}

/// The constants of [`exp`].
#[derive(Clone, Copy)]
pub struct Exp {
    series: [f64; 20],
    reduction: [f64; 4],
}

const EXP: Exp =
    Exp { series: C, reduction: [std::f64::consts::LOG2_E, ROUNDER + 1023.0, LN_2_HIGH, LN_2_LOW] };

impl Exp {
    /// Loads the constants before a hot loop. Wasm engines build a vector constant anew, in several instructions, each time that
    /// it is used. One that the compiler cannot see through is loaded once instead.
    #[inline(always)]
    pub fn load() -> Self {
        *std::hint::black_box(&EXP)
    }

    /// eˣ, for x within ±700. It writes x as k·ln 2 + r with a whole k, so that eˣ = 2ᵏ·eʳ.
    #[inline(always)]
    pub fn at(&self, x: f64) -> f64 {
        let c = &self.series;
        let [log2_e, biased_rounder, ln_2_high, ln_2_low] = self.reduction;
        // The low bits of this hold the power of two, already with a float's bias.
        let shifted = x * log2_e + biased_rounder;
        let power = shifted - biased_rounder;
        let r = (x - power * ln_2_high) - power * ln_2_low;
        // Taylor's series on |r| ≤ ½ ln 2, paired up so that the multiplications can overlap.
        let r2 = r * r;
        let r4 = r2 * r2;
        let low = (c[2] + c[3] * r) + (c[4] + c[5] * r) * r2;
        let middle = (c[6] + c[7] * r) + (c[8] + c[9] * r) * r2;
        let high = (c[10] + c[11] * r) + (c[12] + c[13] * r) * r2;
        let series = c[0] + (r + r2 * (low + r4 * (middle + r4 * high)));
        // Shifting the low bits into a float's exponent gives 2ᵏ.
        series * f64::from_bits(shifted.to_bits() << 52)
    }
}

/// cos(2π·turns), to 1e-13.
#[inline(always)]
pub fn cos_turns(turns: f64) -> f64 {
    // The distance to the nearest whole turn, from 0 to ½.
    let fraction = (turns - ((turns + ROUNDER) - ROUNDER)).abs();
    // The cosine is the sine of what is left of a quarter turn, an angle within ±π/2.
    let a = (0.25 - fraction) * std::f64::consts::TAU;
    let a2 = a * a;
    let a4 = a2 * a2;
    let low = (C[3] - C[5] * a2) + (C[7] - C[9] * a2) * a4;
    let high = (C[11] - C[13] * a2) + (C[15] - C[17] * a2) * a4;
    a - a * a2 * (low + a4 * a4 * high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{Stream, testing::assert_close};

    #[test]
    fn exp_agrees_with_libm() {
        let mut stream = Stream::new(1, "test");
        for _ in 0..100_000 {
            let x = (stream.uniform() - 0.5) * 1400.0 * stream.uniform() * stream.uniform();
            assert_close(exp(x) / libm::exp(x), 1.0, 2.0 * f64::EPSILON);
        }
        assert_eq!(exp(0.0), 1.0);
        assert!(exp(f64::NEG_INFINITY) < 1e-300);
    }

    #[test]
    fn cos_turns_agrees_with_libm() {
        for turns in crate::math::linspace(-7.0, 7.0, 10_001) {
            assert_close(cos_turns(turns), libm::cos(turns * std::f64::consts::TAU), 1e-13);
        }
    }
}
