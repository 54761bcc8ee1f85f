//! A dense square matrix, and how it is laid out for elimination.

use std::ops::Range;

use crate::matrix::Matrix;
use crate::run::Run;
use crate::Result;

const CELLS_PER_CHECK: usize = 1 << 18;

/// Columns are stored one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub order: usize,
}

impl Shape {
    pub fn dense(order: usize) -> Self {
        Self { order }
    }

    pub fn cells(self) -> usize {
        self.order * self.order
    }

    /// Where a cell is stored.
    #[inline]
    pub fn place(self, row: usize, col: usize) -> usize {
        col * self.order + row
    }

    /// Where a column is stored.
    #[inline]
    pub fn span(self, col: usize) -> Range<usize> {
        self.place(0, col)..self.place(0, col + 1)
    }

    /// For a pass over the columns: checks for an interrupt at a few of them.
    #[inline(always)]
    pub fn check_at(self, col: usize, run: &Run) -> Result<()> {
        if (col + 1) * self.order % CELLS_PER_CHECK < self.order {
            run.check()?;
        }
        Ok(())
    }

    /// The multiplications that elimination takes.
    pub fn products(self) -> f64 {
        (self.order as f64).powi(3) / 3.0
    }
}

/// A square matrix with finite entries.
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
