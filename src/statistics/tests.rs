use super::distributions::{beta_quantile, student_critical_value};
use super::*;
use crate::math::elementary::{exp, ln};
use crate::math::{Stream, testing::assert_close};
use serde_json::{Value, from_value};

/// `tests/fixtures/estimates.py` wrote these with SciPy.
fn scipy<T: serde::de::DeserializeOwned>(name: &str) -> Vec<T> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/estimates.json");
    let all: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    from_value(all[name].clone()).unwrap()
}

fn test(sample: Sample, above: Option<f64>, below: Option<f64>) -> Test {
    Test { name: "this".into(), sample, above, below }
}

fn listed(values: &[f64]) -> Vec<Option<f64>> {
    values.iter().copied().map(Some).collect()
}

fn differences(values: &[f64]) -> Sample {
    Sample::Difference { pair: [listed(values), vec![Some(0.0); values.len()]] }
}

fn outcomes(successes: usize, seeds: usize) -> Vec<Option<bool>> {
    (0..seeds).map(|seed| Some(seed < successes)).collect()
}

#[test]
fn the_distributions_have_scipys_quantiles() {
    for [alpha, degrees, expected] in scipy::<[f64; 3]>("student") {
        assert_close(student_critical_value(alpha, degrees) / expected, 1.0, 1e-7);
    }
    for [probability, a, b, expected] in scipy::<[f64; 4]>("beta") {
        assert_close(beta_quantile(probability, a, b) / expected, 1.0, 1e-8);
    }
}

#[test]
fn summaries_are_scipys() {
    for case in scipy::<Value>("summaries") {
        let own = Summary::of(from_value::<Vec<f64>>(case["values"].clone()).unwrap()).unwrap();
        let actual = [own.min, own.lower_quartile, own.median, own.upper_quartile, own.max, own.mean, own.sd];
        for (actual, expected) in actual.into_iter().zip(case["expected"].as_array().unwrap()) {
            assert_close(actual, expected.as_f64().unwrap(), 1e-12);
        }
    }
    assert_eq!(Summary::of([f64::NAN]), None);
}

#[test]
fn every_estimate_and_interval_is_scipys() {
    for case in scipy::<Value>("estimates") {
        let sample: Sample = from_value(case["sample"].clone()).unwrap();
        let own = sample.estimate(case["alpha"].as_f64().unwrap());
        assert_close(own.value.unwrap(), case["value"].as_f64().unwrap(), 1e-12);
        let expected: Option<[f64; 2]> = from_value(case["interval"].clone()).unwrap();
        assert_eq!(own.interval.is_some(), expected.is_some(), "{case}");
        for (actual, expected) in own.interval.into_iter().flatten().zip(expected.into_iter().flatten()) {
            assert_close(actual, expected, 1e-8);
        }
    }
}

#[test]
fn a_verdicts_interval_is_widened_by_scipys_skewness() {
    for (values, expected) in scipy::<(Vec<f64>, [f64; 2])>("skewed") {
        let own = judge(&[test(differences(&values), Some(0.0), None)]).estimates[0].interval.unwrap();
        own.into_iter().zip(expected).for_each(|(own, expected)| assert_close(own, expected, 1e-8));
    }
}

#[test]
fn the_seeds_needed_give_a_t_test_its_power_of_four_in_five() {
    for (effect, expected) in scipy::<(f64, f64)>("power") {
        // Twenty values with this mean and a standard deviation of 1.
        let values: Vec<f64> = (0..20).map(|seed| effect + 0.95f64.sqrt() * [1.0, -1.0][seed % 2]).collect();
        let needed = judge(&[test(differences(&values), Some(0.0), None)]).seeds_needed.unwrap() as f64;
        assert!((expected..1.1 * expected).contains(&needed), "{needed} for {expected}");
    }
}

#[test]
fn agreement_needs_an_interval_inside_the_margin() {
    let share = Sample::ShareDifference { outcomes: outcomes(18, 20), successes: 3, trials: 5 };
    let judgement = judge(&[test(share, Some(-0.2), Some(0.2))]);
    assert_eq!((judgement.verdict, judgement.seeds_needed), (Verdict::Inconclusive, None));
    assert!(judgement.reason.contains("rests on 5 trials"), "{}", judgement.reason);

    let ratios = |values: &[f64]| Sample::Ratio { pair: [listed(&values.repeat(4)), vec![Some(1.0); 24]] };
    let no_nearer = |values: &[f64]| judge(&[test(ratios(values), Some(0.8), None)]).verdict;
    assert_eq!(no_nearer(&[0.1, 9.0, 0.3, 5.0, 1.0, 3.0]), Verdict::Inconclusive);
    assert_eq!(no_nearer(&[0.9, 1.1, 1.0, 1.2, 0.95, 1.0]), Verdict::Agrees);
    assert_eq!(no_nearer(&[0.5, 0.6, 0.4, 0.5, 0.7, 0.6]), Verdict::Differs);
}

#[test]
fn few_seeds_ties_and_gaps_give_no_verdict() {
    let above_zero = |sample| judge(&[test(sample, Some(0.0), None)]);
    let values = crate::math::linspace(5.0, 6.0, 20);
    let (of_mean, of_median) =
        (|count| differences(&values[..count]), |count| Sample::Median { values: listed(&values[..count]) });
    for (sample, needed) in [(of_mean(0), 20), (of_mean(1), 20), (of_mean(19), 20), (of_median(5), 6)] {
        let judgement = above_zero(sample);
        assert_eq!((judgement.verdict, judgement.seeds_needed), (Verdict::Inconclusive, Some(needed)));
    }
    assert_eq!([of_mean(20), of_median(6)].map(|sample| above_zero(sample).verdict), [Verdict::Agrees; 2]);
    assert_eq!(above_zero(differences(&[0.0; 50])).verdict, Verdict::Inconclusive);
    let with_gaps =
        |gaps| above_zero(Sample::Median { values: [vec![Some(1.0); 40], vec![None; gaps]].concat() });
    assert_eq!([1, 10].map(|gaps| with_gaps(gaps).verdict), [Verdict::Agrees, Verdict::Inconclusive]);
    assert!(with_gaps(1).reason.ends_with("1 of the 41 seeds gave no value."));
    assert_eq!(judge(&[]).verdict, Verdict::Inconclusive);
}

/// Draws a sample of so many seeds, whose true quantity is 0, or 1 for a ratio, or ¼ for a share.
type Experiment = fn(&mut Stream, usize) -> Sample;

/// Two measures that share each seed's luck, and have skewed errors of their own.
fn skewed_pair(stream: &mut Stream, seeds: usize) -> [Vec<Option<f64>>; 2] {
    let luck = stream.normals(seeds);
    [(); 2].map(|()| luck.iter().map(|luck| Some(exp(0.5 * luck + stream.normal()))).collect())
}

fn coin(stream: &mut Stream, seeds: usize) -> Vec<Option<bool>> {
    (0..seeds).map(|_| Some(stream.uniform() < 0.25)).collect()
}

const EXPERIMENTS: [(&str, f64, Experiment); 10] = [
    ("median", 0.0, |stream, seeds| Sample::Median {
        values: stream.normals(seeds).into_iter().map(|z| Some(exp(z) - 1.0)).collect(),
    }),
    ("normal difference", 0.0, |stream, seeds| differences(&stream.normals(seeds))),
    ("skewed difference", 0.0, |stream, seeds| Sample::Difference { pair: skewed_pair(stream, seeds) }),
    ("exponential difference", 0.0, |stream, seeds| {
        differences(&(0..seeds).map(|_| -ln(stream.uniform()) - 1.0).collect::<Vec<_>>())
    }),
    // As on Ackley's function, where one search in five or so ends far from the optimum.
    ("difference with rare failures", 0.0, |stream, seeds| {
        let regret = |stream: &mut Stream| stream.normal() + if stream.uniform() < 0.2 { 12.0 } else { -3.0 };
        differences(&(0..seeds).map(|_| regret(stream)).collect::<Vec<_>>())
    }),
    ("difference of outcomes", 0.0, |stream, seeds| Sample::Difference {
        pair: [(); 2].map(|()| coin(stream, seeds).into_iter().map(|head| head.map(f64::from)).collect()),
    }),
    ("ratio", 1.0, |stream, seeds| Sample::Ratio { pair: skewed_pair(stream, seeds) }),
    ("spread", 0.0, |stream, seeds| Sample::Spread { pair: skewed_pair(stream, seeds) }),
    ("share", 0.25, |stream, seeds| Sample::Share { outcomes: coin(stream, seeds) }),
    ("share difference", 0.0, |stream, seeds| Sample::ShareDifference {
        outcomes: coin(stream, seeds),
        successes: coin(stream, 20).iter().filter(|&&head| head == Some(true)).count(),
        trials: 20,
    }),
];

const TRIALS: usize = 1000;

fn rate(mut is_wrong: impl FnMut() -> bool) -> f64 {
    (0..TRIALS).filter(|_| is_wrong()).count() as f64 / TRIALS as f64
}

/// A rule errs most when the truth is at the edge of the claimed region. Just inside it, "differs" is wrong, and just
/// outside it, "agrees" is.
#[test]
fn each_rule_is_wrong_in_at_most_one_trial_in_twenty() {
    let mut stream = Stream::new(1, "rules");
    for (name, truth, experiment) in EXPERIMENTS {
        let fewest = if experiment(&mut stream, 1).is_mean() { 20 } else { 6 };
        for seeds in [fewest, 40, 200] {
            let intervals: Vec<_> = (0..TRIALS)
                .map(|_| experiment(&mut stream, seeds).cautious_estimate(ALPHA, 0).interval)
                .collect();
            let (under, over) = (truth - 1e-9, truth + 1e-9);
            for (above, below, wrong) in [
                (Some(under), None, Verdict::Differs),
                (Some(over), None, Verdict::Agrees),
                (None, Some(over), Verdict::Differs),
                (None, Some(under), Verdict::Agrees),
                (Some(under), Some(truth + 0.5), Verdict::Differs),
                (Some(over), Some(truth + 0.5), Verdict::Agrees),
            ] {
                let (claim, mut intervals) = (test(differences(&[]), above, below), intervals.iter());
                let rate = rate(|| claim.verdict(*intervals.next().unwrap()) == wrong);
                assert!(rate <= 0.05, "{name}, {seeds} seeds, {above:?} to {below:?}: {rate} are {wrong:?}");
            }
        }
    }
}

#[test]
fn a_true_claim_of_many_parts_seldom_differs() {
    let mut stream = Stream::new(2, "parts");
    let mut part = || test(differences(&stream.normals(20)), Some(-1e-9), None);
    assert!(rate(|| judge(&[(); 6].map(|()| part())).verdict == Verdict::Differs) <= 0.05);
}

#[test]
fn running_the_seeds_needed_mostly_decides_and_at_most_doubles_the_error_rate() {
    let mut stream = Stream::new(3, "more");
    let mut rate_of_agreeing = |effect: f64| {
        rate(|| {
            let values: Vec<f64> = stream.normals(600).iter().map(|z| z + effect).collect();
            let with = |seeds: usize| judge(&[test(differences(&values[..seeds.min(600)]), Some(0.0), None)]);
            let first = with(20);
            first.seeds_needed.map_or(first.verdict, |seeds| with(seeds).verdict) == Verdict::Agrees
        })
    };
    // Each of the two looks errs 2.5% of the time. The trials add a standard error of 0.007.
    assert!(rate_of_agreeing(0.0) <= 0.05 + 2.0 * 0.007);
    assert!(rate_of_agreeing(0.3) >= 0.8);
}

#[test]
fn a_comparison_allows_for_its_number_of_pairs() {
    let mut stream = Stream::new(4, "pairs");
    let mut groups = |means: [f64; 4]| {
        let luck = stream.normals(10);
        means.map(|mean| Group {
            name: format!("mean {mean}"),
            values: luck.iter().map(|luck| Some(mean + 10.0 * luck + stream.normal())).collect(),
        })
    };
    // Six separate intervals of 95% would raise a false alarm in about a fifth of the trials.
    assert!(rate(|| compare(&groups([0.0; 4])).pairs.iter().any(|pair| pair.is_more_than_noise)) <= 0.05);
    let Comparison { level, pairs, .. } = compare(&groups([0.0, 0.0, 0.0, 5.0]));
    assert_close(level, 1.0 - 0.05 / 6.0, 1e-15);
    let found: Vec<_> = pairs.iter().filter(|pair| pair.is_more_than_noise).map(|pair| pair.groups).collect();
    assert_eq!(found, [[3, 0], [3, 1], [3, 2]]);
    assert!(pairs[2].sentence.ends_with("higher with mean 5 than with mean 0. That is more than noise."));
}

#[test]
fn a_constant_difference_is_more_than_noise_only_by_the_sign_test() {
    let is_real = |seeds| {
        let groups = [0.0, 1.0].map(|value| Group { name: String::new(), values: vec![Some(value); seeds] });
        compare(&groups).pairs[0].is_more_than_noise
    };
    assert_eq!([1, 5, 6].map(is_real), [false, false, true]);
}

#[test]
fn without_intervals_the_weakest_part_is_the_one_whose_estimate_is_worst() {
    let parts = [-1.0, 2.0, 0.5].map(|value| test(differences(&[value]), None, Some(0.0)));
    assert_eq!(judge(&parts).weakest, 1);
}
