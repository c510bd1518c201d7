//! A pilot's behaviour parameters. Their names follow Israelsen et al. (2018), and their effects are invented.

/// A parameter's name in a spec, its label, its help, its range and its default.
pub struct Parameter {
    pub name: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub range: (f64, f64),
    pub default: f64,
}

const fn parameter(
    name: &'static str,
    label: &'static str,
    help: &'static str,
    range: (f64, f64),
    default: f64,
) -> Parameter {
    Parameter { name, label, help, range, default }
}

/// The ten parameters of the paper's Table 1, in its order.
pub const PARAMETERS: [Parameter; 10] = [
    parameter(
        "attack_range",
        "Attack range",
        "How near a detected opponent must be for pursuit to begin, in km.",
        (5.0, 60.0),
        40.0,
    ),
    parameter("end_speed", "Patrol speed", "The speed between waypoints, in m/s.", (100.0, 400.0), 220.0),
    parameter(
        "fixed_vertical",
        "Patrol altitude",
        "The altitude between waypoints, in m.",
        (500.0, 12_000.0),
        6000.0,
    ),
    parameter(
        "intercept_speed",
        "Intercept speed",
        "The speed in pursuit, in m/s. No aircraft flies below 80.",
        (0.0, 500.0),
        260.0,
    ),
    parameter(
        "launch_delay",
        "Launch delay",
        "The wait between lock and launch, in s. The aim settles meanwhile.",
        (0.0, 5.0),
        2.0,
    ),
    parameter(
        "max_azimuth",
        "Greatest azimuth",
        "How far to the side the opponent may be in pursuit, in degrees.",
        (0.0, 60.0),
        10.0,
    ),
    parameter(
        "max_elevation",
        "Greatest elevation",
        "How far above or below the opponent may be in pursuit, in degrees.",
        (0.0, 30.0),
        5.0,
    ),
    parameter(
        "min_agl",
        "Lowest altitude",
        "How low the pilot will dive to escape, in m.",
        (100.0, 8000.0),
        3000.0,
    ),
    parameter(
        "select_delay",
        "Select delay",
        "The time taken to choose a weapon, in s. Haste picks a poor one.",
        (0.0, 5.0),
        1.5,
    ),
    parameter("track_delay", "Track delay", "The time from detection to response, in s.", (0.0, 40.0), 3.0),
];

/// A pilot's values of the [`PARAMETERS`], with lengths in metres and times in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Behaviour {
    pub attack_range: f64,
    pub end_speed: f64,
    pub fixed_vertical: f64,
    pub intercept_speed: f64,
    pub launch_delay: f64,
    /// The cosine of the greatest azimuth.
    pub azimuth_limit: f64,
    /// The tangent of the greatest elevation.
    pub elevation_limit: f64,
    pub min_agl: f64,
    pub select_delay: f64,
    pub track_delay: f64,
    /// How long the pilot keeps facing the opponent to guide a missile.
    pub support: f64,
}

impl Behaviour {
    /// Takes a value for each of the [`PARAMETERS`], in the units of a spec.
    pub fn new(values: [f64; 10], support: f64) -> Self {
        let [
            attack,
            end_speed,
            fixed_vertical,
            intercept_speed,
            launch_delay,
            azimuth,
            elevation,
            min_agl,
            select_delay,
            track_delay,
        ] = values;
        Self {
            attack_range: 1000.0 * attack,
            azimuth_limit: libm::cos(azimuth.to_radians()),
            elevation_limit: libm::tan(elevation.to_radians()),
            end_speed,
            fixed_vertical,
            intercept_speed,
            launch_delay,
            min_agl,
            select_delay,
            track_delay,
            support,
        }
    }

    pub fn default_values() -> [f64; 10] {
        PARAMETERS.map(|parameter| parameter.default)
    }
}
