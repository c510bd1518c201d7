//! Statistics over the seeds of repeated experiments: summaries, confidence intervals, and the verdicts that follow.
//!
//! A [`Sample`] has one entry for each seed. [`judge`] says whether it bears out a claim, and [`compare`] which of several
//! settings differ by more than noise.
//!
//! ```
//! use blackbox_lab::statistics::{Sample, Test, Verdict, judge};
//!
//! // The claim is that a search succeeds more often than not. It did in 7 seeds of 10.
//! let outcomes = (0..10).map(|seed| Some(seed < 7)).collect();
//! let test = Test { name: String::new(), sample: Sample::Share { outcomes }, above: Some(0.5), below: None };
//! let judgement = judge(&[test]);
//! assert_eq!(judgement.verdict, Verdict::Inconclusive);
//! assert!(judgement.seeds_needed.is_some_and(|seeds| seeds > 10));
//! ```

mod comparisons;
mod distributions;
mod intervals;
mod sample;
mod summary;
#[cfg(test)]
mod tests;
mod verdicts;

pub use comparisons::{Comparison, Group, PairedDifference, compare};
pub use sample::{Estimate, Sample};
pub use summary::Summary;
pub use verdicts::{Judgement, Test, Verdict, judge};

/// The probability that an interval misses the truth, or that any of several intervals does.
const ALPHA: f64 = 0.05;
