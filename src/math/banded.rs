//! Symmetric positive-definite matrices whose entries lie near the diagonal.

use super::dot;

/// The lower half of such a matrix, or its Cholesky factor.
#[derive(Clone, Debug)]
pub struct Banded {
    /// How far left of the diagonal an entry may be.
    reach: usize,
    /// Row i holds columns i − reach to i.
    rows: Vec<f64>,
}

impl Banded {
    /// A matrix of zeros, which may have entries up to `reach` from its diagonal.
    pub fn zeros(size: usize, reach: usize) -> Self {
        Self { reach, rows: vec![0.0; size * (reach + 1)] }
    }

    fn size(&self) -> usize {
        self.rows.len() / (self.reach + 1)
    }

    /// Where entry (`row`, `column`) is stored.
    fn at(&self, row: usize, column: usize) -> usize {
        row * (self.reach + 1) + self.reach + column - row
    }

    /// Adds to an entry on or below the diagonal. One above it is implied, and so ignored.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        if column <= row {
            assert!(row - column <= self.reach, "an entry lies outside the band");
            let at = self.at(row, column);
            self.rows[at] += value;
        }
    }

    /// `None` unless the matrix is positive definite.
    pub fn factor(mut self) -> Option<BandedFactor> {
        for row in 0..self.size() {
            let first = row.saturating_sub(self.reach);
            for column in first..=row {
                let (entry, pivot) = (self.at(row, column), self.at(column, column));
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

/// The factor of a [`Banded`] matrix.
#[derive(Clone, Debug)]
pub struct BandedFactor(Banded);

impl BandedFactor {
    /// Replaces `vector` by the matrix's inverse times it.
    pub fn solve(&self, vector: &mut [f64]) {
        let lower = &self.0;
        let parts = |row: usize| {
            let first = row.saturating_sub(lower.reach);
            (first, &lower.rows[lower.at(row, first)..lower.at(row, row)], lower.rows[lower.at(row, row)])
        };
        for row in 0..lower.size() {
            let (first, left, pivot) = parts(row);
            vector[row] = (vector[row] - dot(left, &vector[first..row])) / pivot;
        }
        for row in (0..lower.size()).rev() {
            let (first, left, pivot) = parts(row);
            let solved = vector[row] / pivot;
            vector[row] = solved;
            vector[first..row].iter_mut().zip(left).for_each(|(entry, factor)| *entry -= factor * solved);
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
        for (size, reach) in [(1, 0), (5, 1), (4, 9), (30, 7)] {
            let (mut banded, mut dense) = (Banded::zeros(size, reach), DMatrix::zeros(size, size));
            for (row, column) in (0..size)
                .flat_map(|row: usize| (row.saturating_sub(reach)..=row).map(move |column| (row, column)))
            {
                let value = if row == column { 20.0 } else { stream.uniform() };
                banded.add(row, column, value);
                (dense[(row, column)], dense[(column, row)]) = (value, value);
            }
            let mut vector = stream.normals(size);
            let expected = dense.cholesky().unwrap().solve(&DVector::from_vec(vector.clone()));
            banded.factor().unwrap().solve(&mut vector);
            vector.iter().zip(&expected).for_each(|(a, b)| assert_close(*a, *b, 1e-12));
        }
    }
}
