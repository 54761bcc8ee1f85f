//! The allowed pairs of a sparse problem, sorted into a pattern.

use crate::matching::Layout;
use crate::matrix::Pattern;
use crate::run::Run;
use crate::Result;

/// The memory for a pair and for a row or column, here and in a result.
const BYTES_PER_PAIR: f64 = 24.0;
const BYTES_PER_LINE: f64 = 48.0;

pub struct Pairs {
    /// Square or tall.
    pub(super) pattern: Pattern,
    /// For each cell, its place in the list of pairs.
    pub(super) origins: Vec<u32>,
    /// Whether the pattern's columns are the problem's rows. They are unless they are the more,
    /// since people list their pairs by row.
    pub(super) flipped: bool,
}

impl Pairs {
    /// From `count` pairs `pair(k)`, each a (row, column) within `dim`.
    pub fn new(
        dim: [usize; 2],
        count: usize,
        pair: impl Fn(usize) -> (usize, usize),
        run: &Run,
    ) -> Result<Self> {
        let flipped = dim[0] <= dim[1];
        let cell = |k| if flipped { (pair(k).1, pair(k).0) } else { pair(k) };
        let (pattern, origins) = sorted(dim[0].max(dim[1]), dim[0].min(dim[1]), count, cell, run)?;
        Ok(Self { pattern, origins, flipped })
    }

    /// The places of the first pair that repeats an earlier one, and of that one.
    pub fn first_repeat(&self) -> Option<[usize; 2]> {
        let cells = (0..self.pattern.cols()).flat_map(|col| self.pattern.span(col).skip(1));
        let repeats =
            cells.filter(|&cell| self.pattern.row_of(cell) == self.pattern.row_of(cell - 1));
        repeats.map(|cell| [cell, cell - 1].map(|cell| self.origins[cell] as usize)).min()
    }

    pub(super) fn layout(&self) -> Layout<'_> {
        Layout::Sparse(&self.pattern)
    }
}

/// The pattern of `count` cells `cell(k)`, and for each of its cells that `k`.
pub fn sorted(
    rows: usize,
    cols: usize,
    count: usize,
    cell: impl Fn(usize) -> (usize, usize),
    run: &Run,
) -> Result<(Pattern, Vec<u32>)> {
    let bytes = count as f64 * BYTES_PER_PAIR + (rows + cols) as f64 * BYTES_PER_LINE;
    run.admit_bytes(&format!("A problem of {rows} by {cols} with {count} pairs"), bytes)?;
    let mut ends = vec![0; cols + 1];
    (0..count).for_each(|k| ends[cell(k).1 + 1] += 1);
    (0..cols).for_each(|col| ends[col + 1] += ends[col]);
    // The row above k, so that sorting orders by both.
    let mut keys = vec![0_u64; count];
    for k in 0..count {
        if k % (1 << 16) == 0 {
            run.check()?;
        }
        let (row, col) = cell(k);
        keys[ends[col]] = (row as u64) << 32 | k as u64;
        ends[col] += 1;
    }
    let span = |col: usize| col.checked_sub(1).map_or(0, |before| ends[before])..ends[col];
    for col in 0..cols {
        if col % (1 << 10) == 0 {
            run.check()?;
        }
        keys[span(col)].sort_unstable();
    }
    let column = |col| keys[span(col)].iter().map(|key| (key >> 32) as usize);
    let pattern = Pattern::from_columns(rows, (0..cols).map(column));
    Ok((pattern, keys.iter().map(|&key| key as u32).collect()))
}
