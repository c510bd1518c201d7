//! A column of times: numbers, clock times or dates.

use super::names::is_among;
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

const WEEKDAYS: &str =
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday";
/// The zones whose abbreviations have one meaning, with their minutes ahead of UTC.
const ZONES: [(&str, i32); 12] = [
    ("z utc gmt wet", 0),
    ("cet west", 60),
    ("cest eet", 120),
    ("eest msk", 180),
    ("jst kst", 540),
    ("aest", 600),
    ("aedt", 660),
    ("edt", -240),
    ("est cdt", -300),
    ("mdt", -360),
    ("mst pdt", -420),
    ("pst", -480),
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
    /// Whether it is a bare clock time of two parts, and whether it has a fraction. 12:10.5 is in minutes and seconds.
    is_short: bool,
    has_fraction: bool,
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
    let mut parts =
        text.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty() && !is_among(part, WEEKDAYS));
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

/// The minutes by which a zone is ahead of UTC: `CET`, `+01:00`, `GMT+1` or `+01:00[Europe/Paris]`.
fn zone_offset(zone: &str) -> Option<i32> {
    if let Some(&(_, minutes)) = ZONES.iter().find(|(names, _)| is_among(zone, names)) {
        return Some(minutes);
    }
    let zone =
        zone.strip_prefix("utc").or(zone.strip_prefix("gmt")).unwrap_or(zone).split(['[', ' ']).next()?;
    let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
    let size = whole_number(&digits).filter(|_| digits.len() <= 4)? * if digits.len() <= 2 { 100 } else { 1 };
    Some((size / 100 * 60 + size % 100) * if zone.starts_with('-') { -1 } else { 1 })
}

/// A clock time. It has hours and minutes, and perhaps seconds, AM or PM, and a zone.
fn clock(text: &str) -> Option<Timestamp> {
    let (digits, rest) = text.split_at(
        text.find(|letter: char| !letter.is_ascii_digit() && !":.,".contains(letter)).unwrap_or(text.len()),
    );
    let below =
        |text: &str, limit: f64| text.replace(',', ".").parse().ok().filter(|&value: &f64| value < limit);
    let mut parts = digits.split(':');
    let mut hours = whole_number(parts.next()?)?;
    let minutes = below(parts.next()?, 60.0)?;
    let seconds = parts.next().map(|seconds| below(seconds, 61.0));
    let rest = rest.trim().to_ascii_lowercase();
    let is_short = seconds.is_none() && rest.is_empty();
    let mut zone = rest.as_str();
    if let Some(after) =
        zone.strip_prefix("am").or(zone.strip_prefix("pm")).filter(|_| (1..=12).contains(&hours))
    {
        hours = hours % 12 + if zone.starts_with('p') { 12 } else { 0 };
        zone = after.trim();
    }
    let offset = if zone.is_empty() { 0 } else { zone_offset(zone)? };
    let has_fraction = digits.contains(['.', ',']);
    let seconds = 60.0 * (f64::from(60 * hours - offset) + minutes) + seconds.unwrap_or(Some(0.0))?;
    (parts.next().is_none() && (is_short || minutes.fract() == 0.0)).then_some(Timestamp {
        days: None,
        seconds,
        is_short,
        has_fraction,
    })
}

/// A duration as pandas and Python write it: `1 days 01:30:00` or `1 day, 1:30:00`.
fn duration(cell: &str) -> Option<Timestamp> {
    let (days, rest) = cell.split_once(" day")?;
    let rest = rest.trim_start_matches(['s', ',', ' ', '+']);
    let seconds = if rest.is_empty() { 0.0 } else { clock(rest)?.seconds };
    Some(Timestamp {
        days: None,
        seconds: DAY * f64::from(days.parse::<i32>().ok()?) + seconds,
        is_short: false,
        has_fraction: false,
    })
}

/// A date without separators, as in 20240131, 20240131093000 or 20240131T093000Z.
fn compact(cell: &str) -> Option<Timestamp> {
    let (day, time) =
        cell.split_at_checked(8).filter(|_| cell.is_ascii() && ["19", "20"].contains(&&cell[..2]))?;
    let days = date(&format!("{}-{}-{}", &day[..4], &day[4..6], &day[6..]))?;
    let time = time.strip_prefix(['T', ' ']).unwrap_or(time);
    let seconds = match time.len() {
        0 => 0.0,
        6.. => clock(&format!("{}:{}:{}", &time[..2], &time[2..4], &time[4..]))?.seconds,
        _ => return None,
    };
    Some(Timestamp { days: Some(days), seconds, is_short: false, has_fraction: false })
}

fn stamp(cell: &str) -> Option<Timestamp> {
    if let Some(stamp) = duration(cell).or_else(|| compact(cell)) {
        return Some(stamp);
    }
    let Some(colon) = cell.find(':') else {
        return Some(Timestamp {
            days: Some(date(cell)?),
            seconds: 0.0,
            is_short: false,
            has_fraction: false,
        });
    };
    let (day, time) =
        cell.split_at(cell[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit()).len());
    let time = clock(time)?;
    if day.is_empty() {
        Some(time)
    } else {
        Some(Timestamp { days: Some(date(day.trim_end_matches('T'))?), is_short: false, ..time })
    }
}

pub(super) fn is_time(cell: &str) -> bool {
    cell.len() < 70 && !is_number(cell) && stamp(cell).is_some()
}

/// Whether a cell is a clock time with no date.
pub(super) fn is_clock(cell: &str) -> bool {
    stamp(cell).is_some_and(|stamp| stamp.days.is_none())
}

/// Whether a cell is a date with no clock time.
pub(super) fn is_date(cell: &str) -> bool {
    stamp(cell).is_some_and(|stamp| stamp.days.is_some() && stamp.seconds == 0.0)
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
    /// Reads the times in some cells, each a row and a column. Numbers stay as they are, clock times count from 0:00, and
    /// dates count from the earliest of them. `date` is a column with the dates of clock times.
    pub(super) fn times(
        &self,
        cells: &[[u32; 2]],
        date: Option<usize>,
        calendar: Calendar,
        notes: &mut Vec<String>,
    ) -> Result<Vec<f64>> {
        let cells = || cells.iter().map(|&[row, column]| (row as usize, column as usize));
        let Some((first, column)) = cells().next() else { return Ok(Vec::new()) };
        let is_compact = cells().all(|(row, column)| compact(self.cell(row, column)).is_some());
        if is_number(self.cell(first, column)) && !is_compact && date.is_none() {
            let decimal = self.decimal(column, calendar.decimal, notes)?;
            let other = cells().map(|(_, other)| other).find(|&other| other != column);
            let of_other = other.map_or(Ok(decimal), |other| self.decimal(other, calendar.decimal, notes))?;
            return cells()
                .map(|(row, own)| self.number(row, own, if own == column { decimal } else { of_other }))
                .collect();
        }
        let has_dates = stamp(self.cell(first, column)).is_some_and(|stamp| stamp.days.is_some());
        let read = |(row, column): (usize, usize)| {
            let own = stamp(self.cell(row, column)).filter(|stamp| stamp.days.is_some() == has_dates);
            let complaint = if row == first {
                "is not a number, a date or a clock time"
            } else {
                "is not a time like those above it"
            };
            let own = own.ok_or_else(|| self.error(row, column, complaint))?;
            let Some(date) = date else { return Ok(own) };
            let days = stamp(self.cell(row, date))
                .and_then(|stamp| stamp.days)
                .ok_or_else(|| self.error(row, date, "is not a date"))?;
            Ok(Timestamp { days: Some(days), is_short: false, ..own })
        };
        let mut stamps: Vec<Timestamp> = cells().map(read).collect::<Result<_>>()?;
        let has_dates = has_dates || date.is_some();
        let is_in_minutes = stamps.iter().any(|stamp| stamp.is_short && stamp.has_fraction);
        stamps
            .iter_mut()
            .filter(|stamp| is_in_minutes && stamp.is_short)
            .for_each(|stamp| stamp.seconds /= 60.0);
        // A complaint about a date names the column that has it.
        let rows = || cells().map(|(row, column)| (row, date.unwrap_or(column)));
        let days = |stamp: &Timestamp| stamp.days.unwrap_or([Some(0.0); 2]);
        // A date such as 13/1/2020 can be read in one order only, which then holds for the whole column.
        let evident_order = stamps
            .iter()
            .find_map(|stamp| days(stamp).iter().position(Option::is_none))
            .map(|impossible| 1 - impossible);
        let order = calendar.order.map(|order| usize::from(order == DateOrder::MonthFirst)).or(evident_order);
        if let Some(((row, column), _)) =
            rows().zip(&stamps).find(|(_, stamp)| order.is_none() && days(stamp)[0] != days(stamp)[1])
        {
            let complaint = "is ambiguous: its day or its month may come first. Set problem.dates to \"day-first\" or \"month-first\"";
            return Err(Error { field: Some("problem.dates".into()), ..self.error(row, column, complaint) });
        }
        let day = |((row, column), stamp): ((usize, usize), &Timestamp)| {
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
            Some((row, own)) if date.is_some() => {
                (stamps[earliest].seconds, format!("{} {}", self.cell(row, own), self.cell(row, column)))
            }
            Some((row, own)) => (stamps[earliest].seconds, self.cell(row, own).into()),
            None => (
                0.0,
                format!(
                    "0:00, with {} before the first colon",
                    if is_in_minutes { "minutes" } else { "hours" }
                ),
            ),
        };
        notes.push(format!(
            "The times in column {} were read as {unit} since {since}.",
            quoted(&self.names[column])
        ));
        let elapsed =
            |(day, stamp): (&f64, &Timestamp)| (day - days[earliest]) * DAY + (stamp.seconds - origin);
        // They are rounded to the nanosecond, so that equal times are equal numbers.
        Ok(days.iter().zip(&stamps).map(|pair| (elapsed(pair) * 1e9).round() / 1e9 / length).collect())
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
            "Thu, 29 Feb 2024 08:05:09 EST",
            "2024-02-29T14:05:09+01:00[Europe/Paris]",
            "2/29/2024 2:05:09 PM GMT+1",
            "20240229T130509Z",
        ] {
            let stamp = stamp(text).unwrap();
            assert_eq!(
                stamp.days.unwrap().into_iter().flatten().next().unwrap() * DAY + stamp.seconds,
                1_709_211_909.0,
                "{text}"
            );
        }
        assert_eq!(
            ["12:30 am", "25:00:00.5", "1 days 01:00:00.5"].map(|text| stamp(text).unwrap().seconds),
            [1800.0, 90_000.5, 90_000.5]
        );
        assert!(
            !["2023-02-29", "2024-13-01", "1900-02-29", "10:61", "1.2.3", "a:b", "1:2:3:4"]
                .into_iter()
                .any(is_time)
        );
        assert!(["2000-02-29", "2024-12-31"].into_iter().all(is_time));
    }
}
