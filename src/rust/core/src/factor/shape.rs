//! How a square matrix is laid out for elimination: in full, or as a band.

use std::ops::Range;

use crate::matrix::Matrix;
use crate::run::Run;
use crate::Result;

const CELLS_PER_CHECK: usize = 1 << 18;

/// Smaller matrices gain nothing from band storage.
pub const BAND_FROM_ORDER: usize = 32;

/// The dense kernel does a product this many times faster than the banded one.
pub const DENSE_ADVANTAGE: f64 = 6.0;

/// The diagonals that may hold entries, on each side of the main one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band {
    pub below: usize,
    pub above: usize,
}

/// Columns are stored one after another, each `height()` long. A band is stored as in LAPACK, with
/// `below` further diagonals on top for what pivoting fills in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub order: usize,
    pub band: Option<Band>,
}

impl Shape {
    pub fn dense(order: usize) -> Self {
        Self { order, band: None }
    }

    pub fn height(self) -> usize {
        self.band.map_or(self.order, |band| 2 * band.below + band.above + 1)
    }

    pub fn cells(self) -> usize {
        self.height() * self.order
    }

    /// The rows in which a column may have entries, before elimination.
    #[inline]
    pub fn rows(self, col: usize) -> Range<usize> {
        self.band.map_or(0..self.order, |band| {
            col.saturating_sub(band.above)..self.order.min(col + band.below + 1)
        })
    }

    /// The rows in which a column of U may have entries.
    #[inline]
    pub fn upper_rows(self, col: usize) -> Range<usize> {
        self.band.map_or(0, |band| col.saturating_sub(band.below + band.above))..col + 1
    }

    /// Where a cell is stored.
    #[inline]
    pub fn place(self, row: usize, col: usize) -> usize {
        col * self.height() + self.band.map_or(row, |band| band.below + band.above + row - col)
    }

    /// Where a column's `rows()` are stored.
    #[inline]
    pub fn span(self, col: usize) -> Range<usize> {
        let rows = self.rows(col);
        self.place(rows.start, col)..self.place(rows.end, col)
    }

    /// For a pass over the columns: checks for an interrupt at a few of them.
    #[inline(always)]
    pub fn check_at(self, col: usize, run: &Run) -> Result<()> {
        if (col + 1) * self.height() % CELLS_PER_CHECK < self.height() {
            run.check()?;
        }
        Ok(())
    }

    /// The multiplications that elimination takes.
    pub fn products(self) -> f64 {
        let order = self.order as f64;
        self.band.map_or(order.powi(3) / 3.0, |band| {
            order * band.below as f64 * (band.below + band.above) as f64
        })
    }
}

/// A square matrix with finite entries. `storage` is dense, and has the shape's height.
pub struct Square<'a> {
    pub shape: Shape,
    pub storage: Matrix<'a>,
}

impl<'a> Square<'a> {
    /// For a matrix that stores every entry.
    pub fn dense(storage: Matrix<'a>) -> Self {
        Self { shape: Shape::dense(storage.rows), storage }
    }
}
