//! Tests whether two columns of states depend on each other, among runs that agree on some others.

use crate::math::elementary::ln;

/// Runs, in groups that agree on some columns.
#[derive(Clone)]
pub(super) struct Groups {
    of_run: Vec<u32>,
    /// Each group's size, and one of its runs.
    groups: Vec<(u32, u32)>,
}

impl Groups {
    pub fn whole(runs: usize) -> Self {
        Self { of_run: vec![0; runs], groups: vec![(runs as u32, 0)] }
    }

    /// Splits each group by one more column, in time and memory that grow with the runs alone.
    pub fn split(&self, column: &[u16]) -> Self {
        // An earlier slice may have more runs, which come last.
        let column = &column[..self.of_run.len()];
        let mut places = vec![0; usize::from(column.iter().copied().max().unwrap_or(0)) + 2];
        column.iter().for_each(|&state| places[usize::from(state) + 1] += 1);
        (1..places.len()).for_each(|state| places[state] += places[state - 1]);
        let mut by_state = vec![0_u32; column.len()];
        for (run, &state) in (0..).zip(column) {
            by_state[places[usize::from(state)]] = run;
            places[usize::from(state)] += 1;
        }
        // For each old group: the last state met in it, and the new group of that state.
        let mut latest = vec![(u16::MAX, 0); self.groups.len()];
        let mut finer = Self { of_run: vec![0; column.len()], groups: Vec::new() };
        for run in by_state {
            let (state, latest) = (column[run as usize], &mut latest[self.of_run[run as usize] as usize]);
            if latest.0 != state {
                *latest = (state, finer.groups.len() as u32);
                finer.groups.push((0, run));
            }
            finer.of_run[run as usize] = latest.1;
            finer.groups[latest.1 as usize].0 += 1;
        }
        finer
    }

    fn size_at(&self, run: u32) -> f64 {
        self.groups[self.of_run[run as usize] as usize].0.into()
    }

    /// How many groups of `finer` each group has, less one.
    fn freedom(&self, finer: &Self) -> Vec<f64> {
        let mut parts = vec![-1.0; self.groups.len()];
        finer.groups.iter().for_each(|&(_, run)| parts[self.of_run[run as usize] as usize] += 1.0);
        parts
    }

    /// How strongly `column` bears on a child within these groups, if the data support that it does.
    /// `by_child` is these groups split by the child, and `level` the test's level as a normal quantile.
    ///
    /// In sparse tables the likelihood ratio is misled by many tiny groups, and Pearson's statistic by
    /// one rare coincidence. So both must be significant, and the gain must beat Akaike's penalty.
    pub fn support(&self, by_child: &Self, column: &[u16], level: f64) -> Option<f64> {
        if by_child.groups.len() == self.groups.len() {
            return None;
        }
        let by_column = self.split(column);
        let freedom = crate::math::dot(&self.freedom(by_child), &self.freedom(&by_column));
        if freedom == 0.0 {
            return None;
        }
        let (mut ratio, mut pearson) = (0.0, 0.0);
        for (count, run) in by_child.split(column).groups {
            let (count, total) = (f64::from(count), self.size_at(run));
            let excess = count * total / (by_child.size_at(run) * by_column.size_at(run));
            ratio += 2.0 * count * ln(excess);
            // With this factor its mean is exactly the degrees of freedom, however small the group.
            pearson += count * (excess - 1.0) * (total - 1.0) / total;
        }
        // The χ² quantile, after Wilson and Hilferty.
        let variance = 2.0 / (9.0 * freedom);
        let root = 1.0 - variance + level * variance.sqrt();
        let gain = ratio - 2.0 * freedom;
        (ratio.min(pearson) > freedom * root * root * root && gain > 0.0).then_some(gain)
    }
}
