//! The workbook's own wasm file, which is fetched only when a workbook is to be read. It turns a workbook into text.
//! It has no glue, so that each workbook can get a fresh instance whose memory is then let go.

#[path = "../../buffer.rs"]
mod buffer;
#[path = "../../../src/error.rs"]
pub mod error;
#[path = "../../../src/formats/workbook.rs"]
pub mod workbook;

use error::{Code, Error, Result};
use workbook::flatten as convert;
