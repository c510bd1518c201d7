//! Small square systems of linear equations.

/// A pivot below this share of its row's largest entry means that the system is singular.
const LEAST_PIVOT: f64 = 1e-13;

/// Solves A·x = b by Gaussian elimination with partial pivoting, and says whether A is regular.
///
/// `rows` holds the rows of A one after another, each followed by its entry of b. It is overwritten. The number of
/// equations is the length of `x`.
pub(crate) fn solve(rows: &mut [f64], x: &mut [f64]) -> bool {
    let size = x.len();
    let width = size + 1;
    for row in rows.chunks_exact_mut(width) {
        let largest = row[..size].iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        if !(largest > 0.0 && largest.is_finite()) {
            return false;
        }
        row.iter_mut().for_each(|entry| *entry /= largest);
    }
    for column in 0..size {
        let magnitude = |row: usize| rows[row * width + column].abs();
        let best = (column..size)
            .fold(column, |best, row| if magnitude(row) > magnitude(best) { row } else { best });
        if magnitude(best) < LEAST_PIVOT {
            return false;
        }
        for entry in column..width {
            rows.swap(column * width + entry, best * width + entry);
        }
        let (pivot_row, below) = rows[column * width..].split_at_mut(width);
        for row in below.chunks_exact_mut(width) {
            let factor = row[column] / pivot_row[column];
            for (entry, above) in row[column..].iter_mut().zip(&pivot_row[column..]) {
                *entry -= factor * above;
            }
        }
    }
    for (index, row) in rows.chunks_exact(width).enumerate().rev() {
        let known: f64 = (index + 1..size).map(|column| row[column] * x[column]).sum();
        x[index] = (row[size] - known) / row[index];
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{Stream, dot, testing::assert_close};

    #[test]
    fn it_recovers_the_solution_from_which_the_right_side_was_made() {
        let mut stream = Stream::new(1, "test");
        for size in 1..12 {
            let expected = stream.normals(size);
            let mut rows = Vec::new();
            for _ in 0..size {
                let row = stream.normals(size);
                rows.extend([row.as_slice(), &[dot(&row, &expected)]].concat());
            }
            let mut x = vec![0.0; size];
            assert!(solve(&mut rows, &mut x));
            x.iter().zip(expected).for_each(|(&x, expected)| assert_close(x, expected, 1e-9));
        }
    }

    #[test]
    fn it_refuses_dependent_equations() {
        assert!(!solve(&mut [0.1, 0.3, 1.0, 0.7, 2.1, 5.0], &mut [0.0; 2]));
    }
}
