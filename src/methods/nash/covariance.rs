//! The determinant of a sample covariance, from vectors that arrive one at a time.

/// Added to each pivot, so that vectors that do not vary in one direction are still scored by the others.
const JITTER: f64 = 1e-10;

/// Running sums for the sample covariance of some vectors.
#[derive(Clone, Debug)]
pub(super) struct SampleCovariance {
    count: usize,
    /// The first vector. Sums are of differences from it, which avoids cancellation when the vectors lie close.
    origin: Vec<f64>,
    sums: Vec<f64>,
    /// The lower triangle of the sum of outer products, in a square matrix that is stored by rows.
    products: Vec<f64>,
}

impl SampleCovariance {
    /// Starts the sums for vectors of `size` entries.
    pub fn new(size: usize) -> Self {
        Self { count: 0, origin: vec![0.0; size], sums: vec![0.0; size], products: vec![0.0; size * size] }
    }

    pub fn add(&mut self, vector: &[f64]) {
        if self.count == 0 {
            self.origin.copy_from_slice(vector);
        }
        self.count += 1;
        for (i, row) in self.products.chunks_exact_mut(vector.len()).enumerate() {
            let difference = vector[i] - self.origin[i];
            self.sums[i] += difference;
            for j in 0..=i {
                row[j] += difference * (vector[j] - self.origin[j]);
            }
        }
    }

    /// `None` unless there are more vectors than each has entries, because the covariance of fewer is singular.
    pub fn determinant(self) -> Option<f64> {
        let size = self.sums.len();
        if self.count <= size {
            return None;
        }
        let count = self.count as f64;
        let at = |row: usize, column: usize| row * size + column;
        // Symmetric Gaussian elimination, in place. The determinant is the product of the pivots.
        let mut matrix = self.products;
        let mut determinant = 1.0;
        for i in 0..size {
            for j in 0..=i {
                let covariance = (matrix[at(i, j)] - self.sums[i] * self.sums[j] / count) / (count - 1.0);
                let mut eliminated = 0.0;
                for k in 0..j {
                    eliminated += matrix[at(i, k)] * matrix[at(j, k)] / matrix[at(k, k)];
                }
                let rest = covariance - eliminated;
                matrix[at(i, j)] = if i == j { rest.max(0.0) + JITTER } else { rest };
            }
            determinant *= matrix[at(i, i)];
        }
        Some(determinant)
    }
}
