//! The ways in which a model may depart from one normal noise variance on the raw outputs.

use super::warp::Warp;
use super::{Fit, Settings, Trend};

/// Sparse priors are tried from this many inputs on.
const MANY_INPUTS: usize = 3;

/// Whether a feature is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Switch {
    #[default]
    Off,
    On,
    /// If it clearly predicts held-out runs better.
    Auto,
}

/// What the user allows. The default is the plain model.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Options {
    /// `On` is a logarithm. `Auto` may choose a power too, or a probit for outputs of 0 and 1.
    pub transform: Switch,
    /// Whether the noise variance varies with the inputs.
    pub by_input: Switch,
    /// Whether wild runs lose their weight.
    pub robust: Switch,
    /// Whether the prior expects most inputs not to matter.
    pub sparse: Switch,
    /// Whether the squared exponential takes the place of the kernel in the settings.
    pub smooth: Switch,
    /// Whether a fit of many sites begins on subsets of them.
    pub is_staged: bool,
    /// An output times this is a cost. It is 0 if there is no goal.
    pub cost_sign: f64,
}

/// What a model uses. The default is the plain model.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Features {
    pub warp: Warp,
    pub is_by_input: bool,
    pub is_robust: bool,
    pub is_sparse: bool,
    pub is_smooth: bool,
}

impl Options {
    /// Every choice but the kernel is left to the data.
    pub fn automatic(self) -> Self {
        let open = |switch| if switch == Switch::On { Switch::On } else { Switch::Auto };
        Self { smooth: self.smooth, ..self.map(open) }
    }

    /// Only what the user has insisted on.
    pub fn without_auto(self) -> Self {
        self.map(|switch| if switch == Switch::Auto { Switch::Off } else { switch })
    }

    fn map(self, change: impl Fn(Switch) -> Switch) -> Self {
        Self {
            transform: change(self.transform),
            by_input: change(self.by_input),
            robust: change(self.robust),
            sparse: change(self.sparse),
            smooth: change(self.smooth),
            ..self
        }
    }

    pub fn is_plain(self) -> bool {
        [self.transform, self.by_input, self.robust, self.sparse, self.smooth] == [Switch::Off; 5]
    }

    /// Closes the choices that the settings leave no room for. A value that the user holds, or a prior on a variance, is
    /// meant for the plain model.
    pub(super) fn within(mut self, settings: &Settings, inputs: usize) -> Self {
        let priors = settings.priors;
        let is_held = settings.fit == Fit::Fixed
            || settings.length_scales.iter().any(Option::is_some)
            || settings.signal_variance.is_some()
            || settings.noise_variance.is_some_and(|variance| variance > 0.0);
        let has_units = priors.signal_variance.is_some()
            || priors.noise_variance.is_some()
            || priors.mean.is_some()
            || settings.trend == Trend::Zero;
        let has_scaled_priors =
            settings.fit.uses_priors() && priors.length_scales.is_none() && settings.length_scales.len() != 1;
        for (switch, is_closed) in [
            (&mut self.transform, has_units),
            (&mut self.by_input, settings.noise_variance.is_some()),
            (&mut self.sparse, inputs < MANY_INPUTS || !has_scaled_priors),
        ] {
            if is_closed && *switch == Switch::Auto {
                *switch = Switch::Off;
            }
        }
        if is_held { self.without_auto() } else { self }
    }
}
