//! Splits a file into rows of text.

use super::header::folded;
use super::numbers::is_number;
use crate::formats::text::decode;
use crate::math::progress::Task;
use crate::spec::File;
use crate::{Code, Error, Result};
use csv_core::{ReadFieldResult, ReaderBuilder};

/// The greatest number of rows in a table.
pub const MAX_ROWS: usize = 5_000_000;
/// The greatest number of cells in a table.
pub const MAX_CELLS: usize = 50_000_000;
const MAX_COLUMNS: usize = 20_000;
/// A workbook is turned into CSV first. Each sheet then starts with this, and its name on the same line.
pub const WORKBOOK_MARK: &str = "\u{1c}sheet ";
/// The name of a hidden sheet starts with this.
pub(crate) const HIDDEN_MARK: char = '\u{1d}';
/// Ends a sheet whose formulas were never calculated.
pub(crate) const UNCALCULATED_MARK: &str = "\u{1e}\n";
/// The separators to try. The first wins a tie, so those that are least likely inside a cell come first.
const SEPARATORS: [u8; 4] = *b"\t;,|";
/// The separator is guessed from at most this many rows and bytes at the start of a file.
const SAMPLE_ROWS: usize = 200;
const SAMPLE_BYTES: usize = 1 << 20;

/// The rows of a file that are not blank, as trimmed cells of text.
#[derive(Default)]
pub struct Cells {
    /// The text of every cell, joined end to end.
    text: String,
    /// The offset in `text` at which each cell ends.
    ends: Vec<u32>,
    /// Whether each cell was in quotes.
    quoted: Vec<bool>,
    rows: Vec<Row>,
    pub(super) separator: u8,
    /// The names of a workbook's sheets that are not empty. A text file has none.
    pub sheets: Vec<String>,
    /// The index in `sheets` of the sheet that was read.
    pub sheet: usize,
    pub(super) is_encoding_guessed: bool,
    /// Whether the lines were quoted whole, and those quotes were taken off.
    pub(super) has_quoted_lines: bool,
}

struct Row {
    /// The index of the row's first cell in [`Cells::ends`].
    first_cell: u32,
    /// The line of the file on which the row starts, counted from 1.
    line: u32,
}

impl Cells {
    /// Whether a file is a workbook, either as it was saved or already turned into CSV.
    pub fn is_workbook(file: &File) -> bool {
        is_binary_workbook(file) || file.bytes().starts_with(WORKBOOK_MARK.as_bytes())
    }

    /// Splits a file into cells. If no separator is given, it is guessed. If no sheet is named, the longest
    /// sheet that mentions all the `wanted` columns is read, or else the longest of all. A visible one comes first.
    pub fn read(file: &File, separator: Option<u8>, sheet: Option<&str>, wanted: &[&str]) -> Result<Self> {
        let refuse =
            |complaint: &str| Err(Error::new(Code::BadFile, format!("{}: {complaint}", file.name())));
        if is_binary_workbook(file) {
            #[cfg(feature = "xlsx")]
            return match crate::formats::workbook::flatten(file.bytes()) {
                Ok(flat) => Self::read(&File::new(file.name(), flat.into()), separator, sheet, wanted),
                Err(error) => Err(Error::new(error.code, format!("{}: {error}", file.name()))),
            };
            #[cfg(not(feature = "xlsx"))]
            return refuse("reading a workbook needs the crate's feature xlsx");
        }
        let decoded = decode(file)?;
        let mut text = &*decoded.text;
        let mut cells = Self { is_encoding_guessed: decoded.is_guessed, ..Self::default() };
        let mut separator = separator.or(declared_separator(text));
        if text.starts_with(WORKBOOK_MARK) {
            let sheets: Vec<_> =
                text.split(WORKBOOK_MARK).filter_map(|sheet| sheet.split_once('\n')).collect();
            cells.sheets =
                sheets.iter().map(|&(name, _)| name.trim_start_matches(HIDDEN_MARK).into()).collect();
            let longest = || {
                let merit = |(name, text): &(&str, &str)| {
                    let start = folded(&text.chars().take(100_000).collect::<String>());
                    text.lines().count() as f64 - 1e9 * f64::from(name.starts_with(HIDDEN_MARK))
                        + 1e10 * f64::from(wanted.iter().all(|name| start.contains(&folded(name))))
                };
                crate::math::arg_min(sheets.iter().map(|sheet| -merit(sheet)))
            };
            let Some(index) =
                sheet.map_or_else(longest, |name| cells.sheets.iter().position(|other| other == name))
            else {
                return Err(Error::bad_spec(
                    "problem.sheet",
                    format!("the sheets with data are {}", cells.sheets.join(", ")),
                ));
            };
            let (_, sheet_text) = sheets[index];
            if sheet_text.ends_with(UNCALCULATED_MARK) {
                return refuse(
                    "its formulas were never calculated, so their cells hold no results. Open it in a spreadsheet program, recalculate it, and save it again",
                );
            }
            text = sheet_text;
            cells.sheet = index;
        }
        let unquoted;
        if let Some(inner_separator) = separator_within_quotes(file, text, separator) {
            unquoted = unquote_lines(text);
            text = &unquoted;
            separator = Some(inner_separator);
            cells.has_quoted_lines = true;
        } else if !cells.sheets.is_empty() {
            separator = Some(b',');
        }
        if text.len() > MAX_ROWS && text.bytes().filter(|&byte| byte == b'\n').count() > MAX_ROWS + 100 {
            return Err(file.too_large(MAX_ROWS + 1, format!("the limit is {MAX_ROWS} rows")));
        }
        cells.separator = separator.unwrap_or_else(|| likeliest_separator(file, text));
        if text.len() > MAX_CELLS && text.bytes().filter(|&byte| byte == cells.separator).count() > MAX_CELLS
        {
            return Err(file.too_large(1, format!("the limit is {MAX_CELLS} cells")));
        }
        cells.split(file, text, usize::MAX)?;
        cells.name_row_names();
        if cells.rows.is_empty() { refuse("the file is empty") } else { Ok(cells) }
    }

    /// Parses `text` as CSV with this separator, and keeps up to `max_rows` rows.
    fn split(&mut self, file: &File, text: &str, max_rows: usize) -> Result<()> {
        let mut reader = ReaderBuilder::new().delimiter(self.separator).build();
        let mut rest = text.as_bytes();
        // The buffer for the current cell, and how much of it is in use.
        let mut field = vec![0; 256];
        let mut filled = 0;
        // Where the current row starts: in the text, among the cells, and among the lines.
        let mut row_start = rest;
        let mut cell_start = rest;
        let mut first_cell = 0;
        let mut line = 1;
        let task = Task::begin("Reading the file");
        while self.rows.len() < max_rows {
            task.item(text.len() - rest.len(), text.len() + 1);
            let (result, taken, written) = reader.read_field(rest, &mut field[filled..]);
            let is_at_end = rest.is_empty();
            rest = &rest[taken..];
            filled += written;
            let ends_row = match result {
                ReadFieldResult::InputEmpty => continue,
                ReadFieldResult::OutputFull => {
                    field.resize(2 * field.len(), 0);
                    continue;
                }
                ReadFieldResult::End => break,
                ReadFieldResult::Field { record_end } => record_end,
            };
            let cell = str::from_utf8(&field[..std::mem::take(&mut filled)]).unwrap_or("");
            let written = cell_start[..cell_start.len() - rest.len()].trim_ascii_start();
            cell_start = rest;
            if cell.contains('\n') && self.has_swallowed_rows(cell, written) {
                let above = &row_start[..row_start.len() - rest.len() - written.len()];
                let line = line + above.iter().filter(|&&byte| byte == b'\n').count();
                return Err(file.error(
                    line,
                    "a quotation mark opens here and is never closed, so it takes in the rows below",
                ));
            }
            let is_blank = self.separator == b' ' && cell.is_empty();
            if !is_blank {
                self.text.push_str(unpadded(cell));
                self.ends.push(self.text.len() as u32);
                self.quoted.push(written.starts_with(b"\""));
            }
            if self.ends.len() - first_cell > MAX_COLUMNS {
                return Err(file.too_large(line, format!("the limit is {MAX_COLUMNS} columns")));
            }
            if ends_row {
                let raw = &row_start[..row_start.len() - rest.len()];
                let row_line = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
                if is_at_end && cell.contains('\n') && !raw.trim_ascii_end().ends_with(b"\"") {
                    return Err(file.error(row_line, "a quotation mark opens here and is never closed"));
                }
                self.close_row(first_cell, row_line);
                row_start = rest;
                first_cell = self.ends.len();
                line = reader.line() as usize;
            }
        }
        Ok(())
    }

    /// Whether a cell of several lines began with a stray quotation mark. Its quotes then do not pair up, or its further
    /// lines are whole rows.
    fn has_swallowed_rows(&self, cell: &str, written: &[u8]) -> bool {
        let is_row = |line: &str| {
            let cells = 1 + line.bytes().filter(|&byte| byte == self.separator).count();
            self.len() > 0 && cells == self.width(0) && cells > 2 && self.separator != b' '
        };
        written.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
            || cell.lines().count() > 2 && cell.lines().skip(1).all(is_row)
    }

    /// R's `write.table` starts each row with its name, and gives that column no header. This adds an empty one.
    fn name_row_names(&mut self) {
        let rows = 1..self.len().min(SAMPLE_ROWS);
        let is_named = |row: usize| {
            let name = self.get(row, 0);
            let is_name = self.is_quoted(row, 0) || self.separator != b',' && name.parse() == Ok(row);
            is_name
                && self.width(row) == self.width(0) + 1
                && name != self.get(row - 1, 0)
                && !self.get(row, self.width(0)).is_empty()
        };
        if self.sheets.is_empty() && rows.len() > 1 && self.width(0) > 1 && rows.into_iter().all(is_named) {
            self.ends.insert(0, 0);
            self.quoted.insert(0, false);
            self.rows[1..].iter_mut().for_each(|row| row.first_cell += 1);
        }
    }

    pub(super) fn is_quoted(&self, row: usize, column: usize) -> bool {
        column < self.width(row) && self.quoted[self.rows[row].first_cell as usize + column]
    }

    /// Keeps the newest row, unless it is blank, a code fence or the line that names the separator.
    fn close_row(&mut self, first: usize, line: usize) {
        let start = first.checked_sub(1).map_or(0, |last| self.ends[last] as usize);
        let text = &self.text[start..];
        if text.is_empty()
            || text.starts_with("```")
            || line == 1 && text.len() <= 5 && text.starts_with("sep=")
        {
            self.text.truncate(start);
            self.ends.truncate(first);
            self.quoted.truncate(first);
        } else {
            self.rows.push(Row { first_cell: first as u32, line: line as u32 });
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    /// The number of cells in a row, including empty ones.
    pub(super) fn width(&self, row: usize) -> usize {
        self.rows.get(row + 1).map_or(self.ends.len(), |next| next.first_cell as usize)
            - self.rows[row].first_cell as usize
    }

    /// The text of a cell, which is empty past the end of its row.
    pub(super) fn get(&self, row: usize, column: usize) -> &str {
        if column >= self.width(row) {
            return "";
        }
        let cell = self.rows[row].first_cell as usize + column;
        &self.text[cell.checked_sub(1).map_or(0, |last| self.ends[last] as usize)..self.ends[cell] as usize]
    }

    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.get(row, column))
    }
}

/// Whether a file starts as a zip archive does (.xlsx and .ods), or as a compound file does (.xls).
fn is_binary_workbook(file: &File) -> bool {
    matches!(file.bytes(), [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..])
}

/// The text of a line that is one quoted cell, perhaps with empty cells after it.
fn lone_cell(line: &str) -> Option<String> {
    let inner = line.trim_end_matches([',', ';', '\t']).strip_prefix('"')?.strip_suffix('"')?;
    inner.split("\"\"").all(|part| !part.contains('"')).then(|| inner.replace("\"\"", "\""))
}

/// Takes the quotes off each line that is quoted whole. Every line keeps its number.
fn unquote_lines(text: &str) -> String {
    let mut unquoted = String::with_capacity(text.len());
    for line in text.lines() {
        unquoted.push_str(lone_cell(line).as_deref().unwrap_or(line));
        unquoted.push('\n');
    }
    unquoted
}

/// Recognises a table that a spreadsheet opened as one column and saved again, so that its lines are quoted
/// whole. Returns the separator inside the quotes, or `None` if the file is to be read as it stands.
fn separator_within_quotes(file: &File, text: &str, given: Option<u8>) -> Option<u8> {
    let lines: Vec<&str> = sample(text).lines().filter(|line| !line.is_empty()).take(SAMPLE_ROWS).collect();
    let lone_cells: Vec<String> = lines.iter().filter_map(|line| lone_cell(line)).collect();
    if lines.len() < 2 || 2 * lone_cells.len() <= lines.len() {
        return None;
    }
    // One column of numbers such as 1,5 may have no header, or one with a comma of its own, such as "yield, %".
    let is_one_name = is_number(&lone_cells[0]) || lone_cells[0].contains(", ");
    if is_one_name && lone_cells[1..].iter().all(|cell| is_number(cell)) {
        return None;
    }
    let unquoted = unquote_lines(&lines.join("\n"));
    let separator = given.unwrap_or_else(|| likeliest_separator(file, &unquoted));
    let mut cells = Cells { separator, ..Cells::default() };
    cells.split(file, &unquoted, SAMPLE_ROWS).ok()?;
    let full_rows = (0..cells.len()).filter(|&row| cells.width(row) == cells.width(0)).count();
    let has_numbers = (0..cells.len()).any(|row| cells.row(row).any(is_number));
    let is_table = has_numbers && cells.width(0) > 1 && full_rows > 1 && 2 * full_rows > cells.len();
    (is_table && separator != b' ').then_some(separator)
}

/// The start of a text, from which its format is guessed.
fn sample(text: &str) -> &str {
    &text[..(0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

/// Strips a cell of surrounding spaces, of quotes that a leading space hid from the CSV parser, and of the
/// apostrophe that keeps a spreadsheet from taking text for a formula.
fn unpadded(cell: &str) -> &str {
    let trimmed = cell.trim();
    let inner =
        trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|_| cell.starts_with(' '));
    let text = inner.map_or(trimmed, str::trim);
    text.strip_prefix('\'').filter(|rest| rest.starts_with(super::write::FORMULA_PREFIXES)).unwrap_or(text)
}

/// The separator that a first line such as `sep=;` declares.
fn declared_separator(text: &str) -> Option<u8> {
    match text.as_bytes().strip_prefix(b"sep=")? {
        [separator @ 0..128, b'\n', ..] => Some(*separator),
        _ => None,
    }
}

/// Guesses the separator: the one that splits the most rows into the same number of cells, or else a space.
fn likeliest_separator(file: &File, text: &str) -> u8 {
    let agreement = |separator: u8| {
        let mut cells = Cells { separator, ..Cells::default() };
        // The rows before a parse error still count as evidence.
        cells.split(file, sample(text), SAMPLE_ROWS).ok();
        let equally_wide =
            |row: usize| (0..cells.len()).filter(|&other| cells.width(other) == cells.width(row)).count();
        -((0..cells.len()).filter(|&row| cells.width(row) > 1).map(equally_wide).max().unwrap_or(0) as f64)
    };
    let scores = SEPARATORS.map(agreement);
    crate::math::arg_min(scores).filter(|&best| scores[best] < 0.0).map_or(b' ', |best| SEPARATORS[best])
}
