//! A test of conditional independence between two nodes, from their contingency table in each stratum.

use crate::math::dot;
use crate::math::elementary::ln;

/// A partition of the runs. The runs of one stratum agree on every node that it was split by.
pub(super) struct Strata {
    /// The index of each run's stratum.
    of_run: Vec<u32>,
    strata: Vec<Stratum>,
}

#[derive(Clone, Copy)]
struct Stratum {
    /// How many runs it has.
    size: u32,
    /// Any one of its runs. That finds the stratum which holds this one in a coarser partition.
    member: u32,
}

impl Strata {
    /// One stratum of all the runs.
    pub fn single(runs: usize) -> Self {
        Self { of_run: vec![0; runs], strata: vec![Stratum { size: runs as u32, member: 0 }] }
    }

    /// Splits each stratum by one more node, which has these states in the runs. The time and memory
    /// grow with the runs alone, and not with the number of possible strata.
    pub fn split(&self, states: &[u16]) -> Self {
        // An earlier slice may have more runs, which come last.
        let states = &states[..self.of_run.len()];
        // For each old stratum: the last state met in it, and the new stratum of that state.
        let mut latest = vec![(u16::MAX, 0); self.strata.len()];
        let mut finer = Self { of_run: vec![0; states.len()], strata: Vec::new() };
        for run in sorted_by_state(states) {
            let state = states[run as usize];
            let (last_state, stratum) = &mut latest[self.index_of(run)];
            if *last_state != state {
                *last_state = state;
                *stratum = finer.strata.len() as u32;
                finer.strata.push(Stratum { size: 0, member: run });
            }
            finer.of_run[run as usize] = *stratum;
            finer.strata[*stratum as usize].size += 1;
        }
        finer
    }

    fn index_of(&self, run: u32) -> usize {
        self.of_run[run as usize] as usize
    }

    /// The size of the stratum that holds this run.
    fn size_at(&self, run: u32) -> f64 {
        self.strata[self.index_of(run)].size.into()
    }

    /// For each stratum, the number of its parts in `finer`, less one.
    fn degrees_of_freedom(&self, finer: &Self) -> Vec<f64> {
        let mut degrees = vec![-1.0; self.strata.len()];
        for part in &finer.strata {
            degrees[self.index_of(part.member)] += 1.0;
        }
        degrees
    }

    /// By how much a candidate parent lowers Akaike's criterion (AIC) for a child, within these strata.
    /// `None` if the data do not support the arc. `by_child` is these strata split by the child, `parent` has
    /// the candidate's state in each run, and `normal_quantile` gives the significance level.
    ///
    /// In sparse tables the likelihood ratio G² is misled by many tiny strata, and Pearson's X² by one rare
    /// coincidence. So both must be significant, and AIC must fall.
    pub fn support(&self, by_child: &Self, parent: &[u16], normal_quantile: f64) -> Option<f64> {
        if by_child.strata.len() == self.strata.len() {
            return None;
        }
        let by_parent = self.split(parent);
        let degrees = dot(&self.degrees_of_freedom(by_child), &self.degrees_of_freedom(&by_parent));
        if degrees == 0.0 {
            return None;
        }
        let mut likelihood_ratio = 0.0;
        let mut pearson = 0.0;
        for cell in by_child.split(parent).strata {
            let observed = f64::from(cell.size);
            let total = self.size_at(cell.member);
            let over_expected =
                observed * total / (by_child.size_at(cell.member) * by_parent.size_at(cell.member));
            likelihood_ratio += 2.0 * observed * ln(over_expected);
            // With the last factor its mean is exactly the degrees of freedom, however small the stratum.
            pearson += observed * (over_expected - 1.0) * (total - 1.0) / total;
        }
        let is_significant = likelihood_ratio.min(pearson) > chi_squared_quantile(degrees, normal_quantile);
        let fall_in_aic = likelihood_ratio - 2.0 * degrees;
        (is_significant && fall_in_aic > 0.0).then_some(fall_in_aic)
    }
}

/// Wilson and Hilferty's approximation, in which the cube root of χ² is normal.
fn chi_squared_quantile(degrees: f64, normal_quantile: f64) -> f64 {
    let variance = 2.0 / (9.0 * degrees);
    let root = 1.0 - variance + normal_quantile * variance.sqrt();
    degrees * root * root * root
}

/// The indices of the runs in order of their states, by counting sort.
fn sorted_by_state(states: &[u16]) -> Vec<u32> {
    let mut next_place = vec![0; usize::from(states.iter().copied().max().unwrap_or(0)) + 2];
    for &state in states {
        next_place[usize::from(state) + 1] += 1;
    }
    for state in 1..next_place.len() {
        next_place[state] += next_place[state - 1];
    }
    let mut sorted = vec![0_u32; states.len()];
    for (run, &state) in (0..).zip(states) {
        sorted[next_place[usize::from(state)]] = run;
        next_place[usize::from(state)] += 1;
    }
    sorted
}
