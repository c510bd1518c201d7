//! The problem `table`, for the labs that model results.

use super::constraints::Constraints;
use super::context::{Context, Support};
use super::inference;
use super::sheet::Sheet;
use super::source::{Origin, Source};
use super::table_roles::{self, Assignment, INPUTS, OUTPUTS};
use super::table_variables::{as_entry, coding, match_entries, overruled};
use super::variables::{
    declare_partial_variables, read_game_goal, read_goal, read_optional_goal, show_variables,
};
use crate::formats::table::results::{Results, read_runs};
use crate::formats::text::quoted;
use crate::labs::Warning;
use crate::math::extent;
use crate::math::text::rounded;
use crate::problem::{Domain, Evaluation, Goal, Problem, SearchSpace, ValueType, observations};
use crate::spec::{Form, Node};
use crate::{Error, Result};
use serde_json::{Value, json};
use std::rc::Rc;

/// The made-up example for a problem with one output.
const DOSES: &str = "dose,waste\n1,8.2\n1,7.6\n2,5.9\n2,6.5\n4,3.4\n4,2.9\n7,3.8\n7,4.5\n9,7.4\n9,6.8\n";
/// The made-up example for a game: the noisy costs of a Cournot duopoly.
const FIRMS: &str = "first,second,first's cost,second's cost\n0,0,0.3,-0.2\n0,3,-0.1,-27.4\n0,6,0.2,-35.7\n0,9,-0.3,-26.8\n\
    3,0,-18.2,0.1\n3,3,-8.7,-18.3\n3,6,0.4,-17.6\n3,9,8.8,0.2\n6,0,-17.7,-0.4\n6,3,-0.2,-9.1\n6,6,18.3,0.3\n6,9,35.6,27.2\n\
    9,0,0.1,0.2\n9,3,27.3,-0.3\n9,6,53.8,17.9\n9,9,81.2,54.4\n";

/// The fields that describe one file.
const CLEARED_BY_FILE: [&str; 9] = [
    "problem.noisy",
    "problem.inputs",
    "problem.outputs",
    "problem.standard_errors",
    "problem.repeats",
    "problem.guessed",
    "problem.constraints",
    "problem.sheet",
    "problem.header",
];

/// What the spec asks of the file.
struct Request<'a> {
    sheet: &'a Sheet,
    assignment: &'a Assignment,
    variables: Option<Node<'a>>,
    goal: Goal,
    infers: bool,
    context: &'a Context,
}

/// What is read from the file, and cached with it.
#[derive(Default)]
struct TableData {
    runs: Rc<Vec<Evaluation>>,
    domains: Vec<Domain>,
    /// The domains as entries of `problem.variables`.
    entries: Vec<Value>,
    /// The constraint of each mixture among the inputs.
    mixtures: Vec<String>,
    notes: Vec<String>,
    warnings: Vec<Warning>,
}

#[inline(never)]
pub fn read(form: &mut Form, context: &Context) -> Result<Source> {
    let cleared_by_columns = [context.cleared_by_problem, &["problem.variables", "problem.guessed"]].concat();
    let cleared_by_file = [&cleared_by_columns[..], &CLEARED_BY_FILE].concat();
    let sheet = Sheet::open(form, if context.is_game { FIRMS } else { DOSES }, &cleared_by_file)?;
    let help = "Find categories, whole numbers, log scales, constant inputs, mixtures and a diverged run in the table.";
    let infers = form.field("infer", "Infer types", help).clears(context.cleared_by_problem).toggle(false)?;
    let goal = match (infers, context.is_game) {
        (true, _) => read_optional_goal(form)?,
        (false, true) => {
            Some(read_game_goal(form)?).filter(|(_, is_assumed)| !is_assumed).map(|(goal, _)| goal)
        }
        (false, false) => Some(read_goal(form)?),
    };
    let output_count = if context.is_game { 2 } else { 1 };
    let assignment =
        table_roles::read(form, &sheet, output_count, infers || context.plays_directly, &cleared_by_columns)?;

    declare_partial_variables(form)?;
    show_variables(form, context, &[], assignment.columns.outputs.len(), false);
    let request = Request {
        sheet: &sheet,
        assignment: &assignment,
        variables: form.peek("variables"),
        goal: goal.unwrap_or(Goal::Min),
        infers,
        context,
    };
    let key = format!(
        "{} {} {} {}",
        form.fingerprint(),
        context.is_game,
        context.plays_directly,
        context.constraints as u8
    );
    let data = sheet.file.made(&key, |_| request.read())?;
    form.show_in_editor("variables", json!(data.entries));
    if infers {
        form.fill_in("variables", json!(data.entries));
    }

    let space = SearchSpace::new(data.domains.clone())?;
    let is_noisy = !context.is_game || read_noisy(form, &space, &data.runs, context)?;
    let problem = Problem::over(space)
        .with_goal(request.goal)
        .with_outputs(assignment.assigned.names(OUTPUTS))
        .with_noise(is_noisy);
    let mut source = Source::new(problem, Origin::Table(data.runs.clone()));
    source.notes = [&assignment.assigned.notes[..], &data.notes].concat();
    if !is_noisy {
        source.notes.push("The payoffs are taken to be exact. If a run could come out otherwise, set problem.noisy to true, and give several rows for each profile.".into());
    }
    source.warnings = data.warnings.clone();
    source.is_goal_assumed = goal.is_none() && !sheet.is_example;
    keep_mixtures(form, source, &data.mixtures, infers)
}

/// Declares `noisy`. A finite game with one row for each profile is a matrix of payoffs, which a model must not smooth.
fn read_noisy(form: &mut Form, space: &SearchSpace, runs: &[Evaluation], context: &Context) -> Result<bool> {
    let data = observations(space.dimension(), runs, 0);
    let shows_noise = data.count() > data.sites().len() || runs.iter().any(|run| !run.variance.is_empty());
    let is_matrix = !shows_noise
        && (context.plays_directly || space.site_count().is_finite() && space.has_discrete_types());
    let field = form.field("noisy", "Noisy", "Whether two runs of one profile can differ.");
    field.default_rule("true, except for a finite game with one row for each profile").toggle(!is_matrix)
}

/// Makes the mixtures the problem's constraints, unless the spec has a list of its own.
fn keep_mixtures(form: &mut Form, mut source: Source, mixtures: &[String], infers: bool) -> Result<Source> {
    let mut in_force =
        form.peek("constraints").map_or(Ok(Vec::new()), |node| node.one_or_list(Node::text))?;
    if infers && form.peek("constraints").is_some() {
        // An empty list is not the default here, since it drops the mixtures.
        form.keep_as_given("constraints");
    } else if infers && !mixtures.is_empty() {
        let list = json!(mixtures);
        source.problem = Constraints::on_inputs(&list).apply(source.problem)?.0;
        form.show_in_editor("constraints", list.clone());
        form.fill_in("constraints", list);
        in_force = mixtures.iter().map(String::as_str).collect();
    }
    let is_dropped = infers && in_force.iter().all(|text| text.trim().is_empty());
    for mixture in mixtures {
        if in_force.contains(&mixture.as_str()) {
            source.notes.push(format!(
                "In every row {mixture}, to rounding, so that is a constraint. An empty list in problem.constraints drops it."
            ));
        } else if !is_dropped && !in_force.iter().any(|text| text.contains("==")) {
            let message = format!(
                "In every row {mixture}, to rounding, but no constraint keeps it so. Add it to problem.constraints."
            );
            source.warnings.push(Warning::new("not-inferred", message));
        }
    }
    Ok(source)
}

impl Request<'_> {
    fn read(&self) -> Result<TableData> {
        let Assignment { roles, assigned, columns, doubts } = self.assignment;
        let table = self.sheet.table(roles)?;
        let names: Vec<&str> = assigned.names(INPUTS).collect();
        let entries = match_entries(self.variables.clone(), &names)?;
        let mut codings = Vec::new();
        for (&column, entry) in columns.inputs.iter().zip(&entries) {
            codings.push(coding(&table, column, entry.as_ref(), self.infers));
        }
        let mut results = read_runs(&table, columns, &codings, self.sheet.decimal, self.infers)?;
        let mut data = TableData { notes: results.notes.clone(), ..TableData::default() };
        for doubt in doubts.iter().chain(&results.doubts) {
            data.warnings.push(Warning::new(doubt.code, &doubt.message));
        }

        let is_finite_game = self.context.is_game
            && !self.context.plays_directly
            && columns.outputs.len() > 1
            && inference::is_finite_game(&results.runs, |axis| !results.categories[axis].is_empty());
        let may_mix = |&axis: &usize| {
            self.context.constraints != Support::None
                && !self.context.is_game
                && results.categories[axis].is_empty()
                && !names[axis].contains('`')
        };
        let mixtures = inference::mixtures(&results.runs, &Vec::from_iter((0..names.len()).filter(may_mix)));
        data.mixtures = mixtures.iter().map(|mixture| mixture.formula(&names)).collect();
        let outputs: Vec<&str> = assigned.names(OUTPUTS).collect();
        let players = inference::players_by_name(&names, &outputs).filter(|_| self.context.is_game);
        for (axis, &name) in names.iter().enumerate() {
            let is_ingredient = mixtures.iter().any(|mixture| mixture.axes.contains(&axis));
            let is_category = !results.categories[axis].is_empty();
            let suggested = if is_category {
                Domain::categorical(name, &results.categories[axis])
            } else {
                let domain =
                    inference::domain(name, &results.runs, axis, self.context.is_game, is_ingredient);
                if is_finite_game { inference::restricted(domain, &results.runs, axis) } else { domain }
            };
            let usual = if self.infers || is_category {
                suggested.clone()
            } else {
                inference::plain_domain(name, &results.runs, axis)
            };
            let mut domain =
                entries[axis].as_ref().map_or(Ok(usual.clone()), |entry| overruled(&usual, entry))?;
            domain.observed = extent(results.runs.iter().map(|run| run.x[axis]));
            if let Some(players) = &players
                && *domain.variable.player.get_or_insert(players[axis]) == players[axis]
            {
                data.notes.push(format!(
                    "By their names, {} is the payoff of whoever chooses {}.",
                    quoted(outputs[players[axis]]),
                    quoted(name)
                ));
            }
            self.check_scale(&domain, &results, axis)?;
            if is_category || !self.context.plays_directly {
                data.describe(&domain, &suggested, self.infers || is_category, entries[axis].is_some());
            }
            data.entries.push(as_entry(&domain, &usual));
            data.domains.push(domain);
        }
        let is_continuous =
            |domain: &Domain| domain.value_type == ValueType::Real && domain.variable.levels.is_none();
        if is_finite_game
            && !self.infers
            && !self.sheet.is_example
            && self.variables.is_none()
            && data.domains.iter().any(is_continuous)
        {
            let message = "Each input takes only a few values, so this is probably a finite game, and an answer between them may be no strategy at all. Set problem.infer to true, or give ranges in problem.variables.";
            data.warnings.push(Warning::new("not-inferred", message));
        }
        data.warnings.extend(self.fail_diverged_run(&mut results));
        data.runs = Rc::new(results.runs);
        Ok(data)
    }

    /// Refuses a log scale for an input that has a value with no logarithm.
    fn check_scale(&self, domain: &Domain, results: &Results, axis: usize) -> Result<()> {
        let Some(index) = results
            .runs
            .iter()
            .position(|run| domain.is_log && domain.categories().is_none() && run.x[axis] <= 0.0)
        else {
            return Ok(());
        };
        let complaint = format!(
            "{} has a log scale, so it must be above 0, but it is {} on line {} of {}",
            quoted(&domain.variable.name),
            results.runs[index].x[axis],
            results.lines[index],
            self.sheet.file.name()
        );
        Err(Error::bad_spec("problem.variables", complaint))
    }

    /// Names a run that diverged. With inference it becomes a failed run, since it would swamp the model.
    fn fail_diverged_run(&self, results: &mut Results) -> Option<Warning> {
        if self.assignment.columns.outputs.len() > 1 {
            return None;
        }
        let index = inference::diverged_run(&results.runs, self.goal)?;
        let run = &mut results.runs[index];
        let value = rounded(run.y[0], 6);
        let advice = if self.infers {
            *run = Evaluation::new(run.x.clone(), Vec::new());
            "It is treated as a failed run. Correct or remove the row, or set problem.infer to false to keep it"
        } else {
            "It swamps the model. Write failed in its place, or set problem.infer to true"
        };
        let line = results.lines[index];
        let message =
            format!("The run on line {line} gave {value}, which is far worse than every other. {advice}.");
        Some(Warning::new("diverged-run", message))
    }
}

impl TableData {
    /// Notes what was inferred about a variable and still holds, or warns of what inference would have mended.
    fn describe(&mut self, domain: &Domain, suggested: &Domain, infers: bool, has_entry: bool) {
        let name = quoted(&domain.variable.name);
        let shown = if infers { domain } else { suggested };
        let is_fixed = |domain: &Domain| domain.variable.min == domain.variable.max;
        let is_integer = |domain: &Domain| domain.value_type == ValueType::Integer;
        let mut facts = Vec::new();
        if let Some(categories) = domain.categories() {
            facts.push(format!("a set of categories ({} in all)", categories.len()));
            self.warnings.extend(spelling_warning(&name, categories));
        } else if is_fixed(shown) && is_fixed(suggested) {
            facts.push("held fixed, since it never varies".into());
        }
        if let (ValueType::Ordered(values), true) =
            (&domain.value_type, infers && domain.value_type == suggested.value_type)
        {
            facts.push(format!("one of {} strategies, the values that were tried. A min and a max in problem.variables would allow those between them", values.len()));
        } else if is_integer(shown)
            && is_integer(suggested)
            && (infers || inference::is_count(&domain.variable.name))
        {
            facts.push("a whole number".into());
        }
        if shown.is_log && suggested.is_log && !matches!(shown.value_type, ValueType::Ordered(_)) {
            facts.push("on a log scale, since it spans decades".into());
        }
        let facts = facts.join(" and ");
        if !facts.is_empty() && infers {
            self.notes.push(format!("The input {name} is {facts}."));
        } else if !facts.is_empty() && !has_entry {
            let message = format!(
                "The input {name} should probably be {facts}. Set problem.infer to true, or describe it in problem.variables."
            );
            self.warnings.push(Warning::new("not-inferred", message));
        }
    }
}

/// Warns of two categories that differ only in letter case.
fn spelling_warning(name: &str, categories: &[String]) -> Option<Warning> {
    for (index, second) in categories.iter().enumerate() {
        if let Some(first) =
            categories[..index].iter().find(|first| first.len() > 1 && first.eq_ignore_ascii_case(second))
        {
            let message = format!(
                "The input {name} has the categories {} and {}. If they are one, spell them alike in the table.",
                quoted(first),
                quoted(second)
            );
            return Some(Warning::new("similar-categories", message));
        }
    }
    None
}
