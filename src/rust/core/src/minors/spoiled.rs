//! A matrix of minors, when some entries are missing or infinite.

use crate::answer::Answer;
use crate::matrix::{Matrix, NonFinite};
use crate::Result;

/// An entry that is not finite spoils just the minors that hold it. `of_finite` gives the minors of
/// a finite matrix, and has that of each (row, column) at its `place`. The matrix must be dense.
pub fn minors_despite_non_finite(
    matrix: &Matrix,
    place: impl Fn(usize, usize) -> usize,
    of_finite: impl FnOnce(&Matrix) -> Result<Vec<Answer>>,
) -> Result<Vec<Answer>> {
    let (rows, cols) = (matrix.rows, matrix.cols);
    let cells = || (0..cols).flat_map(|col| (0..rows).map(move |row| (row, col)));
    let kinds: Vec<_> = cells().map(|(row, col)| matrix.cell(row, col).non_finite()).collect();
    let kept = kinds.iter().enumerate().map(|(index, kind)| kind.is_none().then_some(index));
    let mut answers = of_finite(&Matrix::new(rows, cols, matrix.entries.pick(kept)))?;
    for kind in [NonFinite::Infinite, NonFinite::NotANumber, NonFinite::Missing] {
        let has = |row: usize, col: usize| usize::from(kinds[col * rows + row] == Some(kind));
        let (mut in_row, mut in_col) = (vec![0; rows], vec![0; cols]);
        for (row, col) in cells() {
            in_row[row] += has(row, col);
            in_col[col] += has(row, col);
        }
        let total: usize = in_row.iter().sum();
        for (row, col) in cells() {
            if total + has(row, col) > in_row[row] + in_col[col] {
                answers[place(row, col)] = Answer::NonFinite(kind);
            }
        }
    }
    Ok(answers)
}
