//! Turns an .xlsx, .ods or .xls workbook into text that [`super::table`] reads: each sheet as CSV, row for row.

// `pkg-config/workbook` compiles this file without the rest of the crate, so it may use only the error types.
use crate::{Code, Error, Result};
use calamine::{
    Data, Dimensions, Ods, OdsError, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsx,
};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{BufRead, BufReader, Cursor, Read};

/// The most that a workbook may hold once it is unpacked.
pub const MAX_UNPACKED_BYTES: u64 = 500_000_000;

// The alias stands here, because this file is also compiled on its own.
#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_UNPACKED_BYTES`")]
pub const MOST_UNPACKED_BYTES: u64 = MAX_UNPACKED_BYTES;
/// The text becomes a file of the lab, so it has a file's size limit.
const MAX_TEXT_BYTES: u64 = 200_000_000;
/// A sheet of an .ods or .xls file is held in memory as a rectangle, empty cells included. This limits its area.
const MAX_AREA: u64 = 10_000_000;
/// Starts the line that names a sheet.
const SHEET_MARK: &str = "\u{1c}sheet ";
/// Starts the name of a hidden sheet.
const HIDDEN_MARK: char = '\u{1d}';
/// Ends a sheet whose formulas were never calculated.
const UNCALCULATED_MARK: &str = "\u{1e}\n";

fn damaged(error: impl Display) -> Error {
    Error::new(Code::BadFile, format!("it cannot be read as an .xlsx, .ods or .xls workbook ({error})"))
}

fn too_large(limit: u64, what: &str) -> Error {
    Error::new(Code::TooLarge, format!("the workbook passes the limit of {} MB {what}", limit / 1_000_000))
}

fn too_many_cells() -> Error {
    let complaint =
        format!("the workbook spans more than the limit of {MAX_AREA} cells. Save it as .xlsx or CSV");
    Error::new(Code::TooLarge, complaint)
}

fn has_password() -> Error {
    Error::new(Code::BadFile, "it has a password. Save it without one")
}

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// The declared sizes are checked first, and then that no part unpacks to more than it declared.
fn check_size(archive: &mut Archive) -> Result<()> {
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

/// An .ods file can repeat a row or a cell a million times in a few bytes, so its area is measured before it is read.
/// The result is the merged cells of each sheet, which that pass meets too.
fn scan_ods(content: impl Read) -> Result<Vec<Vec<Dimensions>>> {
    let mut merged: Vec<Vec<Dimensions>> = Vec::new();
    // The area of the earlier sheets, the current place in this one, and the extent of its values.
    let mut earlier_area = 0;
    let mut row = 0;
    let mut column = 0;
    let mut height = 0;
    let mut width = 0;
    for tag in BufReader::new(content).split(b'<') {
        let tag = tag.map_err(damaged)?;
        let tag = String::from_utf8_lossy(&tag);
        let repeats = |attribute: &str| {
            let count = tag.split_once(attribute).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
            count.map_or(1, |count| count.parse().unwrap_or(MAX_AREA).clamp(1, MAX_AREA))
        };
        match tag.split([' ', '\t', '\r', '\n', '>', '/']).next() {
            Some("table:table") => {
                earlier_area += height * width;
                (row, height, width) = (0, 0, 0);
                merged.push(Vec::new());
            }
            Some("table:table-row") => {
                row += repeats("table:number-rows-repeated");
                column = 0;
            }
            Some("table:table-cell" | "table:covered-table-cell") => {
                let (span, start) =
                    (repeats("table:number-rows-spanned") as u32, (row.max(1) as u32 - 1, column as u32));
                if let Some(regions) = merged.last_mut().filter(|_| span > 1) {
                    regions.push(Dimensions::new(start, (start.0.saturating_add(span - 1), start.1)));
                }
                column += repeats("table:number-columns-repeated");
                if tag.contains("value") || tag.contains("table:formula") {
                    height = row;
                    width = column.max(width);
                }
            }
            _ => {}
        }
        if u64::saturating_mul(height, width) > MAX_AREA - earlier_area {
            return Err(too_many_cells());
        }
    }
    Ok(merged)
}

/// Writes a duration of ISO 8601, such as PT08H30M00S, as a clock time.
fn clock_time(duration: &str) -> Option<String> {
    let (hours, rest) = duration.strip_prefix("PT")?.split_once('H')?;
    let (minutes, rest) = rest.split_once('M')?;
    Some(format!("{hours}:{minutes:0>2}:{:0>2}", rest.strip_suffix('S')?))
}

fn text(value: &Data) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(char::is_control, " "));
    match value {
        Data::Int(number) => number.to_string(),
        Data::Float(number) => format!("{number:?}").trim_end_matches(".0").into(),
        Data::String(text) | Data::DateTimeIso(text) => quoted(text),
        Data::DurationIso(text) => quoted(clock_time(text).as_ref().unwrap_or(text)),
        Data::Bool(truth) => truth.to_string(),
        // A clock time is stored as a date on day 0, and one past 24 hours as a date in 1900.
        Data::DateTime(time) if time.as_f64() >= 0.0 && (time.is_duration() || time.as_f64() < 366.0) => {
            let milliseconds = (time.as_f64() * 86_400_000.0).round() as u64;
            let seconds = (milliseconds % 60_000) as f64 / 1000.0;
            format!("{}:{:02}:{seconds:06.3}", milliseconds / 3_600_000, milliseconds / 60_000 % 60)
        }
        Data::DateTime(time) if (1.0..2_958_466.0).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, millisecond) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{millisecond:03}")
        }
        Data::DateTime(time) => time.as_f64().to_string(),
        Data::Error(_) => "#N/A".into(),
        Data::Empty => String::new(),
    }
}

/// Adds one sheet to the text of a workbook, cell by cell.
struct SheetWriter<'a> {
    flat: &'a mut String,
    name: &'a str,
    /// The row and column of the last cell that had a value.
    last: Option<(u32, u32)>,
    /// The row of the first such cell.
    first_row: Option<u32>,
    /// For the first cell of each merged region, the region's last row.
    merged: BTreeMap<(u32, u32), u32>,
    /// The next cell of each merged region that has begun, with its text and the region's last row.
    pending: BTreeMap<(u32, u32), (String, u32)>,
}

impl<'a> SheetWriter<'a> {
    fn new(flat: &'a mut String, name: &'a str, merged: &[Dimensions]) -> Self {
        let merged = merged.iter().map(|region| (region.start, region.end.0)).collect();
        Self { flat, name, last: None, first_row: None, merged, pending: BTreeMap::new() }
    }

    /// A value that is merged downwards holds for each of its rows, unless it is a heading in the sheet's first row.
    fn add(&mut self, place: (u32, u32), value: &Data) -> Result<()> {
        let text = text(value);
        if text.is_empty() {
            return Ok(());
        }
        self.fill_before(place)?;
        self.pending.remove(&place);
        let is_heading =
            *self.first_row.get_or_insert(place.0) == place.0 && matches!(value, Data::String(_));
        let last_row = self.merged.get(&place).copied().filter(|_| !is_heading);
        self.write(place, text, last_row.unwrap_or(place.0))
    }

    fn fill_before(&mut self, place: (u32, u32)) -> Result<()> {
        while let Some(entry) = self.pending.first_entry().filter(|entry| *entry.key() < place) {
            let (place, (text, last_row)) = entry.remove_entry();
            self.write(place, text, last_row)?;
        }
        Ok(())
    }

    fn write(&mut self, (row, column): (u32, u32), text: String, repeated_until: u32) -> Result<()> {
        if self.last.is_none() {
            *self.flat += &format!("{SHEET_MARK}{}\n", self.name);
        } else if self.last >= Some((row, column)) {
            return Err(damaged("its cells are out of order"));
        }
        let (last_row, last_column) = self.last.replace((row, column)).unwrap_or((0, 0));
        let line_ends = row - last_row;
        let commas = if line_ends > 0 { column } else { column - last_column };
        if (self.flat.len() + text.len()) as u64 + u64::from(line_ends) + u64::from(commas) > MAX_TEXT_BYTES {
            return Err(too_large(MAX_TEXT_BYTES, "as text"));
        }
        *self.flat += &"\n".repeat(line_ends as usize);
        *self.flat += &",".repeat(commas as usize);
        *self.flat += &text;
        if row < repeated_until {
            self.pending.insert((row + 1, column), (text, repeated_until));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        let Some((row, _)) = self.last else { return Ok(()) };
        self.fill_before((row, u32::MAX))?;
        self.flat.push('\n');
        Ok(())
    }
}

/// The sheets that hold cells, and not a chart or macros. Each has its name in the workbook, and its name in the text.
fn worksheets<'a>(book: &impl Reader<Cursor<&'a [u8]>>) -> Vec<(String, String)> {
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let named = |sheet: &calamine::Sheet| {
        let mark = (sheet.visible != SheetVisible::Visible).then_some(HIDDEN_MARK);
        (sheet.name.clone(), String::from_iter(mark) + &sheet.name.replace(char::is_control, " "))
    };
    sheets.map(named).collect()
}

/// Reads an .xlsx file one cell at a time, so that empty space costs no memory.
///
/// A program that writes formulas leaves their values empty, or else zero with a request to calculate them on loading.
fn flatten_xlsx(bytes: &[u8], asks_for_calculation: bool) -> Result<String> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut flat = String::new();
    for (name, shown) in worksheets(&book) {
        let merged = book.merge_cells_by_sheet_name(&name).unwrap_or_default();
        let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut sheet = SheetWriter::new(&mut flat, &shown, &merged);
        let mut formulas_by_column: BTreeMap<u32, u32> = BTreeMap::new();
        let mut is_calculated = false;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let value: Data = cell.value.into();
            if cell.formula.is_some() {
                *formulas_by_column.entry(cell.pos.1).or_default() += 1;
                is_calculated |= !(value == Data::Empty || asks_for_calculation && text(&value) == "0");
            }
            sheet.add(cell.pos, &value)?;
        }
        // A total or two would do no harm, unlike a column of results.
        let rows = sheet.first_row.zip(sheet.last).map_or(u32::MAX, |(first, (last, _))| last - first);
        sheet.finish()?;
        if !is_calculated && formulas_by_column.values().any(|&count| count > 2 && count >= rows / 2) {
            flat += UNCALCULATED_MARK;
        }
    }
    Ok(flat)
}

/// Reads a workbook whose sheets are in memory already. `merged` has the merged cells of each sheet.
fn flatten_ranges<'a>(
    mut book: impl Reader<Cursor<&'a [u8]>, Error: Display>,
    merged: &[Vec<Dimensions>],
) -> Result<String> {
    let mut flat = String::new();
    for (index, (name, shown)) in worksheets(&book).into_iter().enumerate() {
        let range = book.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut sheet = SheetWriter::new(&mut flat, &shown, merged.get(index).map_or(&[], Vec::as_slice));
        for (row, column, value) in range.used_cells() {
            sheet.add((top + row as u32, left + column as u32), value)?;
        }
        sheet.finish()?;
    }
    Ok(flat)
}

fn flatten_ods(bytes: &[u8], merged: &[Vec<Dimensions>]) -> Result<String> {
    match Ods::new(Cursor::new(bytes)) {
        Ok(book) => flatten_ranges(book, merged),
        Err(OdsError::Password) => Err(has_password()),
        Err(OdsError::InvalidMime(_)) => Err(damaged("it is a document of another kind")),
        Err(error) => Err(damaged(error)),
    }
}

fn flatten_xls(bytes: &[u8]) -> Result<String> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_AREA as usize;
    // An .xlsx file with a password is a compound file too, with a stream of this name.
    let stream: Vec<u8> = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    match Xls::new_with_options(Cursor::new(bytes), options) {
        Ok(book) => {
            let of_sheet =
                |(name, _): &(String, String)| book.merge_cells_by_sheet_name(name).unwrap_or_default();
            let merged: Vec<_> = worksheets(&book).iter().map(of_sheet).collect();
            flatten_ranges(book, &merged)
        }
        Err(XlsError::Password) => Err(has_password()),
        Err(XlsError::CellLimitExceeded { .. }) => Err(too_many_cells()),
        Err(_) if bytes.windows(stream.len()).any(|window| window == stream) => Err(has_password()),
        Err(error) => Err(damaged(error)),
    }
}

/// Recognises the format by its content. Sheets without a value are left out.
pub fn flatten(bytes: &[u8]) -> Result<String> {
    if bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
        return flatten_xls(bytes);
    }
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_size(&mut archive)?;
    if let Ok(content) = archive.by_name("content.xml") {
        return flatten_ods(bytes, &scan_ods(content)?);
    }
    let mut settings = String::new();
    archive.by_name("xl/workbook.xml").map(|mut part| part.read_to_string(&mut settings)).ok();
    flatten_xlsx(
        bytes,
        ["1", "true"].iter().any(|yes| settings.contains(&format!("fullCalcOnLoad=\"{yes}\""))),
    )
}

#[test]
fn the_text_has_the_mark_and_the_size_limit_that_the_table_reader_expects() {
    assert_eq!(SHEET_MARK, super::table::WORKBOOK_MARK);
    assert_eq!(HIDDEN_MARK, super::table::HIDDEN_MARK);
    assert_eq!(UNCALCULATED_MARK, super::table::UNCALCULATED_MARK);
    assert_eq!(MAX_TEXT_BYTES, crate::spec::MAX_FILE_BYTES as u64);
}
