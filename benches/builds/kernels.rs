//! The dense kernels' rates, as shares of what the core can do at most.

use blackbox_lab::math::Stream;
use blackbox_lab::math::cholesky::Cholesky;
use blackbox_lab::math::panel::{WIDTH, lanes};
use nalgebra::DMatrix;
use std::hint::black_box;

/// The seconds that one call takes: the least of several trials, as other programs can only slow it down.
pub fn timed(now: fn() -> f64, mut work: impl FnMut()) -> f64 {
    let trial = |_| {
        let (started, mut calls) = (now(), 0.0);
        while calls == 0.0 || now() - started < 0.03 {
            work();
            calls += 1.0;
        }
        (now() - started) / calls
    };
    (0..7).map(trial).fold(f64::INFINITY, f64::min)
}

/// Multiplications and additions in registers alone, in chains that do not wait for each other.
#[inline(never)]
fn chains(rounds: usize) -> [[f64; 12]; 2] {
    let (mut products, mut sums, [factor, term]) = black_box(([1.0; 12], [1.0; 12], [1.000_000_1, 0.5]));
    for _ in 0..rounds {
        (products, sums) = (products.map(|product| product * factor), sums.map(|sum| sum + term));
    }
    [products, sums]
}

/// Each kernel's name, with its operations a second and their share of the peak, which is measured beside it.
pub fn rates(now: fn() -> f64) -> Vec<(String, f64, f64)> {
    let peak = || 24e4 / timed(now, || _ = black_box(chains(black_box(10_000))));
    let (mut stream, mut rates) = (Stream::new(1, "bench"), vec![("The peak".into(), peak(), 1.0)]);
    for size in [200, 500, 1300] {
        let matrix = DMatrix::from_fn(size, size, |i, j| 1.0 / (1.0 + i.abs_diff(j) as f64));
        let factor = || Cholesky::new(black_box(&matrix), 1.0).expect("the matrix is positive definite");
        let (solver, n) = (factor(), size as f64);
        let columns: Vec<_> = (0..size * 1000 / WIDTH).map(|_| lanes(|_| stream.normal())).collect();
        let mut panel = columns[..size].to_vec();
        let solve = || {
            for own in columns.chunks(size) {
                panel.copy_from_slice(own);
                solver.forward_panel(black_box(&mut panel));
            }
        };
        let solving = 1000.0 * n * n / timed(now, solve);
        let (most, factoring) = (peak(), n * n * n / 3.0 / timed(now, || _ = black_box(factor())));
        rates.push((format!("Triangular solve, n = {size}, 1,000 columns"), solving, solving / most));
        rates.push((format!("Cholesky, n = {size}"), factoring, factoring / most));
    }
    rates
}
