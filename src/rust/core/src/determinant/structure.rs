//! Finds the blocks that a matrix's zeros make, in about the time it takes to read it.
//!
//! Some order of the rows and columns makes the matrix block triangular, with blocks that cannot
//! be split further. The determinant is the product of theirs, times the signs of the two orders.
//! A block's rows and columns keep their order, so a symmetric matrix with a full diagonal has
//! symmetric blocks.

use std::borrow::Cow;

use super::WHAT;
use crate::factor::shape::Shape;
use crate::matching::{irreducible_blocks, is_odd, Block};
use crate::matrix::{Entries, Matrix, Pattern};
use crate::run::Run;
use crate::Result;

/// The memory that finding the blocks takes.
const BYTES_PER_NONZERO: f64 = 12.0;
const BYTES_PER_ROW: f64 = 300.0;

pub struct Structure<'a> {
    matrix: &'a Matrix<'a>,
    /// The cells that are not zero.
    pattern: Cow<'a, Pattern>,
    pub blocks: Vec<Block>,
    /// The place of each row among those of all the blocks in turn.
    places: Vec<usize>,
    /// Whether the product of the blocks' determinants must be negated.
    pub odd: bool,
}

/// What one pass over a square matrix shows.
pub struct Survey {
    pub is_finite: bool,
    /// Whether it has the n - 1 zeros that any structure needs.
    pub is_sparse: bool,
    nonzero: usize,
}

pub fn survey(matrix: &Matrix, run: &Run) -> Survey {
    let (non_finite, nonzero) = match &matrix.entries {
        Entries::Real(values) => run.backend().vectorised(
            #[inline(always)]
            || {
                values.iter().fold((0, 0), |(non_finite, nonzero), &x| {
                    (non_finite + usize::from(!x.is_finite()), nonzero + usize::from(x != 0.0))
                })
            },
        ),
        entries => (matrix.non_finite().is_some().into(), entries.count_nonzero()),
    };
    let zeros = matrix.rows as f64 * matrix.cols as f64 - nonzero as f64;
    Survey { is_finite: non_finite == 0, is_sparse: zeros + 1.0 >= matrix.rows as f64, nonzero }
}

impl<'a> Structure<'a> {
    /// `None` if the zeros alone make the determinant zero.
    pub fn find(matrix: &'a Matrix<'a>, survey: &Survey, run: &Run) -> Result<Option<Self>> {
        let bytes = survey.nonzero as f64 * BYTES_PER_NONZERO + matrix.rows as f64 * BYTES_PER_ROW;
        run.admit_bytes(WHAT, bytes)?;
        let pattern = match matrix.stored {
            Some(stored) if stored.cell_count() == survey.nonzero => Cow::Borrowed(stored),
            _ => Cow::Owned(matrix.pattern()),
        };
        let Some(blocks) = irreducible_blocks(&pattern, run)? else {
            return Ok(None);
        };
        let mut places = vec![0; matrix.rows];
        let rows = blocks.iter().flat_map(|block| &block.rows);
        rows.enumerate().for_each(|(place, &row)| places[row] = place);
        let cols: Vec<usize> = blocks.iter().flat_map(|block| &block.cols).copied().collect();
        let odd = is_odd(&places) != is_odd(&cols);
        Ok(Some(Self { matrix, pattern, blocks, places, odd }))
    }

    /// The cells of a block in one of its columns: the row in the block, and the index in `pattern`.
    #[inline]
    fn cells(&self, block: &Block, col: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let (first, order) = (self.places[block.rows[0]], block.rows.len());
        let place = move |index| self.places[self.pattern.row_of(index)].wrapping_sub(first);
        self.pattern
            .span(col)
            .map(move |index| (place(index), index))
            .filter(move |it| it.0 < order)
    }

    /// Where the entry of a cell of `pattern` is.
    #[inline]
    fn entry(&self, index: usize, col: usize) -> Option<usize> {
        match self.pattern {
            Cow::Borrowed(_) => Some(index),
            Cow::Owned(_) => self.matrix.index(self.pattern.row_of(index), col),
        }
    }

    /// The fraction of a block's cells that are not zero.
    pub fn density(&self, block: &Block) -> f64 {
        let cells = match self.blocks.len() {
            1 => self.pattern.cell_count(),
            _ => block.cols.iter().map(|&col| self.cells(block, col).count()).sum(),
        };
        cells as f64 / (block.cols.len() as f64).powi(2)
    }

    /// A block's cells that are not zero, and their entries.
    pub fn sparse(&self, block: &Block) -> (Cow<'_, Pattern>, Entries<'_>) {
        let entries = &self.matrix.entries;
        if let (1, Cow::Borrowed(stored)) = (self.blocks.len(), &self.pattern) {
            return (Cow::Borrowed(stored), entries.slice(0..entries.len()));
        }
        let rows = block.cols.iter().map(|&col| self.cells(block, col).map(|cell| cell.0));
        let indices =
            |&col: &usize| self.cells(block, col).map(move |cell| self.entry(cell.1, col));
        let pattern = Pattern::from_columns(block.rows.len(), rows);
        (Cow::Owned(pattern), entries.pick(block.cols.iter().flat_map(indices)))
    }

    /// All a block's entries, copied unless they are the matrix as it stands.
    pub fn dense(&self, block: &Block, run: &Run) -> Result<Matrix<'_>> {
        let (matrix, order) = (self.matrix, block.cols.len());
        if order == matrix.rows && matrix.stored.is_none() {
            return Ok(matrix.view());
        }
        let what = if matrix.stored.is_some() { "Eliminating this sparse matrix" } else { WHAT };
        let bytes_each = matrix.doubles().map_or(64, |_| 16 << usize::from(matrix.is_complex()));
        run.admit_bytes(what, (order * order) as f64 * bytes_each as f64)?;
        let mut stopped = Ok(());
        let (mut column, mut cols) = (Vec::new(), block.cols.iter().enumerate());
        // An iterator of known length, so that the copy is allocated once.
        let indices = (0..order * order).map(|_| {
            if column.is_empty() {
                let (place, &col) = cols.next()?;
                column.resize(order, None);
                stopped = stopped.clone().and_then(|()| Shape::dense(order).check_at(place, run));
                for (row, index) in self.cells(block, col).take_while(|_| stopped.is_ok()) {
                    column[order - 1 - row] = self.entry(index, col);
                }
            }
            column.pop().flatten()
        });
        let dense = Matrix::new(order, order, matrix.entries.pick(indices));
        stopped.map(|()| dense)
    }
}
