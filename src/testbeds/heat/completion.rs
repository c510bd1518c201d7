//! The two costs of the data-completion game (the paper's eqs. 21 to 23, with α = 1).

use super::mesh::{Edge, INNER, Mesh, OUTER, Solver};
use crate::math::dot;
use crate::math::elementary::{cos, exp, ln, sin};
use std::f64::consts::TAU;

/// The temperature that the measurements come from.
pub fn exact([x, y]: [f64; 2]) -> f64 {
    exp(x) * cos(y)
}

/// Its derivative along the normal that leaves the annulus.
pub fn exact_flux([x, y]: [f64; 2], edge: Edge) -> f64 {
    exp(x) * (x * cos(y) - y * sin(y)) / if edge == Edge::Inner { -INNER } else { OUTER }
}

pub struct Completion {
    pub mesh: Mesh,
    /// Player 1's field holds the measured temperature outside, and player 2's its own guess inside.
    first: Solver,
    second: Solver,
    temperature: Vec<f64>,
    flux: Vec<f64>,
    /// The norms H^(−1/2) and L² on the outer edge, and H^(1/2) on the inner.
    norms: [Norm; 3],
}

/// Three vectors whose squared lengths are the squared gaps in flux, in temperature, and between the fields.
pub type Gaps = [Vec<f64>; 3];

/// Half the inner product of the gaps that a player pays for. Of one set with itself, it is the cost.
pub fn pairing(a: &Gaps, b: &Gaps, player: usize) -> f64 {
    0.5 * (dot(&a[player], &b[player]) + dot(&a[2], &b[2]))
}

impl Completion {
    pub fn new(mesh: Mesh) -> Option<Self> {
        let outside = || mesh.edge(Edge::Outer).map(|node| mesh.position(node));
        Some(Self {
            first: Solver::new(&mesh, Edge::Outer)?,
            second: Solver::new(&mesh, Edge::Inner)?,
            temperature: outside().map(exact).collect(),
            flux: outside().map(|at| exact_flux(at, Edge::Outer)).collect(),
            norms: [(OUTER, -0.5), (OUTER, 0.0), (INNER, 0.5)]
                .map(|(radius, order)| Norm::new(mesh.around, radius, order)),
            mesh,
        })
    }

    /// The field that follows from a guess at the inner flux.
    pub fn first_field(&self, inner_flux: &[f64]) -> Vec<f64> {
        self.first.solve(&self.temperature, inner_flux)
    }

    /// `error` is added to the flux that is measured outside.
    pub fn gaps(&self, inner_flux: &[f64], inner_temperature: &[f64], error: &[f64]) -> Gaps {
        let measured: Vec<f64> = self.flux.iter().zip(error).map(|(flux, error)| flux + error).collect();
        let (first, second) = (self.first_field(inner_flux), self.second.solve(inner_temperature, &measured));
        let (inner, outer) = (self.mesh.edge(Edge::Inner), self.mesh.edge(Edge::Outer));
        [
            self.norms[0].gap(&self.first.held_flux(&first), &measured),
            self.norms[1].gap(&second[outer], &self.temperature),
            self.norms[2].gap(&first[inner], inner_temperature),
        ]
    }
}

/// The Sobolev norm of order s on a circle: its length times Σₖ (1 + k²)ˢ |cₖ|², over Fourier coefficients.
struct Norm(Vec<Vec<f64>>);

impl Norm {
    /// The rows are Hartley's basis, cos + sin, which is real and has the same power at ±k as Fourier's.
    fn new(count: usize, radius: f64, order: f64) -> Self {
        let row = |k: usize| {
            let frequency = k.min(count - k) as f64;
            let weight = (TAU * radius * exp(order * ln(1.0 + frequency * frequency))).sqrt() / count as f64;
            (0..count)
                .map(|node| TAU * (k * node % count) as f64 / count as f64)
                .map(|angle| weight * (cos(angle) + sin(angle)))
                .collect()
        };
        Self((0..count).map(row).collect())
    }

    fn gap(&self, a: &[f64], b: &[f64]) -> Vec<f64> {
        let difference: Vec<f64> = a.iter().zip(b).map(|(a, b)| a - b).collect();
        self.0.iter().map(|row| dot(row, &difference)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::testing::assert_close;

    #[test]
    fn the_error_against_the_exact_solution_falls_at_second_order() {
        for (held, heated) in [(Edge::Outer, Edge::Inner), (Edge::Inner, Edge::Outer)] {
            let errors = [1, 2, 4].map(|fineness| {
                let mesh = Mesh::new(30 * fineness, 8 * fineness + 1);
                let temperature: Vec<f64> = mesh.edge(held).map(|node| exact(mesh.position(node))).collect();
                let flux: Vec<f64> =
                    mesh.edge(heated).map(|node| exact_flux(mesh.position(node), heated)).collect();
                let field = Solver::new(&mesh, held).unwrap().solve(&temperature, &flux);
                (0..mesh.nodes())
                    .map(|node| (field[node] - exact(mesh.position(node))).abs())
                    .fold(0.0, f64::max)
            });
            assert!(errors[0] < 0.05);
            errors.windows(2).for_each(|pair| assert_close(libm::log2(pair[0] / pair[1]), 2.0, 0.1));
        }
    }

    #[test]
    fn the_true_data_costs_almost_nothing() {
        let game = Completion::new(Mesh::new(60, 18)).unwrap();
        let inside = || game.mesh.edge(Edge::Inner).map(|node| game.mesh.position(node));
        let (flux, temperature): (Vec<f64>, Vec<f64>) =
            inside().map(|at| (exact_flux(at, Edge::Inner), exact(at))).unzip();
        let gaps = game.gaps(&flux, &temperature, &[0.0; 60]);
        assert!(pairing(&gaps, &gaps, 0) < 1e-4 && pairing(&gaps, &gaps, 1) < 1e-4);
    }

    #[test]
    fn a_wave_has_the_norm_of_its_frequency() {
        let wave: Vec<f64> = (0..60).map(|node| cos(3.0 * TAU * f64::from(node) / 60.0 + 0.4)).collect();
        let gap = Norm::new(60, 0.5, 0.5).gap(&wave, &[0.0; 60]);
        assert_close(dot(&gap, &gap), 0.5 * TAU * 0.5 * 10f64.sqrt(), 1e-12);
    }
}
