//! Shows a model's fit: its hyperparameters on the sliders, and its leave-one-out residuals.

use super::inputs::is_fixed;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::gp::{Model, Parameter};
use crate::math::Scale;
use crate::math::normal::Z_95;
use crate::problem::Problem;
use crate::spec::{Setting, Slider};

/// The paths of the kernel's sliders.
pub const PATHS: [&str; 3] = ["model.length_scales", "model.signal_variance", "model.noise_variance"];

pub fn name(parameter: Parameter, model: &Model, problem: &Problem) -> String {
    match parameter {
        Parameter::LengthScale(_) if model.hyperparameters().length_scales.len() == 1 => {
            "length-scale".into()
        }
        Parameter::LengthScale(axis) => format!("length-scale of {}", problem.variables()[axis].name),
        Parameter::SignalVariance => "signal variance".into(),
        Parameter::NoiseVariance => "noise variance".into(),
    }
}

/// What follows a length-scale's name, if it is not in its input's own units.
pub fn unit(parameter: Parameter, problem: &Problem) -> &'static str {
    let Parameter::LengthScale(input) = parameter else { return "" };
    match problem.bounds().scales()[input] {
        Scale::Linear => "",
        Scale::Log => " (decades)",
        Scale::Categories(_) => " (categories are 1 apart)",
    }
}

/// Whether a hyperparameter has any effect. The length-scale of an input that has never varied has none.
pub fn matters(parameter: Parameter, model: &Model, problem: &Problem) -> bool {
    let Parameter::LengthScale(input) = parameter else { return true };
    let is_shared = model.hyperparameters().length_scales.len() < problem.dimension();
    let has_varied = problem.space().domains()[input].observed.is_some_and(|(low, high)| low < high);
    is_shared || has_varied || !is_fixed(problem.space(), input)
}

/// The whole decades in which a hyperparameter is worth trying, given the size of the data.
pub fn range(parameter: Parameter, model: &Model) -> Option<(f64, f64)> {
    let decade = libm::log10(model.natural_size(parameter)?).round();
    let (below, above) = match parameter {
        Parameter::LengthScale(_) => (2.0, 1.0),
        Parameter::SignalVariance => (2.0, 2.0),
        Parameter::NoiseVariance => (5.0, 1.0),
    };
    Some((libm::exp10(decade - below), libm::exp10(decade + above)))
}

/// Puts each slider at the model's value, in a range that suits the data.
pub fn annotate(settings: &mut [Setting], model: &Model) {
    for (parameter, value) in model.parameters() {
        let path = match parameter {
            Parameter::LengthScale(_) => "model.length_scales",
            Parameter::SignalVariance => "model.signal_variance",
            Parameter::NoiseVariance => "model.noise_variance",
        };
        if let (Some(setting), Some((min, max))) =
            (settings.iter_mut().find(|setting| setting.path == path), range(parameter, model))
        {
            let slider = setting.slider.get_or_insert(Slider { min, max, log: true });
            (slider.min, slider.max) = (slider.min.min(min), slider.max.max(max));
            setting.fitted.push(value);
        }
    }
}

pub fn leave_one_out(model: &Model) -> Figure {
    let left_out = model.leave_one_out();
    let residuals = Layer::points(
        Role::Data,
        "sites",
        left_out.iter().map(|site| (site.predicted, site.residual / site.sd)),
    );
    let x = Axis::named("prediction from the other sites").holding(residuals.x.iter().copied());
    let reach = residuals.y.iter().fold(2.8, |reach: f64, z| reach.max(z.abs()));
    let band = Layer::band(Role::Noise, "95% should lie here", [x.min, x.max].map(|x| (x, -Z_95, Z_95)));
    let inside = residuals.y.iter().filter(|z| z.abs() <= Z_95).count();
    let caption = match residuals.y.len() {
        0 => "This needs at least two sites.".into(),
        count => format!("Each site is predicted from the others. {inside} of {count} lie in the band."),
    };
    Figure::new(
        "leave-one-out",
        "Leave-one-out residuals",
        Size::Half,
        x,
        Axis::named("error / its sd").holding([-reach, reach]),
    )
    .caption(caption)
    .with([band, residuals])
}
