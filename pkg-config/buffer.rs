//! How bytes enter and leave the two small wasm files, which have no glue. `www/worker/converter.ts` is the other side.

use crate::error::Result;
use std::cell::RefCell;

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

/// Replaces the buffer by the text that the crate makes of it, and gives the length of that. If the length is
/// negative, the text is an error as JSON.
#[unsafe(no_mangle)]
extern "C" fn convert() -> isize {
    BUFFER.with_borrow_mut(|buffer| {
        let outcome: Result<String> = crate::convert(buffer);
        let (text, sign) = outcome
            .map_or_else(|error| (serde_json::to_string(&error).unwrap_or_default(), -1), |text| (text, 1));
        *buffer = text.into_bytes();
        sign * buffer.len() as isize
    })
}
