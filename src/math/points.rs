//! Lists of points, and the box that they live in.

/// Points of one dimension, stored row after row.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    dimension: usize,
    values: Vec<f64>,
}

impl Points {
    /// An empty list. `dimension` must be at least 1.
    pub fn new(dimension: usize) -> Self {
        assert!(dimension > 0, "a point needs a coordinate");
        Self { dimension, values: Vec::new() }
    }

    /// Copies rows of this length.
    pub fn from_rows<R: AsRef<[f64]>>(dimension: usize, rows: impl IntoIterator<Item = R>) -> Self {
        let mut points = Self::new(dimension);
        rows.into_iter().for_each(|row| points.push(row.as_ref()));
        points
    }

    /// A list of this one point.
    pub fn single(point: &[f64]) -> Self {
        Self::from_rows(point.len(), [point])
    }

    /// How many coordinates each point has.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// How many points there are.
    pub fn len(&self) -> usize {
        self.values.len() / self.dimension
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Adds a point at the end.
    pub fn push(&mut self, point: &[f64]) {
        assert_eq!(point.len(), self.dimension, "a point has the wrong number of coordinates");
        self.values.extend_from_slice(point);
    }

    /// One point.
    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.dimension..][..self.dimension]
    }

    /// One point, to change.
    pub fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[index * self.dimension..][..self.dimension]
    }

    /// Every point in turn.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.dimension)
    }

    /// One coordinate of every point.
    pub fn column(&self, axis: usize) -> Vec<f64> {
        self.rows().map(|row| row[axis]).collect()
    }

    /// The squared distance from `point` to the nearest of these; infinite if there are none.
    pub fn squared_gap(&self, point: &[f64]) -> f64 {
        self.rows().map(|row| squared_distance(row, point)).fold(f64::INFINITY, f64::min)
    }
}

/// The square of the Euclidean distance.
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// A box in the user's units. It scales points to and from the unit box, for a model and for a search space.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    ranges: Vec<(f64, f64)>,
}

impl Bounds {
    /// A box with these ranges. `None` unless there is at least one range, and each is finite and rising.
    pub fn new(ranges: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let ranges: Vec<_> = ranges.into_iter().collect();
        let valid = ranges.iter().all(|&(min, max)| min < max && (max - min).is_finite());
        (valid && !ranges.is_empty()).then_some(Self { ranges })
    }

    /// The unit box: from 0 to 1 on each axis.
    pub fn unit(dimension: usize) -> Self {
        Self { ranges: vec![(0.0, 1.0); dimension] }
    }

    /// How many axes it has.
    pub fn dimension(&self) -> usize {
        self.ranges.len()
    }

    /// The ends of one axis.
    pub fn range(&self, axis: usize) -> (f64, f64) {
        self.ranges[axis]
    }

    /// The length of one axis.
    pub fn width(&self, axis: usize) -> f64 {
        self.ranges[axis].1 - self.ranges[axis].0
    }

    /// Whether a point is inside it or on its edge.
    pub fn contains(&self, point: &[f64]) -> bool {
        point.iter().zip(&self.ranges).all(|(x, (min, max))| (min..=max).contains(&x))
    }

    /// Its middle.
    pub fn centre(&self) -> Vec<f64> {
        self.from_unit(&vec![0.5; self.dimension()])
    }

    /// Where `point` is in the unit box.
    pub fn to_unit(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.ranges).map(|(x, (min, max))| (x - min) / (max - min)).collect()
    }

    /// Where each point is in the unit box.
    pub fn points_to_unit(&self, points: &Points) -> Points {
        Points::from_rows(self.dimension(), points.rows().map(|row| self.to_unit(row)))
    }

    /// The points of this box at places in the unit box.
    pub fn points_from_unit(&self, unit: &Points) -> Points {
        Points::from_rows(self.dimension(), unit.rows().map(|row| self.from_unit(row)))
    }

    /// The point of this box at a place in the unit box. Rounding never takes it outside.
    pub fn from_unit(&self, unit: &[f64]) -> Vec<f64> {
        let coordinate = |(u, &(min, max)): (&f64, &(f64, f64))| (min + u * (max - min)).clamp(min, max);
        unit.iter().zip(&self.ranges).map(coordinate).collect()
    }
}
