//! Guesses the roles of the columns of a table of results, from their names and their values.

use super::names::{Meaning, is_among, is_mean, is_parameter, is_result, quantity, stem, words};
use super::numbers::is_number;
use super::results::{Columns, Doubt};
use super::row_kinds::is_failure;
use super::times::is_time;
use super::unused::doubt_unused;
use super::{Decimal, Table};
use crate::formats::text::quoted;
use std::collections::BTreeSet;

/// The most values that a column of text may have to be guessed as a set of categories.
const MAX_GUESSED_CATEGORIES: usize = 100;
const REPEAT_WORDS: &str = "rep repeat replicate replication trial run measurement reading";

/// What is known before the guess. A role that is `None` is to be guessed.
pub struct Known {
    pub inputs: Option<Vec<usize>>,
    pub outputs: Option<Vec<usize>>,
    pub standard_errors: Option<Vec<usize>>,
    pub repeats: Option<Vec<usize>>,
    /// How many outputs to look for.
    pub output_count: usize,
    /// Whether a column of text may be guessed to be an input.
    pub takes_categories: bool,
    /// The columns that a constraint names.
    pub constrained: Vec<usize>,
}

/// The role of each column, with the reasons to doubt it.
pub struct Guess {
    pub columns: Columns,
    pub doubts: Vec<Doubt>,
}

/// The columns that have no role yet, being divided into inputs and results.
struct Guesser<'a> {
    table: &'a Table<'a>,
    meanings: Vec<Meaning>,
    /// The columns of numbers that may be inputs or outputs, in the table's order.
    numeric: Vec<usize>,
    /// Likewise the columns of text.
    text: Vec<usize>,
    /// The columns that seem to hold results, whether or not they become outputs.
    results: Vec<usize>,
    /// Why the guess may be wrong, if it may be.
    doubt: Option<String>,
}

/// Guesses every role that is not known.
pub fn guess(table: &Table, known: &Known) -> Guess {
    let given = [&known.inputs, &known.outputs, &known.standard_errors, &known.repeats];
    let taken: Vec<usize> = given.into_iter().flatten().flatten().copied().collect();
    let mut guesser = Guesser::new(table, &taken);

    let may_repeat = known.output_count == 1 && (known.inputs.is_none() || known.outputs.is_none());
    let mut repeats = if may_repeat { guesser.take_repeats(known) } else { Vec::new() };
    let outputs = match &known.outputs {
        Some(outputs) => outputs.clone(),
        None if !repeats.is_empty() => vec![repeats.remove(0)],
        None => {
            let outputs = guesser.outputs(known.output_count, known.inputs.is_some());
            guesser.with_constrained_results(outputs, &known.constrained)
        }
    };
    let mut doubts = Vec::new();
    let inputs = known.inputs.clone().unwrap_or_else(|| guesser.inputs(&outputs, known, &mut doubts));
    let repeats = known.repeats.clone().unwrap_or(repeats);
    let standard_errors = match &known.standard_errors {
        Some(given) => given.clone(),
        None if repeats.is_empty() => guesser.standard_errors(&outputs, &taken),
        None => Vec::new(),
    };

    guesser.results.retain(|column| !outputs.contains(column) && !inputs.contains(column));
    if known.outputs.is_none() && !guesser.results.is_empty() {
        let message = format!(
            "The table seems to have further results, which are not used: {}. The output was guessed to be {}. Name the one that you mean in problem.outputs, and list any of these that is an input in problem.inputs.",
            table.listed(&guesser.results),
            table.listed(&outputs)
        );
        doubts.push(Doubt { code: "output-not-used", message });
    }
    if known.outputs.is_none() && repeats.is_empty() {
        guesser.doubt_unread_result(&outputs, &taken);
    }
    if known.inputs.is_none() {
        doubts.extend(doubt_unused(
            table,
            &[&taken[..], &inputs, &outputs, &guesser.results].concat(),
            &outputs,
        ));
    }
    if let Some(reason) = guesser.doubt {
        let message = format!(
            "The roles of the columns are a doubtful guess, because {reason}. Name them in problem.inputs and problem.outputs."
        );
        doubts.push(Doubt { code: "roles-guessed", message });
    }
    Guess { columns: Columns { inputs, outputs, standard_errors, repeats }, doubts }
}

impl<'a> Guesser<'a> {
    fn new(table: &'a Table<'a>, taken: &[usize]) -> Self {
        let meanings = table.meanings();
        let mut numeric = Vec::new();
        let mut text = Vec::new();
        for column in table.free(taken) {
            let is_open = matches!(meanings[column], Meaning::Input | Meaning::Output | Meaning::Unknown);
            // A result may be missing from most rows, as in a design that is still being run.
            let is_result = meanings[column] == Meaning::Output || is_result(&table.names[column]);
            // A parameter's empty cell is a value too, if the parameter has few.
            let is_choice = is_parameter(&table.names[column]) && table.has_few_levels(column);
            let is_informative = if is_choice {
                table.combinations(&[column]).len() > 1
            } else {
                table.varies(column) && (table.is_full(column) || is_result)
            };
            if !is_open || !is_informative {
                continue;
            }
            let has_number = table.sample().any(|row| is_number(table.cell(row, column)));
            if has_number && table.holds(column, |cell| is_number(cell) || is_failure(cell)) {
                numeric.push(column);
            } else if !table.holds(column, is_time) || table.holds_ratios(column) {
                text.push(column);
            }
        }
        Self { table, meanings, numeric, text, results: Vec::new(), doubt: None }
    }

    fn name(&self, column: usize) -> &str {
        &self.table.names[column]
    }

    fn has_column(&self, name: &str) -> bool {
        self.table.names.iter().any(|other| other == name)
    }

    fn with_meaning(&self, meaning: Meaning) -> Vec<usize> {
        (0..self.meanings.len()).filter(|&column| self.meanings[column] == meaning).collect()
    }

    /// Finds numbered columns that hold repeats of one result, such as Y1, Y2 and Y3, and takes them from the
    /// candidates. An output that is known is not among those returned.
    fn take_repeats(&mut self, known: &Known) -> Vec<usize> {
        let first_choices = known.outputs.as_ref().unwrap_or(&self.numeric).clone();
        for column in first_choices.into_iter().rev() {
            let own = stem(self.name(column));
            let is_numbered = |other: usize| stem(self.name(other)) == own && words(self.name(other)) != own;
            let (group, mut rest): (Vec<usize>, Vec<usize>) =
                self.numeric.iter().partition(|&&other| is_numbered(other));
            let mut members = group.clone();
            members.extend(known.outputs.iter().flatten());
            if members.len() < 2
                || members.last() != Some(&column)
                || !members.iter().all(|&member| is_numbered(member))
            {
                continue;
            }
            rest.retain(|&other| other < members[0] || !is_mean(self.name(other)));
            let is_last = rest.iter().all(|&other| other < members[0]);
            let says_repeat = own.iter().any(|word| is_among(word, REPEAT_WORDS));
            let has_inputs = known.inputs.is_some() || rest.len() + self.text.len() > 0;
            if has_inputs
                && (says_repeat || (is_last || is_result(self.name(column))) && self.agree(&members))
            {
                self.numeric = rest;
                return group;
            }
        }
        Vec::new()
    }

    /// Whether some columns differ far less within a row than between rows.
    fn agree(&self, columns: &[usize]) -> bool {
        let variance = |values: &[f64]| {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>()
                / (values.len() - 1) as f64
        };
        let read = |cell: &str| Decimal::Point.read(cell).or_else(|| Decimal::Comma.read(cell));
        let mut all = Vec::new();
        let mut within = Vec::new();
        for row in self.table.sample() {
            let values: Vec<f64> =
                columns.iter().filter_map(|&column| read(self.table.cell(row, column))).collect();
            if values.len() > 1 {
                within.push(variance(&values));
                all.extend(values);
            }
        }
        within.len() > 2 && within.iter().sum::<f64>() / (within.len() as f64) < 0.25 * variance(&all)
    }

    /// Chooses the outputs, and notes which other columns seem to be results.
    fn outputs(&mut self, count: usize, are_inputs_known: bool) -> Vec<usize> {
        let last = |columns: &[usize]| columns[columns.len().saturating_sub(count)..].to_vec();
        let mut marked = self.with_meaning(Meaning::Output);
        marked.retain(|column| self.numeric.contains(column));
        if marked.len() >= count {
            self.results = marked;
            return if self.has_column("[step]") {
                last(&self.results)
            } else {
                self.results[..count].into()
            };
        }
        if let Some(reporters) = self.mesa_reporters().filter(|reporters| reporters.len() >= count) {
            // Those of the model come before those of its agents.
            let agent = self.with_meaning(Meaning::Agent).first().copied().unwrap_or(usize::MAX);
            let of_model = reporters.partition_point(|&column| column < agent);
            self.results = reporters;
            return last(if of_model >= count { &self.results[..of_model] } else { &self.results });
        }

        let mut candidates = self.numeric.clone();
        candidates.retain(|&column| self.meanings[column] != Meaning::Input);
        let lacks_result = !are_inputs_known
            && (candidates.len() + self.text.len() <= count
                || candidates.last().is_none_or(|&column| self.table.has_few_levels(column)));
        for &column in &self.text {
            let is_last = candidates.last().is_none_or(|&last| last < column);
            let is_needed = is_last && (lacks_result || candidates.len() <= count);
            if self.table.is_pass_or_fail(column) && (is_needed || is_result(self.name(column))) {
                candidates.insert(candidates.partition_point(|&other| other < column), column);
            }
        }
        let named = self.named_results(&candidates);
        if self.has_column("arm_name") && self.has_column("trial_index") && !are_inputs_known {
            return self.ax_metrics(&candidates, &named, count);
        }
        if named.len() >= count {
            return self.by_names(&candidates, &named, count);
        }
        if let Some(&timing) =
            self.with_meaning(Meaning::Timing).last().filter(|_| lacks_result && count == 1)
        {
            self.doubt =
                Some(format!("the only result seems to be the timing {}", quoted(self.name(timing))));
            return vec![timing];
        }
        self.by_values(&candidates, count)
    }

    /// A result that a constraint names is an output too, and is not the objective if another result can be.
    fn with_constrained_results(&mut self, outputs: Vec<usize>, constrained: &[usize]) -> Vec<usize> {
        let [guessed] = outputs[..] else { return outputs };
        let mut results = self.results.clone();
        results.retain(|&column| column != guessed);
        results.push(guessed);
        let (limited, free): (Vec<usize>, Vec<usize>) =
            results.iter().partition(|column| constrained.contains(column));
        if free.is_empty() {
            let name = quoted(self.name(guessed));
            self.doubt =
                Some(format!("{name} has a constraint, but no other column seems to be the objective"));
        }
        free.last().copied().into_iter().chain(limited).collect()
    }

    /// Doubts outputs that were chosen while a column with a result's name could not be: it is empty, constant or text.
    fn doubt_unread_result(&mut self, outputs: &[usize], taken: &[usize]) {
        if outputs
            .iter()
            .any(|&output| self.meanings[output] == Meaning::Output || is_result(self.name(output)))
        {
            return;
        }
        for column in self.table.free(taken) {
            let is_named = self.meanings[column] == Meaning::Unknown && is_result(self.name(column));
            if is_named && !self.numeric.contains(&column) && !outputs.contains(&column) {
                let name = quoted(self.name(column));
                self.doubt =
                    Some(format!("{name} is named like a result, but does not hold numbers that vary"));
            }
        }
    }

    /// The candidates that are named like results, and do not look like factors.
    fn named_results(&self, candidates: &[usize]) -> Vec<usize> {
        let mut named = Vec::new();
        for (place, &column) in candidates.iter().enumerate() {
            if !is_result(self.name(column)) {
                continue;
            }
            let later = &candidates[place + 1..];
            let is_coordinate = place > 0
                && words(self.name(candidates[place - 1])) == ["x"]
                && words(self.name(column)) == ["y"]
                && !later.is_empty();
            let is_factor = self.table.has_few_levels(column)
                && place > 0
                && later.iter().any(|&other| !self.table.has_few_levels(other));
            let leads_design =
                place == 0 && self.table.distinct(column) > 2 && self.table.has_few_levels(column);
            if !is_coordinate && !is_factor && (later.is_empty() || !leads_design) {
                named.push(column);
            }
        }
        named
    }

    /// The last named results are the outputs. Named results next to them are further results.
    fn by_names(&mut self, candidates: &[usize], named: &[usize], count: usize) -> Vec<usize> {
        let outputs = named[named.len() - count..].to_vec();
        let mut first = candidates.partition_point(|&column| column < outputs[0]);
        let has_other_inputs = candidates.len() + self.text.len() > named.len();
        while has_other_inputs && first > 0 && named.contains(&candidates[first - 1]) {
            first -= 1;
        }
        let (factors, responses, is_designed) = self.table.factors_and_responses(candidates);
        if is_designed && !factors.is_empty() && outputs.iter().all(|output| responses.contains(output)) {
            // A column that stands among the factors was set too, however many values it has.
            let span = factors[0]..factors[factors.len() - 1];
            self.results = responses;
            self.results.retain(|column| named.contains(column) || !span.contains(column));
            return outputs;
        }
        // Once results have followed inputs, what varies freely after them is taken for a result too.
        let follows_inputs = first > 0 || self.text.first().is_some_and(|&column| column < candidates[first]);
        for &column in &candidates[first..] {
            if named.contains(&column) || follows_inputs && !self.table.has_few_levels(column) {
                self.results.push(column);
            }
        }
        outputs
    }

    /// Without telling names, the outputs are what varies freely in a designed experiment, or else the last columns.
    fn by_values(&mut self, candidates: &[usize], count: usize) -> Vec<usize> {
        let last = candidates[candidates.len().saturating_sub(count)..].to_vec();
        let (factors, responses, is_designed) = self.table.factors_and_responses(candidates);
        if factors.is_empty() || responses.len() < count || responses.len() > count && !is_designed {
            return last;
        }
        let outputs = responses[responses.len() - count..].to_vec();
        // One column of zeros and ones may be balanced by chance.
        if outputs != last && (!is_designed || self.table.combinations(&factors).len() == 2) {
            let name = quoted(self.name(last[count - 1]));
            self.doubt =
                Some(format!("the last column, {name}, has few values, and may be an input or a result"));
            if !is_designed && last.iter().all(|&column| self.table.distinct(column) == 2) {
                return last;
            }
        }
        self.results = responses;
        outputs
    }

    /// Ax writes its metrics before its parameters, and nothing marks where they end.
    fn ax_metrics(&mut self, candidates: &[usize], named: &[usize], count: usize) -> Vec<usize> {
        let end = named.last().map_or(0, |last| candidates.partition_point(|column| column <= last));
        if end == candidates.len() && named.len() >= count {
            return self.by_names(candidates, named, count);
        }
        self.results = candidates.iter().copied().take(end.max(count)).collect();
        if named.is_empty() && candidates.len() > count + 1 {
            self.doubt = Some("Ax does not mark where its metrics end and its parameters begin".into());
        }
        let preferred = if named.len() >= count { named } else { &self.results };
        preferred.iter().copied().take(count).collect()
    }

    /// Mesa's `batch_run` writes its parameters first, and runs every combination of them in each iteration. So they
    /// are the fewest leading columns that tell one iteration's runs apart, and the reporters are the rest.
    fn mesa_reporters(&self) -> Option<Vec<usize>> {
        let run = self.table.find("RunId").ok()?;
        let iteration = self.table.find("iteration").ok()?;
        let first = self.table.cell(self.table.sample().next()?, iteration);
        let runs: BTreeSet<&str> = (self.table.sample())
            .filter(|&row| self.table.cell(row, iteration) == first)
            .map(|row| self.table.cell(row, run))
            .collect();
        let mut columns = [&self.numeric[..], &self.text].concat();
        columns.sort_unstable();
        let end =
            (1..columns.len()).find(|&end| self.table.combinations(&columns[..end]).len() >= runs.len())?;
        Some(self.numeric.iter().copied().filter(|&column| column >= columns[end]).collect())
    }

    fn inputs(&mut self, outputs: &[usize], known: &Known, doubts: &mut Vec<Doubt>) -> Vec<usize> {
        if known.outputs.is_some() {
            self.find_further_results(outputs);
        }
        let is_marked = outputs.iter().any(|&output| self.meanings.get(output) == Some(&Meaning::Output))
            && !self.with_meaning(Meaning::Input).is_empty();
        let is_open = |column: &usize| {
            !outputs.contains(column)
                && !self.results.contains(column)
                && (!is_marked || self.meanings[*column] == Meaning::Input)
        };
        let mut inputs: Vec<usize> = self.numeric.iter().copied().filter(is_open).collect();
        let mut categories: Vec<usize> = self.text.iter().copied().filter(is_open).collect();
        let is_alone = inputs.is_empty() && categories.len() == 1;
        categories.retain(|&column| is_marked || is_alone || self.is_category(column, &inputs, outputs));
        if known.takes_categories {
            inputs.extend(categories);
            inputs.sort_unstable();
        } else if !categories.is_empty() {
            let message = format!(
                "A column of text seems to be an input, and is not used: {}. Set problem.infer to true, or list it in problem.inputs.",
                self.table.listed(&categories)
            );
            doubts.push(Doubt { code: "not-inferred", message });
        }
        if let (None, Some(&output), [first, .., last]) = (&known.outputs, outputs.last(), &inputs[..])
            && (*first..*last).contains(&output)
            && !is_marked
        {
            let name = quoted(self.name(*last));
            self.doubt.get_or_insert(format!("{name} comes after the output, and was taken for an input"));
        }
        inputs
    }

    /// With the outputs known, finds the other columns that are results and so must not become inputs.
    fn find_further_results(&mut self, outputs: &[usize]) {
        let mut candidates = [&self.numeric[..], outputs].concat();
        candidates.sort_unstable();
        let (factors, responses, is_designed) = self.table.factors_and_responses(&self.numeric);
        if let Some(reporters) = self.mesa_reporters().filter(|found| found.len() < self.numeric.len()) {
            self.results = reporters;
        } else if is_designed && !factors.is_empty() {
            self.results = responses;
        } else {
            // Named results that stand next to an output.
            let named = self.named_results(&candidates);
            for group in candidates.split(|column| !named.contains(column) && !outputs.contains(column)) {
                if group.iter().any(|column| outputs.contains(column)) && group.len() < candidates.len() {
                    self.results.extend(group);
                }
            }
        }
    }

    /// Whether a column of text is a set of categories, and not a set of labels or remarks.
    fn is_category(&self, column: usize, numeric_inputs: &[usize], outputs: &[usize]) -> bool {
        let table = self.table;
        let count = table.distinct(column);
        let names_sites = !numeric_inputs.is_empty()
            && table.combinations(numeric_inputs).len() == count
            && table.combinations(&[numeric_inputs, &[column]].concat()).len() == count;
        let is_verdict = table.is_pass_or_fail(column)
            && outputs.iter().all(|&output| output < column)
            && numeric_inputs.iter().all(|input| Some(input) < outputs.first());
        count <= MAX_GUESSED_CATEGORIES
            && 3 * count <= 2 * table.sample().count()
            && !names_sites
            && !is_verdict
    }

    /// A column of standard errors for each output, or none at all.
    fn standard_errors(&self, outputs: &[usize], taken: &[usize]) -> Vec<usize> {
        let mut free = self.with_meaning(Meaning::StandardError);
        free.retain(|column| !taken.contains(column) && self.table.is_full(*column));
        let mut found = Vec::new();
        for &output in outputs {
            let describes = |&column: &usize| {
                let own = quantity(self.name(column));
                let is_next =
                    !self.numeric.iter().any(|&other| output < other && other < column) && output < column;
                if own.is_empty() { is_next } else { own == quantity(self.name(output)) }
            };
            let Some(place) = free.iter().position(describes) else { return Vec::new() };
            found.push(free.remove(place));
        }
        found
    }
}
