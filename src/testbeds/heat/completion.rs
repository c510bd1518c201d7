//! The two costs of the data-completion game: eqs. 21 to 23 of Picheny et al. (2019), with α = 1.
//!
//! | Paper | Here |
//! |---|---|
//! | φ and Φ, measured on the outer boundary | `temperature` and `flux` |
//! | η, player 1's strategy | `inner_flux` |
//! | ζ, player 2's strategy | `inner_temperature` |
//! | u₁ and u₂, the solutions of SP1 and SP2 | `first` and `second` |

use super::mesh::{Edge, INNER, Mesh, OUTER, Solver};
use crate::math::dot;
use crate::math::elementary::{cos, exp, ln, sin};
use std::f64::consts::TAU;

/// The exact solution u = eˣ cos y, from which the measurements come.
pub fn exact([x, y]: [f64; 2]) -> f64 {
    exp(x) * cos(y)
}

/// The exact solution's derivative along the normal that leaves the annulus.
pub fn exact_flux([x, y]: [f64; 2], edge: Edge) -> f64 {
    exp(x) * (x * cos(y) - y * sin(y)) / if edge == Edge::Inner { -INNER } else { OUTER }
}

/// The two boundary value problems, with the measurements and norms that turn their solutions into costs.
pub struct Completion {
    pub mesh: Mesh,
    /// SP1 is given the measured temperature outside, and player 1's flux inside.
    first: Solver,
    /// SP2 is given player 2's temperature inside, and the measured flux outside.
    second: Solver,
    temperature: Vec<f64>,
    flux: Vec<f64>,
    /// H^(−1/2) on the outer boundary.
    flux_norm: SobolevNorm,
    /// L² on the outer boundary.
    temperature_norm: SobolevNorm,
    /// H^(1/2) on the inner boundary.
    coupling_norm: SobolevNorm,
}

/// Three vectors, whose lengths are the norms in eqs. 22 and 23: those of u₁'s error in the outer flux,
/// u₂'s error in the outer temperature, and u₁ − u₂ on the inner boundary.
pub type Residuals = [Vec<f64>; 3];

/// Half the inner product of the residuals that a player pays for: its own and the coupling term.
/// With `a` equal to `b`, it is that player's cost.
pub fn cost_product(a: &Residuals, b: &Residuals, player: usize) -> f64 {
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
            flux_norm: SobolevNorm::new(mesh.around, OUTER, -0.5),
            temperature_norm: SobolevNorm::new(mesh.around, OUTER, 0.0),
            coupling_norm: SobolevNorm::new(mesh.around, INNER, 0.5),
            mesh,
        })
    }

    /// Solves SP1 for u₁, the temperature at every node that follows from player 1's inner flux.
    pub fn first_field(&self, inner_flux: &[f64]) -> Vec<f64> {
        self.first.solve(&self.temperature, inner_flux)
    }

    /// Solves both problems and returns their residuals. `error` is added to the measured outer flux.
    pub fn residuals(&self, inner_flux: &[f64], inner_temperature: &[f64], error: &[f64]) -> Residuals {
        let measured: Vec<f64> = self.flux.iter().zip(error).map(|(flux, error)| flux + error).collect();
        let first = self.first_field(inner_flux);
        let second = self.second.solve(inner_temperature, &measured);
        [
            self.flux_norm.residual(&self.first.dirichlet_flux(&first), &measured),
            self.temperature_norm.residual(&second[self.mesh.edge(Edge::Outer)], &self.temperature),
            self.coupling_norm.residual(&first[self.mesh.edge(Edge::Inner)], inner_temperature),
        ]
    }
}

/// The Sobolev norm of order s on a circle. Its square is the circle's length times Σₖ (1 + k²)ˢ |cₖ|²,
/// where cₖ are the Fourier coefficients.
struct SobolevNorm {
    /// The matrix that turns values at the nodes into a vector whose Euclidean length is their norm.
    rows: Vec<Vec<f64>>,
}

impl SobolevNorm {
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
        Self { rows: (0..count).map(row).collect() }
    }

    /// A vector whose Euclidean length is the norm of a − b.
    fn residual(&self, a: &[f64], b: &[f64]) -> Vec<f64> {
        let difference: Vec<f64> = a.iter().zip(b).map(|(a, b)| a - b).collect();
        self.rows.iter().map(|row| dot(row, &difference)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::testing::assert_close;

    #[test]
    fn the_error_against_the_exact_solution_falls_at_second_order() {
        for (dirichlet, neumann) in [(Edge::Outer, Edge::Inner), (Edge::Inner, Edge::Outer)] {
            let errors = [1, 2, 4].map(|fineness| {
                let mesh = Mesh::new(30 * fineness, 8 * fineness + 1);
                let temperature: Vec<f64> =
                    mesh.edge(dirichlet).map(|node| exact(mesh.position(node))).collect();
                let flux: Vec<f64> =
                    mesh.edge(neumann).map(|node| exact_flux(mesh.position(node), neumann)).collect();
                let field = Solver::new(&mesh, dirichlet).unwrap().solve(&temperature, &flux);
                (0..mesh.nodes())
                    .map(|node| (field[node] - exact(mesh.position(node))).abs())
                    .fold(0.0, f64::max)
            });
            assert!(errors[0] < 0.05);
            for pair in errors.windows(2) {
                assert_close(libm::log2(pair[0] / pair[1]), 2.0, 0.1);
            }
        }
    }

    #[test]
    fn the_true_data_costs_almost_nothing() {
        let game = Completion::new(Mesh::new(60, 18)).unwrap();
        let inside = || game.mesh.edge(Edge::Inner).map(|node| game.mesh.position(node));
        let (flux, temperature): (Vec<f64>, Vec<f64>) =
            inside().map(|at| (exact_flux(at, Edge::Inner), exact(at))).unzip();
        let residuals = game.residuals(&flux, &temperature, &[0.0; 60]);
        assert!(
            cost_product(&residuals, &residuals, 0) < 1e-4 && cost_product(&residuals, &residuals, 1) < 1e-4
        );
    }

    #[test]
    fn a_wave_has_the_norm_of_its_frequency() {
        let wave: Vec<f64> = (0..60).map(|node| cos(3.0 * TAU * f64::from(node) / 60.0 + 0.4)).collect();
        let residual = SobolevNorm::new(60, 0.5, 0.5).residual(&wave, &[0.0; 60]);
        assert_close(dot(&residual, &residual), 0.5 * TAU * 0.5 * 10f64.sqrt(), 1e-12);
    }
}
