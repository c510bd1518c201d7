//! The problem `external`: a simulator outside the lab, whose every result must be told.

use super::context::Context;
use super::source::{Origin, Source};
use super::variables::{
    numbered, output_names, player_count, read_game_goal, read_goal, read_variables_or, show_variables,
};
use crate::Result;
use crate::problem::{Problem, SearchSpace};
use crate::spec::{Control, Form, Node};
use serde_json::json;

#[inline(never)]
pub fn read(form: &mut Form, context: &Context) -> Result<Source> {
    let variables = numbered(&[(0.0, 1.0); 2][..1 + usize::from(context.is_game)]);
    let outputs = form
        .peek("outputs")
        .and_then(|node| node.value.as_array())
        .map_or(1 + usize::from(context.is_game), Vec::len);
    show_variables(form, context, &variables, outputs, true);
    let variables = read_variables_or(form, variables)?;
    let read_names = |node: &Node| match node.one_or_list(|name| name.text().map(String::from))? {
        names if names.is_empty() => Err(node.expected("at least one name")),
        names => Ok(names),
    };
    let is_implied = context.is_game
        && variables.len() == 2
        && variables.iter().all(|domain| domain.variable.player.is_none());
    let usual = output_names(if is_implied { 2 } else { player_count(&variables) });
    let shown = form.peek("outputs").map_or(json!(usual), |node| node.value.clone());
    let help =
        "The names of the results. Type them into the next batch, or download it and drop it back filled in.";
    form.field("outputs", "Outputs", help).primary().editor(Control::Texts, shown);
    let outputs =
        (form.field("outputs", "Outputs", "The name of each output. A game has one for each player."))
            .default_rule("one for each player")
            .data("string[]", json!(usual), read_names)?;
    let noisy = form.field("noisy", "Noisy", "Whether two runs at one site can differ.").toggle(true)?;
    let outputs = outputs.unwrap_or(usual);
    let is_game = context.is_game || context.plays_directly && outputs.len() > 1;
    let (goal, is_goal_assumed) = if is_game { read_game_goal(form)? } else { (read_goal(form)?, false) };
    let problem = Problem::over(SearchSpace::new(variables)?).with_noise(noisy).with_goal(goal);
    Ok(Source { is_goal_assumed, ..Source::new(problem.with_outputs(outputs), Origin::External) })
}
