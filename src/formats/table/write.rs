//! Writes CSV in which text stays text, even in a spreadsheet.

/// A spreadsheet takes a cell that starts with one of these for a formula.
pub(super) const FORMULA_PREFIXES: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A CSV file that is being written.
pub struct Csv {
    text: String,
    is_row_open: bool,
}

impl Csv {
    /// Starts a file with this header. A byte-order mark comes first, without which Excel would not read UTF-8.
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut csv = Self { text: "\u{feff}".into(), is_row_open: false };
        for name in names {
            csv.text(name);
        }
        csv.end_row();
        csv
    }

    fn push(&mut self, cell: &str) {
        if std::mem::replace(&mut self.is_row_open, true) {
            self.text.push(',');
        }
        self.text.push_str(cell);
    }

    /// Adds a cell of text. Text that looks like a formula gets an apostrophe in front, which our reader removes.
    pub fn text(&mut self, text: &str) {
        let looks_like_formula = (text.starts_with(FORMULA_PREFIXES)
            || text.trim_start().starts_with(FORMULA_PREFIXES))
            && !text.parse().is_ok_and(f64::is_finite);
        let cell = format!("{}{}", if looks_like_formula { "'" } else { "" }, text.replace('"', "\"\""));
        if looks_like_formula || cell.contains([',', ';', '|', '"', '\n', '\r', '\t']) {
            self.push(&format!("\"{cell}\""))
        } else {
            self.push(&cell)
        }
    }

    /// Adds a number, with the fewest digits that read back exactly. `None` adds an empty cell.
    pub fn number(&mut self, number: Option<f64>) {
        let written = |number: f64| {
            if number == 0.0 || (1e-5..1e15).contains(&number.abs()) {
                number.to_string()
            } else {
                format!("{number:e}")
            }
        };
        self.push(&number.map_or(String::new(), written));
    }

    /// Ends the current row.
    pub fn end_row(&mut self) {
        self.text.push('\n');
        self.is_row_open = false;
    }

    /// Returns the file's text.
    pub fn finish(self) -> String {
        self.text
    }
}
