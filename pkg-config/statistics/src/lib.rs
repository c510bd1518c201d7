//! The statistics' own wasm file, which only studies and Reproduce fetch. It answers a request in JSON with JSON.

#[path = "../../buffer.rs"]
mod buffer;
#[path = "../../../src/formats/table/write.rs"]
pub mod csv;
#[path = "../../../src/error.rs"]
pub mod error;
#[path = "../../../src/math"]
#[allow(dead_code, unused_imports, reason = "The rest of the crate uses what the statistics do not.")]
mod math {
    pub mod elementary;
    pub mod normal;
    pub mod text;
}
#[path = "../../../src/statistics/mod.rs"]
pub mod statistics;

use csv::Csv;
use error::{Code, Error, Result};
use serde::Deserialize;
use statistics::{Group, Summary, Test, compare, judge};

/// `www/study/statistics.ts` has a function for each.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    Summarise(Vec<Vec<Option<f64>>>),
    Judge(Vec<Test>),
    Compare(Vec<Group>),
    Csv(Vec<String>, Vec<Vec<Option<Cell>>>),
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Cell {
    Number(f64),
    Text(String),
}

fn table(header: &[String], rows: &[Vec<Option<Cell>>]) -> String {
    let mut csv = Csv::new(header.iter().map(String::as_str));
    for row in rows {
        for cell in row {
            match cell {
                Some(Cell::Number(number)) => csv.number(Some(*number)),
                Some(Cell::Text(text)) => csv.text(text),
                None => csv.number(None),
            }
        }
        csv.end_row();
    }
    csv.finish()
}

fn convert(request: &[u8]) -> Result<String> {
    let answer = serde_json::from_slice(request).and_then(|request| match request {
        Request::Summarise(lists) => {
            let summary = |values: Vec<Option<f64>>| Summary::of(values.into_iter().flatten());
            serde_json::to_string(&lists.into_iter().map(summary).collect::<Vec<_>>())
        }
        Request::Judge(tests) => serde_json::to_string(&judge(&tests)),
        Request::Compare(groups) => serde_json::to_string(&compare(&groups)),
        Request::Csv(header, rows) => serde_json::to_string(&table(&header, &rows)),
    });
    answer.map_err(|error| Error::new(Code::Internal, error.to_string()))
}
