//! What a method may know about a simulator, and what it may ask of it.

mod constraint;
mod deprecated;
mod evaluation;
mod players;
mod roads;
mod space;
mod traces;

pub use constraint::{Constraint, Relation};
pub use deprecated::*;
pub use evaluation::{Evaluation, observations};
pub use players::{Design, MAX_PAYOFFS, MAX_STRATEGIES, game_shape};
pub use roads::{Demand, Link, MAX_LINKS, MAX_NODES, MAX_TRIPS, Roads, Trip};
pub use space::{Domain, SearchSpace, ValueType};
pub(crate) use space::{InfeasibleRegion, Levels};
pub use traces::{Change, MAX_CHANGES, MAX_STATE_VARIABLES, MAX_STATES, StateVariable, Trace, Traces};
pub(crate) use traces::{Parameter, is_sampled};

use crate::math::text::counted;
use crate::math::{Bounds, Stream};
use crate::{Error, Result, gp};

/// The most inputs that a problem may have.
pub const MAX_VARIABLES: usize = 64;

/// One input.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// Its name, for labels and formulas.
    pub name: String,
    /// Its least value.
    pub min: f64,
    /// Its greatest value.
    pub max: f64,
    /// In a game: who chooses it.
    pub player: Option<usize>,
    /// How many evenly spaced values it takes, if it takes no others.
    pub levels: Option<usize>,
}

impl Variable {
    /// A variable with bounds.
    pub fn new(name: impl Into<String>, min: f64, max: f64) -> Self {
        Self { name: name.into(), min, max, player: None, levels: None }
    }

    /// Variables named `x`, or `x1`, `x2` and so on.
    pub fn numbered(ranges: &[(f64, f64)]) -> Vec<Self> {
        let name = |index: usize| if ranges.len() == 1 { "x".into() } else { format!("x{}", index + 1) };
        ranges.iter().enumerate().map(|(index, &(min, max))| Self::new(name(index), min, max)).collect()
    }
}

/// Whether low or high outputs are good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Lower is better.
    Min,
    /// Higher is better.
    Max,
}

impl Goal {
    /// 1 for a minimum and −1 for a maximum. An output times this is a cost.
    pub fn sign(self) -> f64 {
        if self == Self::Min { 1.0 } else { -1.0 }
    }
}

/// The shape of a simulator. It holds nothing about the answer.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    space: SearchSpace,
    output_constraints: Vec<Constraint>,
    /// The name of each output. A game has one for each player.
    pub outputs: Vec<String>,
    /// Which outputs are better.
    pub goal: Goal,
    /// Whether two runs at one site can differ.
    pub noisy: bool,
}

impl Problem {
    /// A noisy problem with one output, `y`, to be minimised.
    pub fn new(variables: Vec<Variable>) -> Result<Self> {
        SearchSpace::new(variables).map(Self::over)
    }

    /// A noisy problem with one output, `y`, to be minimised over a space that may be mixed or constrained.
    pub fn over(space: SearchSpace) -> Self {
        Self {
            space,
            output_constraints: Vec::new(),
            outputs: vec!["y".into()],
            goal: Goal::Min,
            noisy: true,
        }
    }

    /// The same problem, in the part of its space where these constraints on the inputs hold.
    pub fn with_input_constraints(self, constraints: Vec<Constraint>) -> Result<Self> {
        Ok(Self { space: self.space.with_constraints(constraints)?, ..self })
    }

    /// Adds inequalities that a result must meet. Each is a function of a run's inputs followed by its outputs.
    pub fn with_output_constraints(self, output_constraints: Vec<Constraint>) -> Result<Self> {
        match output_constraints.iter().find(|constraint| constraint.relation() == Relation::Equal) {
            Some(equality) => {
                let complaint = format!(
                    "\"{}\" asks an output to equal a value, which a run would never quite do. Give a range by two inequalities instead",
                    equality.text()
                );
                Err(Error::bad_spec("problem.constraints", complaint))
            }
            None => Ok(Self { output_constraints, ..self }),
        }
    }

    /// The inequalities that a result must meet.
    pub fn output_constraints(&self) -> &[Constraint] {
        &self.output_constraints
    }

    /// Whether a run succeeded, and its own outputs meet the constraints on them.
    pub(crate) fn meets_output_constraints(&self, run: &Evaluation) -> bool {
        let values = [run.x.as_slice(), &run.y].concat();
        !run.failed() && self.output_constraints.iter().all(|constraint| constraint.holds(&values))
    }

    /// Says whether two runs at one input can differ.
    pub fn with_noise(self, noisy: bool) -> Self {
        Self { noisy, ..self }
    }

    /// Says which outputs are better.
    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// Names the outputs.
    pub fn with_outputs<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        Self { outputs: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Gives it an output, named as a cost, for each of this many players.
    pub fn with_costs(self, players: usize) -> Self {
        self.with_outputs((1..=players).map(|player| format!("cost {player}")))
    }

    /// Its inputs.
    pub fn variables(&self) -> &[Variable] {
        self.space.variables()
    }

    /// The inputs that a method may choose.
    pub fn space(&self) -> &SearchSpace {
        &self.space
    }

    /// The box of its inputs.
    pub fn bounds(&self) -> &Bounds {
        self.space.bounds()
    }

    /// How many inputs it has.
    pub fn dimension(&self) -> usize {
        self.space.dimension()
    }

    /// The noise variance that a model of this problem must hold: the `given` one, or else 0 if the problem has no
    /// noise. `None` leaves it to be fitted.
    pub(crate) fn held_noise_variance(&self, given: Option<f64>) -> Option<f64> {
        given.or((!self.noisy).then_some(0.0))
    }

    /// Whether a second run at a site would tell a model with these settings nothing new.
    pub(crate) fn is_noise_free(&self, model: &gp::Settings) -> bool {
        !self.noisy || model.noise_variance == Some(0.0)
    }

    /// Checks that a result has this problem's shape.
    pub fn check(&self, result: &Evaluation) -> Result<()> {
        if result.x.len() != self.dimension() || !result.x.iter().all(|x| x.is_finite()) {
            return Err(Error::bad_spec(
                "told",
                format!("x needs {}", counted(self.dimension(), "finite number")),
            ));
        }
        self.space.check(&result.x).map_err(|complaint| Error::bad_spec("told", complaint))?;
        if !result.failed() && result.y.len() != self.outputs.len() {
            return Err(Error::bad_spec(
                "told",
                format!("y needs {}", counted(self.outputs.len(), "number")),
            ));
        }
        Ok(())
    }
}

/// A function of the inputs that may be noisy, and can be run.
pub trait Simulator {
    /// What a method may know about it.
    fn problem(&self) -> &Problem;

    /// One run, with a value for each output. All its randomness must come from `stream`.
    fn run(&self, x: &[f64], stream: &mut Stream) -> Vec<f64>;

    /// Makes the run with this index in the experiment with this seed.
    fn evaluate(&self, x: &[f64], seed: u32, index: usize) -> Evaluation {
        Evaluation::new(x.to_vec(), self.run(x, &mut run_stream(seed, index)))
    }
}

/// Each run of an experiment has its own stream, so the order in which runs are made does not matter.
pub fn run_stream(seed: u32, index: usize) -> Stream {
    Stream::new(seed, "runs").at(index)
}
