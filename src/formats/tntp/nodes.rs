//! The numbers that the files give to the nodes.

use crate::formats::text::number;

/// How the files number the nodes.
pub(super) enum Nodes {
    /// From 1 to this.
    Counted(usize),
    /// By these numbers, in rising order.
    Listed(Vec<u64>),
}

impl Nodes {
    /// The index of the node with this number, if there is one.
    pub fn index(&self, word: &str) -> Option<u32> {
        let name = whole_number(word)?;
        match self {
            Self::Counted(count) => (1..=*count as u64).contains(&name).then(|| name as u32 - 1),
            Self::Listed(names) => names.binary_search(&name).ok().map(|index| index as u32),
        }
    }

    pub fn name(&self, index: u32) -> u64 {
        match self {
            Self::Counted(_) => u64::from(index) + 1,
            Self::Listed(names) => names[index as usize],
        }
    }
}

pub(super) fn whole_number(word: &str) -> Option<u64> {
    number(word)
        .filter(|value| value.fract() == 0.0 && (0.0..=9e15).contains(value))
        .map(|value| value as u64)
}
