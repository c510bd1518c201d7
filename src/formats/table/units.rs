//! Percentages, amounts of money and measurements: a number with its unit in the same cell.

use super::{Decimal, Table};
use crate::Result;
use crate::formats::text::quoted;

const SIGNS: [char; 3] = ['-', '−', '+'];
/// The units that may touch their number.
const SYMBOLS: &str = "% ％ $ € £ ¥ ￥ ₹ ₩ ₽ ₺ ₪ ₫ ₱ ₦ ฿ ¢ 円 元 US$ A$ AU$ C$ CA$ NZ$ HK$ S$ MX$ R$";
/// The units that need a space beside their number, without which they could be part of a label.
const CODES: &str = "USD EUR GBP JPY CNY RMB CHF CAD AUD NZD INR KRW BRL MXN SEK NOK DKK PLN CZK HUF ZAR SGD HKD \
    kr kr. zł Kč";

/// Physical units, which follow their number. One of a single letter needs a space before it, since 4K may be a label.
const MEASURES: &str = "°C °F ° ℃ K h hr min sec s ms L mL ml µL μL uL g mg kg µg μg M mM µM μM uM nM mol mmol mol% wt% \
    eq equiv ppm bar mbar psi atm Pa kPa MPa rpm Hz kHz m cm mm µm μm um nm V mV mA W kW";

/// A cell that has been taken apart. The digits may still fail to be a number.
pub(super) struct Quantity<'a> {
    pub digits: &'a str,
    pub unit: &'a str,
    /// Whether a minus sign, or an accountant's brackets, stand outside the digits.
    pub is_negated: bool,
    is_unit_first: bool,
}

impl<'a> Quantity<'a> {
    /// Takes apart a cell such as `60.7%`, `-$5`, `($5)`, `USD 5` or `6.040,00 €`.
    pub fn split(cell: &'a str) -> Option<Self> {
        let (text, is_bracketed) = unbracketed(cell);
        let is_in_unit = |letter: char| !letter.is_ascii_digit() && !letter.is_whitespace();
        let unsigned = text.strip_prefix(SIGNS).unwrap_or(text);
        let ends_prefix = |letter: char| !is_in_unit(letter) || SIGNS.contains(&letter) || letter == '(';
        let mut prefix = &unsigned[..unsigned.find(ends_prefix).unwrap_or(unsigned.len())];
        if !is_listed(CODES, prefix) {
            // The point in $.50 belongs to the number.
            prefix = prefix.trim_end_matches('.');
        }
        let is_unit_first = !prefix.is_empty();
        let (unit, rest) = if is_unit_first {
            (prefix, &unsigned[prefix.len()..])
        } else {
            let rest = unsigned.trim_end_matches(is_in_unit);
            (&unsigned[rest.len()..], rest)
        };
        let is_spaced = rest.trim().len() < rest.len();
        let is_measure = !is_unit_first && is_listed(MEASURES, unit) && (is_spaced || unit.len() > 1);
        if !(is_listed(SYMBOLS, unit) || is_spaced && is_listed(CODES, unit) || is_measure) {
            return None;
        }
        let (digits, has_inner_brackets) = unbracketed(rest.trim());
        // The accounting format writes zero as a dash.
        let digits = if digits == "-" && !is_percent(unit) && !is_measure { "0" } else { digits };
        let signs = [is_bracketed, has_inner_brackets, text.starts_with(SIGNS), digits.starts_with(SIGNS)];
        let is_negated = is_bracketed || has_inner_brackets || text.starts_with(['-', '−']);
        let has_one_sign = signs.iter().filter(|&&is_there| is_there).count() <= 1;
        has_one_sign.then_some(Self { digits, unit, is_negated, is_unit_first })
    }

    /// Whether the unit shows that the decimal mark is a point, as it does in `$6,040`.
    pub fn implies_point(&self) -> bool {
        self.is_unit_first && is_listed("$ US$ £ ¥ ₹", self.unit)
    }

    pub fn is_money(&self) -> bool {
        !is_percent(self.unit) && !is_listed(MEASURES, self.unit)
    }
}

fn is_listed(list: &str, word: &str) -> bool {
    !word.is_empty() && list.split(' ').any(|listed| listed == word)
}

fn is_percent(unit: &str) -> bool {
    matches!(unit, "%" | "％")
}

/// The text inside a pair of brackets, and whether there was such a pair.
fn unbracketed(text: &str) -> (&str, bool) {
    match text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        Some(inner) => (inner.trim(), true),
        None => (text, false),
    }
}

/// The unit of a cell that has one.
pub(super) fn unit(cell: &str) -> Option<&str> {
    Quantity::split(cell).filter(|_| super::numbers::is_number(cell)).map(|quantity| quantity.unit)
}

impl Table<'_> {
    /// Refuses a column with two units, and notes one in which only some numbers have the unit.
    pub(super) fn check_units(&self, column: usize, decimal: Decimal, notes: &mut Vec<String>) -> Result<()> {
        let mut first_with_unit = None;
        let mut first_without = None;
        let mut first_fraction = None;
        for row in self.rows() {
            let cell = self.cell(row, column);
            if let Some(value) = decimal.read_plain(cell) {
                // Zero is the same in every unit.
                if value != 0.0 {
                    first_without.get_or_insert(row);
                }
                if value != 0.0 && value.abs() < 1.0 {
                    first_fraction.get_or_insert(row);
                }
            } else if let Some(found) = unit(cell) {
                let (first_row, expected) = *first_with_unit.get_or_insert((row, found));
                if found != expected {
                    let line = self.cells.line(first_row);
                    let complaint =
                        format!("is in {found}, but line {line} is in {expected}. Use one unit in a column");
                    return Err(self.error(row, column, &complaint));
                }
            }
        }
        let Some((row_with_unit, unit)) = first_with_unit else { return Ok(()) };
        if let Some(row) = first_fraction.filter(|_| is_percent(unit)) {
            let line = self.cells.line(row_with_unit);
            let complaint = format!(
                "may be a fraction or a percentage, since line {line} has a % sign. Write them all alike"
            );
            return Err(self.error(row, column, &complaint));
        }
        if let Some(row) = first_without {
            notes.push(format!(
                "In column {}, numbers without a unit were taken to be in {unit}, as {} on line {} was.",
                quoted(&self.names[column]),
                self.cell(row, column),
                self.cells.line(row)
            ));
        }
        Ok(())
    }
}
