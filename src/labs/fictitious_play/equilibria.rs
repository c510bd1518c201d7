//! The equilibria of a game whose payoffs are all listed.

use super::PlayLab;
use super::spec::GameSpec;
use crate::labs::reporting::mixed::Equilibria;
use crate::methods::finite_game::Errors;
use std::cell::OnceCell;

/// The most pure equilibria that a report lists.
pub(super) const MAX_EQUILIBRIA: usize = 100_000;

/// They are found when first needed, and depend on the problem alone.
#[derive(Default)]
pub(super) struct Solutions {
    /// The pure equilibria, by their indices in the game's table.
    pure: OnceCell<Vec<usize>>,
    mixed: OnceCell<Equilibria>,
}

impl PlayLab {
    /// How many pure equilibria a game in normal form has.
    pub(super) fn pure_count(&self) -> usize {
        self.pure_profiles().map_or(0, <[usize]>::len)
    }

    fn pure_profiles(&self) -> Option<&[usize]> {
        let GameSpec::Normal(game) = &self.spec.game else { return None };
        Some(self.solutions.pure.get_or_init(|| game.table.pure_equilibria()))
    }

    /// The pure equilibria of a game in normal form, each as a strategy for each player.
    pub(super) fn equilibria(&self) -> Option<Vec<Vec<usize>>> {
        let shape = self.prepared.table.as_ref()?.shape();
        let strategies =
            |&profile: &usize| (0..shape.players()).map(|player| shape.strategy(profile, player)).collect();
        Some(self.pure_profiles()?.iter().take(MAX_EQUILIBRIA).map(strategies).collect())
    }

    /// The pure and mixed equilibria of a game in normal form, or of a simulator with an output for each of its variables.
    pub(super) fn mixed_equilibria(&self) -> Option<&Equilibria> {
        let table = self.prepared.table.as_ref()?;
        let tabulated = match &self.spec.game {
            GameSpec::Normal(game) => {
                game.tabulated.as_ref().filter(|tabulated| tabulated.source.problem.noisy)
            }
            GameSpec::Grid(_) if table.lists() == table.shape().players() && table.lists() > 1 => None,
            _ => return None,
        };
        Some(self.solutions.mixed.get_or_init(|| {
            let (found, sign) = (table.mixed_equilibria(), self.value(1.0));
            let Some(means) = tabulated.map(|tabulated| &tabulated.means) else {
                return Equilibria::exact(found, sign);
            };
            let errors = || -> Option<Errors> {
                means.iter().all(|own| own.has_errors()).then_some(())?;
                Some(Box::new(|stream| {
                    let drawn: Vec<Vec<f64>> = means.iter().map(|own| own.draw_errors(stream)).collect();
                    drawn.iter().cycle().take(table.shape().players()).cloned().collect()
                }))
            };
            Equilibria::estimated(table, found, sign, &errors, self.spec.settings.seed)
        }))
    }
}
