//! Tables as people save them: CSV, TSV and workbooks.
//!
//! [`Cells`] are a file's rows as text. A [`Table`] adds its header. [`results`] and [`traces`] then read
//! the columns that have a role, and say in their notes whatever they left out or had to assume.

mod cells;
mod deprecated;
mod header;
mod numbers;
pub mod results;
pub mod roles;
mod times;
pub mod traces;
mod write;

pub use cells::{Cells, MAX_CELLS, MAX_ROWS, WORKBOOK_MARK};
pub use deprecated::*;
pub use header::Table;
pub use numbers::Decimal;
pub use times::DateOrder;
pub use write::Csv;
