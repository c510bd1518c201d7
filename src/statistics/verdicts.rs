//! The rule for a verdict. A claim says in which region a quantity lies. It agrees if the whole confidence interval is
//! inside that region, differs if the whole interval is outside it, and is otherwise inconclusive.

use super::intervals::{self, least};
use super::{ALPHA, Estimate, Sample};
use crate::math::normal;
use crate::math::text::{counted, rounded};
use serde::{Deserialize, Serialize};

/// No verdict rests on fewer seeds. With five, even a unanimous result has a two-sided probability of 6% by chance.
pub(super) const MIN_SEEDS: usize = 6;
/// A mean needs more, since a few seeds may not show the rare bad result that decides it.
const MIN_SEEDS_FOR_A_MEAN: usize = 20;
/// The search for enough seeds ends here.
const MAX_SEEDS: usize = 1_000_000;
/// The probability with which `seeds_needed` would give a verdict.
const POWER: f64 = 0.8;
/// If a greater share of the seeds gives no value, the others may not be typical.
const MAX_MISSING_SHARE: f64 = 0.05;

/// What the evidence says of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It shows that the claim holds.
    Agrees,
    /// It shows that the claim does not hold.
    Differs,
    /// It shows neither.
    Inconclusive,
}

/// A claim that the quantity behind a sample lies in a region. With both bounds it is a test of equivalence.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Test {
    /// What tells it from the other tests of its claim.
    pub name: String,
    /// The evidence.
    pub sample: Sample,
    /// The quantity is claimed to be above this.
    pub above: Option<f64>,
    /// The quantity is claimed to be below this.
    pub below: Option<f64>,
}

/// The verdict on a claim, with its grounds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Judgement {
    /// The verdict on all the tests together.
    pub verdict: Verdict,
    /// The rule as it applies here, in sentences.
    pub reason: String,
    /// An estimate for each test. Together their intervals hold at 95%.
    pub estimates: Vec<Estimate>,
    /// The index of the test that is worst for the claim.
    pub weakest: usize,
    /// For an inconclusive claim: the seeds in all that would decide it four times in five, if the estimates are right.
    pub seeds_needed: Option<usize>,
}

impl Test {
    fn bounds(&self) -> (f64, f64) {
        (self.above.unwrap_or(f64::NEG_INFINITY), self.below.unwrap_or(f64::INFINITY))
    }

    fn min_seeds(&self) -> usize {
        if self.sample.is_mean() { MIN_SEEDS_FOR_A_MEAN } else { MIN_SEEDS }
    }

    /// It has no interval if the seeds are too few to trust one.
    fn estimate(&self, alpha: f64) -> Estimate {
        let estimate = self.sample.cautious_estimate(alpha, 0);
        Estimate { interval: estimate.interval.filter(|_| estimate.seeds >= self.min_seeds()), ..estimate }
    }

    pub(super) fn verdict(&self, interval: Option<[f64; 2]>) -> Verdict {
        let (above, below) = self.bounds();
        match interval {
            Some([low, high]) if above < low && high < below => Verdict::Agrees,
            Some([low, high]) if high < above || below < low => Verdict::Differs,
            _ => Verdict::Inconclusive,
        }
    }

    /// Sorts the tests that are worst for the claim first: those without an interval, and then by how far inside the region
    /// the interval stays, or else the estimate. Between two bounds, that is a share of the region's width.
    fn strength(&self, estimate: &Estimate) -> (bool, f64) {
        let (above, below) = self.bounds();
        let width = self.below.zip(self.above).map_or(1.0, |(below, above)| below - above);
        let ends = estimate.interval.or(estimate.value.map(|value| [value; 2]));
        let clearance = ends.map_or(f64::NEG_INFINITY, |[low, high]| (low - above).min(below - high));
        (estimate.interval.is_some(), clearance / width)
    }

    /// Where an interval lies, as the end of a sentence.
    fn position(&self, [low, high]: [f64; 2]) -> String {
        let (above, below) = self.bounds();
        let [lower, upper] = [above, below].map(|bound| rounded(bound, 3));
        match (self.verdict(Some([low, high])), self.above, self.below) {
            (Verdict::Agrees, Some(_), Some(_)) => format!("lies wholly between {lower} and {upper}"),
            (Verdict::Agrees, Some(_), None) => format!("lies wholly above {lower}"),
            (Verdict::Agrees, None, _) => format!("lies wholly below {upper}"),
            (Verdict::Differs, ..) if high < above => format!("lies wholly below {lower}"),
            (Verdict::Differs, ..) => format!("lies wholly above {upper}"),
            (Verdict::Inconclusive, Some(_), Some(_)) => {
                format!("is neither inside the margin of {lower} to {upper} nor outside it")
            }
            (Verdict::Inconclusive, Some(_), None) => format!("includes {lower}"),
            (Verdict::Inconclusive, None, _) => format!("includes {upper}"),
        }
    }
}

/// A claim of several tests holds if all of them do, and fails if any one does.
fn combined(verdicts: &[Verdict]) -> Verdict {
    if verdicts.contains(&Verdict::Differs) {
        Verdict::Differs
    } else if verdicts.is_empty() || verdicts.contains(&Verdict::Inconclusive) {
        Verdict::Inconclusive
    } else {
        Verdict::Agrees
    }
}

fn has_gaps(estimate: &Estimate) -> bool {
    estimate.missing as f64 > MAX_MISSING_SHARE * (estimate.seeds + estimate.missing) as f64
}

/// Judges the claim that every one of these tests holds. They share the error rate of 5%, by Bonferroni's inequality.
pub fn judge(tests: &[Test]) -> Judgement {
    let alpha = ALPHA / tests.len().max(1) as f64;
    let estimates: Vec<Estimate> = tests.iter().map(|test| test.estimate(alpha)).collect();
    let own_verdict = |(test, estimate): (&Test, &Estimate)| {
        test.verdict(estimate.interval.filter(|_| !has_gaps(estimate)))
    };
    let verdicts: Vec<Verdict> = tests.iter().zip(&estimates).map(own_verdict).collect();
    let verdict = combined(&verdicts);
    let strength = |index: usize| tests[index].strength(&estimates[index]);
    let weakest = (0..tests.len())
        .filter(|&index| verdicts[index] == verdict)
        .reduce(|worst, index| if strength(index) < strength(worst) { index } else { worst });
    let Some(weakest) = weakest else {
        let reason = "Nothing was tested.".into();
        return Judgement { verdict, reason, estimates, weakest: 0, seeds_needed: None };
    };

    let mut sentences = vec![finding(tests, weakest, &estimates[weakest], verdict)];
    if let Some(worst) = estimates.iter().filter(|own| own.missing > 0).max_by_key(|own| own.missing) {
        let seeds = counted(worst.seeds + worst.missing, "seed");
        sentences.push(format!("{} of the {seeds} gave no value.", worst.missing));
    }
    let mut needed = None;
    if verdict == Verdict::Inconclusive && estimates.iter().any(has_gaps) {
        sentences.push("The others may not be typical, so they decide nothing.".into());
    } else if verdict == Verdict::Inconclusive && estimates[weakest].interval.is_none() {
        // So few seeds say too little of the effect to plan by.
        let has_interval = |seeds| intervals::median(&[0.0], seeds, alpha).is_some();
        let seeds = least(tests[weakest].min_seeds(), MAX_SEEDS, has_interval);
        sentences.push(format!("It takes at least {seeds} seeds to decide it."));
        needed = Some(seeds);
    } else if verdict == Verdict::Inconclusive {
        needed = seeds_needed(tests, estimates[weakest].seeds, alpha);
        sentences.push(outlook(&tests[weakest], needed));
    }
    Judgement { verdict, reason: sentences.join(" "), estimates, weakest, seeds_needed: needed }
}

fn finding(tests: &[Test], weakest: usize, estimate: &Estimate, verdict: Verdict) -> String {
    let test = &tests[weakest];
    let Some(interval) = estimate.interval else {
        return format!("We have {}.", counted(estimate.seeds, "seed"));
    };
    let (position, count, name) = (test.position(interval), tests.len(), &test.name);
    match verdict {
        _ if count == 1 => format!("Our interval {position}."),
        Verdict::Agrees => {
            format!("Each of the {count} parts holds. For the weakest, {name}, our interval {position}.")
        }
        _ => format!("For the weakest of the {count} parts, {name}, our interval {position}."),
    }
}

fn outlook(test: &Test, needed: Option<usize>) -> String {
    match (needed, &test.sample) {
        (Some(seeds), _) => format!("About {seeds} seeds would decide it."),
        (None, Sample::ShareDifference { trials, .. }) => {
            format!(
                "No number of our seeds would decide it, because the printed share rests on {trials} trials."
            )
        }
        (None, _) => {
            "The estimate is so near the bound that no practical number of seeds would decide it.".into()
        }
    }
}

/// An estimate falls short of the truth by z(power) standard errors or less with that probability. So the seeds are enough
/// if an interval that is wider by so many standard errors, around the present estimate, would give a verdict.
fn seeds_needed(tests: &[Test], present: usize, alpha: f64) -> Option<usize> {
    let wider_alpha = 2.0 * normal::cdf(normal::quantile(0.5 * alpha) - normal::quantile(POWER));
    let decides = |seeds: usize| {
        let projected =
            |test: &Test| test.verdict(test.sample.cautious_estimate(wider_alpha, seeds).interval);
        combined(&tests.iter().map(projected).collect::<Vec<_>>()) != Verdict::Inconclusive
    };
    if !decides(MAX_SEEDS) {
        return None;
    }
    let seeds = least(present + 1, MAX_SEEDS.max(present + 1), decides);
    // Two digits are all that such a forecast is good for.
    Some(seeds.next_multiple_of(10_usize.pow(seeds.ilog10().saturating_sub(1))))
}
