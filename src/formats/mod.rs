//! Readers and writers of files.

pub mod network;
pub mod nfg;
pub mod text;
pub mod tntp;
