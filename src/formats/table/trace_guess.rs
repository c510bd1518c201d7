//! Guesses the roles in a table of traces: in simulators' logs, in event logs, and in survival data.

use super::Table;
use super::names::{is_among, words};
use super::numbers::{is_missing, is_number};
use super::roles::{self, RUN_NAMES};
use super::run_keys::RunKeys;
use super::times::{is_clock, is_date, is_time};
use super::trace_rows::is_censoring;
use crate::problem::MAX_STATES;

/// The most parameters that are guessed, and the most categories of one.
const MAX_PARAMETERS: usize = 8;
const MAX_CATEGORIES: usize = 12;

// Each list has whole names without their separators, with the likeliest first.
const CASES: &str =
    "caseconceptname caseid casekey casenumber caseno traceid entityid entity agentid agent who";
/// Names that may be those of an entity, or of a state variable.
pub(super) const ENTITIES: &str = "customer patient person user job order part item ticket vehicle name";
const RESOURCES: &str = "resource resourcename";
const RUN_ENDINGS: &str = "id key uuid guid";
/// Ids that say who did something, or which row it is, and not whose history it is.
const OTHER_IDS: &str =
    "resourceid eventid activityid activityinstanceid rowid stateid statusid taskid serverid scenarioid";
const TIMESTAMPS: &str = "timetimestamp timestamp completetimestamp eventtime simtime simulationtime";
pub(super) const ACTIVITIES: &str = "activity conceptname activityname event eventname task action";
const STATES: &str = "state status stage phase";
const STARTS: &str = "tstart start starttime starttimestamp startdate timestart entry begin time1 t0";
const STOPS: &str = "tstop stop stoptime end endtime endtimestamp completetimestamp enddate timestop tend exit finish time2 t1";
const FROMS: &str = "from fromstate statefrom istate oldstate previousstate oldstatus fromstatus";
const TOS: &str = "to tostate stateto newstate nextstate newstatus tostatus";
pub(super) const ENDINGS: &str = "status event death died dead delta failed failure observed censored outcome endpt endpoint cause fustat churn churned vitalstatus osstatus cens e";
const SURVIVAL_TIMES: &str = "futime duration survtime survivaltime followup tenure lifetime";

/// The columns of each role. In a guess's input, `None` leaves a role to be guessed.
#[derive(Clone, Default)]
pub(crate) struct TraceRoles<T> {
    pub run: T,
    pub time: T,
    pub date: T,
    pub stop: T,
    pub to: T,
    pub status: T,
    pub parameters: T,
    pub states: T,
}

impl<T> TraceRoles<T> {
    pub fn from_array([run, time, date, stop, to, status, parameters, states]: [T; 8]) -> Self {
        Self { run, time, date, stop, to, status, parameters, states }
    }

    pub fn into_array(self) -> [T; 8] {
        [self.run, self.time, self.date, self.stop, self.to, self.status, self.parameters, self.states]
    }
}

struct Guesser<'a> {
    table: &'a Table<'a>,
    /// Each column's name as one word.
    keys: Vec<String>,
    taken: Vec<usize>,
}

/// Fills in the roles that are not given.
pub(crate) fn guess(table: &Table, given: TraceRoles<Option<Vec<usize>>>) -> TraceRoles<Vec<usize>> {
    let taken = given.clone().into_array().into_iter().flatten().flatten().collect();
    let mut guesser =
        Guesser { table, keys: table.names.iter().map(|name| words(name).concat()).collect(), taken };
    let row_numbers: Vec<usize> = guesser.free().filter(|&column| guesser.numbers_rows(column)).collect();
    guesser.taken.extend(row_numbers);
    let mut found = given.clone();
    guesser.fill(&mut found.run, Guesser::named_runs);
    // A user who names the time and the states, and nothing else, means rows of changes.
    if given.time.is_none() || given.states.is_none() || given.stop.or(given.to).or(given.status).is_some() {
        guesser.survival(&mut found);
    }
    guesser.fill(&mut found.time, |own| {
        let stamp = own.named(TIMESTAMPS, |column| own.holds_times(column));
        stamp.or_else(|| roles::time(table, &own.taken)).into_iter().collect()
    });
    let time = found.time.iter().flatten().next().copied();
    guesser.fill(&mut found.date, |own| {
        let has_clock = time.is_some_and(|time| table.holds(time, is_clock));
        own.free().filter(|&column| has_clock && table.holds(column, is_date)).take(1).collect()
    });
    let is_activity = |own: &Guesser, column| !table.holds(column, is_number) && own.suits_states(column);
    if let Some(activity) = guesser.named(ACTIVITIES, |column| is_activity(&guesser, column))
        && guesser.named(STATES, |_| true).is_none()
    {
        guesser.fill(&mut found.states, |_| vec![activity]);
    }
    if let Some(time) = time {
        guesser.keys_and_parameters(&mut found, given.run.is_none(), time);
    }
    guesser.fill(&mut found.states, |own| {
        let few = roles::states(table, &own.taken);
        let many = own.named(STATES, |column| own.suits_states(column) && table.distinct(column) > 30);
        // Such marks as "-" may be states.
        let varies = |&column: &usize| {
            table.sample().any(|row| table.cell(row, column) != table.cell(table.rows().start, column))
        };
        let any = || own.free().find(varies).or_else(|| own.named(STATES, |_| true));
        many.or_else(|| any().filter(|_| few.is_empty())).map_or(few, |column| vec![column])
    });
    TraceRoles::from_array(found.into_array().map(Option::unwrap_or_default))
}

impl Guesser<'_> {
    fn fill(&mut self, role: &mut Option<Vec<usize>>, guess: impl FnOnce(&Self) -> Vec<usize>) {
        if role.is_none() {
            let columns = guess(self);
            self.taken.extend(&columns);
            *role = Some(columns);
        }
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        self.table.free(&self.taken)
    }

    fn named(&self, names: &str, suits: impl Fn(usize) -> bool) -> Option<usize> {
        names
            .split(' ')
            .find_map(|name| self.free().find(|&column| self.keys[column] == name && suits(column)))
    }

    fn holds_times(&self, column: usize) -> bool {
        self.table.holds(column, is_number) || self.table.holds(column, is_time)
    }

    fn suits_states(&self, column: usize) -> bool {
        (2..MAX_STATES).contains(&self.table.distinct(column))
    }

    fn repeats(&self, column: usize) -> bool {
        self.table.is_full(column) && self.table.distinct(column) < self.table.sample().count()
    }

    /// Whether it is the row names of R, or the index of pandas.
    fn numbers_rows(&self, column: usize) -> bool {
        let has_names = self.keys.get(1).is_some_and(|key| key != "column2");
        has_names && is_among(&self.keys[column], "column1 unnamed0 index") && !self.repeats(column)
    }

    fn named_runs(&self) -> Vec<usize> {
        let ends_as_id = |&column: &usize| {
            let name = &self.table.names[column];
            is_run_name(name) && !is_among(&self.keys[column], OTHER_IDS) && self.repeats(column)
        };
        let run = roles::run(self.table, &self.taken);
        let has_activity = self.named(ACTIVITIES, |_| true).or(self.named(STATES, |_| true)).is_some();
        let is_entity = |column: usize| {
            has_activity && Some(column) != run && self.repeats(column) && self.table.distinct(column) > 4
        };
        // A monitor of resources has a series for each.
        let is_monitored = |column: usize| !has_activity && run.is_some() && self.table.distinct(column) > 1;
        let case = (self.named(CASES, |column| self.repeats(column)))
            .or_else(|| self.named(ENTITIES, is_entity))
            .or_else(|| self.named(RESOURCES, is_monitored));
        match (run, case) {
            // The agents or entities of a run are numbered afresh in the next.
            (Some(run), Some(case)) if !self.keys[case].starts_with("case") => vec![run, case],
            _ => case.or(run).or_else(|| self.free().find(ends_as_id)).into_iter().collect(),
        }
    }

    /// Start-and-stop rows, from-and-to rows, and a row for each subject.
    fn survival(&mut self, found: &mut TraceRoles<Option<Vec<usize>>>) {
        let table = self.table;
        let first = |role: &Option<Vec<usize>>| role.iter().flatten().next().copied();
        let pair = |own: &Self, firsts: &str, seconds: &str| {
            let start = first(&found.time).or_else(|| own.named(firsts, |column| own.holds_times(column)))?;
            Some((start, own.named(seconds, |column| own.holds_times(column))?))
        };
        // With no other time, `from` and `to` are times themselves.
        let has_time = found.time.is_some()
            || self.free().any(|column| {
                self.keys[column].contains("time")
                    || self.keys[column].contains("date")
                    || is_among(&self.keys[column], "t day days year years step")
            });
        let mut times = pair(self, STARTS, STOPS).or_else(|| pair(self, "from", "to").filter(|_| !has_time));
        times.take_if(|(start, _)| {
            found.stop.is_none()
                && found.time.is_some()
                && !is_among(&self.keys[*start], STARTS)
                && self.keys[*start] != "from"
        });
        if let Some((start, stop)) = times {
            self.fill(&mut found.time, |_| vec![start]);
            self.fill(&mut found.stop, |_| vec![stop]);
        }
        let from = self.named(FROMS, |_| true);
        if let Some(to) = self.named(TOS, |_| from.is_some() || found.states.is_some()) {
            self.fill(&mut found.to, |_| vec![to]);
        }
        let time = first(&found.time)
            .or_else(|| self.named(SURVIVAL_TIMES, |_| true))
            .or_else(|| roles::time(table, &self.taken));
        let is_one_row_each = first(&found.run).is_none()
            && time.is_some_and(|time| is_among(&self.keys[time], SURVIVAL_TIMES) || table.is_shuffled(time));
        let has_stop = first(&found.stop).is_some();
        if has_stop || is_one_row_each || first(&found.to).is_some() {
            let has_censoring =
                |column: usize| table.sample().any(|row| is_censoring(table.cell(row, column)));
            if let Some(status) = self.named(ENDINGS, |column| table.flags(column).is_some()) {
                self.fill(&mut found.status, |_| vec![status]);
            } else if let Some(to) = self.named(ENDINGS, |column| {
                self.suits_states(column) && (from.is_some() || has_censoring(column))
            }) {
                self.fill(&mut found.to, |_| vec![to]);
            }
        }
        let has_moves = first(&found.to).or(first(&found.status)).is_some();
        // A subject may have a single row.
        if let Some(run) = found.run.as_mut().filter(|run| run.is_empty() && (has_moves || has_stop)) {
            run.extend(self.free().find(|&column| is_run_name(&table.names[column])));
            self.taken.extend(&*run);
        }
        if has_moves {
            self.fill(&mut found.time, |_| time.into_iter().collect());
            self.fill(&mut found.states, |own| {
                from.or_else(|| own.named("state", |_| true)).into_iter().collect()
            });
        } else if let Some(state) = self.named(STATES, |_| has_stop) {
            self.fill(&mut found.states, |_| vec![state]);
        }
    }

    /// Adds the columns under which the time starts afresh, and finds those that are fixed within each run.
    fn keys_and_parameters(
        &mut self,
        found: &mut TraceRoles<Option<Vec<usize>>>,
        guesses_run: bool,
        time: usize,
    ) {
        let table = self.table;
        let is_timed = |&row: &usize| {
            table.cell(row, time).contains(|letter: char| letter.is_ascii_digit()) && !table.is_summary(row)
        };
        let rows: Vec<u32> = table.rows().filter(is_timed).map(|row| row as u32).collect();
        let mut run = found.run.clone().unwrap_or_default();
        let has = |role: &Option<Vec<usize>>| role.as_ref().is_some_and(|columns| !columns.is_empty());
        let is_one_row_each = run.is_empty()
            && !has(&found.stop)
            && (has(&found.status) || has(&found.to) && !has(&found.states));
        let mut keys =
            if is_one_row_each { RunKeys::one_each(&rows) } else { RunKeys::new(table, &rows, &run) };
        for &column in found.parameters.iter().flatten() {
            keys.refine(table, column);
        }
        let mut splitting = Vec::new();
        while found.date.iter().flatten().next().is_none() && (guesses_run || !run.is_empty()) {
            let is_candidate = |&column: &usize| {
                !is_among(&self.keys[column], ACTIVITIES)
                    && !is_among(&self.keys[column], STATES)
                    && !self.keys[column].contains("lifecycle")
            };
            let Some(column) =
                keys.best_split(table, time, &Vec::from_iter(self.free().filter(is_candidate)))
            else {
                break;
            };
            let is_run = guesses_run
                && (run.is_empty() && !is_scenario_name(&table.names[column])
                    || is_run_name(&table.names[column]));
            if is_run { &mut run } else { &mut splitting }.push(column);
            self.taken.push(column);
            keys.refine(table, column);
        }
        found.run = Some(run);
        self.fill(&mut found.parameters, |own| {
            let suits = |&column: &usize| {
                let is_label = is_run_name(&table.names[column]) && !is_scenario_name(&table.names[column]);
                let is_plain = table.holds(column, is_number) && !table.holds(column, is_time)
                    || table.distinct(column) <= MAX_CATEGORIES;
                !is_label
                    && is_plain
                    && !is_among(&own.keys[column], STATES)
                    && keys.is_parameter(table, column)
            };
            let mut fixed: Vec<usize> = own.free().filter(suits).collect();
            // Something must be left to be the state.
            if found.states.is_none() && fixed.len() == own.free().count() {
                fixed.pop();
            }
            splitting.into_iter().chain(fixed.into_iter().take(MAX_PARAMETERS)).collect()
        });
    }
}

/// Whether a name says that its column only tells runs apart.
pub(crate) fn is_run_name(name: &str) -> bool {
    let words = words(name);
    let key = words.concat();
    is_among(&key, RUN_NAMES)
        || is_among(&key, ENTITIES)
        || is_among(&key, CASES)
        || words.last().is_some_and(|last| is_among(last, RUN_ENDINGS))
}

pub(super) fn is_scenario_name(name: &str) -> bool {
    words(name).first().is_some_and(|first| {
        is_among(first, "scenario config configuration experiment treatment condition arm policy")
    })
}

impl Table<'_> {
    /// Whether a column of numbers goes down about as often as it goes up.
    pub(super) fn is_shuffled(&self, column: usize) -> bool {
        let cells = self.sample().map(|row| self.cell(row, column)).filter(|cell| !is_missing(cell));
        let values: Vec<f64> = cells.filter_map(|cell| cell.replace(',', ".").parse().ok()).collect();
        let falls = values.windows(2).filter(|pair| pair[1] < pair[0]).count();
        let zeros = values.iter().filter(|&&value| value == 0.0).count();
        values.len() >= 6
            && (values.len()..3 * values.len()).contains(&(4 * falls))
            && 10 * zeros < values.len()
    }

    /// Whether a column has few enough values to be a parameter.
    pub(crate) fn has_few_values(&self, column: usize) -> bool {
        self.distinct(column) <= MAX_CATEGORIES
    }
}
