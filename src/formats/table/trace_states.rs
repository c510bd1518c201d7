//! Names the states of one variable, from the cells that give them.

use super::Table;
use super::numbers::{is_infinite, is_missing, is_number, is_plain_number};
use super::run_keys::numbered;
use super::trace_rows::{Entries, StateCell};
use super::traces::{Bins, Layout};
use crate::Result;
use crate::formats::text::quoted;
use crate::math::ascending;
use crate::math::text::rounded;
use crate::problem::MAX_STATES;

/// A numeric column with more values than a variable may have states is cut into this many bins.
const DEFAULT_BINS: usize = 5;
/// The state of an entry that leaves its variable as it was.
pub(super) const UNCHANGED: u16 = u16::MAX;

/// The names of a variable's states, and the state in each entry.
type States = (Vec<String>, Vec<u16>);

/// Cuts numbers into states, and names each after its edges.
fn binned(values: &[f64], bins: &Bins) -> States {
    let edges = match bins {
        Bins::Edges(edges) => edges.clone(),
        Bins::Count(count) => {
            let order = ascending(values);
            let quantile =
                |part: usize| values[order[(part as f64 / *count as f64 * order.len() as f64) as usize]];
            let mut edges: Vec<f64> = (1..*count)
                .map(quantile)
                .filter(|&edge| edge > values[order[0]] && edge.is_finite())
                .collect();
            edges.dedup();
            edges
        }
    };
    let shown =
        |digits: usize| edges.iter().map(|&edge| rounded(edge, digits).replace('−', "-")).collect::<Vec<_>>();
    let is_exact = |text: &Vec<String>| {
        matches!(bins, Bins::Count(_))
            || text.iter().zip(&edges).all(|(text, edge)| text.parse() == Ok(*edge))
    };
    let text = (3..=17)
        .map(shown)
        .find(|text| text.windows(2).all(|pair| pair[0] != pair[1]) && is_exact(text))
        .unwrap_or_else(|| shown(17));
    let name = |bin: usize| match (bin.checked_sub(1).map(|below| &text[below]), text.get(bin)) {
        (Some(low), Some(high)) => format!("{low} to {high}"),
        (Some(low), None) => format!("{low} or more"),
        (None, high) => high.map_or("any".into(), |high| format!("below {high}")),
    };
    (
        (0..=edges.len()).map(name).collect(),
        values.iter().map(|value| edges.partition_point(|edge| edge <= value) as u16).collect(),
    )
}

pub(super) fn states(
    table: &Table,
    entries: &Entries,
    variable: usize,
    layout: &Layout,
    notes: &mut Vec<String>,
) -> Result<States> {
    let cell = |index: usize| entries.state(entries.list[index], variable);
    let known: Vec<usize> = (0..entries.list.len()).filter(|&index| cell(index).is_some()).collect();
    let cells = || known.iter().filter_map(|&index| cell(index));
    let (names, codes) = named(table, &|| Box::new(cells()), variable, layout, notes)?;
    let mut all = vec![UNCHANGED; entries.list.len()];
    for (&index, code) in known.iter().zip(codes) {
        all[index] = code;
    }
    Ok((names, all))
}

fn infinite(cell: &str) -> Option<f64> {
    is_infinite(cell).then(|| if cell.starts_with(['-', '−']) { f64::NEG_INFINITY } else { f64::INFINITY })
}

type CellSource<'a> = dyn Fn() -> Box<dyn Iterator<Item = StateCell<'a>> + 'a> + 'a;

fn named<'a>(
    table: &Table,
    cells: &CellSource<'a>,
    variable: usize,
    layout: &Layout,
    notes: &mut Vec<String>,
) -> Result<States> {
    let state = &layout.states[variable];
    let (column, name) = (state.column, quoted(&state.name));
    let limit = MAX_STATES - usize::from(layout.waits);
    let cut = |bins: &Bins, notes: &mut Vec<String>| {
        let decimal = table.decimal(column, layout.calendar.decimal, notes)?;
        let value = |cell: StateCell| {
            infinite(cell.text).map_or_else(|| table.number(cell.row, cell.column, decimal), Ok)
        };
        let values = cells().map(value).collect::<Result<Vec<f64>>>()?;
        Ok(if values.is_empty() { States::default() } else { binned(&values, bins) })
    };
    if let Some(bins) = &state.bins {
        return cut(bins, notes);
    }
    let (texts, codes) = match numbered(&mut cells().map(|cell| (0, cell.text)), limit) {
        Ok((keys, codes)) => (Vec::from_iter(keys.into_iter().map(|(_, text)| text)), codes),
        Err(_) if table.holds(column, is_number) => {
            notes.push(format!("Column {name} has over {limit} values, so it was cut into {DEFAULT_BINS} bins. problem.bins chooses others."));
            return cut(&Bins::Count(DEFAULT_BINS), notes);
        }
        Err(place) => {
            let line = table.cells.line(cells().nth(place).map_or(0, |cell| cell.row));
            return Err(table
                .file
                .too_large(line, format!("column {name} passes the limit of {limit} states")));
        }
    };
    let decimal = table.decimal_mark(column, layout.calendar.decimal, is_plain_number, notes)?;
    // Numbers come first, by value. With a unit, or past 15 digits, a number is only a label.
    let number =
        |text: &str| decimal.read_plain(text).filter(|number| number.abs() < 1e15).map(|number| number + 0.0);
    let rank = |text: &&str| {
        number(text).or_else(|| infinite(text).map(|size| size.signum() * 1e60)).unwrap_or(f64::MAX)
    };
    let word =
        texts.iter().find(|text| rank(text) == f64::MAX).filter(|_| table.holds(column, is_plain_number));
    notes.extend(
        word.map(|word| {
            format!("Column {name} is mostly numbers, but {} is a state of its own.", quoted(word))
        }),
    );
    let mark = texts.iter().find(|text| is_missing(text));
    notes.extend(
        mark.map(|mark| format!("In column {name}, {} is a state, and not a missing value.", quoted(mark))),
    );

    // 1.0 is the state 1. But 38 beside 038, or 250.1 beside 250.10, shows that the numbers are codes.
    let order = ascending(&texts.iter().map(rank).collect::<Vec<_>>());
    let is_padded =
        |text: &str| text.starts_with('0') && text.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
    let are_codes = order.windows(2).any(|pair| {
        let [a, b] = [texts[pair[0]], texts[pair[1]]];
        let is_extended = |value: f64| value.fract() != 0.0 && b.starts_with(a);
        number(a).is_some_and(|value| {
            number(b) == Some(value) && (is_padded(a) || is_padded(b) || is_extended(value))
        })
    });
    let mut names = Vec::new();
    let mut places = vec![0; texts.len()];
    for code in order {
        let name = number(texts[code])
            .filter(|_| !are_codes)
            .map_or_else(|| texts[code].into(), |number| number.to_string());
        if names.last() != Some(&name) {
            names.push(name);
        }
        places[code] = names.len() as u16 - 1;
    }
    Ok((names, codes.into_iter().map(|code| places[code as usize]).collect()))
}

/// Two names that differ only in letter case, in their separators, in a full stop at the end, or in how an accent is encoded.
pub(super) fn similar(names: &[String]) -> Option<[&str; 2]> {
    let is_accent = |letter: char| ('\u{300}'..'\u{370}').contains(&letter);
    // Without Unicode's tables, every accented letter is taken for the same one.
    let key = |name: &str, blurs_accents: bool| {
        let mut key = String::new();
        for letter in super::header::folded(name.trim_end_matches('.')).chars() {
            if is_accent(letter) {
                key.pop();
            }
            key.push(if blurs_accents && !letter.is_ascii() { '?' } else { letter });
        }
        key
    };
    for (index, a) in names.iter().enumerate() {
        for b in &names[..index] {
            let blurs_accents = a.contains(is_accent) != b.contains(is_accent);
            if a.len() > 2
                && (a.to_lowercase() == b.to_lowercase()
                    || (blurs_accents || a.is_ascii()) && key(a, blurs_accents) == key(b, blurs_accents))
            {
                return Some([b, a]);
            }
        }
    }
    None
}
