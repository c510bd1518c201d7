//! Reads the settings of `view` that several labs share.

use crate::Result;
use crate::spec::Form;

pub fn read_shows_truth(form: &mut Form) -> Result<bool> {
    form.field("truth", "Show the truth", "Draw the testbed's own answer, which the method never sees.")
        .toggle(true)
}
