//! Finds the rows of results that are not independent runs: copies, and the agents or the steps of one run.
//!
//! Counted as repeats, they would make the noise look smaller than it is.

use super::Table;
use super::names::{Meaning, is_among, words};
use super::results::{Doubt, Row};
use crate::formats::text::number;
use crate::math::extent;
use crate::math::text::{counted, last_place};
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// An output with fewer steps than this across its range is coarse: true repeats of it often agree.
const FINE_STEPS: f64 = 100.0;
/// How many different rows must be copied in a pattern before chance is ruled out.
const PATTERN_ROWS: usize = 5;

/// A hash of a row's cells in these columns.
fn hash(table: &Table, row: &Row, columns: &[usize]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for &column in columns {
        table.cell(row.index, column).hash(&mut hasher);
    }
    hasher.finish()
}

/// The places in `rows` of each set of rows that agree in these columns, in the order of their first rows.
fn groups(table: &Table, rows: &[Row], columns: &[usize]) -> Vec<Vec<usize>> {
    let mut numbers = BTreeMap::new();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (place, row) in rows.iter().enumerate() {
        let number = *numbers.entry(hash(table, row, columns)).or_insert(groups.len());
        if number == groups.len() {
            groups.push(Vec::new());
        }
        groups[number].push(place);
    }
    groups
}

/// Makes one row of the rows of each run: the mean over its agents, at its last step. `meanings` has `Unknown` for each
/// column that has a role.
pub(super) fn merge_runs(
    table: &Table,
    meanings: &[Meaning],
    inputs: &[usize],
    rows: &mut Vec<Row>,
) -> Option<Doubt> {
    let find = |meaning: Meaning| meanings.iter().position(|&other| other == meaning);
    let agent = find(Meaning::Agent);
    let step = find(Meaning::Step);
    let mut key = inputs.to_vec();
    key.extend((0..meanings.len()).filter(|&column| meanings[column] == Meaning::Run));
    let cause: Vec<usize> = agent.into_iter().chain(step).collect();
    if cause.is_empty() {
        return None;
    }
    let step_of = |row: &Row| step.and_then(|column| number(table.cell(row.index, column))).unwrap_or(0.0);
    let mut merged = Vec::new();
    for mut group in groups(table, rows, &key) {
        let last = group.iter().map(|&place| step_of(&rows[place])).fold(f64::MIN, f64::max);
        group.retain(|&place| step_of(&rows[place]) == last);
        let mut row = rows[group[0]].clone();
        for (index, value) in row.y.iter_mut().enumerate().filter(|(_, value)| value.is_finite()) {
            let first = *value;
            *value +=
                group.iter().map(|&place| rows[place].y[index] - first).sum::<f64>() / group.len() as f64;
        }
        merged.push(row);
    }
    let before = std::mem::replace(rows, merged).len();
    let how = match (agent, step) {
        (Some(_), Some(_)) => "the mean over its agents at its last step",
        (Some(_), None) => "the mean over its agents",
        _ => "its last step",
    };
    (rows.len() < before).then(|| Doubt {
        code: "rows-not-independent",
        message: format!(
            "The {before} rows come from only {}, as {} shows, so they are not independent repeats. Each run counts once, by {how}. For another summary, give one row for each run.",
            counted(rows.len(), "run"),
            table.listed(&cause)
        ),
    })
}

/// Drops the rows that are exact copies of earlier ones, unless true repeats could agree so often by chance.
pub(super) fn drop_copies(table: &Table, inputs: &[usize], rows: &mut Vec<Row>) -> Option<Doubt> {
    // A program numbers the rows as it saves them, copies included.
    let is_index = |column: usize| {
        !inputs.contains(&column) && is_among(&words(&table.names[column]).concat(), "column1 unnamed0 index")
    };
    let columns: Vec<usize> = (0..table.names.len()).filter(|&column| !is_index(column)).collect();
    let mut equal_rows = groups(table, rows, &columns);
    equal_rows.retain(|group| rows[group[0]].y[0].is_finite());
    if equal_rows.iter().all(|group| group.len() == 1) {
        return None;
    }
    let values = distinct(rows.iter().map(|row| row.y[0]));
    let (min, max) = extent(values.iter().copied())?;
    let resolution = resolution(&values);
    if values.len() < 3 || max - min < FINE_STEPS * resolution {
        return None;
    }

    let mut is_copy = vec![false; rows.len()];
    let times = equal_rows.iter().map(Vec::len).min()?;
    let is_all_copied = times > 1
        && equal_rows.len() >= PATTERN_ROWS
        && equal_rows.iter().all(|group| group.len() % times == 0);
    for group in &equal_rows {
        // Results pile up at a limit, such as a yield of 0 or 100, however many digits they have.
        let value = rows[group[0]].y[0];
        let is_at_limit = value == 0.0 || (value == min || value == max) && value.fract() == 0.0;
        let kept = match (is_all_copied, is_at_limit) {
            (true, _) => group.len() / times,
            (false, true) => group.len(),
            (false, false) => 1,
        };
        for &place in &group[kept..] {
            is_copy[place] = true;
        }
    }
    let count = |is_copy: &[bool]| is_copy.iter().filter(|&&is_copy| is_copy).count();
    let by_chance = expected_ties(table, inputs, rows, resolution, max - min);
    if !is_all_copied && (count(&is_copy) as f64) < 100.0 * by_chance {
        // Only a block that was pasted twice is beyond chance.
        let mut start = 0;
        for block in is_copy.chunk_by_mut(|a, b| a == b) {
            if distinct(rows[start..start + block.len()].iter().map(|row| row.y[0])).len() < PATTERN_ROWS {
                block.fill(false);
            }
            start += block.len();
        }
    }

    let line = table.cells.line(rows[is_copy.iter().position(|&is_copy| is_copy)?].index);
    let message = format!(
        "The table has exact copies of earlier rows ({}, from line {line}). They are not independent repeats, so each counts once. If they are true repeats, add a column that numbers the runs.",
        counted(count(&is_copy), "row")
    );
    let mut is_copy = is_copy.into_iter();
    rows.retain(|_| is_copy.next() == Some(false));
    Some(Doubt { code: "copied-rows", message })
}

/// The different finite values, in rising order.
pub fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// The step to which some rising values were rounded: the gap of their grid if they have one, as shares of 7 do, or else
/// the place of the last digit of the larger ones.
fn resolution(values: &[f64]) -> f64 {
    let gaps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let least = gaps().fold(f64::INFINITY, f64::min);
    let is_grid = gaps().all(|gap| (gap / least - (gap / least).round()).abs() < 0.01);
    let place =
        values[values.len() / 2..].iter().map(|&value| last_place(value)).fold(f64::INFINITY, f64::min);
    if is_grid { least.max(place) } else { place }
}

/// About how many pairs of true repeats would agree to the last digit.
fn expected_ties(table: &Table, inputs: &[usize], rows: &[Row], resolution: f64, range: f64) -> f64 {
    let mut pairs = 0.0;
    let mut spreads = Vec::new();
    for site in groups(table, rows, inputs) {
        pairs += 0.5 * site.len() as f64 * (site.len() - 1) as f64;
        let values = site.iter().map(|&place| rows[place].y[0]).filter(|value| value.is_finite());
        spreads.extend(extent(values).map(|(low, high)| high - low).filter(|&spread| spread > 0.0));
    }
    let spreads = distinct(spreads.into_iter());
    // Where no repeats differ, the noise is taken to be a small share of the range.
    pairs * resolution / spreads.get(spreads.len() / 2).copied().unwrap_or(range / 30.0)
}
