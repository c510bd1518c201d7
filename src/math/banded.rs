//! Symmetric positive-definite matrices whose entries lie near the diagonal.

use super::dot;

/// A symmetric band matrix. Only its lower half is stored.
#[derive(Clone, Debug)]
pub struct Banded {
    /// How far left of the diagonal an entry may be.
    bandwidth: usize,
    /// Row i holds columns i − bandwidth to i.
    rows: Vec<f64>,
}

impl Banded {
    /// A matrix of zeros, which may have entries up to `bandwidth` columns from its diagonal.
    pub fn zeros(size: usize, bandwidth: usize) -> Self {
        Self { bandwidth, rows: vec![0.0; size * (bandwidth + 1)] }
    }

    fn size(&self) -> usize {
        self.rows.len() / (self.bandwidth + 1)
    }

    /// Where entry (`row`, `column`) is stored.
    fn at(&self, row: usize, column: usize) -> usize {
        row * (self.bandwidth + 1) + self.bandwidth + column - row
    }

    /// Adds to an entry on or below the diagonal. One above it is implied, and so ignored.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        if column <= row {
            assert!(row - column <= self.bandwidth, "an entry lies outside the band");
            let at = self.at(row, column);
            self.rows[at] += value;
        }
    }

    /// The Cholesky factorisation A = L·Lᵀ, in place. It is `None` unless the matrix is positive definite.
    pub fn factor(mut self) -> Option<BandedFactor> {
        for row in 0..self.size() {
            let first = row.saturating_sub(self.bandwidth);
            for column in first..=row {
                let entry = self.at(row, column);
                let pivot = self.at(column, column);
                let rest = self.rows[entry]
                    - dot(&self.rows[self.at(row, first)..entry], &self.rows[self.at(column, first)..pivot]);
                if column == row && rest <= 0.0 {
                    return None;
                }
                self.rows[entry] = if column == row { rest.sqrt() } else { rest / self.rows[pivot] };
            }
        }
        Some(BandedFactor(self))
    }
}

/// The Cholesky factor L of a [`Banded`] matrix.
#[derive(Clone, Debug)]
pub struct BandedFactor(Banded);

impl BandedFactor {
    /// Replaces `vector` by A⁻¹·`vector`, by forward and then backward substitution.
    pub fn solve(&self, vector: &mut [f64]) {
        let Self(lower) = self;
        for row in 0..lower.size() {
            let first = row.saturating_sub(lower.bandwidth);
            let diagonal = lower.at(row, row);
            let left = &lower.rows[lower.at(row, first)..diagonal];
            vector[row] = (vector[row] - dot(left, &vector[first..row])) / lower.rows[diagonal];
        }
        for row in (0..lower.size()).rev() {
            let first = row.saturating_sub(lower.bandwidth);
            let diagonal = lower.at(row, row);
            let left = &lower.rows[lower.at(row, first)..diagonal];
            let solved = vector[row] / lower.rows[diagonal];
            vector[row] = solved;
            for (entry, factor) in vector[first..row].iter_mut().zip(left) {
                *entry -= factor * solved;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{Stream, testing::assert_close};
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn it_solves_as_nalgebra_does() {
        let mut stream = Stream::new(1, "test");
        for (size, bandwidth) in [(1, 0), (5, 1), (4, 9), (30, 7)] {
            let mut banded = Banded::zeros(size, bandwidth);
            let mut dense = DMatrix::zeros(size, size);
            for row in 0..size {
                for column in row.saturating_sub(bandwidth)..=row {
                    let value = if row == column { 20.0 } else { stream.uniform() };
                    banded.add(row, column, value);
                    dense[(row, column)] = value;
                    dense[(column, row)] = value;
                }
            }
            let mut vector = stream.normals(size);
            let expected = dense.cholesky().unwrap().solve(&DVector::from_vec(vector.clone()));
            banded.factor().unwrap().solve(&mut vector);
            for (ours, plain) in vector.iter().zip(&expected) {
                assert_close(*ours, *plain, 1e-12);
            }
        }
    }
}
