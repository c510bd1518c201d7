//! Sharing a simulator's runs among threads. Jobs and their results travel as flat lists of numbers.

use super::cache::EvaluationCache;
use super::profile::Profile;

/// Cuts runs into at most `parts` jobs. A job lists each of its runs as an index followed by a profile.
pub(super) fn split(runs: &[(usize, Profile)], parts: usize) -> Vec<Vec<f64>> {
    let runs_per_job = runs.len().div_ceil(parts.max(1)).max(1);
    let mut jobs = Vec::new();
    for runs in runs.chunks(runs_per_job) {
        let mut job = Vec::new();
        for (index, profile) in runs {
            job.push(*index as f64);
            job.extend(profile.iter().map(|&strategy| f64::from(strategy)));
        }
        jobs.push(job);
    }
    jobs
}

/// Makes a job's runs. The result lists each as its profile, the count of its costs, and those costs.
pub(super) fn work(cache: &EvaluationCache, job: &[f64]) -> Vec<f64> {
    let mut results = Vec::new();
    for run in job.chunks_exact(1 + cache.sizes().len()) {
        let profile = &run[1..];
        let costs = cache.run(run[0] as usize, &to_profile(profile));
        results.extend_from_slice(profile);
        results.push(costs.len() as f64);
        results.extend(costs);
    }
    results
}

/// Gives the cache each run that [`work`] listed.
pub(super) fn supply(cache: &mut EvaluationCache, mut results: &[f64]) {
    while let Some((profile, [count, rest @ ..])) = results.split_at_checked(cache.sizes().len()) {
        let Some((costs, later_runs)) = rest.split_at_checked(*count as usize) else { return };
        cache.supply(to_profile(profile), costs.into());
        results = later_runs;
    }
}

fn to_profile(numbers: &[f64]) -> Profile {
    numbers.iter().map(|&strategy| strategy as u32).collect()
}
