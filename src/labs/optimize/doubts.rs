//! The warnings about a search's model and its recommendation.

use super::OptimizeLab;
use crate::Result;
use crate::gp::{Check, Model, Observations};
use crate::labs::reporting::fit::Fitted;
use crate::labs::reporting::{inputs, warnings};
use crate::labs::{Lab, Warning};
use crate::math::text::rounded;
use crate::math::{Points, arg_min, extent, normal};
use crate::methods::Stop;
use crate::methods::optimize::{Best, LIKELY_FEASIBLE};
use crate::problem::observations;

pub(super) fn all(lab: &OptimizeLab) -> Result<Vec<Warning>> {
    let spec = &lab.spec;
    let runs = lab.cursor.runs();
    let model = lab.model()?;
    let mut all = spec.source.search_warnings(spec.settings.output);
    all.extend(warnings::of_models(&runs, [&*model]));
    all.extend(spec.warning.clone());
    let Some(round) = lab.round() else { return Ok(all) };
    all.extend(round.probability_feasible.and_then(doubtful_feasibility));
    // Once every site has been run without noise, the answer does not rest on the model.
    if lab.progress().stop == Some(Stop::Exhausted) {
        return Ok(all);
    }

    let data =
        &observations(spec.source.problem.dimension(), &runs[..round.evaluations], spec.settings.output);
    let check = model.check_against(data);
    let remedy = match round.explores {
        true => {
            "So the search is exploring, and its best guess means little. Make more runs, or more repeats of each."
        }
        false => "So the best guess means little. Make more runs, or more repeats of each.",
    };
    let settings = &spec.settings.model;
    let fitted = Fitted {
        model: &model,
        data,
        settings,
        options: Some(spec.options.model),
        subject: "The model".into(),
    };
    all.extend(fitted.warnings(&check, remedy));
    if let Some(x) = &round.unconfirmed {
        let place = inputs::in_words(spec.source.problem.space(), x);
        let message = format!(
            "The run at {place} is far better than the others predict. It may be the optimum or a wild run. Run it again, as the next step does."
        );
        all.push(Warning::new("unconfirmed-run", message));
    } else if let Some(best) = round.best.as_ref().filter(|best| best.sd > 0.0) {
        all.extend(
            beyond_every_run(lab, best, &model, data)
                .or_else(|| worse_than_a_run(lab, best, &model, data, &check)),
        );
    }
    Ok(all)
}

/// The warning for a recommendation that may well break a constraint on outputs.
fn doubtful_feasibility(probability: f64) -> Option<Warning> {
    // The search for the recommendation stops a hair's breadth from its limit.
    (probability < LIKELY_FEASIBLE - 1e-3).then(|| {
        let message = format!(
            "No point is known to meet the constraints on outputs. The recommended one does with probability {}. Make more runs, or loosen problem.constraints.",
            rounded(probability, 2)
        );
        Warning::new("not-known-feasible", message)
    })
}

/// The prediction is far better than any run: by much of their spread, or on a side of zero that none has reached.
fn beyond_every_run(lab: &OptimizeLab, best: &Best, model: &Model, data: &Observations) -> Option<Warning> {
    let sign = lab.spec.source.problem.goal.sign();
    let kept = data.all().map(|(_, y)| y).filter(|&y| model.wild_runs().iter().all(|run| run.y != y));
    let (least, greatest) = extent(kept.map(|y| sign * y))?;
    let cost = sign * best.mean;
    let changes_sign = least > 0.0 && cost < -least && greatest > 100.0 * least;
    (least < greatest && (least - cost > 0.3 * (greatest - least) || changes_sign)).then(|| {
        let advice =
            if changes_sign { "Set model.transform to \"log\"" } else { "Run it before you rely on it" };
        let message = format!(
            "The best guess is predicted to give {}, which is far better than the best run, {}. {advice}.",
            rounded(best.mean, 3),
            rounded(sign * least, 3)
        );
        Warning::new("better-than-any-run", message)
    })
}

/// A site that could be recommended has runs that are better than the prediction, by more than luck would give.
fn worse_than_a_run(
    lab: &OptimizeLab,
    best: &Best,
    model: &Model,
    data: &Observations,
    check: &Check,
) -> Option<Warning> {
    let problem = &lab.spec.source.problem;
    if !problem.output_constraints().is_empty() {
        return None;
    }
    let sign = problem.goal.sign();
    let at_best = model.latent_prediction(&Points::single(&problem.space().to_unit(&best.x)));
    let sites: Vec<_> = check.runs.chunk_by(|a, b| a.site == b.site).collect();
    let lead = |runs: &&[crate::gp::HeldOut]| {
        let count = runs.len() as f64;
        let mean = runs.iter().map(|run| model.standardised_run(run.y)).sum::<f64>() / count;
        let noise = runs[0].noise / (model.output_scale() * model.output_scale());
        let counts =
            runs.iter().all(|run| !run.is_wild) && problem.space().contains(data.sites().row(runs[0].site));
        if counts {
            sign * (mean - at_best.mean[0]) / (noise / count + at_best.variance[0]).sqrt()
        } else {
            0.0
        }
    };
    let leader = &sites[arg_min(sites.iter().map(lead))?];
    (lead(leader) < normal::quantile(0.005 / sites.len() as f64)).then(|| {
        let site = leader[0].site;
        let message = format!(
            "The best guess is predicted to give {}, but {} gave {}, which is better by more than the noise explains. Run that again, and try a rougher model.kernel.",
            rounded(best.mean, 3),
            inputs::in_words(problem.space(), data.sites().row(site)),
            rounded(data.mean(site), 3)
        );
        Warning::new("worse-than-a-run", message)
    })
}
