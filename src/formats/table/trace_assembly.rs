//! Builds the runs from their entries, and says what had to be assumed where nothing was observed.

use super::trace_states::UNCHANGED;
use super::traces::{Layout, Survival};
use crate::Result;
use crate::math::text::counted;
use crate::problem::{Change, StateVariable, Traces};

const NOT_STARTED: &str = "not started";
/// The state of a variable for which a run has no value at all.
const UNKNOWN: &str = "unknown";
/// A run starts late, or ends early, if it misses this share of the horizon.
const MISSED_SHARE: f64 = 0.2;

/// The entries' times and states, on their way to being traces.
pub(super) struct Assembly<'a> {
    pub layout: &'a Layout,
    pub times: Vec<f64>,
    /// Each run's entries, by time.
    pub runs: Vec<Vec<u32>>,
    pub variables: Vec<StateVariable>,
    /// For each variable, its state in each entry.
    pub values: Vec<Vec<u16>>,
}

/// How many runs are irregular in each way.
#[derive(Default)]
pub(super) struct Irregular {
    tied: usize,
    late: usize,
    early: usize,
    /// Those that start much later than the first.
    very_late: usize,
    /// The indices of those that end much earlier than the last, with a row that changes nothing.
    cut_off: Vec<usize>,
}

impl Assembly<'_> {
    /// The index of a state, which is added if it is new.
    fn state_named(&mut self, variable: usize, name: &str) -> u16 {
        let states = &mut self.variables[variable].states;
        let index = states.iter().position(|own| own == name).unwrap_or(states.len());
        states.extend((index == states.len()).then(|| name.into()));
        index as u16
    }

    pub fn finish(mut self, (first_time, last_time): (f64, f64)) -> Result<(Traces, Irregular)> {
        let (runs, times) = (std::mem::take(&mut self.runs), std::mem::take(&mut self.times));
        let time = |place: &u32| times[*place as usize];
        let mut starts = Vec::new();
        for run in &runs {
            let at_start = run.partition_point(|place| time(place) <= time(&run[0]));
            for variable in 0..self.variables.len() {
                let values = run[..at_start]
                    .iter()
                    .rev()
                    .chain(&run[at_start..])
                    .map(|&place| self.values[variable][place as usize]);
                let first = values.into_iter().find(|&state| state != UNCHANGED);
                starts.push(match first {
                    _ if self.layout.waits && time(&run[0]) > first_time => {
                        self.state_named(variable, NOT_STARTED)
                    }
                    Some(state) => state,
                    None => self.state_named(variable, UNKNOWN),
                });
            }
        }
        let width = self.variables.len();
        let mut traces = Traces::new(self.variables, (first_time, last_time))?;
        let mut irregular = Irregular::default();
        let margin = MISSED_SHARE * (last_time - first_time);
        let mut changes = Vec::new();
        for (index, (run, start)) in runs.iter().zip(starts.chunks(width)).enumerate() {
            let mut now = start.to_vec();
            changes.clear();
            for tied in run.chunk_by(|a, b| time(a) == time(b)) {
                for ((variable, values), now) in (0..).zip(&self.values).zip(&mut now) {
                    let last = tied
                        .iter()
                        .rev()
                        .map(|&place| values[place as usize])
                        .find(|&state| state != UNCHANGED);
                    if let Some(state) = last.filter(|state| state != now) {
                        *now = state;
                        changes.push(Change { time: time(&tied[0]), variable, state });
                    }
                }
            }
            let (begin, end) = (time(&run[0]), time(&run[run.len() - 1]));
            traces.push_until(start, &changes, if self.layout.ends_with_rows { end } else { last_time })?;
            irregular.tied += usize::from(run.windows(2).any(|pair| time(&pair[0]) == time(&pair[1])));
            irregular.late += usize::from(begin > first_time);
            irregular.very_late += usize::from(begin > first_time + margin);
            irregular.early += usize::from(end < last_time);
            let is_cut_off = end < last_time - margin && changes.last().map_or(begin, |last| last.time) < end;
            irregular.cut_off.extend(is_cut_off.then_some(index));
        }
        Ok((traces, irregular))
    }
}

impl Irregular {
    pub fn notes(&self, layout: &Layout, survival: &Survival) -> Vec<String> {
        let before_first_row = match layout.waits {
            true => "Until its first row, a run is \"not started\"",
            false => "A run's first state is taken to hold from the start",
        };
        let after_last_row = match layout.ends_with_rows {
            true => "A run counts only up to its last row",
            false => "A run's last state is taken to hold to the end",
        };
        let mut notes = Vec::new();
        for (count, what, rule) in [
            (
                if survival.has_endings() { 0 } else { self.tied },
                "had several rows at one time",
                "The last in the file counts",
            ),
            (self.late, "started late", before_first_row),
            (self.early, "ended early", after_last_row),
        ] {
            if count > 0 {
                notes.push(format!("{} {what}. {rule}.", counted(count, "run")));
            }
        }
        notes
    }

    /// The doubts about states that are taken to hold where nothing was observed.
    pub fn doubts(
        &self,
        layout: &Layout,
        survival: &Survival,
        traces: &Traces,
    ) -> Vec<(&'static str, String)> {
        let mut doubts = Vec::new();
        let is_many = |count: usize| count >= 3 && 10 * count >= traces.len();
        if !layout.waits && is_many(self.very_late) {
            let message = format!(
                "Of the {} runs, {} start long after the first, and are taken to have been in their first state all along. To count each run's time from its own start, set problem.align. To keep one clock, set problem.late_start to \"not-started\".",
                traces.len(),
                self.very_late
            );
            doubts.push(("runs-start-late", message));
        }
        if !layout.ends_with_rows && !survival.has_endings() && is_many(self.cut_off.len()) {
            let finals = traces.final_states();
            let is_open = |&&run: &&usize| {
                finals.iter().all(|&(variable, state)| traces.run(run).state(variable, f64::MAX) != state)
            };
            let open = self.cut_off.iter().filter(is_open).count();
            let message = format!(
                "Of the {} runs, {open} stop early with a row that changes nothing, and are taken to stay as they were. If they dropped out, set problem.early_end to \"observed\".",
                traces.len()
            );
            doubts.extend(is_many(open).then_some(("runs-may-be-censored", message)));
        }
        doubts
    }
}
