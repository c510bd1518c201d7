//! Released names that have been replaced. Programs that use them keep working.

#[doc(hidden)]
#[deprecated(note = "renamed to `Budget`")]
pub type Allowance = super::Budget;
