//! One series of a figure.

use super::Axis;
use serde::{Deserialize, Serialize};

/// How a layer's numbers are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// A line through the points (`x`, `y`).
    Line,
    /// The area between `y` and `upper`.
    Band,
    /// A marker at each `x`, `y`.
    Points,
    /// A stroke from `y` to `upper` at each `x`.
    Whiskers,
    /// A vertical line at each `x`.
    Rules,
    /// `values` on the grid `x` × `y`, a row for each `y`, shaded between the grid's points.
    Heatmap,
    /// A heatmap with a flat cell around each point of the grid.
    Cells,
    /// The inside of the outline (`x`, `y`).
    Area,
    /// A bar from 0 up to `y` at each `x`.
    Bars,
    /// The arcs of a graph: an arrow from each odd point (`x`, `y`) to the next.
    Arcs,
    /// A stroke from each odd point (`x`, `y`) to the next.
    Segments,
    /// Shares from 0 to 1 in `values`, a row for each `y`. Each is shaded, and written where there is room.
    Table,
}

/// What a layer means. Each role looks the same in every lab.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// The true value, where a testbed knows it.
    Truth,
    /// The method's estimate, such as a posterior mean.
    Estimate,
    /// The posterior uncertainty of the function.
    Uncertainty,
    /// The predictive uncertainty of a new run, which includes its noise.
    Noise,
    /// One random draw, such as a sample path.
    Sample,
    /// The observations.
    Data,
    /// Data in the background: points off the plane of the figure, or a curve that a model should follow.
    Projected,
    /// The next site to run, and the acquisition function that chose it.
    Next,
    /// The acquisition functions that chose the later points of a batch.
    Later,
    /// A reference line.
    Guide,
    /// A result of an earlier experiment, which the user pinned for comparison.
    Pinned,
    /// A mask over a region that has nothing to show.
    Blank,
    /// One of several of a kind, such as players, told apart by the layer's `index`.
    Series,
    /// The traffic on a road. `index` runs from 0, for clear, to 3, for jammed.
    Congestion,
}

/// A special way to draw a role. A layer holds it as its `index`, unless its role is one that is numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    /// Points or whiskers that stand for a curve or a band, at the allowed values of a discrete input.
    Discrete = 100,
    /// Runs that failed. As rules, they are markers on the horizontal axis, because they have no output.
    Failed,
    /// An area that is ruled out.
    Hatched,
    /// A side of a ternary plot: one segment, with the values at its ends in `upper`.
    Side,
    /// Points that mark places on the horizontal axis. Their height means nothing.
    Handle,
}

/// One series of a figure: its numbers, how they are drawn and what they mean.
///
/// Deserialising one leaves its numbers out, because the bindings copy those in bulk.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    /// How its numbers are drawn.
    pub kind: Kind,
    /// What it means, which decides its colour.
    pub role: Role,
    /// Which of several layers with this role it is. In a role other than `Series` and `Congestion`, 100 marks values at
    /// a discrete input, 101 failed runs, 102 a hatched area, 103 a side of a ternary plot and 104 handles.
    pub index: usize,
    /// Its name in the legend and the readout. A layer without one is in neither.
    pub label: String,
    /// The x coordinates.
    #[serde(skip_deserializing)]
    pub x: Vec<f64>,
    /// The y coordinates. For a band or whiskers, they are the lower ones.
    #[serde(skip_deserializing)]
    pub y: Vec<f64>,
    /// The upper values of a band or of whiskers.
    #[serde(skip_deserializing)]
    pub upper: Vec<f64>,
    /// A grid's values. For a line or points, the time of each, which makes the figure an animation.
    #[serde(skip_deserializing)]
    pub values: Vec<f64>,
    /// The range of a heatmap's colours.
    pub colours: Option<Axis>,
    /// Whether pinning an experiment keeps this layer.
    pub pinnable: bool,
    /// Whether its points can be added, dragged and removed.
    pub editable: bool,
    /// Whether a click on one of its points is passed to the lab.
    pub pickable: bool,
}

impl Layer {
    fn new(kind: Kind, role: Role, label: impl Into<String>, x: Vec<f64>, y: Vec<f64>) -> Self {
        Self {
            kind,
            role,
            index: 0,
            label: label.into(),
            x,
            y,
            upper: Vec::new(),
            values: Vec::new(),
            colours: None,
            pinnable: false,
            editable: false,
            pickable: false,
        }
    }

    fn through(
        kind: Kind,
        role: Role,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let (x, y) = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).unzip();
        Self::new(kind, role, label, x, y)
    }

    /// A line through points.
    pub fn line(role: Role, label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::through(Kind::Line, role, label, points)
    }

    /// A line through two lists of equal length.
    pub fn curve(role: Role, label: impl Into<String>, x: &[f64], y: &[f64]) -> Self {
        Self::line(role, label, x.iter().copied().zip(y.iter().copied()))
    }

    /// A marker at each point.
    pub fn points(
        role: Role,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self::through(Kind::Points, role, label, points)
    }

    /// The inside of an outline.
    pub fn area(role: Role, label: impl Into<String>, outline: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::through(Kind::Area, role, label, outline)
    }

    /// Bars from zero up to each point.
    pub fn bars(role: Role, label: impl Into<String>, tops: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::through(Kind::Bars, role, label, tops)
    }

    /// An arrow for each pair of points.
    pub fn arcs(
        role: Role,
        label: impl Into<String>,
        arcs: impl IntoIterator<Item = [(f64, f64); 2]>,
    ) -> Self {
        Self::through(Kind::Arcs, role, label, arcs.into_iter().flatten())
    }

    /// A stroke for each pair of points.
    pub fn segments(
        role: Role,
        label: impl Into<String>,
        ends: impl IntoIterator<Item = [(f64, f64); 2]>,
    ) -> Self {
        Self { kind: Kind::Segments, ..Self::arcs(role, label, ends) }
    }

    /// A table of shares, with `columns` values to a row. The first row is at the bottom.
    pub fn table(role: Role, label: impl Into<String>, columns: usize, values: Vec<f64>) -> Self {
        let indices = |count: usize| (0..count).map(|index| index as f64).collect();
        let x = indices(columns);
        let y = indices(values.len() / columns);
        Self { values, ..Self::new(Kind::Table, role, label, x, y) }
    }

    /// A vertical line at each value.
    pub fn rules(role: Role, label: impl Into<String>, x: impl IntoIterator<Item = f64>) -> Self {
        Self::new(Kind::Rules, role, label, x.into_iter().collect(), Vec::new())
    }

    /// A shaded band. Each span is an x with a lower and an upper y.
    pub fn band(
        role: Role,
        label: impl Into<String>,
        spans: impl IntoIterator<Item = (f64, f64, f64)>,
    ) -> Self {
        let (x, y, upper) = spans.into_iter().filter(|(x, y, upper)| (x + y + upper).is_finite()).collect();
        Self { upper, ..Self::new(Kind::Band, role, label, x, y) }
    }

    /// A vertical stroke for each x, lower end and upper end.
    pub fn whiskers(
        role: Role,
        label: impl Into<String>,
        spans: impl IntoIterator<Item = (f64, f64, f64)>,
    ) -> Self {
        Self { kind: Kind::Whiskers, ..Self::band(role, label, spans) }
    }

    /// A heatmap of `values` on the grid `x` × `y`, a row for each `y`. It takes its label from `colours`.
    pub fn heatmap(role: Role, colours: Axis, x: Vec<f64>, y: Vec<f64>, values: Vec<f64>) -> Self {
        Self { values, colours: Some(colours.clone()), ..Self::new(Kind::Heatmap, role, colours.label, x, y) }
    }

    /// Draws a heatmap's values as separate cells.
    pub fn in_cells(self) -> Self {
        Self { kind: Kind::Cells, ..self }
    }

    /// Sets [`Self::index`].
    pub fn numbered(self, index: usize) -> Self {
        Self { index, ..self }
    }

    pub(crate) fn with_look(self, look: Look) -> Self {
        self.numbered(look as usize)
    }

    pub(crate) fn has_look(&self, look: Look) -> bool {
        self.index == look as usize && !matches!(self.role, Role::Series | Role::Congestion)
    }

    /// Keeps it on show when the user pins the experiment.
    pub fn pinnable(self) -> Self {
        Self { pinnable: true, ..self }
    }

    /// Sets whether a click on one of its points goes to the lab.
    pub fn pickable(self, pickable: bool) -> Self {
        Self { pickable, ..self }
    }

    /// Lets the user add, move and remove its points.
    pub fn editable(self) -> Self {
        Self { editable: true, ..self }
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.x.iter().copied().zip(self.y.iter().copied())
    }
}
