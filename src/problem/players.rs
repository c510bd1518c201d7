//! A problem as a game: who chooses what, and from which strategies.

use super::{Constraint, MAX_VARIABLES, Problem, SearchSpace};
use crate::game::{Shape, Strategies};
use crate::math::Stream;
use crate::math::text::counted;
use crate::{Code, Error, Result};

/// The most that profiles × players may be. Each player needs a number for every profile.
pub const MAX_PAYOFFS: usize = 8_000_000;
/// The most strategies that one player may have.
pub const MAX_STRATEGIES: usize = 10_000;

/// The shape of a game whose players have this many strategies, or what is wrong with its size.
pub fn game_shape(sizes: &[f64]) -> Result<Shape, String> {
    let profiles: f64 = sizes.iter().product();
    let limit = MAX_PAYOFFS / sizes.len().max(1);
    if sizes.len() > MAX_VARIABLES {
        return Err(format!("the game has {} players, and the limit is {MAX_VARIABLES}", sizes.len()));
    }
    if profiles > limit as f64 {
        let profiles =
            if profiles < 1e15 { profiles.to_string() } else { format!("{:.1e}", profiles.min(f64::MAX)) };
        return Err(format!(
            "the game has {profiles} profiles, and the limit for {} players is {limit}",
            sizes.len()
        ));
    }
    if let Some(player) = sizes.iter().position(|&size| size > MAX_STRATEGIES as f64) {
        return Err(format!(
            "player {player} has {} strategies, and the limit is {MAX_STRATEGIES}",
            sizes[player]
        ));
    }
    Shape::new(sizes.iter().map(|&size| size as usize).collect())
        .ok_or_else(|| "every player needs a strategy".into())
}

/// How a player's choice is cut into strategies. Under either design, a variable takes only its allowed values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Design {
    /// Every combination of the variables' categories, listed values and own `levels`. Any other variable has up to
    /// this many evenly spaced values.
    Grid {
        /// How many values each variable takes.
        levels: usize,
    },
    /// A Latin hypercube of this many points for each player, or every combination if there are no more than that.
    Hypercube {
        /// How many strategies each player has.
        strategies: usize,
    },
}

impl Problem {
    /// The variables of each player. There is a player for each output. If no variable names its player,
    /// there must be one variable for each.
    pub fn players(&self) -> Result<Vec<Vec<usize>>> {
        let variables = self.variables();
        let count = self.outputs.len();
        let refuse = |complaint: String| Err(Error::bad_spec("problem.variables", complaint));
        if count < 2 {
            return Err(Error::bad_spec(
                "problem",
                "a game needs an output for each of at least 2 players, and this problem has 1",
            ));
        }
        let is_implied =
            variables.len() == count && variables.iter().all(|variable| variable.player.is_none());
        let mut players = vec![Vec::new(); count];
        for (index, variable) in variables.iter().enumerate() {
            match variable.player.or(is_implied.then_some(index)) {
                Some(player) if player < count => players[player].push(index),
                Some(player) => {
                    let (name, outputs) = (&variable.name, counted(count, "output"));
                    return refuse(format!(
                        "\"{name}\" belongs to player {player}, but {outputs} allow only players 0 to {}",
                        count - 1
                    ));
                }
                None => {
                    return refuse(format!("\"{}\" needs a player, from 0 to {}", variable.name, count - 1));
                }
            }
        }
        match players.iter().position(Vec::is_empty) {
            Some(idle) => refuse(format!("player {idle} has no variable. Every player needs at least 1")),
            None => Ok(players),
        }
    }

    /// Whether some constraint ties the variables of several players together.
    pub(crate) fn has_shared_constraint(&self) -> bool {
        !self.space().constraints().is_empty() && self.probes_find_shared_constraint()
    }

    /// It is kept apart, so that only a problem with constraints downloads it.
    #[inline(never)]
    fn probes_find_shared_constraint(&self) -> bool {
        let players = self.players().unwrap_or_default();
        let space = self.space();
        let mut stream = Stream::new(0, "ownership");
        let mut depends_on = |constraint: &Constraint, own: &[usize]| {
            (0..32).any(|_| {
                let [x, mut moved] = [(); 2].map(|()| space.from_unit(&stream.point(self.dimension())));
                (0..x.len()).filter(|axis| !own.contains(axis)).for_each(|axis| moved[axis] = x[axis]);
                constraint.excess(&x).to_bits() != constraint.excess(&moved).to_bits()
            })
        };
        space
            .constraints()
            .iter()
            .any(|constraint| players.iter().filter(|own| depends_on(constraint, own)).count() > 1)
    }

    /// The output that a player cares about, and the sign that makes it a cost. A problem with one output
    /// is a game against nature, player 1, who wants the opposite of player 0.
    pub fn stake(&self, player: usize) -> (usize, f64) {
        if self.outputs.len() == 1 && player == 1 {
            (0, -self.goal.sign())
        } else {
            (player, self.goal.sign())
        }
    }

    /// This problem of one output as a game, in which nature chooses one input and player 0 the rest.
    pub fn against_nature(&self, input: usize) -> Result<Self> {
        let mut domains = self.space().domains().to_vec();
        for (index, domain) in domains.iter_mut().enumerate() {
            domain.variable.player = Some(usize::from(index == input));
        }
        Ok(Self::over(SearchSpace::new(domains)?).with_costs(2))
    }

    /// Checks the size of the game without building it. An error blames `field`.
    pub fn check_design(&self, design: Design, field: &str) -> Result<()> {
        let sizes: Vec<f64> =
            self.players()?.iter().map(|inputs| self.space().strategy_count(inputs, design)).collect();
        let is_own = matches!(design, Design::Grid { .. })
            && self.variables().iter().any(|variable| variable.levels.is_some());
        let field = if is_own { "problem.variables" } else { field };
        game_shape(&sizes).map(drop).map_err(|complaint| Error::in_field(Code::TooLarge, field, complaint))
    }

    /// Lays out each player's strategies.
    pub fn strategies(&self, design: Design, seed: u32) -> Result<Strategies> {
        self.check_design(design, "design")?;
        let mut sets = Vec::new();
        for (player, inputs) in self.players()?.into_iter().enumerate() {
            let mut stream = Stream::new(seed, "strategies").at(player);
            sets.push(self.space().strategy_set(inputs, design, &mut stream));
        }
        let strategies = Strategies::new(sets)
            .ok_or_else(|| Error::bad_spec("design", "every player needs at least 1 strategy"))?;
        Ok(strategies.with_scales(self.bounds().scales()))
    }
}
