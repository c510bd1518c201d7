//! Where the search stands, and what it has just done, in words.

use super::OptimizeLab;
use crate::Result;
use crate::labs::Lab;
use crate::labs::prose;
use crate::labs::prose::story;
use crate::labs::reporting::inputs;
use crate::math::text::{counted, rounded};
use crate::methods::Stop;
use crate::methods::optimize::Acquisition;
use crate::problem::Goal;

pub(super) fn summary(lab: &OptimizeLab) -> String {
    let aim = if lab.spec.source.problem.goal == Goal::Min { "minimum" } else { "maximum" };
    match (&lab.race, lab.racing()) {
        (_, Some(race)) => {
            return prose::race::invitation(&format!("the {aim}"), race.choices_left(&lab.cursor));
        }
        (Some(race), None) => {
            return prose::race::result(lab.loss_name(), &lab.scores(race, |best| lab.loss(best)));
        }
        _ => {}
    }
    let spent = format!("{} of {}", lab.cursor.runs().len(), counted(lab.spec.settings.budget, "run"));
    let ending = match lab.progress().stop {
        Some(Stop::Converged) => " It has stopped moving.",
        Some(Stop::Exhausted) => " Every point of the space has been run.",
        Some(Stop::Waiting) => " The next batch is ready.",
        _ if lab.spec.source.caveat().is_some() => " The simulator is a teaching toy.",
        _ => "",
    };
    let Some(best) = lab.best() else {
        let why = if lab.cursor.runs().is_empty() { "yet" } else { "because no run has given a number" };
        return format!("After {spent} there is no estimate {why}.{ending}");
    };
    let (place, value) = (inputs::in_words(lab.spec.source.problem.space(), &best.x), rounded(best.mean, 4));
    let error = if best.sd > 0.0 { format!(" ± {}", rounded(best.sd, 2)) } else { String::new() };
    let feasible = lab.probability_feasible().map_or(String::new(), |probability| {
        format!(" It meets the constraints with probability {}.", rounded(probability, 2))
    });
    let regret = lab.regret(&best).filter(|_| lab.shows_truth());
    let regret =
        regret.map_or(String::new(), |regret| format!(" That guess has a regret of {}.", rounded(regret, 2)));
    format!("After {spent}, the {aim} seems to be {value}{error}, at {place}.{feasible}{regret}{ending}")
}

pub(super) fn story(lab: &OptimizeLab) -> Result<String> {
    story::tell(&lab.cursor, |_| {
        let why = match lab.spec.settings.acquisition {
            Acquisition::Ei { .. } => "where the expected improvement was greatest",
            Acquisition::Ucb { .. } => "where the confidence bound was best",
            Acquisition::Thompson => "where a function drawn from the posterior was best",
        };
        let before = lab.cursor.method().rounds()[lab.cursor.step() - 1].clone();
        if before.unconfirmed.is_some() {
            return Ok("to see whether an excellent run there was real".into());
        } else if before.explores {
            return Ok("to explore, since the model saw no signal".into());
        }
        let why = if lab.spec.options.chooses_repeats {
            "where runs would teach most about the optimum"
        } else {
            why
        };
        let (Some((mean, sd)), Some(best)) = (before.forecast, before.best) else { return Ok(why.into()) };
        let (mean, sd, best) = (rounded(mean, 3), rounded(sd, 2), rounded(best.mean, 3));
        Ok(format!("{why}: it predicted {mean} ± {sd}, and the incumbent was {best}"))
    })
}
