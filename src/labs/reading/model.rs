//! Reads `model`, the settings of a Gaussian process.

use crate::Result;
use crate::gp::{
    Family, Fit, Kernel, MeanPrior, Options, Prior, Priors, ScaledPrior, Settings, Switch, Trend,
};
use crate::labs::Action;
use crate::math::text::counted;
use crate::problem::Problem;
use crate::spec::Form;

const TRENDS: [(&str, &str, Trend); 4] = [
    ("zero", "Zero", Trend::Zero),
    ("constant", "Constant", Trend::Constant),
    ("linear", "Linear", Trend::Linear),
    ("quadratic", "Quadratic", Trend::Quadratic),
];
const FITS: [(&str, &str, Fit); 5] = [
    ("fixed", "No fit: defaults", Fit::Fixed),
    ("mle", "Maximum likelihood", Fit::Mle),
    ("reml", "Restricted likelihood", Fit::Reml),
    ("map", "Most probable (MAP)", Fit::Map),
    ("laplace", "Average near the MAP (Laplace)", Fit::Laplace),
];

pub const FIT: Action = Action {
    label: "Fit",
    help: "Let the data choose the length-scales and both variances again.",
    after: "model.noise_variance",
    clears: &["model.length_scales", "model.signal_variance", "model.noise_variance"],
    clears_if: &[("model.fit", "fixed")],
};

/// Declares `model`. `defaults` are those of the lab's method, and `primary` shows the kernel's controls unfolded.
pub fn read(
    form: &mut Form,
    problem: &Problem,
    defaults: &Settings,
    primary: bool,
) -> Result<(Settings, Options)> {
    form.section("Model");
    form.group("model", |form| {
        let mut kernels = Family::NAMES.map(|(name, label, family)| (name, label, Some(family))).to_vec();
        kernels.push(("auto", "Chosen by the data", None));
        let help = "How smooth the function is taken to be, from rough to very smooth. With auto, it is Matérn 5/2 or the squared exponential.";
        let chosen = form.field("kernel", "Kernel", help).primary_if(primary).choice_or(&kernels, Some(defaults.kernel.family))?;
        let family = chosen.unwrap_or(Family::Matern52);
        let length_scales = read_length_scales(form, problem, primary)?;
        let signal_variance = (form.field(
            "signal_variance",
            "Signal variance",
            "How far the function strays from its trend, squared.",
        ))
        .primary_if(primary)
        .default_rule("fitted")
        .optional_number(Settings::SIGNAL_VARIANCE.in_spec())?;
        let noise_variance =
            (form.field("noise_variance", "Noise variance", "How much runs at one site differ, squared."))
                .primary_if(primary)
                .default_rule("fitted; 0 for a problem without noise")
                .optional_number(Settings::NOISE_VARIANCE.in_spec())?;
        let trend = (form.field("trend", "Trend", "The shape that the function returns to, far from data."))
            .choice_or(&TRENDS, defaults.trend)?;
        let fit = form
            .field("fit", "Fitting", "How the hyperparameters that you leave open are chosen.")
            .choice_or(&FITS, defaults.fit)?;
        let product = (form.field(
            "product",
            "Product kernel",
            "Multiply a kernel for each input, instead of using the distance.",
        ))
        .toggle(defaults.kernel.product)?;
        let restarts = (form.field(
            "restarts",
            "Restarts",
            "Further starting points for the fit, against local optima.",
        ))
        .slider(0.0, 10.0)
        .integer(Settings::RESTARTS.in_spec(), defaults.restarts)?;
        let smooth = if chosen.is_none() { Switch::Auto } else { Switch::Off };
        let options = Options { smooth, ..read_options(form, problem)? };
        if options.by_input == Switch::On && problem.held_noise_variance(noise_variance).is_some() {
            let complaint = "by-input needs a noise variance that is fitted, but here it is held, or the problem has no noise";
            return Err(form.error("noise", complaint));
        }
        form.section("Priors");
        let mut scaled_prior = defaults.scaled_prior;
        let settings = Settings {
            kernel: Kernel { family, product },
            noise_variance: problem.held_noise_variance(noise_variance),
            priors: form.group("priors", |form| read_priors(form, problem, &mut scaled_prior))?,
            scaled_prior,
            trend,
            fit,
            length_scales,
            signal_variance,
            restarts,
        };
        Ok((settings, options))
    })
}

fn read_options(form: &mut Form, problem: &Problem) -> Result<Options> {
    const AUTO: (&str, &str, Switch) = ("auto", "Chosen by the data", Switch::Auto);
    let switch = |value: Option<bool>| {
        value.map_or(Switch::Auto, |is_on| if is_on { Switch::On } else { Switch::Off })
    };
    let variances = ["model.signal_variance", "model.noise_variance"];
    let help = "The scale on which outputs are modelled. With auto it may also be a power, or a probit for outputs of 0 and 1.";
    let transform = (form.field("transform", "Transform", help).clears(&variances))
        .choice(&[("none", "None", Switch::Off), ("log", "Logarithm", Switch::On), AUTO], "none")?;
    let help =
        "Whether one noise variance serves everywhere, or a second model lets it vary with the inputs.";
    let by_input = (form.field("noise", "Noise", help).clears(&variances[1..])).choice(
        &[
            ("shared", "The same everywhere", Switch::Off),
            ("by-input", "Varies with the inputs", Switch::On),
            AUTO,
        ],
        "shared",
    )?;
    let help = "Whether wild runs, and penalty values such as 1e6, lose their weight.";
    let robust = switch(form.field("robust", "Robust", help).toggle_or_auto()?);
    let help = "Whether the prior on length-scales expects most inputs not to matter. With auto, it is tried from 3 inputs on.";
    let sparse =
        form.field("sparse", "Few inputs matter", help).only_if(problem.dimension() > 1).toggle_or_auto()?;
    let help = "With over 320 sites: search on subsets of them, and finish on all. It is many times as fast, and ends very near the same optimum.";
    let is_staged = form.field("staged", "Fit in stages", help).toggle(false)?;
    Ok(Options {
        is_staged,
        transform,
        by_input,
        robust,
        sparse: switch(sparse),
        cost_sign: problem.goal.sign(),
        smooth: Switch::Off,
    })
}

fn read_length_scales(form: &mut Form, problem: &Problem, primary: bool) -> Result<Vec<Option<f64>>> {
    let inputs = problem.dimension();
    let given = form.peek("length_scales").map(|node| node.value.as_array().map_or(1, Vec::len));
    let is_shared = inputs == 1
        || given == Some(1)
        || form.peek("shared_length_scale").is_some_and(|node| node.value == true);
    let names = problem.variables().iter().map(|variable| variable.name.clone()).filter(|_| !is_shared);
    let help = "The distance over which the function changes. One for all inputs, or one for each.";
    let scales = (form.field("length_scales", "Length-scale", help).primary_if(primary))
        .default_rule("fitted")
        .items(names.collect())
        .optional_numbers(Settings::LENGTH_SCALES.in_spec())?;
    let share = (form.field(
        "shared_length_scale",
        "One length-scale",
        "Fit one length-scale for all inputs, instead of one for each.",
    ))
    .clears(&["model.length_scales"])
    .toggle(false)?;
    let count = scales.len();
    match count {
        0 if share => Ok(vec![None]),
        0 | 1 => Ok(scales),
        _ if share => {
            Err(form
                .error("length_scales", format!("there are {count}, but shared_length_scale asks for one")))
        }
        _ if count == inputs => Ok(scales),
        _ => Err(form.error(
            "length_scales",
            format!("there are {count} for {}. Give one, or one for each input", counted(inputs, "input")),
        )),
    }
}

fn read_priors(form: &mut Form, problem: &Problem, scaled: &mut ScaledPrior) -> Result<Priors> {
    let width = problem.bounds().width(0);
    Ok(Priors {
        length_scales: read_prior(form, "length_scales", "Length-scale", 0.2 * width, Some(scaled))?,
        signal_variance: read_prior(form, "signal_variance", "Signal variance", 1.0, None)?,
        noise_variance: read_prior(form, "noise_variance", "Noise variance", 0.1, None)?,
        mean: form.kinded("mean", |form| {
            let kinds = [("flat", "Flat", false), ("normal", "Normal", true)];
            let kind = form.field("kind", "Prior on the mean", "The prior on the trend's constant term.");
            if !kind.clears(&["model.priors.mean"]).choice(&kinds, "flat")? {
                return Ok(None);
            }
            let mean = form
                .field("mean", "Expected mean", "The centre of that prior.")
                .slider(-20.0, 20.0)
                .number(MeanPrior::MEAN.in_spec(), 0.0)?;
            let sd = form.field("sd", "Its spread", "The standard deviation of that prior.");
            Ok(Some(MeanPrior { mean, sd: sd.log_slider(0.01, 100.0).number(MeanPrior::SD.in_spec(), 1.0)? }))
        })?,
    })
}

#[derive(Clone, Copy)]
enum Shape {
    Scaled,
    Normal,
    Uniform,
}

/// `scaled` is the prior that is scaled to the data, if the user may change it.
fn read_prior(
    form: &mut Form,
    key: &'static str,
    name: &str,
    typical: f64,
    scaled: Option<&mut ScaledPrior>,
) -> Result<Option<Prior>> {
    let options = [
        ("scaled", "Scaled to the data", Shape::Scaled),
        ("normal", "Normal on the log scale", Shape::Normal),
        ("uniform", "Uniform on the log scale", Shape::Uniform),
    ];
    form.kinded(key, |form| {
        let kind = (form.field("kind", &format!("{name} prior"), "Used by the MAP and Laplace fits."))
            .clears(&[&format!("model.priors.{key}")])
            .choice(&options, "scaled")?;
        let mut value = |key, label, help, default| {
            form.field(key, label, help)
                .log_slider(1e-3 * typical, 1e3 * typical)
                .number(Prior::VALUE.in_spec(), default)
        };
        match kind {
            Shape::Normal => {
                let median = value("median", "Median", "The value that the prior is centred on.", typical)?;
                let spread =
                    form.field("log_sd", "Spread", "The standard deviation of its natural logarithm.");
                Ok(Some(Prior::Normal {
                    median,
                    log_sd: spread.slider(0.05, 3.0).number(Prior::LOG_SD.in_spec(), 1.0)?,
                }))
            }
            Shape::Uniform => {
                let min = value("min", "Least", "The least value that the fit may choose.", typical / 100.0)?;
                let max =
                    value("max", "Greatest", "The greatest value that the fit may choose.", typical * 100.0)?;
                form.check_fields()?;
                if min < max {
                    Ok(Some(Prior::Uniform { min, max }))
                } else {
                    Err(form.error("max", "it must be above min"))
                }
            }
            Shape::Scaled => {
                if let Some(scaled) = scaled {
                    let help = "The median length-scale, as a share of an input's range times the square root of the number of inputs.";
                    scaled.share = form.field("share", "Median share", help).log_slider(0.02, 2.0).number(1e-3..=100.0, scaled.share)?;
                    let spread = form.field("spread", "Spread", "The standard deviation of its natural logarithm.");
                    scaled.log_sd = spread.slider(0.05, 3.0).number(Prior::LOG_SD.in_spec(), scaled.log_sd)?;
                }
                Ok(None)
            }
        }
    })
}
