//! Files that other tools read and write.

pub mod network;
