//! A column of times: numbers, clock times or dates.

use super::numbers::is_number;
use super::{Decimal, Table};
use crate::formats::text::quoted;
use crate::{Error, Result};

const DAY: f64 = 86_400.0;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// How a date such as 3/4/2020 is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// As 3 April.
    DayFirst,
    /// As 4 March.
    MonthFirst,
}

/// A unit of time: its name, and its length in seconds.
pub type Unit = (&'static str, f64);

/// A time as it is written.
struct Timestamp {
    /// The days since 1970, read with the day first and then with the month first. A reading that gives no
    /// date is `None`, and so is the whole for a bare clock time.
    days: Option<[Option<f64>; 2]>,
    /// The seconds since midnight, in UTC if it has a zone.
    seconds: f64,
}

/// Days since 1 January 1970, by the Gregorian calendar.
fn day_number(year: i32, month: i32, day: i32) -> Option<f64> {
    let first = |month: i32| {
        // Counted from March, so that the leap day comes last.
        let (year, month) = if month <= 2 { (year - 1, month + 9) } else { (year, month - 3) };
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_468
    };
    ((1..=12).contains(&month) && (1..=first(month + 1) - first(month)).contains(&day))
        .then(|| f64::from(first(month) + day - 1))
}

fn whole_number(text: &str) -> Option<i32> {
    text.parse().ok().filter(|_| text.len() <= 6 && text.bytes().all(|digit| digit.is_ascii_digit()))
}

/// A date as days since 1970, read with the day first and then with the month first.
fn date(text: &str) -> Option<[Option<f64>; 2]> {
    let mut parts = text.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty());
    let [Some(a), Some(b), Some(c), None] = [(); 4].map(|()| parts.next()) else { return None };
    let month = |word: &str| {
        (1..)
            .zip(MONTHS)
            .find(|(_, name)| word.len() >= 3 && name.starts_with(&word.to_ascii_lowercase()))
            .map(|(number, _)| number)
    };
    let year = |text: &str| match (text.len(), whole_number(text)?) {
        (4, year @ 1..) => Some(year),
        (2, year) => Some(year + if year < 70 { 2000 } else { 1900 }),
        _ => None,
    };
    let days = match (whole_number(a), whole_number(b)) {
        (Some(_), month_number) if a.len() == 4 => {
            [day_number(year(a)?, month_number.or_else(|| month(b))?, whole_number(c)?); 2]
        }
        (Some(day), None) => [day_number(year(c)?, month(b)?, day); 2],
        (None, day) => [day_number(year(c)?, month(a)?, day?); 2],
        // A date that is written with points always has the day first.
        (Some(a), Some(b)) => {
            [day_number(year(c)?, b, a), day_number(year(c)?, a, b).filter(|_| !text.contains('.'))]
        }
    };
    days.iter().any(Option::is_some).then_some(days)
}

/// A clock time as seconds since midnight. It has hours and minutes, and perhaps seconds, AM or PM, or a zone.
fn clock(text: &str) -> Option<f64> {
    let (digits, rest) = text.split_at(
        text.find(|letter: char| !letter.is_ascii_digit() && !":.,".contains(letter)).unwrap_or(text.len()),
    );
    let mut parts = digits.split(':');
    let mut hours = whole_number(parts.next()?)?;
    let minutes = whole_number(parts.next()?).filter(|&minutes| minutes < 60)?;
    let seconds = parts.next().map_or(Some(0.0), |seconds| {
        seconds.replace(',', ".").parse().ok().filter(|&seconds: &f64| seconds < 61.0)
    })?;
    let rest = rest.trim().to_ascii_lowercase();
    let offset = match rest.as_str() {
        "" | "z" | "utc" | "gmt" => 0,
        "am" | "pm" if (1..=12).contains(&hours) => {
            hours = hours % 12 + if rest == "pm" { 12 } else { 0 };
            0
        }
        zone => {
            let size = zone.strip_prefix(['+', '-'])?.replace(':', "");
            let size = whole_number(&size).filter(|_| [2, 4].contains(&size.len()))?
                * if size.len() == 2 { 100 } else { 1 };
            (size / 100 * 60 + size % 100) * if zone.starts_with('-') { -1 } else { 1 }
        }
    };
    parts.next().is_none().then(|| 60.0 * f64::from(60 * hours + minutes - offset) + seconds)
}

fn stamp(cell: &str) -> Option<Timestamp> {
    let Some(colon) = cell.find(':') else {
        return Some(Timestamp { days: Some(date(cell)?), seconds: 0.0 });
    };
    let (day, time) =
        cell.split_at(cell[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit()).len());
    let days = if day.is_empty() { None } else { Some(date(day.trim_end_matches('T'))?) };
    Some(Timestamp { days, seconds: clock(time)? })
}

pub(super) fn is_time(cell: &str) -> bool {
    cell.len() < 50 && stamp(cell).is_some()
}

/// How to read a column of times.
#[derive(Clone, Copy, Default)]
pub struct Calendar {
    /// The decimal mark, if the user has said.
    pub decimal: Option<Decimal>,
    /// The order of day and month, if the user has said.
    pub order: Option<DateOrder>,
    /// The unit that dates and clock times are turned into, if the user has said.
    pub unit: Option<Unit>,
}

impl Table<'_> {
    /// Reads a column's times. Numbers stay as they are, clock times count from 0:00, and dates count from the
    /// earliest of them.
    pub(super) fn times(
        &self,
        rows: &[u32],
        column: usize,
        calendar: Calendar,
        notes: &mut Vec<String>,
    ) -> Result<Vec<f64>> {
        let rows = || rows.iter().map(|&row| row as usize);
        let Some(first) = rows().next().filter(|&row| !is_number(self.cell(row, column))) else {
            let decimal = self.decimal(column, calendar.decimal, notes)?;
            return rows().map(|row| self.number(row, column, decimal)).collect();
        };
        let has_dates = stamp(self.cell(first, column)).is_some_and(|stamp| stamp.days.is_some());
        let read = |row: usize| {
            let stamp = stamp(self.cell(row, column)).filter(|stamp| stamp.days.is_some() == has_dates);
            stamp.ok_or_else(|| {
                self.error(
                    row,
                    column,
                    if row == first {
                        "is not a number, a date or a clock time"
                    } else {
                        "is not a time like those above it"
                    },
                )
            })
        };
        let stamps: Vec<Timestamp> = rows().map(read).collect::<Result<_>>()?;
        let days = |stamp: &Timestamp| stamp.days.unwrap_or([Some(0.0); 2]);
        // A date such as 13/1/2020 can be read in one order only, which then holds for the whole column.
        let evident_order = stamps
            .iter()
            .find_map(|stamp| days(stamp).iter().position(Option::is_none))
            .map(|impossible| 1 - impossible);
        let order = calendar.order.map(|order| usize::from(order == DateOrder::MonthFirst)).or(evident_order);
        if let Some((row, _)) =
            rows().zip(&stamps).find(|(_, stamp)| order.is_none() && days(stamp)[0] != days(stamp)[1])
        {
            let complaint = "is ambiguous: its day or its month may come first. Set problem.dates to \"day-first\" or \"month-first\"";
            return Err(Error { field: Some("problem.dates".into()), ..self.error(row, column, complaint) });
        }
        let day = |(row, stamp): (usize, &Timestamp)| {
            days(stamp)[order.unwrap_or(0)]
                .ok_or_else(|| self.error(row, column, "has its day and month the other way round"))
        };
        let days: Vec<f64> = rows().zip(&stamps).map(day).collect::<Result<_>>()?;
        let earliest =
            crate::math::arg_min(days.iter().zip(&stamps).map(|(day, stamp)| day * DAY + stamp.seconds))
                .unwrap_or(0);
        let is_daily = has_dates && stamps.iter().all(|stamp| stamp.seconds == 0.0);
        let (unit, length) = calendar.unit.unwrap_or(if is_daily { ("days", DAY) } else { ("seconds", 1.0) });
        let (origin, since) = match rows().nth(earliest).filter(|_| has_dates) {
            Some(row) => (stamps[earliest].seconds, self.cell(row, column)),
            None => (0.0, "0:00, with hours before the first colon"),
        };
        notes.push(format!(
            "The times in column {} were read as {unit} since {since}.",
            quoted(&self.names[column])
        ));
        let elapsed =
            |(day, stamp): (&f64, &Timestamp)| (day - days[earliest]) * DAY + (stamp.seconds - origin);
        // They are rounded to the microsecond, so that equal times are equal numbers.
        Ok(days.iter().zip(&stamps).map(|pair| (elapsed(pair) * 1e6).round() / 1e6 / length).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_writing_an_instant_gives_its_unix_time() {
        for text in [
            "2024-02-29T13:05:09Z",
            "2024/02/29 14:05:09+01:00",
            "29.02.2024 13:05:09,0",
            "2/29/24 1:05:09 PM",
            "29 Feb 2024 08:35:09 -0430",
            "February 29, 2024 13:05:09",
        ] {
            let stamp = stamp(text).unwrap();
            assert_eq!(
                stamp.days.unwrap().into_iter().flatten().next().unwrap() * DAY + stamp.seconds,
                1_709_211_909.0,
                "{text}"
            );
        }
        assert_eq!([clock("12:30 am"), clock("25:00:00.5")], [Some(1800.0), Some(90_000.5)]);
        assert!(
            !["2023-02-29", "2024-13-01", "1900-02-29", "10:61", "1.2.3", "a:b", "1:2:3:4"]
                .into_iter()
                .any(is_time)
        );
        assert!(["2000-02-29", "2024-12-31"].into_iter().all(is_time));
    }
}
