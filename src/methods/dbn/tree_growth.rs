//! Grows a [`HazardTree`] by splitting the spells wherever that raises their likelihood by more than chance would.
//!
//! Those splits alone leave a smooth hazard as a coarse staircase. So below a split on a clock, a leaf is also halved on
//! that clock for as long as Akaike's criterion falls.

use super::hazard_tree::{Branch, HazardTree, Test};
use super::knots::distinct;
use super::scaling::LevelTotals;
use super::spells::{History, Spell};
use crate::math::elementary::ln;

/// Each side of a split has no moves, or at least this many.
const MIN_MOVES: f64 = 4.0;
/// The gain in log-likelihood that a split needs: this, and this much more for each destination. The best of about a
/// hundred splits seldom gains as much by chance.
const CLEAR_GAIN: (f64, f64) = (5.5, 1.2);
/// What a split on an age or on the previous state must gain beyond that, so that a tie goes to the time itself.
const MEMORY_COST: f64 = 1.0;
const MAX_BRANCHES: usize = 1500;
/// The thresholds of a clock are these many quantiles, among a sample of the moves.
const QUANTILES: usize = 24;
const SAMPLED_MOVES: usize = 240;
/// The hazard of a tick in which every run moves.
const MAX_HAZARD: f64 = 50.0;

/// The spells of one state, each with its history.
#[derive(Default)]
pub(super) struct Spells {
    pieces: Vec<Piece>,
    labels: Vec<u16>,
    origins: Vec<f64>,
    destinations: Vec<u16>,
}

/// A part of a spell, whose `to` is an index into the destinations.
#[derive(Clone, Copy)]
struct Piece {
    spell: Spell,
    history: u32,
}

impl Spells {
    pub fn push(&mut self, history: &History, mut spell: Spell) {
        if let Some(state) = &mut spell.to {
            let index = self.destinations.iter().position(|known| known == state);
            self.destinations.extend(index.is_none().then_some(*state));
            *state = index.unwrap_or(self.destinations.len() - 1) as u16;
        }
        self.pieces.push(Piece { spell, history: self.pieces.len() as u32 });
        self.labels.extend(&history.labels);
        self.origins.extend(&history.origins);
    }
}

/// The ticks at risk, and the moves to each destination.
#[derive(Clone)]
struct Tally {
    ticks: f64,
    moves: Vec<f64>,
}

impl Tally {
    fn add(&mut self, other: &Self, sign: f64) {
        self.ticks += sign * other.ticks;
        for (moves, more) in self.moves.iter_mut().zip(&other.moves) {
            *moves += sign * more;
        }
    }

    fn count(&mut self, spell: &Spell) {
        self.ticks += spell.ticks();
        if let Some(to) = spell.to {
            self.moves[usize::from(to)] += 1.0;
        }
    }

    fn total(&self) -> f64 {
        self.moves.iter().sum()
    }

    /// At the relative frequencies, with each tick as one trial.
    fn log_likelihood(&self) -> f64 {
        let of_moves: f64 =
            self.moves.iter().filter(|&&moves| moves > 0.0).map(|moves| moves * ln(moves / self.ticks)).sum();
        let stays = self.ticks - self.total();
        of_moves + if stays > 0.0 { stays * libm::log1p(-self.total() / self.ticks) } else { 0.0 }
    }

    fn hazards(&self) -> Vec<f64> {
        let hazard = (-libm::log1p(-self.total() / self.ticks)).min(MAX_HAZARD);
        self.moves.iter().map(|moves| hazard * moves / self.total().max(1.0)).collect()
    }
}

/// A tree, with what its growth found.
pub(super) struct Grown {
    pub tree: HazardTree,
    /// What its clear splits gained in log-likelihood, beyond what they needed.
    pub gain: f64,
    /// Whether it tests anything but the time and the present states.
    pub has_memory: bool,
    /// For each parameter, and each of its levels.
    pub totals: Vec<Vec<LevelTotals>>,
}

pub(super) struct Grower<'a> {
    pub spells: &'a Spells,
    pub variable: usize,
    pub variables: usize,
    /// How many levels each parameter has.
    pub levels: &'a [usize],
    /// Whether it may test the ages, the previous state and the parameters.
    pub may_remember: bool,
}

impl Grower<'_> {
    /// Breadth first, so that the limit on its size cuts all parts alike.
    pub fn grow(&self) -> Grown {
        let destinations = self.spells.destinations.clone();
        let totals =
            self.levels.iter().map(|&count| vec![LevelTotals::new(destinations.len()); count]).collect();
        let tree = HazardTree { destinations, ..HazardTree::default() };
        let mut grown = Grown { tree, gain: 0.0, has_memory: false, totals };
        let mut waiting = std::collections::VecDeque::new();
        waiting.extend((!self.spells.destinations.is_empty()).then(|| (self.spells.pieces.clone(), None)));
        while let Some((pieces, last_clock)) = waiting.pop_front() {
            let mut all = self.empty();
            pieces.iter().for_each(|piece| all.count(&piece.spell));
            let next = grown.tree.branches.len() + waiting.len() + 1;
            let is_open = next < MAX_BRANCHES && all.total() >= MIN_MOVES;
            let Some((test, gain)) = is_open.then(|| self.best_split(&pieces, &all, last_clock)).flatten()
            else {
                self.add_totals(&mut grown.totals, &pieces, &all);
                grown.tree.branches.push(Branch::Leaf(all.hazards()));
                continue;
            };
            let (clock, parent) = match test {
                Test::Clock { clock, .. } => (Some(clock), clock.checked_sub(1)),
                Test::Label { label, .. } => {
                    (last_clock, Some(label).filter(|&label| label < self.variables))
                }
            };
            grown.gain += gain;
            grown.has_memory |= self.is_memory(test);
            grown.tree.parents |= parent.map_or(0, |variable| 1 << variable);
            grown.tree.branches.push(Branch::Split { test, yes: next, no: next + 1 });
            waiting.extend(self.divide(pieces, test).map(|side| (side, clock)));
        }
        grown
    }

    fn empty(&self) -> Tally {
        Tally { ticks: 0.0, moves: vec![0.0; self.spells.destinations.len()] }
    }

    fn label(&self, piece: &Piece, label: usize) -> u16 {
        self.spells.labels[piece.history as usize * (2 * self.variables + self.levels.len()) + label]
    }

    fn origin(&self, piece: &Piece, clock: usize) -> f64 {
        self.spells.origins[piece.history as usize * (self.variables + 1) + clock]
    }

    /// Whether another variable has changed in this very tick is no memory.
    fn is_memory(&self, test: Test) -> bool {
        match test {
            Test::Clock { clock, threshold } => clock > 0 && threshold > 1.0,
            Test::Label { label, .. } => label >= self.variables,
        }
    }

    /// The split that gains most, with that gain beyond what is needed. If none is clear, it may halve `last_clock`.
    fn best_split(&self, pieces: &[Piece], all: &Tally, last_clock: Option<usize>) -> Option<(Test, f64)> {
        let destinations = all.moves.iter().filter(|&&moves| moves > 0.0).count() as f64;
        let whole = all.log_likelihood();
        let mut best = None;
        let mut most = 0.0;
        let mut halving = None;
        let mut least_imbalance = 0.3 * all.total();
        let mut no = self.empty();
        let mut consider = |test: Test, yes: &Tally| {
            no.clone_from(all);
            no.add(yes, -1.0);
            let is_sound =
                |side: &Tally| side.ticks > 0.0 && (side.total() == 0.0 || side.total() >= MIN_MOVES);
            if !is_sound(yes) || !is_sound(&no) || self.is_memory(test) && !self.may_remember {
                return;
            }
            let gain = yes.log_likelihood() + no.log_likelihood() - whole;
            let needed =
                CLEAR_GAIN.0 + CLEAR_GAIN.1 * destinations + MEMORY_COST * f64::from(self.is_memory(test));
            if gain - needed > most {
                (best, most) = (Some(test), gain - needed);
            }
            let imbalance = (yes.total() - no.total()).abs();
            if matches!(test, Test::Clock { clock, .. } if Some(clock) == last_clock)
                && imbalance < least_imbalance
            {
                least_imbalance = imbalance;
                halving = (gain > 0.5 * (destinations + destinations.sqrt())).then_some(test);
            }
        };
        for clock in 0..=self.variables {
            self.clock_splits(pieces, clock, &mut consider);
        }
        let others = (0..self.variables).filter(|&other| other != self.variable);
        let parameters = 2 * self.variables..2 * self.variables + self.levels.len();
        for label in others.chain([self.variables + self.variable]).chain(parameters) {
            self.label_splits(pieces, label, &mut consider);
        }
        best.or(halving).map(|test| (test, most))
    }

    /// The clock's readings at which to split: quantiles of the moves, and both sides of a reading that many share.
    fn thresholds(&self, pieces: &[Piece], clock: usize) -> Vec<f64> {
        let moves = pieces.iter().filter(|piece| piece.spell.to.is_some());
        let readings: Vec<f64> = moves.map(|piece| piece.spell.last - self.origin(piece, clock)).collect();
        let (least, greatest) = crate::math::extent(readings.iter().copied()).unwrap_or_default();
        let mut sample: Vec<f64> =
            readings.iter().copied().step_by(readings.len().div_ceil(SAMPLED_MOVES)).collect();
        sample.sort_unstable_by(f64::total_cmp);
        let mut thresholds = vec![1.0, least, greatest + 1.0];
        thresholds.extend((1..QUANTILES).map(|part| sample[part * sample.len() / QUANTILES]));
        // Rounding to ticks can spread equal durations over three of them.
        for shared in sample.chunk_by(|a, b| b - a <= f64::from(*a > 1e4)).filter(|shared| shared.len() >= 4)
        {
            thresholds.extend([shared[0], shared[shared.len() - 1] + 1.0]);
        }
        distinct(thresholds)
    }

    fn clock_splits(&self, pieces: &[Piece], clock: usize, consider: &mut dyn FnMut(Test, &Tally)) {
        let thresholds = self.thresholds(pieces, clock);
        let bin = |reading: f64| thresholds.partition_point(|&threshold| threshold <= reading);
        // The ticks below a threshold are linear in it. Each bin holds its additions to that slope and to that offset.
        let mut slopes = vec![0.0; thresholds.len() + 1];
        let mut bins = vec![self.empty(); thresholds.len() + 1];
        for piece in pieces {
            let origin = self.origin(piece, clock);
            let (first, last) = (piece.spell.first - origin, piece.spell.last - origin);
            let (first_bin, last_bin) = (bin(first), bin(last));
            slopes[first_bin] += 1.0;
            bins[first_bin].ticks -= first;
            slopes[last_bin] -= 1.0;
            bins[last_bin].ticks += last + 1.0;
            if let Some(to) = piece.spell.to {
                bins[last_bin].moves[usize::from(to)] += 1.0;
            }
        }
        let mut below = self.empty();
        let mut slope = 0.0;
        for (index, &threshold) in thresholds.iter().enumerate() {
            below.add(&bins[index], 1.0);
            slope += slopes[index];
            below.ticks += slope * threshold;
            consider(Test::Clock { clock, threshold }, &below);
            below.ticks -= slope * threshold;
        }
    }

    /// Each value on its own, and all the values up to it.
    fn label_splits(&self, pieces: &[Piece], label: usize, consider: &mut dyn FnMut(Test, &Tally)) {
        let mut by_value: Vec<Tally> = Vec::new();
        for piece in pieces {
            let value = usize::from(self.label(piece, label));
            if value >= by_value.len() {
                by_value.resize(value + 1, self.empty());
            }
            by_value[value].count(&piece.spell);
        }
        let mut up_to = self.empty();
        for (high, own) in (0..).zip(&by_value).filter(|(_, own)| own.ticks > 0.0) {
            up_to.add(own, 1.0);
            consider(Test::Label { label, low: 0, high }, &up_to);
            consider(Test::Label { label, low: high, high }, own);
        }
    }

    /// The pieces that pass a test, and those that do not. A clock may cut a piece in two.
    fn divide(&self, pieces: Vec<Piece>, test: Test) -> [Vec<Piece>; 2] {
        let [mut yes, mut no] = [Vec::new(), Vec::new()];
        for piece in pieces {
            let spell = piece.spell;
            let cut = match test {
                Test::Clock { clock, threshold } => self.origin(&piece, clock) + threshold,
                Test::Label { label, low, high } if (low..=high).contains(&self.label(&piece, label)) => {
                    f64::INFINITY
                }
                Test::Label { .. } => 0.0,
            };
            if spell.last < cut {
                yes.push(piece);
                continue;
            }
            if spell.first < cut {
                yes.push(Piece { spell: Spell { last: cut - 1.0, to: None, ..spell }, ..piece });
            }
            no.push(Piece { spell: Spell { first: spell.first.max(cut), ..spell }, ..piece });
        }
        [yes, no]
    }

    /// Adds a leaf's moves, and those that it predicts, to the totals of their levels.
    fn add_totals(&self, totals: &mut [Vec<LevelTotals>], pieces: &[Piece], leaf: &Tally) {
        for (parameter, levels) in totals.iter_mut().enumerate() {
            for piece in pieces {
                let level = &mut levels[usize::from(self.label(piece, 2 * self.variables + parameter))];
                level.ticks += piece.spell.ticks();
                let entry = self.origin(piece, self.variable + 1);
                level.stays += f64::from(piece.spell.first == entry + 1.0);
                if let Some(to) = piece.spell.to {
                    level.observed[usize::from(to)] += 1.0;
                    level.ages.push(piece.spell.last - entry);
                }
                for (expected, moves) in level.expected.iter_mut().zip(&leaf.moves) {
                    *expected += moves * piece.spell.ticks() / leaf.ticks;
                }
            }
        }
    }
}
