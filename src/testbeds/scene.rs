//! What goes on inside one run of a testbed, for a lab to draw.

#[derive(Clone, Debug)]
pub enum Scene {
    /// A point that is steered among targets, and its path at the continuous game's equilibrium.
    Steering { path: Vec<[f64; 2]>, ideal: Vec<[f64; 2]>, targets: Vec<[f64; 2]> },
    /// A temperature on a ring, and the data that was guessed for its inner edge.
    Ring {
        radii: (f64, f64),
        side: Vec<f64>,
        field: Vec<f64>,
        angles: Vec<f64>,
        temperature: Recovered,
        flux: Recovered,
    },
}

/// Values around the inner edge.
#[derive(Clone, Debug)]
pub struct Recovered {
    pub guess: Vec<f64>,
    pub truth: Vec<f64>,
}
