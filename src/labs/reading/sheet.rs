//! What tables of results and tables of traces share: the file, its format, and the roles of its columns.

use crate::formats::table::{Cells, Decimal, Table, roles::left_out};
use crate::formats::text::quoted;
use crate::spec::Listed;
use crate::spec::{Control, File, Form, Node};
use crate::{Error, Result};
use serde_json::{Value, json};
use std::rc::Rc;

pub const EXTENSIONS: &str = ".csv,.tsv,.txt,.xlsx,.ods,.xls";
/// The size of the preview: its rows, its columns, and the characters of each cell.
const PREVIEW_ROWS: usize = 4;
const PREVIEW_COLUMNS: usize = 200;
const PREVIEW_CHARACTERS: usize = 24;
/// The most distinct cells that the preview lists for a column.
const PREVIEW_VALUES: usize = 40;

/// The user's file, or an example, split into cells.
pub struct Sheet {
    pub file: Rc<File>,
    pub decimal: Option<Decimal>,
    cells: Rc<Cells>,
    header: Option<usize>,
    pub is_example: bool,
}

/// A field of `problem` that names columns.
pub struct Role {
    pub key: &'static str,
    pub label: &'static str,
    /// Whether several columns may have this role.
    pub is_many: bool,
    /// The column names that the spec gives, or `None` if the columns are to be guessed.
    pub given: Option<Vec<String>>,
}

/// Guesses the columns of the role with this index, among those that are not taken.
pub type Guess<'a> = &'a dyn Fn(&Table, usize, &[usize]) -> Vec<usize>;

/// The columns of each role.
pub struct ColumnRoles {
    columns: Vec<Vec<Column>>,
    pub notes: Vec<String>,
    /// Names the columns that have no role, if there are any.
    pub left_out: Option<String>,
    preview: Value,
    /// An error in the roles. It is raised only after the preview is declared, so that the user can mend it there.
    error: Option<Error>,
}

#[derive(Clone)]
struct Column {
    index: usize,
    /// The name as the spec writes it, or as the file does if the column was guessed.
    name: String,
}

impl Role {
    pub fn read(
        form: &mut Form,
        key: &'static str,
        label: &'static str,
        is_many: bool,
        help: &str,
    ) -> Result<Self> {
        let name = |node: &Node| node.text().map(String::from);
        let names = |node: &Node| if is_many { node.one_or_list(name) } else { Ok(vec![name(node)?]) };
        let given = form.field(key, label, help).default_rule("guessed").data(
            match key {
                "run" => "string | string[]",
                _ if is_many => "string[]",
                _ => "string",
            },
            Value::Null,
            names,
        )?;
        Ok(Self {
            key,
            label,
            is_many,
            given: given.map(|names| names.into_iter().filter(|name| !name.is_empty()).collect()),
        })
    }
}

impl ColumnRoles {
    pub fn columns(&self, role: usize) -> Vec<usize> {
        self.columns[role].iter().map(|column| column.index).collect()
    }

    pub fn names(&self, role: usize) -> impl Iterator<Item = &str> {
        self.columns[role].iter().map(|column| column.name.as_str())
    }
}

impl Sheet {
    /// Reads the file and its format options. `example` is used until the user gives a file, and `dependents`
    /// lists the settings that a new file clears.
    pub fn open(form: &mut Form, example: &str, dependents: &[&str]) -> Result<Self> {
        let help = "CSV, TSV, .xlsx, .ods or .xls. You can also drop a file here, or paste a table. It stays on your machine.";
        let file = form
            .field("file", "File", help)
            .primary()
            .default_rule("an example")
            .clears(dependents)
            .file(EXTENSIONS)?;
        let is_example = file.is_none();
        let file = file.unwrap_or_else(|| Rc::new(File::new("example.csv", example.into())));
        let marks = [
            ("auto", "Detect", None),
            ("point", "Point: 1,234.5", Some(Decimal::Point)),
            ("comma", "Comma: 1.234,5", Some(Decimal::Comma)),
        ];
        let decimal = form
            .field("decimal", "Decimal mark", "Needed only if the file's numbers are ambiguous, as 1,234 is.")
            .choice(&marks, "auto")?;
        let separators = [
            ("auto", "Detect", 0),
            ("comma", "Comma", b','),
            ("semicolon", "Semicolon", b';'),
            ("tab", "Tab", b'\t'),
            ("bar", "Bar", b'|'),
            ("space", "Spaces", b' '),
        ];
        let separator = form
            .field("separator", "Separator", "What stands between the cells.")
            .choice(&separators, "auto")?;
        let header = form
            .field("header", "Header line", "The line with the columns' names, or 0 for none.")
            .default_rule("found");
        let header = header.optional_integer(0..=1_000_000)?;
        let help = "Which sheet of a workbook to read.";
        let sheet = form
            .field("sheet", "Sheet", help)
            .default_rule("the longest that has the named columns")
            .data("string", Value::Null, |node| node.text().map(String::from))?;
        let named =
            ["inputs", "outputs", "time", "states"].map(|key| form.peek(key)?.one_or_list(Node::text).ok());
        let wanted: Vec<&str> =
            named.into_iter().flatten().flatten().filter(|_| Cells::is_workbook(&file)).collect();
        let cells = file.made(&format!("{separator} {sheet:?} {wanted:?}"), |file| {
            Cells::read(file, Some(separator).filter(|&byte| byte > 0), sheet.as_deref(), &wanted)
        })?;
        if cells.sheets.len() > 1 {
            let options = cells.sheets.iter().map(|name| Listed::new(name, name)).collect();
            let dependents: Vec<&str> =
                dependents.iter().copied().filter(|path| *path != "problem.sheet").collect();
            form.field("sheet", "Sheet", help)
                .primary()
                .clears(&dependents)
                .editor(Control::Choice { options }, json!(cells.sheets[cells.sheet]));
        }
        Ok(Self { file, decimal, cells, header, is_example })
    }

    /// Finds the header, with the help of the column names that the spec gives.
    pub fn table(&self, roles: &[Role]) -> Result<Table<'_>> {
        let wanted: Vec<&str> =
            roles.iter().flat_map(|role| role.given.iter().flatten()).map(String::as_str).collect();
        Table::new(&self.file, &self.cells, self.header, &wanted)
    }

    /// Finds each role's columns, and declares the preview in which the user can change them.
    /// `guess_key` holds whatever the guess depends on besides the spec, for the cache.
    pub fn assign_roles(
        &self,
        form: &mut Form,
        roles: &[Role],
        dependents: &[&str],
        guess: Guess,
        guess_key: &str,
    ) -> Result<Rc<ColumnRoles>> {
        let assigned = self.file.made(&(form.fingerprint() + guess_key), |_| {
            Ok(self.find_roles(&self.table(roles)?, roles, guess))
        })?;
        let help = "Give each column its role.";
        form.field("columns", self.file.name(), help)
            .primary()
            .clears(dependents)
            .editor(Control::Columns, assigned.preview.clone());
        assigned.error.clone().map_or(Ok(assigned), Err)
    }

    fn find_roles(&self, table: &Table, roles: &[Role], guess: Guess) -> ColumnRoles {
        let mut columns = vec![Vec::new(); roles.len()];
        let mut taken = Vec::new();
        let mut error = None;
        let mut guessed = Vec::new();
        for (role, found) in roles.iter().zip(&mut columns) {
            for name in role.given.iter().flatten() {
                match table.find(name) {
                    Ok(column) if !taken.contains(&column) => {
                        taken.push(column);
                        found.push(Column { index: column, name: name.clone() });
                    }
                    other => {
                        let complaint = other.map_or_else(
                            |complaint| complaint,
                            |_| format!("column {} has another role already", quoted(name)),
                        );
                        error.get_or_insert(Error::bad_spec(&format!("problem.{}", role.key), complaint));
                    }
                }
            }
        }
        for (index, role) in roles.iter().enumerate().filter(|(_, role)| role.given.is_none()) {
            let found = guess(table, index, &taken);
            columns[index] = found
                .iter()
                .map(|&column| Column { index: column, name: table.names[column].clone() })
                .collect();
            let names: Vec<String> = columns[index].iter().map(|column| quoted(&column.name)).collect();
            if !names.is_empty() {
                guessed.push(format!("{} {}", role.key, names.join(", ")));
            }
            taken.extend(found);
        }
        let note = match (self.is_example, guessed.is_empty()) {
            (true, _) => Some("This is a made-up example, until you give a file of your own.".into()),
            (_, false) => Some(format!("The columns' roles were guessed: {}.", guessed.join("; "))),
            _ => None,
        };
        let left_out = left_out(table, &taken);
        let is_guessed = !self.is_example && !guessed.is_empty();
        ColumnRoles {
            preview: preview(table, roles, &columns),
            columns,
            notes: note.into_iter().chain(left_out.clone().filter(|_| is_guessed)).collect(),
            left_out,
            error,
        }
    }
}

/// A column's distinct cells, from which a page makes a list of values or categories. `None` if there are many.
fn distinct_cells(table: &Table, column: usize) -> Option<Vec<String>> {
    let mut distinct: Vec<String> = Vec::new();
    for row in table.rows() {
        let cell = table.cell(row, column);
        if !cell.is_empty() && distinct.iter().all(|seen| *seen != cell) {
            distinct.push(cell.to_string());
        }
        if distinct.len() > PREVIEW_VALUES {
            return None;
        }
    }
    Some(distinct)
}

/// The data for the preview control: the first cells of each column, and its role.
fn preview(table: &Table, roles: &[Role], columns: &[Vec<Column>]) -> Value {
    let column = |column: usize| {
        let role = roles
            .iter()
            .zip(columns)
            .find(|(_, found)| found.iter().any(|found| found.index == column))
            .map(|(role, _)| role.key);
        let cells = table
            .rows()
            .take(PREVIEW_ROWS)
            .map(|row| table.cell(row, column).chars().take(PREVIEW_CHARACTERS).collect::<String>());
        json!({"name": table.names[column], "role": role, "cells": cells.collect::<Value>(), "values": distinct_cells(table, column)})
    };
    let shown = (0..table.names.len()).filter(|&index| {
        index < PREVIEW_COLUMNS || columns.iter().flatten().any(|found| found.index == index)
    });
    let roles: Value = roles
        .iter()
        .map(|role| json!({"key": role.key, "label": role.label, "is_many": role.is_many}))
        .collect();
    json!({"rows": table.rows().len(), "roles": roles, "columns": shown.map(column).collect::<Value>()})
}
