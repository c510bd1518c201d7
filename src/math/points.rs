//! Lists of points.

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
