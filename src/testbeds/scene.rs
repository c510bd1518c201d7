//! What goes on inside one run of a testbed, for a lab to draw.

/// What one run looked like.
#[derive(Clone, Debug)]
pub enum Scene {
    /// An engagement.
    Duel(Box<Replay>),
    /// Units that broadcast their positions.
    Radio(Exercise),
    /// A point that is steered among targets, and its path at the continuous game's equilibrium.
    Steering {
        /// Where it went.
        path: Vec<[f64; 2]>,
        /// Where it goes at the equilibrium.
        ideal: Vec<[f64; 2]>,
        /// Where each player wants it.
        targets: Vec<[f64; 2]>,
    },
    /// A temperature on a ring, and the data that was guessed for its inner edge.
    Ring {
        /// Of the inner and the outer edge.
        radii: (f64, f64),
        /// The coordinates of a square grid, along either axis.
        side: Vec<f64>,
        /// The temperature on that grid.
        field: Vec<f64>,
        /// The places around the inner edge.
        angles: Vec<f64>,
        /// The temperature there.
        temperature: Recovered,
        /// The flux there.
        flux: Recovered,
    },
}

/// Values around the inner edge.
#[derive(Clone, Debug)]
pub struct Recovered {
    /// What the players chose.
    pub guess: Vec<f64>,
    /// What is really so.
    pub truth: Vec<f64>,
}

/// Places with their times: east and north in kilometres, then seconds.
pub type Track = Vec<[f64; 3]>;

/// One engagement. Blue comes first.
#[derive(Clone, Debug, Default)]
pub struct Replay {
    /// The flight of each.
    pub aircraft: [Track; 2],
    /// The flight of each missile.
    pub missiles: Vec<Track>,
    /// Where and when each aircraft was hit, if it was.
    pub losses: [Option<[f64; 3]>; 2],
    /// The patrol's turning points.
    pub waypoints: Track,
    /// Each with its name, its label and its value.
    pub metrics: Vec<(&'static str, &'static str, f64)>,
}

/// Units on a square field. Each list has an entry for each tick.
#[derive(Clone, Debug)]
pub struct Exercise {
    /// The length of its side, in metres.
    pub field: f64,
    /// The length of a tick, in seconds.
    pub tick: f64,
    /// Where each unit is.
    pub places: Vec<Vec<[f64; 2]>>,
    /// Where each unit believes each unit to be, by believer.
    pub believed: Vec<Vec<[f64; 2]>>,
    /// What each unit has left.
    pub batteries: Vec<Vec<f64>>,
}
