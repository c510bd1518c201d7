//! Records of what goes on inside one run of a testbed, for a lab to draw.

/// The record of one run.
#[derive(Clone, Debug)]
pub enum Scene {
    /// An engagement of the testbed `duel`.
    Duel(Box<Replay>),
    /// An exercise of the testbed `radio`.
    Radio(Exercise),
    /// The trajectory of the state in the testbed `differential`.
    Steering {
        /// The state at each time step.
        path: Vec<[f64; 2]>,
        /// The state at each time step when all play the continuous game's equilibrium.
        ideal: Vec<[f64; 2]>,
        /// Each player's target for the final state.
        targets: Vec<[f64; 2]>,
    },
    /// The temperature on the annulus of the testbed `heat`, and the estimated data on its inner boundary.
    Ring {
        /// The inner and the outer radius.
        radii: (f64, f64),
        /// The coordinates of a square grid, along either axis.
        side: Vec<f64>,
        /// The temperature on that grid, row by row.
        field: Vec<f64>,
        /// The angles of the nodes of the inner boundary, in degrees.
        angles: Vec<f64>,
        /// The temperature at those nodes.
        temperature: Recovered,
        /// The heat flux at those nodes.
        flux: Recovered,
    },
}

/// Estimated and exact values at the nodes of the inner boundary.
#[derive(Clone, Debug)]
pub struct Recovered {
    /// The values that a player's strategy gives.
    pub guess: Vec<f64>,
    /// The values of the exact solution.
    pub truth: Vec<f64>,
}

/// A list of timed positions. Each is east and north in kilometres, and then the time in seconds.
pub type Track = Vec<[f64; 3]>;

/// The record of one engagement. In each pair, blue comes first and red second.
#[derive(Clone, Debug, Default)]
pub struct Replay {
    /// The track of each aircraft.
    pub aircraft: [Track; 2],
    /// The track of each missile.
    pub missiles: Vec<Track>,
    /// Where and when each aircraft was hit, if it was.
    pub losses: [Option<[f64; 3]>; 2],
    /// The waypoints of blue's patrol, each with a time of 0.
    pub waypoints: Track,
    /// The name, label and value of each of blue's metrics.
    pub metrics: Vec<(&'static str, &'static str, f64)>,
}

/// The record of mobile units on a square field. Each list has an entry for each time step.
#[derive(Clone, Debug)]
pub struct Exercise {
    /// The length of the field's side, in metres.
    pub field: f64,
    /// The length of a time step, in seconds.
    pub tick: f64,
    /// The true position of each unit, in metres.
    pub places: Vec<Vec<[f64; 2]>>,
    /// The position of unit j as unit i last received it, at index i × units + j.
    pub believed: Vec<Vec<[f64; 2]>>,
    /// The energy left in each unit's battery.
    pub batteries: Vec<Vec<f64>>,
}
