//! What the last step did, and why.

use super::NashLab;
use crate::Result;
use crate::labs::prose::story;
use crate::math::text::{counted, rounded};

pub(super) fn tell(lab: &NashLab) -> Result<String> {
    if lab.spec.is_baseline {
        return Ok(of_baseline(lab));
    }
    story::tell(&lab.cursor, |_| {
        let before =
            lab.searched(|search, step| Ok((search.plan(step - 1)?, search.rounds()[step - 1].clone())))?;
        let Some((plan, round)) = before else { return Ok(String::new()) };
        let is_first = |profile: usize| plan.batch.first() == Some(&profile);
        let after = plan.radii.iter().find(|entry| is_first(entry.0)).map(|entry| entry.1);
        let radii = plan.cloud.as_ref().and_then(|cloud| cloud.radius).filter(|&now| now > 0.0).zip(after);
        let odds = round.verdict.odds.iter().find(|odds| is_first(odds.profile));
        let percent = |share: f64| if share < 1e-4 { "under 0.01".into() } else { rounded(100.0 * share, 2) };
        Ok(match (radii, odds) {
            (Some((now, after)), _) => format!(
                "as the likeliest of those that promised to shrink the cloud most, in its case by {}%",
                percent(1.0 - after / now)
            ),
            (None, Some(odds)) => {
                format!(
                    "as the likeliest equilibrium that was still in doubt, at {}%",
                    percent(odds.probability)
                )
            }
            (None, None) => "as the nearest thing to an equilibrium that was left to try".into(),
        })
    })
}

fn of_baseline(lab: &NashLab) -> String {
    let Some((runs, _)) = lab.cursor.last_batch() else { return String::new() };
    let has_moved = matches!(&lab.answers()[..], [.., before, now] if before.x != now.x);
    let then = if has_moved {
        format!(
            "All had found theirs, so they moved {}% of the way there.",
            rounded(100.0 * lab.spec.relaxation.factor, 2)
        )
    } else {
        "Nobody moves until all have found theirs.".into()
    };
    format!(
        "The players spent {} on feeling their way to their best replies. {then}",
        counted(runs.len(), "run")
    )
}
