//! A set of cells of a matrix, which is also a bipartite graph of rows and columns.

use std::ops::Range;

/// Cells in compressed columns, each column's rows ascending. A cell's index is its place in that
/// order, so values can be kept in a slice beside the pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    rows: usize,
    starts: Vec<usize>,
    cell_rows: Vec<u32>,
}

impl Pattern {
    /// From each column's rows, ascending.
    pub fn from_columns<C: IntoIterator<Item = usize>>(
        rows: usize,
        columns: impl IntoIterator<Item = C>,
    ) -> Self {
        let (mut starts, mut cell_rows) = (vec![0], Vec::new());
        for column in columns {
            cell_rows.extend(column.into_iter().map(|row| row as u32));
            starts.push(cell_rows.len());
        }
        Self { rows, starts, cell_rows }
    }

    pub fn from_fn(rows: usize, cols: usize, present: impl Fn(usize, usize) -> bool) -> Self {
        let present = &present;
        Self::from_columns(
            rows,
            (0..cols).map(|col| (0..rows).filter(move |&row| present(row, col))),
        )
    }

    /// The cells for which `keep(row, col, index)` holds.
    pub fn filter(&self, keep: impl Fn(usize, usize, usize) -> bool) -> Self {
        let keep = &keep;
        let column = |col| {
            self.span(col).filter_map(move |index| {
                Some(self.row_of(index)).filter(|&row| keep(row, col, index))
            })
        };
        Self::from_columns(self.rows, (0..self.cols()).map(column))
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn cols(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn cell_count(&self) -> usize {
        self.cell_rows.len()
    }

    /// The indices of a column's cells.
    #[inline]
    pub fn span(&self, col: usize) -> Range<usize> {
        self.starts[col]..self.starts[col + 1]
    }

    /// The rows of a column's cells.
    #[inline]
    pub fn column(&self, col: usize) -> &[u32] {
        &self.cell_rows[self.span(col)]
    }

    #[inline]
    pub fn row_of(&self, index: usize) -> usize {
        self.cell_rows[index] as usize
    }

    pub fn index(&self, row: usize, col: usize) -> Option<usize> {
        self.column(col).binary_search(&(row as u32)).ok().map(|place| self.starts[col] + place)
    }

    /// Every (row, column), in the order of their indices.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.cols())
            .flat_map(move |col| self.column(col).iter().map(move |&row| (row as usize, col)))
    }

    pub fn has_full_diagonal(&self) -> bool {
        (0..self.cols()).all(|line| self.column(line).contains(&(line as u32)))
    }

    pub fn is_symmetric(&self) -> bool {
        // If it is, the columns meet each row's cells in the order of that row's own column.
        let mut next = self.starts.clone();
        let mut is_mirrored = |row: usize, col: usize| {
            next[row] += 1;
            next[row] <= self.starts[row + 1] && self.row_of(next[row] - 1) == col
        };
        self.rows == self.cols()
            && (0..self.rows)
                .all(|col| self.column(col).iter().all(|&row| is_mirrored(row as usize, col)))
    }

    /// The transpose, and for each of its cells the index that it had here.
    pub fn transposed(&self) -> (Self, Vec<usize>) {
        let mut starts = vec![0; self.rows + 1];
        for &row in &self.cell_rows {
            starts[row as usize + 1] += 1;
        }
        for row in 0..self.rows {
            starts[row + 1] += starts[row];
        }
        let mut next = starts.clone();
        let (mut cell_rows, mut origins) = (vec![0; self.cell_count()], vec![0; self.cell_count()]);
        for col in 0..self.cols() {
            for (index, &row) in self.span(col).zip(self.column(col)) {
                let place = &mut next[row as usize];
                (cell_rows[*place], origins[*place]) = (col as u32, index);
                *place += 1;
            }
        }
        (Self { rows: self.cols(), starts, cell_rows }, origins)
    }
}
