//! Released names that have been replaced. Programs that use them keep working.

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_CHANGES`")]
pub const MOST_CHANGES: usize = super::MAX_CHANGES;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_LINKS`")]
pub const MOST_LINKS: usize = super::MAX_LINKS;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_NODES`")]
pub const MOST_NODES: usize = super::MAX_NODES;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_PAYOFFS`")]
pub const MOST_PAYOFFS: usize = super::MAX_PAYOFFS;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_STATE_VARIABLES`")]
pub const MOST_STATE_VARIABLES: usize = super::MAX_STATE_VARIABLES;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_STATES`")]
pub const MOST_STATES: usize = super::MAX_STATES;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_STRATEGIES`")]
pub const MOST_STRATEGIES: usize = super::MAX_STRATEGIES;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_TRIPS`")]
pub const MOST_TRIPS: usize = super::MAX_TRIPS;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_VARIABLES`")]
pub const MOST_VARIABLES: usize = super::MAX_VARIABLES;
