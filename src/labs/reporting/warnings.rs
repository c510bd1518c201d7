//! The warnings that several labs can give.

use crate::gp::Model;
use crate::labs::Warning;
use crate::math::text::counted;
use crate::problem::Evaluation;

/// Runs were made, and every one failed.
pub fn no_successful_run(runs: usize, failures: usize) -> Option<Warning> {
    (runs > 0 && failures == runs).then(|| {
        let runs = counted(runs, "run");
        let message = format!(
            "No run has given a number, out of {runs}, so the answer rests on no data. Check the simulator, or narrow the ranges in problem.variables to where it works."
        );
        Warning::new("no-successful-run", message)
    })
}

/// The checks of the models that a lab has fitted to these runs.
pub fn of_models<'a>(runs: &[Evaluation], models: impl IntoIterator<Item = &'a Model>) -> Vec<Warning> {
    let failures = runs.iter().filter(|run| run.failed()).count();
    let mut warnings = Vec::from_iter(no_successful_run(runs.len(), failures));
    if models.into_iter().any(Model::noise_free_runs_differ) {
        let message = "The noise is given as zero, but runs at one site differ, so the stated uncertainty is too small. Leave model.noise_variance to be fitted, and do not declare the problem free of noise.";
        warnings.push(Warning::new("noise-not-zero", message));
    }
    warnings
}
