//! Where the cells of an assignment problem lie among its entries.

use super::effort::Effort;
use crate::matrix::Pattern;
use crate::run::Run;
use crate::Result;

/// A square or tall matrix. Every solver gives each column its own row.
#[derive(Clone, Copy, Debug)]
pub enum Layout<'a> {
    ByColumn {
        rows: usize,
        cols: usize,
    },
    /// The transpose of a wide matrix, left where it is.
    ByRow {
        rows: usize,
        cols: usize,
    },
    /// Every other cell is forbidden.
    Sparse(&'a Pattern),
}

impl Layout<'_> {
    #[inline]
    pub fn rows(self) -> usize {
        match self {
            Self::ByColumn { rows, .. } | Self::ByRow { rows, .. } => rows,
            Self::Sparse(pattern) => pattern.rows(),
        }
    }

    #[inline]
    pub fn cols(self) -> usize {
        match self {
            Self::ByColumn { cols, .. } | Self::ByRow { cols, .. } => cols,
            Self::Sparse(pattern) => pattern.cols(),
        }
    }

    pub fn cell_count(self) -> usize {
        match self {
            Self::Sparse(pattern) => pattern.cell_count(),
            _ => self.rows() * self.cols(),
        }
    }

    /// The index of a cell's entry, which it must have.
    #[inline]
    pub fn index(self, row: usize, col: usize) -> usize {
        match self {
            Self::ByColumn { rows, .. } => col * rows + row,
            Self::ByRow { cols, .. } => row * cols + col,
            Self::Sparse(pattern) => pattern.index(row, col).expect("the cell is stored"),
        }
    }

    /// The indices of an assignment's entries, given the row for each column.
    pub fn indices<'s>(&'s self, rows: &'s [usize]) -> impl Iterator<Item = usize> + Clone + 's {
        rows.iter().enumerate().map(|(col, &row)| self.index(row, col))
    }

    /// Calls `visit(row, col, index)` on each cell, in the order of the entries.
    #[inline]
    pub fn for_each(self, run: &Run, mut visit: impl FnMut(usize, usize, usize)) -> Result<()> {
        let mut effort = Effort::new(run);
        match self {
            Self::ByColumn { rows, cols } => (0..cols).try_for_each(|col| {
                (0..rows).for_each(|row| visit(row, col, col * rows + row));
                effort.spend(rows)
            }),
            Self::ByRow { rows, cols } => (0..rows).try_for_each(|row| {
                (0..cols).for_each(|col| visit(row, col, row * cols + col));
                effort.spend(cols)
            }),
            Self::Sparse(pattern) => (0..pattern.cols()).try_for_each(|col| {
                pattern.span(col).for_each(|index| visit(pattern.row_of(index), col, index));
                effort.spend(pattern.span(col).len())
            }),
        }
    }

    /// The cells for which `keep(row, col, index)` holds.
    pub fn cells_where(
        self,
        run: &Run,
        keep: impl Fn(usize, usize, usize) -> bool,
    ) -> Result<Pattern> {
        run.admit_bytes("The graph of this matrix", 8.0 * self.cell_count() as f64)?;
        let (rows, keep) = (self.rows(), &keep);
        let columns = (0..self.cols()).take_while(|col| col % 64 != 63 || run.check().is_ok());
        let pattern = match self {
            Self::Sparse(pattern) => Pattern::from_columns(
                rows,
                columns.map(|col| {
                    let cells = pattern.span(col).map(|index| (pattern.row_of(index), index));
                    cells.filter(move |&(row, index)| keep(row, col, index)).map(|cell| cell.0)
                }),
            ),
            _ => Pattern::from_columns(
                rows,
                columns
                    .map(|col| (0..rows).filter(move |&row| keep(row, col, self.index(row, col)))),
            ),
        };
        run.check().map(|()| pattern)
    }

    /// `value(index)` for each cell of `part`, in its order. All of them must have entries.
    pub fn values_in<T>(
        self,
        part: &Pattern,
        run: &Run,
        value: impl Fn(usize) -> T,
    ) -> Result<Vec<T>> {
        let mut values = Vec::with_capacity(part.cell_count());
        let mut next = 0;
        Layout::Sparse(part).for_each(run, |row, col, _| {
            values.push(value(match self {
                Self::Sparse(pattern) => {
                    next = next.max(pattern.span(col).start);
                    while pattern.row_of(next) != row {
                        next += 1;
                    }
                    next
                }
                _ => self.index(row, col),
            }));
        })?;
        Ok(values)
    }
}
