//! Linear (P1) finite elements for Laplace's equation on an annulus.

use crate::math::banded::{Banded, BandedFactor};
use crate::math::elementary::{cos, sin};
use std::f64::consts::{PI, TAU};

/// The radii of the annulus.
pub const INNER: f64 = 0.5;
pub const OUTER: f64 = 1.0;

/// One of the two circles that bound the annulus.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Inner,
    Outer,
}

/// Rings of nodes, numbered ring by ring from the inside, which keeps the stiffness matrix banded.
pub struct Mesh {
    /// The number of nodes in each ring.
    pub around: usize,
    pub rings: usize,
    /// The stiffness matrix, as entries to be added up.
    entries: Vec<Entry>,
}

/// One triangle's contribution to one element of the stiffness matrix.
#[derive(Clone, Copy)]
struct Entry {
    row: usize,
    column: usize,
    value: f64,
}

impl Mesh {
    pub fn new(around: usize, rings: usize) -> Self {
        let mut mesh = Self { around, rings, entries: Vec::new() };
        for ring in 0..rings - 1 {
            for spoke in 0..around {
                let here = ring * around + spoke;
                let next = ring * around + (spoke + 1) % around;
                mesh.add_triangle([here, here + around, next + around]);
                mesh.add_triangle([here, next + around, next]);
            }
        }
        mesh
    }

    /// Entry (i, j) of a triangle is the dot product of the sides opposite i and j, over four times its area.
    fn add_triangle(&mut self, nodes: [usize; 3]) {
        let corners = nodes.map(|node| self.position(node));
        let sides =
            [0, 1, 2].map(|i| [0, 1].map(|axis| corners[(i + 2) % 3][axis] - corners[(i + 1) % 3][axis]));
        let area = 0.5 * (sides[0][0] * sides[1][1] - sides[0][1] * sides[1][0]).abs();
        for (row, a) in nodes.into_iter().zip(sides) {
            for (column, b) in nodes.into_iter().zip(sides) {
                self.entries.push(Entry { row, column, value: (a[0] * b[0] + a[1] * b[1]) / (4.0 * area) });
            }
        }
    }

    pub fn nodes(&self) -> usize {
        self.around * self.rings
    }

    pub fn angle(&self, node: usize) -> f64 {
        TAU * (node % self.around) as f64 / self.around as f64
    }

    pub fn position(&self, node: usize) -> [f64; 2] {
        let radius = INNER + (OUTER - INNER) * (node / self.around) as f64 / (self.rings - 1) as f64;
        [radius * cos(self.angle(node)), radius * sin(self.angle(node))]
    }

    /// The indices of the nodes on a boundary.
    pub fn edge(&self, edge: Edge) -> std::ops::Range<usize> {
        if edge == Edge::Inner { 0..self.around } else { self.nodes() - self.around..self.nodes() }
    }

    /// The length of boundary that belongs to one node of an edge.
    pub fn node_length(&self, edge: Edge) -> f64 {
        2.0 * sin(PI / self.around as f64) * if edge == Edge::Inner { INNER } else { OUTER }
    }

    /// Interpolates a field at a point, bilinearly in radius and angle. A point outside the annulus gets
    /// the value at the nearest point of it.
    pub fn sample(&self, field: &[f64], [x, y]: [f64; 2]) -> f64 {
        let radial =
            ((x * x + y * y).sqrt().clamp(INNER, OUTER) - INNER) / (OUTER - INNER) * (self.rings - 1) as f64;
        let angular = (libm::atan2(y, x) / TAU + 1.0) * self.around as f64;
        let ring = (radial as usize).min(self.rings - 2);
        let spoke = angular as usize;
        let on_ring = |ring: usize| {
            let at = |spoke: usize| field[ring * self.around + spoke % self.around];
            at(spoke) + angular.fract() * (at(spoke + 1) - at(spoke))
        };
        on_ring(ring) + (radial - ring as f64) * (on_ring(ring + 1) - on_ring(ring))
    }
}

/// Laplace's equation with the temperature given on one boundary (a Dirichlet condition) and the flux on
/// the other (a Neumann condition). Its matrix is factored once.
pub struct Solver {
    dirichlet: std::ops::Range<usize>,
    neumann: std::ops::Range<usize>,
    /// The length of boundary that belongs to a node, on each of the two.
    dirichlet_length: f64,
    neumann_length: f64,
    nodes: usize,
    factor: BandedFactor,
    /// The stiffness entries in the rows of the Dirichlet nodes.
    dirichlet_rows: Vec<Entry>,
}

impl Solver {
    /// Assembles and factors the matrix. Returns `None` if it is singular.
    pub fn new(mesh: &Mesh, dirichlet_edge: Edge) -> Option<Self> {
        let neumann_edge = if dirichlet_edge == Edge::Inner { Edge::Outer } else { Edge::Inner };
        let dirichlet = mesh.edge(dirichlet_edge);
        let mut matrix = Banded::zeros(mesh.nodes(), mesh.around + 1);
        let mut dirichlet_rows = Vec::new();
        for &entry in &mesh.entries {
            if dirichlet.contains(&entry.row) {
                dirichlet_rows.push(entry);
            } else if !dirichlet.contains(&entry.column) {
                matrix.add(entry.row, entry.column, entry.value);
            }
        }
        for node in dirichlet.clone() {
            matrix.add(node, node, 1.0);
        }
        Some(Self {
            dirichlet,
            neumann: mesh.edge(neumann_edge),
            dirichlet_length: mesh.node_length(dirichlet_edge),
            neumann_length: mesh.node_length(neumann_edge),
            nodes: mesh.nodes(),
            factor: matrix.factor()?,
            dirichlet_rows,
        })
    }

    /// Returns the temperature at every node. A flux is the derivative along the outward normal.
    pub fn solve(&self, temperature: &[f64], flux: &[f64]) -> Vec<f64> {
        // This holds the load vector, until the last step overwrites it with the solution.
        let mut field = vec![0.0; self.nodes];
        for (node, flux) in self.neumann.clone().zip(flux) {
            field[node] = flux * self.neumann_length;
        }
        for entry in &self.dirichlet_rows {
            field[entry.column] -= entry.value * temperature[entry.row - self.dirichlet.start];
        }
        field[self.dirichlet.clone()].copy_from_slice(temperature);
        self.factor.solve(&mut field);
        field
    }

    /// The flux through the Dirichlet boundary, from the residual of the equations of its nodes.
    pub fn dirichlet_flux(&self, field: &[f64]) -> Vec<f64> {
        let mut flux = vec![0.0; self.dirichlet.len()];
        for entry in &self.dirichlet_rows {
            flux[entry.row - self.dirichlet.start] +=
                entry.value * field[entry.column] / self.dirichlet_length;
        }
        flux
    }
}
