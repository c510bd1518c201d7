//! What a lab tells the readers of its problem.

/// How a lab wants its problem read. Settings are named by their paths in the spec.
#[derive(Clone, Copy)]
pub struct Context {
    pub seed: u32,
    /// Whether the lab is about games. That decides the testbeds in its menu, and the examples of own problems.
    pub is_game: bool,
    /// Whether it plays the strategies as they are listed, and fits no model. A problem with several outputs is then a game,
    /// even if the examples are not.
    pub plays_directly: bool,
    /// Whether its menu offers `points`. A spec may name any kind.
    pub offers_points: bool,
    /// The constraints that it can respect.
    pub constraints: Support,
    /// The number of inputs, if the problem itself does not show it.
    pub dimension: usize,
    /// The lab's settings that describe one problem, and so return to their defaults when it is replaced.
    pub cleared_by_problem: &'static [&'static str],
    /// The lab's settings that return to their defaults when the variables are edited.
    pub cleared_by_variables: &'static [&'static str],
}

impl Context {
    /// For a lab that is not about games, and has no settings that depend on its problem.
    pub const PLAIN: Self = Self {
        seed: 1,
        is_game: false,
        plays_directly: false,
        offers_points: false,
        constraints: Support::None,
        dimension: 1,
        cleared_by_problem: &[],
        cleared_by_variables: &[],
    };

    /// The settings that a change of the problem's kind clears.
    pub fn cleared_by_kind(&self) -> Vec<&'static str> {
        [&["problem"], self.cleared_by_problem].concat()
    }
}

/// The constraints that a lab can respect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Support {
    None,
    Inputs,
    InputsAndOutputs,
}
