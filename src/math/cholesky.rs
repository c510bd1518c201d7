//! The Cholesky factor A = L·Lᵀ and what follows from it, computed a panel at a time.

use super::elementary::ln;
use super::panel::{self, Lanes, WIDTH, ZERO, lanes};
use super::progress::Task;
use super::{Stream, dot};
use nalgebra::DMatrix;

/// From this size on, a factorisation takes long enough to report its progress.
const SLOW_SIZE: usize = 1000;
/// From this size on, it pays to solve one column alone.
const NARROW_SIZE: usize = 100;

/// The Cholesky factor L of a symmetric positive-definite matrix A.
#[derive(Clone, Debug)]
pub struct Cholesky {
    size: usize,
    /// L below the diagonal and Lᵀ above it, so that both substitutions read along a row.
    rows: Vec<f64>,
}

impl Cholesky {
    /// Factors the matrix whose rows `fill` supplies, eight at a time: `fill(first, panel)` must set
    /// `panel[j][lane]` to entry (`first + lane`, `j`). `None` if a pivot is not positive.
    pub fn from_panels(size: usize, mut fill: impl FnMut(usize, &mut [Lanes])) -> Option<Self> {
        let mut factor = Self { size, rows: vec![0.0; size * size] };
        let mut buffer = vec![ZERO; size];
        let task = (size >= SLOW_SIZE).then(|| Task::begin("Factoring the covariance"));
        for first in (0..size).step_by(WIDTH) {
            let end = size.min(first + WIDTH);
            task.iter().for_each(|task| task.part(cube(first, size), cube(end, size)));
            let panel = &mut buffer[..end];
            fill(first, panel);
            // Left of the diagonal block, these rows of L solve a triangular system with the rows already found.
            factor.forward_from(0, &mut panel[..first]);
            // Within the block, each row is stored and gives its pivot, which the later lanes then use.
            for i in first..end {
                for (j, solved) in panel[..i].iter().enumerate() {
                    factor.rows[i * size + j] = solved[i - first];
                    factor.rows[j * size + i] = solved[i - first];
                }
                let known = panel::combine(&factor.row(i)[..i], panel);
                let pivot = panel[i][i - first] - known[i - first];
                if !(pivot > 0.0 && pivot.is_finite()) {
                    return None;
                }
                let root = pivot.sqrt();
                factor.rows[i * size + i] = root;
                panel[i] = lanes(|lane| (panel[i][lane] - known[lane]) / root);
            }
        }
        Some(factor)
    }

    /// Factors `matrix` + `jitter`·I.
    pub fn new(matrix: &DMatrix<f64>, jitter: f64) -> Option<Self> {
        let size = matrix.nrows();
        Self::from_panels(size, |first, panel| {
            let count = WIDTH.min(size - first);
            for (j, row) in panel.iter_mut().enumerate() {
                *row = ZERO;
                row[..count].copy_from_slice(&matrix.as_slice()[j * size + first..][..count]);
            }
            for lane in 0..count {
                panel[first + lane][lane] += jitter;
            }
        })
    }

    /// Factors a covariance that may be singular, or slightly indefinite from rounding, in order to draw
    /// from it. The jitter on the diagonal is `scale` times the least power of ten, from 10⁻¹⁴ to 10⁻², that works.
    pub fn of_covariance(matrix: &DMatrix<f64>, scale: f64) -> Option<Self> {
        (-14..=-2).find_map(|power| Self::new(matrix, scale * libm::exp10(power.into())))
    }

    /// Like [`Self::of_covariance`], when the size of the rounding error is known. The jitter starts at
    /// `least_jitter`, and grows a hundredfold after each failure, up to six times.
    pub fn of_covariance_above(matrix: &DMatrix<f64>, least_jitter: f64) -> Option<Self> {
        (0..=6).find_map(|power| Self::new(matrix, least_jitter * libm::exp10((2 * power).into())))
    }

    /// The factor of `variance`·I.
    pub fn diagonal(size: usize, variance: f64) -> Self {
        let mut rows = vec![0.0; size * size];
        for i in 0..size {
            rows[i * size + i] = variance.sqrt();
        }
        Self { size, rows }
    }

    /// How many rows and columns A has.
    pub fn size(&self) -> usize {
        self.size
    }

    fn row(&self, i: usize) -> &[f64] {
        &self.rows[i * self.size..][..self.size]
    }

    /// Row `i` of L, up to and including the diagonal.
    pub fn lower_row(&self, i: usize) -> &[f64] {
        &self.row(i)[..=i]
    }

    /// ln det A.
    pub fn log_determinant(&self) -> f64 {
        2.0 * (0..self.size).map(|i| ln(self.row(i)[i])).sum::<f64>()
    }

    /// Replaces `vector` by L⁻¹·`vector`.
    pub fn forward(&self, vector: &mut [f64]) {
        for i in 0..self.size {
            vector[i] = (vector[i] - dot(&self.row(i)[..i], &vector[..i])) / self.row(i)[i];
        }
    }

    /// Replaces `vector` by L⁻ᵀ·`vector`.
    pub fn backward(&self, vector: &mut [f64]) {
        for i in (0..self.size).rev() {
            vector[i] = (vector[i] - dot(&self.row(i)[i + 1..], &vector[i + 1..])) / self.row(i)[i];
        }
    }

    /// Replaces `vector` by A⁻¹·`vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        self.forward(vector);
        self.backward(vector);
    }

    /// L·`vector`: turns independent standard normals into a draw with covariance A.
    pub fn correlate(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.size).map(|i| dot(self.lower_row(i), &vector[..=i])).collect()
    }

    /// A normal draw with this mean and covariance A.
    pub fn draw(&self, mean: &[f64], stream: &mut Stream) -> Vec<f64> {
        self.correlate(&stream.normals(self.size)).iter().zip(mean).map(|(a, b)| a + b).collect()
    }

    /// Replaces each column of `panel` by L⁻¹ times it.
    pub fn forward_panel(&self, panel: &mut [Lanes]) {
        // A panel's spare columns repeat its last point, so one point alone fills it with equal columns.
        if panel.len() >= NARROW_SIZE && panel.iter().all(|row| row.iter().all(|&entry| entry == row[0])) {
            return self.forward_equal_columns(panel);
        }
        self.forward_from(0, panel);
    }

    /// Solves one column for all eight. It adds the same terms in the same order as [`Self::forward_from`], so it gives the
    /// same bits, but it goes down the columns of L, where the sums are independent.
    fn forward_equal_columns(&self, panel: &mut [Lanes]) {
        let size = panel.len();
        let mut known = vec![0.0; size];
        for i in (0..size).step_by(2) {
            let upper = &self.row(i)[..size];
            let first = (panel[i][0] - known[i]) / upper[i];
            panel[i] = [first; WIDTH];
            if i + 1 < size {
                let lower = &self.row(i + 1)[..size];
                let second = (panel[i + 1][0] - known[i + 1] - lower[i] * first) / lower[i + 1];
                panel[i + 1] = [second; WIDTH];
                for j in i + 2..size {
                    known[j] = known[j] + upper[j] * first + lower[j] * second;
                }
            }
        }
    }

    /// Forward substitution, two rows at a time, on columns whose entries before `start` are zero.
    /// Both rows share one pass over the solved entries, and the second then takes the first's result.
    fn forward_from(&self, start: usize, panel: &mut [Lanes]) {
        let mut i = start;
        while i + 1 < panel.len() {
            let upper = self.row(i);
            let lower = self.row(i + 1);
            let known = panel::combine_two(&upper[start..], &lower[start..], &panel[start..i]);
            let solved = lanes(|lane| (panel[i][lane] - known[0][lane]) / upper[i]);
            panel[i] = solved;
            panel[i + 1] =
                lanes(|lane| (panel[i + 1][lane] - known[1][lane] - lower[i] * solved[lane]) / lower[i + 1]);
            i += 2;
        }
        if i < panel.len() {
            let known = panel::combine(&self.row(i)[start..], &panel[start..i]);
            panel[i] = lanes(|lane| (panel[i][lane] - known[lane]) / self.row(i)[i]);
        }
    }

    /// The diagonal of A⁻¹, as the squared lengths of the columns of L⁻¹. That is half the work of [`Self::inverse_panel`].
    pub(crate) fn inverse_diagonal(&self) -> Vec<f64> {
        let task = Task::begin("Checking the model");
        let (mut panel, mut diagonal) = (vec![ZERO; self.size], Vec::new());
        for first in (0..self.size).step_by(WIDTH) {
            let done = 1.0 - cube(self.size - first, self.size);
            task.part(done, done);
            self.inverse_factor_panel(first, &mut panel);
            diagonal.extend(panel::squared_norms(&panel[first..]));
        }
        diagonal.truncate(self.size);
        diagonal
    }

    /// Columns `first..first + 8` of L⁻¹, in `panel[first..]`. The rows above are zero.
    fn inverse_factor_panel(&self, first: usize, panel: &mut [Lanes]) {
        for (offset, row) in panel[first..].iter_mut().enumerate() {
            *row = lanes(|lane| if lane == offset { 1.0 } else { 0.0 });
        }
        self.forward_from(first, panel);
    }

    /// Columns `first..first + 8` of A⁻¹, from row `first` down; the rows above follow by symmetry.
    /// The result is in `panel[first..]`, and `panel` must have a row for each row of A.
    pub fn inverse_panel(&self, first: usize, panel: &mut [Lanes]) {
        self.inverse_factor_panel(first, panel);
        self.backward_to(first, panel);
    }

    /// Replaces each column of `panel` by L⁻ᵀ times it, from the last row up to row `first`.
    pub(crate) fn backward_to(&self, first: usize, panel: &mut [Lanes]) {
        for i in (first..self.size).rev() {
            let known = panel::combine(&self.row(i)[i + 1..], &panel[i + 1..]);
            panel[i] = lanes(|lane| (panel[i][lane] - known[lane]) / self.row(i)[i]);
        }
    }
}

/// The share of a factorisation's work that its first `rows` take.
fn cube(rows: usize, size: usize) -> f64 {
    let share = rows as f64 / size as f64;
    share * share * share
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::testing::assert_close;
    use nalgebra::DVector;

    #[test]
    fn every_operation_agrees_with_nalgebra_at_every_remainder_of_the_panel_width() {
        let mut stream = Stream::new(1, "test");
        for size in 1..=27 {
            let root = DMatrix::from_fn(size, size + 3, |_, _| stream.normal());
            let matrix = &root * root.transpose();
            let ours = Cholesky::new(&matrix, 0.0).unwrap();
            let plain = matrix.clone().cholesky().unwrap();
            assert_close(ours.log_determinant(), ln(matrix.determinant()), 1e-9);

            let vector = DVector::from_vec(stream.normals(size));
            let mut solved = vector.clone();
            ours.solve(solved.as_mut_slice());
            assert!((solved - plain.solve(&vector)).amax() < 1e-9);
            assert!(
                (DVector::from_vec(ours.correlate(vector.as_slice())) - plain.l() * &vector).amax() < 1e-9
            );

            let columns = DMatrix::from_fn(size, WIDTH, |_, _| stream.normal());
            let mut panel: Vec<Lanes> = (0..size).map(|i| lanes(|lane| columns[(i, lane)])).collect();
            ours.forward_panel(&mut panel);
            let expected = plain.l().solve_lower_triangular(&columns).unwrap();
            assert!((DMatrix::from_fn(size, WIDTH, |i, lane| panel[i][lane]) - expected).amax() < 1e-9);

            let inverse = plain.inverse();
            for column in 0..size {
                assert_close(ours.inverse_diagonal()[column], inverse[(column, column)], 1e-9);
                ours.inverse_panel(column / WIDTH * WIDTH, &mut panel);
                for i in column..size {
                    assert_close(panel[i][column % WIDTH], inverse[(i, column)], 1e-9);
                }
            }
        }
    }

    #[test]
    fn one_column_alone_has_the_bits_that_it_has_among_others() {
        let mut stream = Stream::new(2, "test");
        for size in [NARROW_SIZE, NARROW_SIZE + 1] {
            let root = DMatrix::from_fn(size, size + 3, |_, _| stream.normal());
            let factor = Cholesky::new(&(&root * root.transpose()), 0.0).unwrap();
            let mut among: Vec<Lanes> = (0..size).map(|_| lanes(|_| stream.normal())).collect();
            let mut alone: Vec<Lanes> = among.iter().map(|row| [row[3]; WIDTH]).collect();
            factor.forward_panel(&mut among);
            factor.forward_panel(&mut alone);
            assert!(among.iter().zip(&alone).all(|(among, alone)| [among[3]; WIDTH] == *alone));
        }
    }

    #[test]
    fn a_singular_matrix_is_refused_unless_it_is_a_covariance_to_draw_from() {
        let ones = DMatrix::from_element(3, 3, 1.0);
        assert!(Cholesky::new(&ones, 0.0).is_none());
        let draw = Cholesky::of_covariance(&ones, 1.0).unwrap().draw(&[0.0; 3], &mut Stream::new(1, "test"));
        assert_close(draw[0], draw[2], 1e-5);
    }
}
