//! Turns an .xlsx workbook into text that [`super::table`] reads: each sheet as CSV, row for row.

// `pkg-config/workbook` compiles this file without the rest of the crate, so it may use only the error types.
use crate::{Code, Error, Result};
use calamine::{DataRef, Reader, Xlsx};
use std::fmt::Display;
use std::io::{Cursor, Read};

/// The most that a workbook may hold once it is unpacked.
pub const MAX_UNPACKED_BYTES: u64 = 500_000_000;

// The alias stands here, because this file is also compiled on its own.
#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_UNPACKED_BYTES`")]
pub const MOST_UNPACKED_BYTES: u64 = MAX_UNPACKED_BYTES;
/// The text becomes a file of the lab, so it has a file's size limit.
const MAX_TEXT_BYTES: u64 = 200_000_000;
/// Starts the line that names a sheet.
const SHEET_MARK: &str = "\u{1c}sheet ";

fn damaged(error: impl Display) -> Error {
    Error::new(Code::BadFile, format!("it cannot be read as an .xlsx workbook ({error})"))
}

fn too_large(limit: u64, what: &str) -> Error {
    Error::new(Code::TooLarge, format!("the workbook passes the limit of {} MB {what}", limit / 1_000_000))
}

/// The declared sizes are checked first, and then that no part unpacks to more than it declared.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0_u64;
    for part in 0..archive.len() {
        total = total.saturating_add(archive.by_index_raw(part).map_err(damaged)?.size());
    }
    if total > MAX_UNPACKED_BYTES {
        return Err(too_large(MAX_UNPACKED_BYTES, "unpacked"));
    }
    for part in 0..archive.len() {
        let part = archive.by_index(part).map_err(damaged)?;
        let declared = part.size();
        if std::io::copy(&mut part.take(declared + 1), &mut std::io::sink()).map_err(damaged)? > declared {
            return Err(damaged("a part unpacks to more than its declared size"));
        }
    }
    Ok(())
}

fn text(value: &DataRef) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(char::is_control, " "));
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => format!("{number:?}").trim_end_matches(".0").into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => quoted(text),
        DataRef::SharedString(text) => quoted(text),
        DataRef::Bool(truth) => truth.to_string(),
        // A clock time is stored as a date on day 0.
        DataRef::DateTime(time) if time.as_f64() >= 0.0 && (time.is_duration() || time.as_f64() < 1.0) => {
            let milliseconds = (time.as_f64() * 86_400_000.0).round() as u64;
            let seconds = (milliseconds % 60_000) as f64 / 1000.0;
            format!("{}:{:02}:{seconds:06.3}", milliseconds / 3_600_000, milliseconds / 60_000 % 60)
        }
        DataRef::DateTime(time) if (1.0..2_958_466.0).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, millisecond) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{millisecond:03}")
        }
        DataRef::DateTime(time) => time.as_f64().to_string(),
        DataRef::Error(_) => "#N/A".into(),
        DataRef::Empty => String::new(),
    }
}

/// Sheets without a value are left out.
pub fn flatten(bytes: &[u8]) -> Result<String> {
    check_size(bytes)?;
    let (mut book, mut flat) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, String::new());
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    for name in sheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let (mut cells, mut last) = (book.worksheet_cells_reader(&name).map_err(damaged)?, None);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (place, text) = (cell.get_position(), text(cell.get_value()));
            if text.is_empty() {
                continue;
            }
            if last.is_none() {
                flat += &format!("{SHEET_MARK}{}\n", name.replace(char::is_control, " "));
            } else if last >= Some(place) {
                return Err(damaged("its cells are out of order"));
            }
            let (row, column) = last.replace(place).unwrap_or((0, 0));
            let gaps = [("\n", place.0 - row), (",", if place.0 > row { place.1 } else { place.1 - column })];
            if (flat.len() + text.len()) as u64 + u64::from(gaps[0].1) + u64::from(gaps[1].1) > MAX_TEXT_BYTES
            {
                return Err(too_large(MAX_TEXT_BYTES, "as text"));
            }
            gaps.iter().for_each(|&(mark, count)| flat += &mark.repeat(count as usize));
            flat += &text;
        }
        flat.extend(last.map(|_| '\n'));
    }
    Ok(flat)
}

#[test]
fn the_text_has_the_mark_and_the_size_limit_that_the_table_reader_expects() {
    assert_eq!(SHEET_MARK, super::table::WORKBOOK_MARK);
    assert_eq!(MAX_TEXT_BYTES, crate::spec::MAX_FILE_BYTES as u64);
}
