//! The connected components of a skew-symmetric matrix's graph. Their Pfaffians multiply to its
//! own, but for the sign of the order that brings each together.

use super::WHAT;
use crate::matrix::{Entries, Matrix};
use crate::number::Float;
use crate::run::Run;
use crate::Result;

/// A copy of an entry, and its place in the elimination.
const BYTES_PER_DOUBLE: f64 = 16.0;
const BYTES_PER_EXACT: f64 = 128.0;

/// The lines of each, ascending. Only the upper triangle is read.
pub fn find(matrix: &Matrix, run: &Run) -> Result<Vec<Vec<usize>>> {
    let order = matrix.rows;
    let is_linked = |col: usize| matrix.cell(0, col).entries.count_nonzero() > 0;
    if order > 0 && (1..order).all(is_linked) {
        return Ok(vec![(0..order).collect()]);
    }
    run.admit_bytes(WHAT, matrix.entries.len() as f64 * 4.0 + order as f64 * 64.0)?;
    // Union and find: each line points to an earlier one of its component, or to itself.
    let mut parents: Vec<usize> = (0..order).collect();
    let root = |parents: &mut [usize], mut line: usize| {
        while parents[line] != line {
            parents[line] = parents[parents[line]];
            line = parents[line];
        }
        line
    };
    for (row, col) in matrix.pattern().cells().filter(|(row, col)| row < col) {
        let (a, b) = (root(&mut parents, row), root(&mut parents, col));
        parents[a.max(b)] = a.min(b);
    }
    let mut components = vec![Vec::new(); order];
    (0..order).for_each(|line| components[root(&mut parents, line)].push(line));
    components.retain(|lines| !lines.is_empty());
    Ok(components)
}

/// One component, dense. If the matrix `is_rounded`, its upper triangle decides the rest.
pub fn gather<'a>(
    matrix: &'a Matrix,
    lines: &[usize],
    is_rounded: bool,
    run: &Run,
) -> Result<Matrix<'a>> {
    let order = lines.len();
    let parts = if matrix.is_complex() { 2.0 } else { 1.0 };
    let bytes = matrix.doubles().map_or(BYTES_PER_EXACT, |_| parts * BYTES_PER_DOUBLE);
    run.admit_bytes(WHAT, order as f64 * order as f64 * bytes)?;
    let mut block =
        if order == matrix.rows { matrix.dense(run)? } else { matrix.submatrix(lines, lines) };
    match &mut block.entries {
        Entries::Real(values) if is_rounded => make_skew(values.to_mut(), order),
        Entries::Complex(values) if is_rounded => make_skew(values.to_mut(), order),
        _ => {}
    }
    Ok(block)
}

fn make_skew<T: Float>(values: &mut [T], order: usize) {
    for col in 0..order {
        values[col * order + col] = T::zero();
        (0..col).for_each(|row| values[row * order + col] = -values[col * order + row]);
    }
}
