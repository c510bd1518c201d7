//! The whole interface of the workbook's own wasm file, which is fetched only when a workbook is to be read.
//! It has no glue, so that each workbook can get a fresh instance whose memory is then let go.

#[path = "../../../src/error.rs"]
pub mod error;
#[path = "../../../src/formats/workbook.rs"]
pub mod workbook;

use error::{Code, Error, Result};
use std::cell::RefCell;
use workbook::flatten;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Sizes the buffer, keeping its start, and says where it is.
#[unsafe(no_mangle)]
extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the workbook in the buffer by its text, and gives the length of that. If the length is
/// negative, the text is an error as JSON.
#[unsafe(no_mangle)]
extern "C" fn convert() -> isize {
    BUFFER.with_borrow_mut(|buffer| {
        let (text, sign) = flatten(buffer)
            .map_or_else(|error| (serde_json::to_string(&error).unwrap_or_default(), -1), |text| (text, 1));
        *buffer = text.into_bytes();
        sign * buffer.len() as isize
    })
}
