//! Play from the other starting profiles, which a figure shows when the chosen start is an equilibrium and nothing moves.

use super::PlayLab;
use super::progress::is_drawn;
use crate::Result;
use crate::figure::{Layer, Role};
use crate::methods::fictitious_play::{Enumerated, Play, Profile};

/// A larger game has too many starts to draw.
const MAX_PROFILES: usize = 9;
/// Each frame plays every start again, so long experiments go without.
const MAX_SAMPLES: usize = 20_000;

/// For each other start, a line of the first player's share of its first strategy. It is empty if play has cause to move.
pub(super) fn lines(lab: &PlayLab) -> Result<Vec<Layer>> {
    let (settings, first) = (lab.spec.settings, &lab.spec.first);
    let Some(table) = lab.prepared.table.as_ref().filter(|table| table.shape().profiles() <= MAX_PROFILES)
    else {
        return Ok(Vec::new());
    };
    let samples = settings.method.sample_size(settings.iterations).max(1).saturating_mul(settings.iterations);
    if samples > MAX_SAMPLES || lab.record(0).gap != Some(0.0) {
        return Ok(Vec::new());
    }
    let shape = table.shape();
    let profile =
        |index| (0..shape.players()).map(|player| shape.strategy(index, player) as u32).collect::<Profile>();
    let mut lines = Vec::new();
    for start in (0..shape.profiles()).map(profile).filter(|start| start != first) {
        let mut game = Enumerated::of_table(table.clone());
        let mut play = Play::new(settings, start, Some(table.clone()), &mut game)?;
        for _ in 0..lab.iteration() {
            play.step(&mut game)?;
        }
        let mut points = Vec::new();
        play.history.beliefs(lab.iteration(), |step, beliefs| {
            if is_drawn(step, lab.iteration()) {
                points.push((step as f64, beliefs.share(0, 0)));
            }
        });
        lines.push(Layer::line(Role::Estimate, "from other starts", points));
    }
    Ok(lines)
}
