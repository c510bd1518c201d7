//! What a column's name says that it is, in lab sheets and in the exports of common tools.
//!
//! Many names have two senses: `batch` may count batches or be their size. The column's values then decide.

use super::Table;
use super::numbers::{is_missing, is_number};
use super::roles::{LABEL_NAMES, RUN_NAMES, SAMPLE_COLUMNS};
use super::row_kinds::{Status, status};
use super::times::is_time;
use crate::formats::text::number;
use crate::math::extent;

/// Whole names of columns that only keep the books.
const LABELS: &str = "runorder stdorder standardorder pttype pointtype centerpt spacetype buildtype  trialindex \
    armname generationmethod generationnode isfeasible params name label operator date randomstate rng";
/// The last words of such names.
const LABEL_ENDINGS: &str = "id uuid idx seed note notes comment comments remark remarks reason timestamp";
/// Names of columns that number the rows, if no number is there twice.
const ROW_NUMBERS: &str =
    "number no nr num order std row entry experiment exp expt test obs observation design";
/// Names of columns that number groups of rows, if they count up from 0 or 1.
const GROUP_NUMBERS: &str = "block blocks batch plate fold round repeat repetition";
const TIMINGS: &str = "runtime elapsed elapsedtime walltime wallclock cputime fittime traintime trainingtime \
    evaltime executiontime timetotal timetaken";
/// The last words of the names of results.
const RESULTS: &str = "y yield yld loss accuracy acc score objective result response output outcome error rmse mse \
    mae auc reward profit cost fitness conversion selectivity purity impurity efficiency strength toughness hardness \
    ton tof ee payoff utility throughput latency passed success";
const MEANS: &str = "mean avg average";

/// What a column is, as far as its name tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    /// An id, an order, a rank or a remark.
    Label,
    /// The run or the repeat that a row belongs to.
    Run,
    /// The agent that a row describes, within its run.
    Agent,
    /// The step of its run at which a row was recorded.
    Step,
    Status,
    /// How long a run took.
    Timing,
    StandardError,
    /// A standard deviation or a variance.
    Spread,
    /// A tool has marked it as an input.
    Input,
    /// A tool has marked it as an output.
    Output,
    Unknown,
}

/// The words and numbers of a name in lower case, without the units that follow in brackets.
pub fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    let mut is_in_units = false;
    for letter in name.chars() {
        match letter {
            '(' | '[' => is_in_units = !words.is_empty(),
            ')' | ']' => is_in_units = false,
            _ if letter.is_alphanumeric() && !is_in_units => {
                let continues = previous.is_alphanumeric()
                    && previous.is_numeric() == letter.is_numeric()
                    && !(previous.is_lowercase() && letter.is_uppercase());
                match words.last_mut().filter(|_| continues) {
                    Some(word) => word.extend(letter.to_lowercase()),
                    None => words.push(letter.to_lowercase().collect()),
                }
            }
            _ => {}
        }
        previous = letter;
    }
    words
}

/// Whether a word is in a space-separated list, whatever its letter case.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
}

/// A name's words, without a number at their end: `Yield 2` gives `yield`.
pub(super) fn stem(name: &str) -> Vec<String> {
    let mut words = words(name);
    words.pop_if(|word| word.starts_with(char::is_numeric));
    words
}

pub(super) fn is_mean(name: &str) -> bool {
    words(name).iter().any(|word| is_among(word, MEANS))
}

/// Whether a name is a common one for a result.
pub(super) fn is_result(name: &str) -> bool {
    let mut words = stem(name);
    words.retain(|word| !is_among(word, "pct percent value") && !is_among(word, MEANS));
    match &words[..] {
        [] => is_mean(name),
        // "Position y" is no result.
        [_, .., last] if last == "y" => false,
        [.., last] => is_among(last, RESULTS) || is_among(&words.concat(), "pass passfail target"),
    }
}

/// The quantity that a name speaks of: `mean_yield`, `Yield (%)` and `yield SE` all give `yield`.
pub(super) fn quantity(name: &str) -> String {
    let statistics =
        "se sem stderr err error standard uncertainty sd std stdev stddev dev deviation var variance of the";
    let mut words = words(name);
    words.retain(|word| !is_among(word, MEANS) && !is_among(word, statistics));
    words.concat()
}

/// Whether a cell is such as Design-Expert puts above a column's name: one of `kinds`, and a number.
pub(super) fn is_tag(cell: &str, kinds: &str) -> bool {
    matches!(&words(cell)[..], [kind, count, ..] if is_among(kind, kinds) && is_number(count))
}

/// Whether Optuna or scikit-learn has marked a name as a parameter's.
pub fn is_parameter(name: &str) -> bool {
    name.starts_with("param_") || name.starts_with("params_")
}

impl Table<'_> {
    /// The meaning of each column that a guess examines.
    pub(super) fn meanings(&self) -> Vec<Meaning> {
        let keys: Vec<String> =
            self.names.iter().take(SAMPLE_COLUMNS).map(|name| words(name).concat()).collect();
        let mut meanings: Vec<Meaning> = Vec::new();
        for column in 0..keys.len() {
            let follows_spread = matches!(meanings.last(), Some(Meaning::Spread | Meaning::StandardError));
            meanings.push(
                if follows_spread && is_among(&keys[column], "n count reps repeats replicates runs") {
                    Meaning::Label
                } else {
                    (self.marked_by_tool(column))
                        .or_else(|| self.bookkeeping(column, &keys))
                        .or_else(|| self.statistic(column))
                        .unwrap_or(Meaning::Unknown)
                },
            );
        }
        meanings
    }

    /// The meanings that Optuna, scikit-learn, NetLogo and Design-Expert give their columns.
    fn marked_by_tool(&self, column: usize) -> Option<Meaning> {
        let name = self.names[column].as_str();
        let starts = |prefixes: &str| prefixes.split(' ').any(|prefix| name.starts_with(prefix));
        if self.names.iter().any(|name| is_parameter(name)) {
            if is_parameter(name) {
                return Some(Meaning::Input);
            } else if name == "value" || starts("values_ value_ mean_test_") {
                return Some(Meaning::Output);
            } else if starts("user_attrs_ system_attrs_ split std_ mean_train_ mean_fit_ mean_score_") {
                return Some(Meaning::Label);
            }
        }
        let place = |wanted: &str| self.names.iter().position(|name| name == wanted);
        if let (Some(run), Some(step)) = (place("[run number]"), place("[step]")) {
            if column == step {
                return Some(Meaning::Step);
            } else if column > step {
                return Some(Meaning::Output);
            } else if column > run && !name.ends_with("seed") {
                return Some(Meaning::Input);
            }
        }
        let is_tagged = |kinds: &str| {
            let first = self.rows().start;
            (first.saturating_sub(4)..first)
                .any(|row| self.cell(row, column) != name && is_tag(self.cell(row, column), kinds))
        };
        if is_tagged("factor component") {
            Some(Meaning::Input)
        } else {
            is_tagged("response").then_some(Meaning::Output)
        }
    }

    /// `keys` has every column's name as one word.
    fn bookkeeping(&self, column: usize, keys: &[String]) -> Option<Meaning> {
        let key = keys[column].as_str();
        let words = words(&self.names[column]);
        let first = words.first().map_or("", String::as_str);
        let last = words.last().map_or("", String::as_str);
        let has = |names: &str| keys.iter().any(|key| is_among(key, names));
        let rows = self.sample().count();
        // Beside one other column, it can only be the input.
        let numbers_rows =
            || keys.len() > 2 && self.whole_range(column).is_some() && 10 * self.distinct(column) >= 9 * rows;
        let numbers_groups = || {
            self.whole_range(column).map_or(!self.holds(column, is_number), |(min, max)| {
                min <= 1.0 && max - min + 1.0 == self.distinct(column) as f64
            })
        };
        // A time that takes a few values was set, and not measured.
        let is_measured = || 3 * self.distinct(column) > rows;
        let is_log =
            || has("state status trialstatus") || (0..keys.len()).any(|other| self.holds(other, is_time));

        if self.names.get(1).is_none_or(|name| name == "column 2") {
            None
        } else if key == "agentid" || is_among(key, "agent who") && self.whole_range(column).is_some() {
            Some(Meaning::Agent)
        } else if is_among(key, "step tick ticks")
            && has("runid runnumber")
            && self.whole_range(column).is_some()
        {
            Some(Meaning::Step)
        } else if is_among(key, RUN_NAMES)
            || words.len() == 2 && is_among(first, RUN_NAMES) && is_among(last, "id no nr num number index")
        {
            Some(Meaning::Run)
        } else if is_among(last, "status state") && self.holds(column, |cell| status(cell) != Status::Unknown)
        {
            Some(Meaning::Status)
        } else if is_among(key, LABEL_NAMES)
            || is_among(key, LABELS)
            || is_among(last, LABEL_ENDINGS)
            || is_among(first, "datetime unnamed")
            // A rank with a few scattered values is a size, as that of a matrix is.
            || first == "rank" && (words.len() > 1 || !self.has_few_levels(column) || numbers_groups())
            || last == "status"
            || (key.is_empty() || is_among(key, ROW_NUMBERS) || is_among(last, "no nr order rank"))
                && numbers_rows()
            || is_among(key, GROUP_NUMBERS) && numbers_groups()
        {
            Some(Meaning::Label)
        } else {
            let without_unit =
                if is_among(last, "s sec seconds ms") { &key[..key.len() - last.len()] } else { key };
            let is_timing = is_among(without_unit, TIMINGS) || without_unit == "duration" && is_log();
            (is_timing && is_measured()).then_some(Meaning::Timing)
        }
    }

    /// A standard error or a spread. Its name is bare or speaks of another column, since `noise_sd` may be an input.
    fn statistic(&self, column: usize) -> Option<Meaning> {
        let name = &self.names[column];
        // "Se" is selenium.
        if words(name).concat() == "se" && name.starts_with("Se") {
            return None;
        }
        let own = quantity(name);
        let phrase = words(&name.replace(['(', '['], " ")).join(" ");
        let says = |list: &str| phrase.split(' ').any(|word| is_among(word, list));
        let describes_earlier =
            !own.is_empty() && self.names[..column].iter().any(|other| quantity(other) == own);
        let is_statistic =
            column > 0 && (own.is_empty() || describes_earlier || column + 1 == self.names.len());
        if says("sem stderr") || phrase.contains("std err") || phrase.contains("standard err") {
            Some(Meaning::StandardError)
        } else if is_statistic && says("se") && !name.contains("Se")
            || describes_earlier && says("err error uncertainty")
        {
            Some(Meaning::StandardError).filter(|_| self.holds(column, is_number))
        } else {
            let is_spread =
                says("sd std stdev stddev deviation") || describes_earlier && says("var variance");
            (is_statistic && is_spread).then_some(Meaning::Spread)
        }
    }

    /// The least and the greatest value of a column, if all its values are whole numbers.
    fn whole_range(&self, column: usize) -> Option<(f64, f64)> {
        let mut values = Vec::new();
        for cell in self.sample().map(|row| self.cell(row, column)).filter(|cell| !is_missing(cell)) {
            values.push(number(cell).filter(|value| value.fract() == 0.0)?);
        }
        extent(values)
    }
}
