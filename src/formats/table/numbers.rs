//! Reads numbers that have a decimal point or a decimal comma, and perhaps thousands separators or a unit.

use super::Table;
use super::units::Quantity;
use crate::formats::text::{number, quoted};
use crate::{Error, Result};

/// What programs write where they have no value.
const MISSING: [&str; 11] = ["", "na", "n/a", "nan", "-nan", "null", "<na>", "nat", "?", ".", "-"];
/// The spaces and apostrophes that may separate thousands, whatever the decimal mark.
const THOUSANDS_SEPARATORS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// The mark before a number's fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// As in 1.5.
    Point,
    /// As in 1,5.
    Comma,
}

/// Whether a cell marks a missing value. A spreadsheet's errors, such as #DIV/0!, count too.
pub(super) fn is_missing(cell: &str) -> bool {
    cell == "#N/A"
        || cell.starts_with('#') && cell.ends_with(['!', '?'])
        || cell.len() < 5 && MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn is_infinite(cell: &str) -> bool {
    ["inf", "infinity", "∞"]
        .iter()
        .any(|word| cell.trim_start_matches(['+', '-', '−']).eq_ignore_ascii_case(word))
}

pub(super) fn is_number(cell: &str) -> bool {
    Decimal::Point.read(cell).or_else(|| Decimal::Comma.read(cell)).is_some()
}

/// Whether a cell is a number without a unit.
pub(super) fn is_plain_number(cell: &str) -> bool {
    Decimal::Point.read_plain(cell).or_else(|| Decimal::Comma.read_plain(cell)).is_some()
}

impl Decimal {
    /// The decimal mark, and the other one, which may stand between thousands.
    fn marks(self) -> (char, char) {
        if self == Self::Point { ('.', ',') } else { (',', '.') }
    }

    /// Parses a cell with this decimal mark. A percentage or an amount of money keeps its unit: 60.7% is 60.7.
    pub(super) fn read(self, cell: &str) -> Option<f64> {
        self.read_plain(cell).or_else(|| {
            let quantity = Quantity::split(cell)?;
            let value = self.read_plain(quantity.digits)?;
            Some(if quantity.is_negated { 0.0 - value } else { value })
        })
    }

    /// Parses a number without a unit. Thousands separators must stand between groups of three digits.
    pub(super) fn read_plain(self, cell: &str) -> Option<f64> {
        if let Some(plain) = number(cell).filter(|_| self == Self::Point || !cell.contains('.')) {
            return Some(plain);
        }
        let (mark, other) = self.marks();
        let unsigned = cell.trim_start_matches(['-', '−', '+']);
        let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, ""));
        let groups: Vec<&str> =
            whole.split(|letter| letter == other || THOUSANDS_SEPARATORS.contains(&letter)).collect();
        let is_grouped = (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
        let sign = cell[..cell.len() - unsigned.len()].replace('−', "-");
        let point = if whole.len() < unsigned.len() { "." } else { "" };
        number(&format!("{sign}{}{point}{}", groups.concat(), fraction.replace('−', "-")))
            .filter(|_| groups.len() == 1 || is_grouped)
    }
}

/// The decimal mark that a cell implies, if it is a number with one mark and not with the other.
fn implied_decimal(cell: &str) -> Option<Decimal> {
    if !cell.contains([',', '.']) {
        return None;
    }
    match (Decimal::Point.read(cell), Decimal::Comma.read(cell)) {
        (Some(_), None) => Some(Decimal::Point),
        (None, Some(_)) => Some(Decimal::Comma),
        _ => None,
    }
}

impl Table<'_> {
    /// Finds the decimal mark of a column of numbers, and checks that they share their unit.
    pub(super) fn decimal(
        &self,
        column: usize,
        given: Option<Decimal>,
        notes: &mut Vec<String>,
    ) -> Result<Decimal> {
        let decimal = self.decimal_mark(column, given, is_number, notes)?;
        self.check_units(column, decimal, notes)?;
        Ok(decimal)
    }

    /// Finds the decimal mark of a column's cells that pass `is_number`. If none of them implies one, the other
    /// columns decide.
    pub(super) fn decimal_mark(
        &self,
        column: usize,
        given: Option<Decimal>,
        is_number: fn(&str) -> bool,
        notes: &mut Vec<String>,
    ) -> Result<Decimal> {
        let is_workbook = !self.cells.sheets.is_empty();
        let is_written = |row: &usize| !self.is_stored_number(*row, column);
        let own_cells = || self.rows().filter(is_written).map(|row| self.cell(row, column));
        if is_workbook && !own_cells().any(|cell| cell.contains([',', '.'])) {
            return Ok(Decimal::Point);
        }
        if let Some(known) =
            given.or_else(|| own_cells().filter(|cell| is_number(cell)).find_map(implied_decimal))
        {
            return Ok(known);
        }
        let is_ambiguous =
            |&row: &usize| self.cell(row, column).contains([',', '.']) && is_number(self.cell(row, column));
        let Some(row) = self.rows().filter(is_written).find(is_ambiguous) else { return Ok(Decimal::Point) };
        let cell = self.cell(row, column);
        let name = quoted(&self.names[column]);
        let others = self.rows().take(1000).flat_map(|row| self.cells.row(row)).find_map(implied_decimal);
        let has_point = cell.contains('.');
        let quantity = Quantity::split(cell);
        let is_money = quantity.as_ref().is_some_and(Quantity::is_money);
        let decimal = match others {
            None | Some(Decimal::Point) if quantity.as_ref().is_some_and(Quantity::implies_point) => {
                return Ok(Decimal::Point);
            }
            _ if has_point
                && !is_money
                && (is_workbook
                    || self.cells.separator == b',' && !own_cells().any(|cell| cell.contains(','))) =>
            {
                return Ok(Decimal::Point);
            }
            Some(decimal) => decimal,
            None if has_point => Decimal::Point,
            None => {
                let [thousands, fraction] =
                    [Decimal::Point, Decimal::Comma].map(|decimal| decimal.read(cell).unwrap_or(0.0));
                let complaint = format!(
                    "is ambiguous: {thousands} or {fraction}. Set problem.decimal to \"point\" or \"comma\""
                );
                return Err(Error {
                    field: Some("problem.decimal".into()),
                    ..self.error(row, column, &complaint)
                });
            }
        };
        if (decimal == Decimal::Point) != has_point
            || others.is_none() && (is_money || self.cells.separator == b';')
        {
            let value = decimal.read(cell).unwrap_or(0.0);
            notes.push(format!(
                "In column {name}, {cell} was read as {value}. Set problem.decimal if that is wrong."
            ));
        }
        Ok(decimal)
    }

    /// Reads a cell as a number. The words "false" and "true" count as 0 and 1.
    pub(super) fn number(&self, row: usize, column: usize, decimal: Decimal) -> Result<f64> {
        let cell = self.cell(row, column);
        let decimal = if self.is_stored_number(row, column) { Decimal::Point } else { decimal };
        let truth = || {
            ["false", "true"]
                .iter()
                .position(|word| cell.eq_ignore_ascii_case(word))
                .map(|truth| truth as f64)
        };
        decimal.read(cell).or_else(truth).ok_or_else(|| {
            let complaint = match cell.parse::<f64>() {
                _ if is_number(cell) => {
                    let (mark, _) = decimal.marks();
                    format!("does not fit this column, whose decimal mark is \"{mark}\"")
                }
                Ok(_) => "is past the limit of ±1e50".into(),
                Err(_) => "is not a number".into(),
            };
            self.error(row, column, &complaint)
        })
    }
}
