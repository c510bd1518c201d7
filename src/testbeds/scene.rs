//! What goes on inside one run of a testbed, for a lab to draw.

#[derive(Clone, Debug)]
pub enum Scene {
    Duel(Box<Replay>),
    Radio(Exercise),
    /// A point that is steered among targets, and its path at the continuous game's equilibrium.
    Steering {
        path: Vec<[f64; 2]>,
        ideal: Vec<[f64; 2]>,
        targets: Vec<[f64; 2]>,
    },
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

/// Places with their times: east and north in kilometres, then seconds.
pub type Track = Vec<[f64; 3]>;

/// One engagement. Blue comes first.
#[derive(Clone, Debug, Default)]
pub struct Replay {
    pub aircraft: [Track; 2],
    pub missiles: Vec<Track>,
    pub losses: [Option<[f64; 3]>; 2],
    pub waypoints: Track,
    /// Each with its name, its label and its value.
    pub metrics: Vec<(&'static str, &'static str, f64)>,
}

/// Units on a square field. Each list has an entry for each tick.
#[derive(Clone, Debug)]
pub struct Exercise {
    /// In metres, and in seconds.
    pub field: f64,
    pub tick: f64,
    pub places: Vec<Vec<[f64; 2]>>,
    /// Where each unit believes each unit to be, by believer.
    pub believed: Vec<Vec<[f64; 2]>>,
    pub batteries: Vec<Vec<f64>>,
}
