//! Linear (P1) finite elements for Laplace's equation on an annulus.

use crate::math::banded::{Banded, BandedFactor};
use crate::math::elementary::{cos, sin};
use std::f64::consts::{PI, TAU};

pub const INNER: f64 = 0.5;
pub const OUTER: f64 = 1.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Inner,
    Outer,
}

/// Rings of nodes, numbered ring by ring from the inside, which keeps the matrix banded.
pub struct Mesh {
    pub around: usize,
    pub rings: usize,
    /// The stiffness matrix, as entries to be added up.
    entries: Vec<(usize, usize, f64)>,
}

impl Mesh {
    pub fn new(around: usize, rings: usize) -> Self {
        let mut mesh = Self { around, rings, entries: Vec::new() };
        for (ring, spoke) in (0..rings - 1).flat_map(|ring| (0..around).map(move |spoke| (ring, spoke))) {
            let (here, next) = (ring * around + spoke, ring * around + (spoke + 1) % around);
            mesh.add_triangle([here, here + around, next + around]);
            mesh.add_triangle([here, next + around, next]);
        }
        mesh
    }

    /// Entry (i, j) of a triangle is the product of the sides opposite i and j, over four times its area.
    fn add_triangle(&mut self, nodes: [usize; 3]) {
        let corners = nodes.map(|node| self.position(node));
        let sides =
            [0, 1, 2].map(|i| [0, 1].map(|axis| corners[(i + 2) % 3][axis] - corners[(i + 1) % 3][axis]));
        let area = 0.5 * (sides[0][0] * sides[1][1] - sides[0][1] * sides[1][0]).abs();
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            self.entries.push((
                nodes[i],
                nodes[j],
                (sides[i][0] * sides[j][0] + sides[i][1] * sides[j][1]) / (4.0 * area),
            ));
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

    pub fn edge(&self, edge: Edge) -> std::ops::Range<usize> {
        if edge == Edge::Inner { 0..self.around } else { self.nodes() - self.around..self.nodes() }
    }

    /// The length of boundary that belongs to one node of an edge.
    pub fn share(&self, edge: Edge) -> f64 {
        2.0 * sin(PI / self.around as f64) * if edge == Edge::Inner { INNER } else { OUTER }
    }

    /// The field at a point, or at the nearest one of the annulus.
    pub fn sample(&self, field: &[f64], [x, y]: [f64; 2]) -> f64 {
        let outward =
            ((x * x + y * y).sqrt().clamp(INNER, OUTER) - INNER) / (OUTER - INNER) * (self.rings - 1) as f64;
        let round = (libm::atan2(y, x) / TAU + 1.0) * self.around as f64;
        let (ring, spoke) = ((outward as usize).min(self.rings - 2), round as usize);
        let on_ring = |ring: usize| {
            let at = |spoke: usize| field[ring * self.around + spoke % self.around];
            at(spoke) + round.fract() * (at(spoke + 1) - at(spoke))
        };
        on_ring(ring) + (outward - ring as f64) * (on_ring(ring + 1) - on_ring(ring))
    }
}

/// The problem with the temperature given on one edge and the flux on the other, factored once.
pub struct Solver {
    held: std::ops::Range<usize>,
    heated: std::ops::Range<usize>,
    /// The boundary length of a node on each of those edges.
    shares: (f64, f64),
    nodes: usize,
    factor: BandedFactor,
    /// The stiffness entries in the rows of the held nodes.
    couplings: Vec<(usize, usize, f64)>,
}

impl Solver {
    pub fn new(mesh: &Mesh, held_edge: Edge) -> Option<Self> {
        let heated_edge = if held_edge == Edge::Inner { Edge::Outer } else { Edge::Inner };
        let (held, mut matrix) = (mesh.edge(held_edge), Banded::zeros(mesh.nodes(), mesh.around + 1));
        let free =
            mesh.entries.iter().filter(|(row, column, _)| !held.contains(row) && !held.contains(column));
        free.for_each(|&(row, column, value)| matrix.add(row, column, value));
        held.clone().for_each(|node| matrix.add(node, node, 1.0));
        Some(Self {
            couplings: mesh.entries.iter().copied().filter(|(row, ..)| held.contains(row)).collect(),
            factor: matrix.factor()?,
            heated: mesh.edge(heated_edge),
            shares: (mesh.share(held_edge), mesh.share(heated_edge)),
            nodes: mesh.nodes(),
            held,
        })
    }

    /// The temperature at every node. A flux is the derivative along the normal that leaves the annulus.
    pub fn solve(&self, temperature: &[f64], flux: &[f64]) -> Vec<f64> {
        let mut field = vec![0.0; self.nodes];
        field[self.heated.clone()].iter_mut().zip(flux).for_each(|(load, flux)| *load = flux * self.shares.1);
        self.couplings
            .iter()
            .for_each(|&(row, column, value)| field[column] -= value * temperature[row - self.held.start]);
        field[self.held.clone()].copy_from_slice(temperature);
        self.factor.solve(&mut field);
        field
    }

    /// The flux through the held edge: what is left of the equations in its rows.
    pub fn held_flux(&self, field: &[f64]) -> Vec<f64> {
        let mut flux = vec![0.0; self.held.len()];
        self.couplings.iter().for_each(|&(row, column, value)| {
            flux[row - self.held.start] += value * field[column] / self.shares.0
        });
        flux
    }
}
