//! Tables as people save them: CSV, TSV and workbooks.
//!
//! [`Cells`] are a file's rows as text. A [`Table`] adds its header. [`results`] and [`traces`] then read
//! the columns that have a role, and say in their notes whatever they left out or had to assume.

mod cells;
mod dependent;
mod deprecated;
pub(crate) mod guess;
mod header;
mod names;
mod numbers;
pub mod results;
pub mod roles;
mod row_kinds;
mod run_keys;
mod times;
mod trace_assembly;
mod trace_doubts;
pub(crate) mod trace_guess;
mod trace_rows;
mod trace_states;
pub mod traces;
mod units;
mod unused;
mod write;

pub use cells::{Cells, MAX_CELLS, MAX_ROWS, WORKBOOK_MARK};
#[cfg(all(test, feature = "xlsx"))]
pub(crate) use cells::{HIDDEN_MARK, UNCALCULATED_MARK};
pub(crate) use dependent::distinct;
pub use deprecated::*;
pub use header::Table;
pub(crate) use names::{is_among, is_parameter, words};
pub use numbers::Decimal;
pub use times::DateOrder;
pub use write::Csv;
