//! Released names that have been replaced. Programs that use them keep working.

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_JOINT_STATES`")]
pub const MOST_JOINT_STATES: usize = super::MAX_JOINT_STATES;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_MOMENTS`")]
pub const MOST_MOMENTS: usize = super::MAX_MOMENTS;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_OUTCOMES`")]
pub const MOST_OUTCOMES: usize = super::MAX_OUTCOMES;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_SLICES`")]
pub const MOST_SLICES: usize = super::MAX_SLICES;

#[doc(hidden)]
#[deprecated(note = "renamed to `MAX_TABLE_CELLS`")]
pub const MOST_TABLE_CELLS: usize = super::MAX_TABLE_CELLS;

#[doc(hidden)]
#[deprecated(note = "renamed to `Evolution`")]
pub type Course = super::Evolution;

#[doc(hidden)]
#[deprecated(note = "renamed to `JointTraces`")]
pub type Joint = super::JointTraces;

#[doc(hidden)]
#[deprecated(note = "renamed to `screen_evolution`")]
pub fn screen_course(
    traces: &crate::problem::Traces,
    variables: &[usize],
    given: &[super::Evidence],
    times: &[f64],
) -> super::Evolution {
    super::screen_evolution(traces, variables, given, times)
}
