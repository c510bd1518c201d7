//! A strip for each category: the same figure, drawn again with other categories.

use crate::figure::{Figure, Layer, Look, Role};
use crate::math::extent;
use crate::math::text::rounded;
use crate::problem::{Evaluation, SearchSpace};

/// The most strips of one figure. More could not be compared at a glance.
pub const MAX_STRIPS: usize = 6;

/// How many combinations the categories of these inputs have.
pub fn combinations(space: &SearchSpace, inputs: &[usize]) -> f64 {
    inputs.iter().map(|&input| space.axes()[input].count().unwrap_or(1.0)).product()
}

/// One combination of categories.
pub struct Strip {
    /// Its place among the strips that are drawn.
    pub number: usize,
    /// A point with its categories.
    pub through: Vec<f64>,
    /// Such as "catalyst = Pd". It is empty if nothing is split.
    pub name: String,
    split: Vec<usize>,
}

/// The strips that are drawn. There is always at least one.
pub struct Strips {
    pub shown: Vec<Strip>,
    /// How many there would be without a limit.
    count: f64,
}

impl Strips {
    /// A strip for each combination of the categories of `split`, with the other inputs as in `through`. If there are more
    /// than `limit`, those of `through` and of the first points of `preferred` are kept.
    pub fn new(
        space: &SearchSpace,
        split: &[usize],
        through: &[f64],
        preferred: &[&[f64]],
        limit: usize,
    ) -> Self {
        let mut candidates: Vec<Vec<usize>> = Vec::new();
        for point in [through].iter().chain(preferred) {
            candidates.push(
                split
                    .iter()
                    .map(|&input| {
                        space.axes()[input].nearest_value(space.axes()[input].to_unit(point[input])) as usize
                    })
                    .collect(),
            );
        }
        for mut rest in 0..limit {
            let mut categories = Vec::new();
            for &input in split {
                let count = combinations(space, &[input]) as usize;
                categories.push(rest % count);
                rest /= count;
            }
            candidates.push(categories);
        }
        let mut kept: Vec<Vec<usize>> = Vec::new();
        for categories in candidates {
            let place = kept.partition_point(|other| *other < categories);
            if kept.len() < limit && kept.get(place) != Some(&categories) {
                kept.insert(place, categories);
            }
        }
        let mut shown = Vec::new();
        for (number, categories) in kept.into_iter().enumerate() {
            let mut through = through.to_vec();
            for (&input, category) in split.iter().zip(categories) {
                through[input] = category as f64;
            }
            shown.push(Strip {
                number,
                name: values_in_words(space, split, &through),
                through,
                split: split.to_vec(),
            });
        }
        Self { shown, count: combinations(space, split) }
    }

    pub fn are_several(&self) -> bool {
        self.shown.len() > 1
    }

    /// Whether every combination is drawn.
    pub fn are_all(&self) -> bool {
        self.shown.len() as f64 == self.count
    }

    /// The strip that the figure with this id belongs to.
    pub fn of_figure(&self, id: &str) -> &Strip {
        self.shown[1..].iter().find(|strip| id.ends_with(&strip.id(""))).unwrap_or(&self.shown[0])
    }

    /// Adds to the caption of the first of a figure's strips how they are to be compared, and which are left out.
    pub fn explain(&self, first: &mut Figure) {
        if self.are_several() {
            first.caption += " The categories share one scale.";
        }
        if !self.are_all() {
            first.caption +=
                &format!(" The best so far are drawn: {} of {}.", self.shown.len(), rounded(self.count, 6));
        }
        first.caption = first.caption.trim_start().into();
    }
}

impl Strip {
    /// The id of its own copy of a figure. The first strip keeps the figure's.
    pub fn id(&self, figure: &str) -> String {
        if self.number == 0 { figure.into() } else { format!("{figure}-{}", self.number) }
    }

    pub fn title(&self, figure: &str) -> String {
        if self.name.is_empty() { figure.into() } else { format!("{figure}: {}", self.name) }
    }

    /// Whether a point has its categories.
    pub fn holds(&self, x: &[f64]) -> bool {
        self.split.iter().all(|&input| x[input] == self.through[input])
    }

    /// The inputs and one output of each of its runs that succeeded.
    pub fn results<'a>(&self, runs: &'a [Evaluation], output: usize) -> Vec<(&'a [f64], f64)> {
        let own = runs.iter().filter(|run| self.holds(&run.x));
        own.filter_map(|run| Some((run.x.as_slice(), *run.y.get(output)?))).collect()
    }

    /// The inputs of its runs that failed.
    pub fn failures<'a>(&self, runs: &'a [Evaluation]) -> Vec<&'a [f64]> {
        runs.iter().filter(|run| run.failed() && self.holds(&run.x)).map(|run| run.x.as_slice()).collect()
    }

    /// Its failed runs along one input, if there are any.
    pub fn failures_along(&self, runs: &[Evaluation], input: usize) -> Option<Layer> {
        let x: Vec<f64> = self.failures(runs).iter().map(|x| x[input]).collect();
        (!x.is_empty()).then(|| Layer::rules(Role::Data, "failed runs", x).with_look(Look::Failed))
    }
}

/// The values of some inputs at a point, such as "catalyst = Pd, cycles = 4".
pub fn values_in_words(space: &SearchSpace, inputs: &[usize], x: &[f64]) -> String {
    let mut words = Vec::new();
    for &input in inputs {
        let domain = &space.domains()[input];
        let value = domain.category(x[input]).map_or_else(|| rounded(x[input], 4), String::from);
        words.push(format!("{} = {value}", domain.variable.name));
    }
    words.join(", ")
}

/// The inputs of each run that succeeded, from the best output to the worst. `sign` turns an output into a cost.
pub fn best_first(runs: &[Evaluation], output: usize, sign: f64) -> Vec<&[f64]> {
    let costs: Vec<f64> =
        runs.iter().map(|run| run.y.get(output).map_or(f64::INFINITY, |y| sign * y)).collect();
    let order = crate::math::ascending(&costs).into_iter().filter(|&index| !runs[index].failed());
    order.map(|index| runs[index].x.as_slice()).collect()
}

/// Gives several figures one vertical axis, which holds each of their own.
pub fn share_y(figures: &mut [Figure]) {
    let ends = extent(figures.iter().flat_map(|figure| [figure.y.min, figure.y.max]));
    if let (Some((low, high)), [first, _, ..]) = (ends, &*figures) {
        let shared = first.y.clone().holding([low, high]);
        figures.iter_mut().for_each(|figure| figure.y = shared.clone());
    }
}
