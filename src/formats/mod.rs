//! Readers and writers of files, and formulas.

pub mod formula;
pub mod network;
pub mod nfg;
pub mod table;
pub mod text;
pub mod tntp;
#[cfg(feature = "xlsx")]
pub mod workbook;
