//! The format versions of a spec. They accept the same settings, and differ only in their defaults.

use crate::spec::{Form, parse};
use crate::{Error, Result};

/// The newest format version. A spec that names none has version 1, whose defaults never change.
pub const VERSION: usize = 2;

/// A default that a version changes.
struct Difference {
    /// The first version that has it.
    since: usize,
    /// The labs that it holds for.
    labs: &'static [&'static str],
    /// The setting's dotted path.
    path: &'static str,
    /// The new default, as JSON.
    default: &'static str,
}

const MODELLING_LABS: &[&str] = &["gp", "optimize", "kriging-game", "nash"];
const AUTO: &str = r#""auto""#;

/// Every way in which a later version differs from version 1, oldest first.
const DIFFERENCES: &[Difference] = &[
    Difference {
        since: 2,
        labs: &["gp", "optimize", "kriging-game", "nash", "fictitious-play"],
        path: "problem.infer",
        default: "true",
    },
    Difference { since: 2, labs: MODELLING_LABS, path: "model.transform", default: AUTO },
    Difference { since: 2, labs: MODELLING_LABS, path: "model.noise", default: AUTO },
    Difference { since: 2, labs: MODELLING_LABS, path: "model.robust", default: AUTO },
    Difference { since: 2, labs: MODELLING_LABS, path: "model.staged", default: "true" },
    Difference { since: 2, labs: &["gp", "optimize"], path: "model.sparse", default: AUTO },
    Difference { since: 2, labs: &["optimize"], path: "model.kernel", default: AUTO },
    Difference { since: 2, labs: &["nash"], path: "site_noise", default: "false" },
    Difference { since: 2, labs: &["nash"], path: "design", default: r#""continuous""# },
    Difference { since: 2, labs: &["nash"], path: "caution", default: "1.5" },
    Difference { since: 2, labs: &["nash"], path: "check_deviations", default: "true" },
    Difference { since: 2, labs: &["nash"], path: "model.priors.length_scales.share", default: "0.4" },
    Difference { since: 2, labs: &["kriging-game"], path: "whole_cells", default: r#""always""# },
    Difference { since: 2, labs: &["optimize"], path: "initial_share", default: "0.3" },
    Difference { since: 2, labs: &["dbn"], path: "inference", default: AUTO },
    Difference { since: 2, labs: &["dbn"], path: "placement", default: r#""inference""# },
    Difference { since: 2, labs: &["optimize"], path: "caution", default: "0.5" },
    Difference { since: 2, labs: &["optimize"], path: "explore", default: "true" },
];

/// Declares `version`.
pub(super) fn read(form: &mut Form) -> Result<usize> {
    let given = form.peek("version").and_then(|node| node.value.as_u64());
    if let Some(newer) = given.filter(|&version| version > VERSION as u64) {
        let advice = format!(
            "this spec has version {newer}, but this release reads up to {VERSION}. Use a newer release"
        );
        return Err(Error::bad_spec("version", advice));
    }
    let help = "The format version, which decides the defaults. New work should use the newest.";
    form.field("version", "Version", help).integer(1..=VERSION, 1)
}

/// Makes the settings that are declared from now on take the defaults of this version.
pub(super) fn use_defaults(form: &mut Form, version: usize, lab: &str) -> Result<()> {
    apply(DIFFERENCES, form, version, lab)
}

fn apply(differences: &[Difference], form: &mut Form, version: usize, lab: &str) -> Result<()> {
    for difference in differences {
        if difference.since <= version && difference.labs.contains(&lab) {
            form.replace_default(difference.path, parse(difference.default)?);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    /// The value of `model.restarts`, and the short spec, if version 2 raised its default from 3 to 5 in `gp`.
    fn restarts(spec: Value, lab: &str) -> (usize, Value) {
        let table = [Difference { since: 2, labs: &["gp"], path: "model.restarts", default: "5" }];
        let (value, reading) = Form::read(&spec, |form| {
            let version = read(form)?;
            apply(&table, form, version, lab)?;
            form.group("model", |form| form.field("restarts", "Restarts", "More starts.").integer(0..=9, 3))
        })
        .unwrap();
        assert_eq!(reading.filled["model"]["restarts"], value);
        (value, reading.changed.into())
    }

    #[test]
    fn a_new_default_holds_from_its_version_on_and_only_in_its_labs() {
        assert_eq!(restarts(json!({}), "gp"), (3, json!({})));
        assert_eq!(restarts(json!({"version": 2}), "gp"), (5, json!({"version": 2})));
        assert_eq!(restarts(json!({"version": 2}), "nash").0, 3);
    }

    #[test]
    fn a_link_keeps_a_value_that_was_only_an_older_default() {
        let spec = json!({"version": 2, "model": {"restarts": 3}});
        assert_eq!(restarts(spec.clone(), "gp"), (3, spec));
    }
}
