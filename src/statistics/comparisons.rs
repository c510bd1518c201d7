//! Compares settings that were run on the same seeds, a pair at a time.

use super::verdicts::MIN_SEEDS;
use super::{ALPHA, Estimate, Sample};
use crate::math::text::{counted, rounded};
use serde::{Deserialize, Serialize};

/// With more groups than this, each is compared with the first alone. All their pairs would be too many to read.
const MAX_GROUPS_FOR_ALL_PAIRS: usize = 24;

/// The results of one setting.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "ComparedGroup"))]
pub struct Group {
    /// The setting, as a sentence would name it.
    pub name: String,
    /// The measure for each seed, or `None` if that seed gave none.
    pub values: Vec<Option<f64>>,
}

/// The mean difference between two groups, over the seeds that both have.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PairedDifference {
    /// The indices of the two groups. The difference is the first's measure less the second's.
    pub groups: [usize; 2],
    /// The difference, with an interval that is widened for the number of comparisons.
    pub difference: Estimate,
    /// Whether that interval leaves out 0.
    pub is_more_than_noise: bool,
    /// The same in words.
    pub sentence: String,
}

/// Every comparison of one measure.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Comparison {
    /// The confidence level of each interval. Together they hold at 95%, by Bonferroni's inequality.
    pub level: f64,
    /// How the intervals were made, in sentences.
    pub method: String,
    /// A later group against an earlier one.
    pub pairs: Vec<PairedDifference>,
}

/// Compares every pair of groups by Student's paired interval.
pub fn compare(groups: &[Group]) -> Comparison {
    let has_all_pairs = groups.len() <= MAX_GROUPS_FOR_ALL_PAIRS;
    let indices: Vec<[usize; 2]> = (0..if has_all_pairs { groups.len() } else { 1 })
        .flat_map(|earlier| (earlier + 1..groups.len()).map(move |later| [later, earlier]))
        .collect();
    let alpha = ALPHA / indices.len().max(1) as f64;
    let mut method = "Each difference is a mean over pairs of experiments that share a seed".to_string();
    method += &match indices.len() {
        0 | 1 => ", with Student's 95% interval.".into(),
        count => format!(
            ". To allow for {count} comparisons, each has Student's {}% interval, so that all hold together at 95% (Bonferroni).",
            rounded(100.0 * (1.0 - alpha), 2 + count.ilog10() as usize + 1)
        ),
    };
    if !has_all_pairs {
        method +=
            &format!(" With over {MAX_GROUPS_FOR_ALL_PAIRS} groups, each is compared with the first alone.");
    }
    let pairs = indices.into_iter().map(|pair| paired_difference(groups, pair, alpha)).collect();
    Comparison { level: 1.0 - alpha, method, pairs }
}

fn paired_difference(groups: &[Group], indices: [usize; 2], alpha: f64) -> PairedDifference {
    let [first, second] = indices.map(|index| &groups[index]);
    let difference =
        Sample::Difference { pair: [first.values.clone(), second.values.clone()] }.estimate(alpha);
    let is_more_than_noise = difference.interval.is_some_and(|[low, high]| low > 0.0 || high < 0.0);
    let is_identical =
        first.values.iter().zip(&second.values).all(|(a, b)| a.zip(*b).is_none_or(|(a, b)| a == b));
    let (first, second, seeds) = (&first.name, &second.name, counted(difference.seeds, "seed"));
    let mut sentence = match difference.value {
        None => format!("No seed has a value both with {first} and with {second}."),
        Some(_) if is_identical => format!("It is the same with {first} as with {second}, in {seeds}."),
        Some(value) => {
            let side = if value < 0.0 { "lower" } else { "higher" };
            let conclusion = match difference.interval {
                None => format!("With {seeds}, that cannot be told from noise"),
                Some(_) if is_more_than_noise && difference.seeds < MIN_SEEDS => {
                    format!(
                        "That is more than noise if the differences are normal, which {seeds} cannot show"
                    )
                }
                Some(_) if is_more_than_noise => "That is more than noise".into(),
                Some(_) => "That could be noise".into(),
            };
            let size = rounded(value.abs(), 3);
            format!("On average it is {size} {side} with {first} than with {second}. {conclusion}.")
        }
    };
    if difference.missing > 0 && difference.seeds > 0 {
        sentence +=
            &format!(" This leaves out {} for which one has no value.", counted(difference.missing, "seed"));
    }
    PairedDifference { groups: indices, difference, is_more_than_noise, sentence }
}
