//! Gaussian-process regression.
//!
//! [`Model::fit`] takes [`Observations`] and [`Settings`] in the user's units. Inside, inputs lie in the
//! unit box and outputs are standardised, so a fit does not depend on the units. Methods that query a
//! model heavily use its [`Posterior`], which works on that standardised scale.
//!
//! Read `component.rs` first: it has the formulas of the posterior. `likelihood.rs` scores the hyperparameters, and
//! `fit.rs` finds the best, or for many sites `stages.rs`. Equation numbers are those of Israelsen and others (2018).
//!
//! A lab's model may also transform its outputs, let the noise vary and leave out wild runs. `selection.rs` chooses
//! among those features, and `checks.rs` tests a fit against its own runs.
//!
//! ```
//! use blackbox_lab::gp::{Model, Observations, Settings};
//! use blackbox_lab::math::{Bounds, Points};
//!
//! let mut data = Observations::new(1);
//! for (x, y) in [(0.0, 0.1), (0.3, 0.9), (0.3, 1.1), (0.6, 2.1), (1.0, 3.2)] {
//!     data.add(&[x], y);
//! }
//! let model = Model::fit(&Settings::default(), &Bounds::unit(1), &data, None)?;
//! let prediction = model.predict(&Points::single(&[0.3]));
//! assert!((prediction.mean[0] - 1.0).abs() < 0.1);
//! # Ok::<(), blackbox_lab::Error>(())
//! ```

mod adaptation;
mod agreement;
mod binary;
mod candidate;
mod checks;
mod component;
mod deprecated;
mod fit;
mod forecast;
mod held_out;
mod importance;
mod kernel;
mod laplace;
mod likelihood;
mod lines;
mod model;
mod newton;
mod noise_model;
mod notes;
mod observations;
mod options;
mod outliers;
mod parameters;
mod paths;
mod posterior;
mod precision;
mod product;
mod selection;
mod settings;
mod stages;
mod training;
mod trend;
mod warp;

pub(crate) use candidate::MANY_SITES;
pub use deprecated::*;
pub use kernel::{Covariance, Family, Kernel};
pub use lines::Lines;
pub use model::{Estimate, Hyperparameters, LeftOut, MAX_SITES, Model};
pub use observations::Observations;
pub use parameters::Parameter;
pub use paths::{Path, PriorPath};
pub use posterior::{Anchored, Posterior, Prediction};
pub use product::Block;
pub use settings::{Fit, MeanPrior, Prior, Priors, ScaledPrior, Settings};
pub(crate) use stages::MAX_PLAIN_SITES;
pub use trend::Trend;
pub(crate) use {
    checks::Check,
    forecast::Forecast,
    held_out::HeldOut,
    options::{Features, Options, Switch},
    warp::Warp,
};

#[cfg(test)]
mod tests;
