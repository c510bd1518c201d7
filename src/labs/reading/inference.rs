//! What a table's numbers say about its problem: each input's type and scale, mixtures, and a run that diverged.

use super::variables::widened;
use crate::formats::table::{distinct, is_among, is_parameter, words};
use crate::gp::Observations;
use crate::math::text::last_place;
use crate::math::{arg_min, ascending, extent};
use crate::problem::{Domain, Evaluation, Goal, ValueType, Variable};

/// Words in the names of things that are counted.
const COUNTS: &str = "n num number count cycles layers epochs steps stages passes iterations units neurons nodes trees \
    estimators leaves neighbors neighbours threads workers servers agents staff machines batch heads filters coats washes";
/// Words in the names of things that are measured. These are continuous, however round the values that were tried.
const MEASURES: &str = "x t temp temperature time duration hours minutes seconds dose conc concentration pressure speed \
    rate flow ratio fraction percent pct mass weight volume amount length width height thickness distance angle \
    voltage current power load loading equiv price ph";
/// The most values of an input that make the strategies of a finite game.
const MAX_FINITE_VALUES: usize = 12;
/// Up to this many inputs, every subset is tried as a mixture. With more, only neighbouring columns are.
const MAX_SUBSET_INPUTS: usize = 12;

/// The different values of an input, in rising order.
fn values_of(runs: &[Evaluation], axis: usize) -> Vec<f64> {
    distinct(runs.iter().map(|run| run.x[axis]))
}

/// A continuous variable over the range of an input's values.
pub fn plain_domain(name: &str, runs: &[Evaluation], axis: usize) -> Domain {
    let (min, max) = widened(extent(runs.iter().map(|run| run.x[axis])).unwrap_or_default());
    Variable::new(name, min, max).into()
}

/// The variable that an input's name and values suggest. An ingredient of a mixture is on a linear scale.
pub fn domain(name: &str, runs: &[Evaluation], axis: usize, is_game: bool, is_ingredient: bool) -> Domain {
    let values = values_of(runs, axis);
    let mut domain = plain_domain(name, runs, axis);
    if let [value] = values[..] {
        // With one site, every input is constant, and holding them all would leave nothing to choose.
        if runs.iter().any(|run| run.x != runs[0].x) {
            domain = Variable::new(name, value, value).into();
        }
        return domain;
    }
    if is_whole(name, &values, is_game) && (!is_ingredient || is_count(name) || values.len() == 2) {
        domain.value_type = ValueType::Integer;
    }
    domain.is_log = !is_ingredient && spans_decades(&values);
    domain
}

/// Whether a game's table is one of a finite game: each input takes a few values or names, and they are tried in
/// combination. In a space-filling design, by contrast, every row has values of its own.
pub fn is_finite_game(runs: &[Evaluation], is_category: impl Fn(usize) -> bool) -> bool {
    let dimension = runs.first().map_or(0, |run| run.x.len());
    let mut sites = Observations::new(dimension.max(1));
    runs.iter().for_each(|run| sites.add(&run.x, 0.0));
    let is_few = |count: usize| {
        count <= MAX_FINITE_VALUES
            && (3 * count <= 2 * sites.sites().len() || sites.sites().len() < runs.len() && count <= 2)
    };
    dimension > 1 && (0..dimension).all(|axis| is_category(axis) || is_few(values_of(runs, axis).len()))
}

/// For each input, the output whose name shares a word with its own and with no other's, as `profit_B` does with `price_B`.
/// `None` unless that pairs them all, and pairs them otherwise than by their order.
pub fn players_by_name(inputs: &[&str], outputs: &[&str]) -> Option<Vec<usize>> {
    let own_words = |names: &[&str], index: usize| {
        let mut own = words(names[index]);
        own.retain(|word| names.iter().filter(|name| words(name).contains(word)).count() == 1);
        own
    };
    let mut players = Vec::new();
    for input in 0..inputs.len() {
        let own = own_words(inputs, input);
        let mut matching = (0..outputs.len())
            .filter(|&output| own_words(outputs, output).iter().any(|word| own.contains(word)));
        players
            .push(matching.next().filter(|player| matching.next().is_none() && !players.contains(player))?);
    }
    (inputs.len() == outputs.len() && !players.is_sorted()).then_some(players)
}

/// The same variable, with no values but those that the runs have.
pub fn restricted(domain: Domain, runs: &[Evaluation], axis: usize) -> Domain {
    let values = values_of(runs, axis);
    let Variable { name, min, max, .. } = &domain.variable;
    if values.len() == 1 || domain.value_type == ValueType::Integer && max - min + 1.0 == values.len() as f64
    {
        return domain;
    }
    Domain { is_log: domain.is_log, ..Domain::ordered(name, values) }
}

pub fn is_count(name: &str) -> bool {
    !name.contains('%') && words(name).iter().any(|word| is_among(word, COUNTS))
}

/// Whether an input can only be a whole number. Round values alone do not show that: 150, 165 and 180 may be degrees.
fn is_whole(name: &str, values: &[f64], is_game: bool) -> bool {
    if values.iter().any(|value| value.fract() != 0.0 || value.abs() > 1e15) {
        return false;
    }
    let words = words(name);
    let is_measure = name.contains(['(', '[', '%', '°'])
        || words.iter().chain([&words.concat()]).any(|word| is_among(word, MEASURES));
    let has_neighbours = values.windows(2).any(|pair| pair[1] - pair[0] == 1.0);
    let is_consecutive = values[values.len() - 1] - values[0] + 1.0 == values.len() as f64;
    // A game's strategies are often numbered, and a design codes its continuous factors as −1, 0 and 1.
    is_game && is_consecutive
        || is_count(name) && !words.last().is_some_and(|word| is_among(word, MEASURES))
        || is_parameter(name)
        || !is_measure && has_neighbours && values[0] >= 0.0
}

/// Whether some rising values are positive, far apart in ratio, and crowded at the low end of a linear scale.
fn spans_decades(values: &[f64]) -> bool {
    let (min, max) = (values[0], values[values.len() - 1]);
    let place = |index: usize| (values[index] - min) / (max - min);
    let is_crowded = match values.len() {
        2 => max >= 1000.0 * min,
        count => place((count - 1) / 2) < 0.2 || count >= 8 && place(count / 4) < 0.03,
    };
    min > 0.0 && max >= 50.0 * min && (max / min).is_finite() && is_crowded
}

/// Inputs that sum to a constant.
pub struct Mixture {
    pub axes: Vec<usize>,
    pub total: f64,
}

impl Mixture {
    /// Its constraint, given the name of every input.
    pub fn formula(&self, names: &[&str]) -> String {
        let mut terms = Vec::new();
        for name in self.axes.iter().map(|&axis| names[axis]) {
            let is_plain = name.starts_with(char::is_alphabetic)
                && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
                && !is_among(name, "and or not");
            terms.push(if is_plain { name.into() } else { format!("`{name}`") });
        }
        format!("{} == {}", terms.join(" + "), self.total)
    }
}

/// The mixtures among these inputs. No input is in two of them.
pub fn mixtures(runs: &[Evaluation], axes: &[usize]) -> Vec<Mixture> {
    let mut sites: Vec<&[f64]> = runs.iter().map(|run| run.x.as_slice()).collect();
    sites.dedup();
    // Each input that varies and is never negative, with its range and the place of its last digit.
    let mut parts = Vec::new();
    for &axis in axes {
        let values = values_of(runs, axis);
        if values.len() > 1 && values[0] >= 0.0 {
            // A few values may have been written with more digits than the rest.
            let mut places: Vec<f64> = values.iter().map(|&value| last_place(value)).collect();
            places.sort_by(f64::total_cmp);
            let place = places[places.len() / 4];
            parts.push((axis, values[values.len() - 1] - values[0], place));
        }
    }
    let count = parts.len();
    let mut subsets: Vec<Vec<usize>> = Vec::new();
    if count <= MAX_SUBSET_INPUTS {
        for members in 0..1_usize << count {
            subsets.push((0..count).filter(|part| members >> part & 1 == 1).collect());
        }
    } else {
        for end in 0..count {
            subsets.extend((0..end).rev().map(|start| (start..=end).collect()));
        }
    }
    let mut found: Vec<Mixture> = Vec::new();
    for subset in subsets.iter().filter(|subset| subset.len() > 1) {
        let axes: Vec<usize> = subset.iter().map(|&part| parts[part].0).collect();
        let rounding: f64 = subset.iter().map(|&part| 0.5 * parts[part].2).sum();
        let widest = subset.iter().map(|&part| parts[part].1).fold(0.0, f64::max);
        let narrowest = subset.iter().map(|&part| parts[part].1).fold(widest, f64::min);
        // The sum must vary far less than any of its terms. Single precision counts as rounding too.
        let tolerance = rounding.max(1e-6 * widest).min(0.02 * widest).min(0.2 * narrowest);
        if !found.iter().any(|mixture| mixture.axes.iter().any(|axis| axes.contains(axis)))
            && let Some(total) = constant_sum(&sites, &axes, tolerance)
        {
            found.push(Mixture { axes, total });
        }
    }
    found
}

/// The roundest number that every site's sum is near, if there is one and enough blends were tried to rule out chance.
fn constant_sum(sites: &[&[f64]], axes: &[usize], tolerance: f64) -> Option<f64> {
    let mut low = f64::INFINITY;
    let mut high = 0.0_f64;
    let mut blends: Vec<&[f64]> = Vec::new();
    let enough = (axes.len() + 1).max(4);
    for &x in sites {
        let sum: f64 = axes.iter().map(|&axis| x[axis]).sum();
        low = low.min(sum);
        high = high.max(sum);
        if high - low > 2.001 * tolerance {
            return None;
        }
        if blends.len() < enough
            && !blends.iter().any(|other| axes.iter().all(|&axis| other[axis] == x[axis]))
        {
            blends.push(x);
        }
    }
    // Rounding may have pushed every sum to one side, but a round total is not far outside them.
    let reach = if high - low > 1e-6 * high { 1.001 * tolerance } else { 1e-6 * high };
    let middle = 0.5 * (low + high);
    (0..17)
        .filter_map(|digits| format!("{middle:.digits$e}").parse().ok())
        .find(|total: &f64| total - low <= reach && high - total <= reach)
        .filter(|_| blends.len() == enough)
}

/// The index of a lone run whose first output is absurdly far on the bad side of all the others.
pub fn diverged_run(runs: &[Evaluation], goal: Goal) -> Option<usize> {
    let successes: Vec<usize> = (0..runs.len()).filter(|&index| !runs[index].failed()).collect();
    let costs: Vec<f64> = successes.iter().map(|&index| goal.sign() * runs[index].y[0]).collect();
    let order = ascending(&costs);
    let [.., second, worst] = order[..] else { return None };
    let others = distinct(order[..order.len() - 1].iter().map(|&place| costs[place]));
    if others.len() < 6 {
        return None;
    }
    let range = costs[second] - others[0];
    let gap = (costs[worst] - costs[second]) / range;
    // An output that spans decades has a long tail among the other runs too.
    let tail = range / (others[others.len() / 2] - others[0]);
    if gap < (tail * tail).max(100.0) {
        return None;
    }
    // If the output rises towards the run, as it does near a pole, the gap must be wider still.
    let wild = &runs[successes[worst]].x;
    let widths: Vec<f64> = (0..wild.len())
        .map(|axis| extent(runs.iter().map(|run| run.x[axis])).map_or(0.0, |(min, max)| max - min))
        .collect();
    let distance = |place: usize| {
        let mut squares = 0.0;
        for (axis, &width) in widths.iter().enumerate().filter(|(_, width)| **width > 0.0) {
            let share = (runs[successes[place]].x[axis] - wild[axis]) / width;
            squares += share * share;
        }
        if place == worst { f64::INFINITY } else { squares }
    };
    let nearest = arg_min((0..costs.len()).map(distance))?;
    let rises = distance(nearest) > 0.0 && distance(second) <= 1.001 * distance(nearest);
    (!rises || gap > 1e4 * tail).then_some(successes[worst])
}
