//! Writes CSV in which text stays text, even in a spreadsheet.

/// A spreadsheet takes a cell that starts with one of these for a formula.
pub(super) const RISKY: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A CSV file that is being written.
pub struct Csv {
    text: String,
    is_row_open: bool,
}

impl Csv {
    /// It starts with a byte-order mark, without which Excel would not take it for UTF-8.
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut csv = Self { text: "\u{feff}".into(), is_row_open: false };
        names.into_iter().for_each(|name| csv.text(name));
        csv.end_row();
        csv
    }

    fn push(&mut self, cell: &str) {
        if std::mem::replace(&mut self.is_row_open, true) {
            self.text.push(',');
        }
        self.text.push_str(cell);
    }

    /// Text that could be taken for a formula gets an apostrophe in front, which our reader takes off again.
    pub fn text(&mut self, text: &str) {
        let is_risky = (text.starts_with(RISKY) || text.trim_start().starts_with(RISKY))
            && crate::formats::text::number(text).is_none();
        let cell = format!("{}{}", if is_risky { "'" } else { "" }, text.replace('"', "\"\""));
        if is_risky || cell.contains([',', ';', '|', '"', '\n', '\r', '\t']) {
            self.push(&format!("\"{cell}\""))
        } else {
            self.push(&cell)
        }
    }

    /// With the fewest digits that read back as the same number. `None` is an empty cell.
    pub fn number(&mut self, number: Option<f64>) {
        let plain = |number: f64| {
            if number == 0.0 || (1e-5..1e15).contains(&number.abs()) {
                number.to_string()
            } else {
                format!("{number:e}")
            }
        };
        self.push(&number.map_or(String::new(), plain));
    }

    /// Starts a new line.
    pub fn end_row(&mut self) {
        self.text.push('\n');
        self.is_row_open = false;
    }

    /// The text so far.
    pub fn finish(self) -> String {
        self.text
    }
}
