//! A checked matrix of numbers, as every algorithm receives it.

mod cleared;
mod mirror;
mod pattern;
mod stack;

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Zero};

pub use cleared::Cleared;
pub use mirror::Mirror;
pub use pattern::Pattern;
pub use stack::Stack;

use crate::number::{is_integer, is_na, INTEGER_LIMIT};
use crate::run::Run;
use crate::Result;

/// Entries, column by column. They are borrowed from the caller where possible.
#[derive(Clone, Debug, PartialEq)]
pub enum Entries<'a> {
    Real(Cow<'a, [f64]>),
    Complex(Cow<'a, [Complex64]>),
    Integer(Cow<'a, [BigInt]>),
    Rational(Cow<'a, [BigRational]>),
}

/// Evaluates `$body` with `$values` bound to the entries, whatever their type.
macro_rules! with_values {
    ($entries:expr, |$values:ident| $body:expr) => {
        match $entries {
            Entries::Real($values) => $body,
            Entries::Complex($values) => $body,
            Entries::Integer($values) => $body,
            Entries::Rational($values) => $body,
        }
    };
}

macro_rules! entries_from {
    ($($variant:ident: $entry:ty),*) => {$(
        impl From<Vec<$entry>> for Entries<'_> {
            fn from(values: Vec<$entry>) -> Self {
                Self::$variant(values.into())
            }
        }
        impl<'a> From<&'a [$entry]> for Entries<'a> {
            fn from(values: &'a [$entry]) -> Self {
                Self::$variant(values.into())
            }
        }
    )*};
}
entries_from!(Real: f64, Complex: Complex64, Integer: BigInt, Rational: BigRational);

impl Entries<'_> {
    pub fn len(&self) -> usize {
        with_values!(self, |values| values.len())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn count_nonzero(&self) -> usize {
        with_values!(self, |values| values.iter().filter(|x| !x.is_zero()).count())
    }

    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Entries<'_> {
        with_values!(self, |values| values[range].into())
    }

    /// Gives `sink` one entry as bytes, which are the same on every machine.
    #[inline]
    pub fn spell(&self, index: usize, mut sink: impl FnMut(&[u8])) {
        match self {
            Self::Real(values) => sink(&values[index].to_le_bytes()),
            Self::Complex(values) => {
                // Adding zero removes the sign of a zero.
                sink(&(values[index].re + 0.0).to_le_bytes());
                sink(&(values[index].im + 0.0).to_le_bytes());
            }
            Self::Integer(values) => sink(&values[index].to_signed_bytes_le()),
            Self::Rational(values) => {
                sink(&values[index].numer().to_signed_bytes_le());
                sink(&values[index].denom().to_signed_bytes_le());
            }
        }
    }

    /// The entries at `indices`, with zero for `None`.
    pub fn pick(&self, indices: impl Iterator<Item = Option<usize>>) -> Entries<'static> {
        fn pick<T: Clone + Zero>(
            values: &[T],
            indices: impl Iterator<Item = Option<usize>>,
        ) -> Vec<T> {
            indices.map(|index| index.map_or_else(T::zero, |index| values[index].clone())).collect()
        }
        with_values!(self, |values| pick(values, indices).into())
    }
}

/// Why a matrix has no value. The order is that of precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NonFinite {
    Infinite,
    NotANumber,
    Missing,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<'a> {
    pub rows: usize,
    pub cols: usize,
    pub entries: Entries<'a>,
    /// For a sparse matrix, the cells that `entries` stand in. All others are zero.
    pub stored: Option<&'a Pattern>,
    /// The sorted indices of exact entries that are missing, and hold 0. Doubles mark their own.
    pub missing: Vec<usize>,
}

impl<'a> Matrix<'a> {
    /// A dense matrix, from its entries column by column.
    #[inline]
    pub fn new(rows: usize, cols: usize, entries: impl Into<Entries<'a>>) -> Self {
        let entries = entries.into();
        debug_assert_eq!(entries.len(), rows * cols);
        Self { rows, cols, entries, stored: None, missing: Vec::new() }
    }

    pub fn sparse(stored: &'a Pattern, entries: impl Into<Entries<'a>>) -> Self {
        Self {
            rows: stored.rows(),
            cols: stored.cols(),
            entries: entries.into(),
            stored: Some(stored),
            missing: Vec::new(),
        }
    }

    /// Some columns of a dense matrix, borrowed.
    #[inline]
    pub fn columns(&self, cols: Range<usize>) -> Matrix<'_> {
        debug_assert!(self.stored.is_none());
        let cells = cols.start * self.rows..cols.end * self.rows;
        let before = |cell: usize| self.missing.partition_point(|&index| index < cell);
        let missing = self.missing[before(cells.start)..before(cells.end)]
            .iter()
            .map(|index| index - cells.start)
            .collect();
        Matrix { missing, ..Matrix::new(self.rows, cols.len(), self.entries.slice(cells)) }
    }

    /// The same matrix, borrowed.
    pub fn view(&self) -> Matrix<'_> {
        Matrix {
            entries: self.entries.slice(0..self.entries.len()),
            missing: self.missing.clone(),
            ..*self
        }
    }

    /// The same matrix with every entry stored, if there is room for that.
    pub fn dense(&self, run: &Run) -> Result<Matrix<'_>> {
        let Some(stored) = self.stored else {
            return Ok(self.view());
        };
        let what = format!("The dense form of this sparse {} x {} matrix", self.rows, self.cols);
        let width = with_values!(&self.entries, |values| size_of_val(&values[..])
            / values.len().max(1))
        .max(8);
        run.admit_bytes(&what, self.rows as f64 * self.cols as f64 * width as f64)?;
        let cells = (0..self.cols).flat_map(|col| {
            let mut present = stored.column(col).iter().zip(stored.span(col)).peekable();
            (0..self.rows)
                .map(move |row| present.next_if(|cell| *cell.0 as usize == row).map(|cell| cell.1))
        });
        Ok(Matrix::new(self.rows, self.cols, self.entries.pick(cells)))
    }

    /// A dense copy, with a last column of ones.
    pub fn beside_ones(&self, run: &Run) -> Result<Matrix<'static>> {
        fn extend<T: Clone + One>(values: &[T], rows: usize) -> Vec<T> {
            values.iter().cloned().chain(std::iter::repeat_n(T::one(), rows)).collect()
        }
        let dense = self.dense(run)?;
        let entries: Entries = with_values!(&dense.entries, |values| {
            run.admit_bytes("A copy of this matrix", size_of_val(&values[..]) as f64)?;
            extend(values, self.rows).into()
        });
        Ok(Matrix {
            missing: self.missing.clone(),
            ..Matrix::new(self.rows, self.cols + 1, entries)
        })
    }

    /// Where in `entries` a cell is, unless it is a zero that is not stored.
    #[inline]
    pub fn index(&self, row: usize, col: usize) -> Option<usize> {
        match self.stored {
            None => Some(col * self.rows + row),
            Some(stored) => stored.index(row, col),
        }
    }

    /// The cells that are not zero.
    pub fn pattern(&self) -> Pattern {
        with_values!(&self.entries, |values| match self.stored {
            None => Pattern::from_fn(self.rows, self.cols, |row, col| !values
                [col * self.rows + row]
                .is_zero()),
            Some(stored) => stored.filter(|_, _, index| !values[index].is_zero()),
        })
    }

    /// The entries in the cells of `pattern`, in its order.
    pub fn entries_in(&self, pattern: &Pattern) -> Entries<'static> {
        self.entries.pick(pattern.cells().map(|(row, col)| self.index(row, col)))
    }

    /// A dense copy of these rows and columns, in the order given.
    pub fn submatrix(&self, rows: &[usize], cols: &[usize]) -> Matrix<'static> {
        let cells = cols.iter().flat_map(|&col| rows.iter().map(move |&row| self.index(row, col)));
        Matrix::new(rows.len(), cols.len(), self.entries.pick(cells))
    }

    /// One cell as a matrix, which is missing if that is.
    pub fn cell(&self, row: usize, col: usize) -> Matrix<'_> {
        let Some(index) = self.index(row, col) else {
            return self.submatrix(&[row], &[col]);
        };
        let missing = self.missing.binary_search(&index).map_or(Vec::new(), |_| vec![0]);
        Matrix { missing, ..Matrix::new(1, 1, self.entries.slice(index..index + 1)) }
    }

    pub fn is_complex(&self) -> bool {
        matches!(self.entries, Entries::Complex(_))
    }

    /// The doubles that a real or complex matrix is made of.
    #[inline]
    pub fn doubles(&self) -> Option<&[f64]> {
        match &self.entries {
            Entries::Real(values) => Some(values),
            Entries::Complex(values) => Some(bytemuck::cast_slice(values)),
            Entries::Integer(_) | Entries::Rational(_) => None,
        }
    }

    /// Whether the entries are integers, of whatever size and type.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.entries {
            Entries::Rational(values) => values.iter().all(BigRational::is_integer),
            _ => self.doubles().is_none_or(|doubles| doubles.iter().all(|&x| is_integer(x))),
        }
    }

    /// Whether they are also free of rounding. A double past 2^53 is an integer only by its size.
    #[inline]
    pub fn is_unrounded_integer(&self) -> bool {
        let is_unrounded = |&x: &f64| is_integer(x) && x.abs() <= INTEGER_LIMIT;
        self.doubles().map_or_else(|| self.is_integer(), |all| all.iter().all(is_unrounded))
    }

    #[inline]
    pub fn non_finite(&self) -> Option<NonFinite> {
        let Some(doubles) = self.doubles() else {
            return (!self.missing.is_empty()).then_some(NonFinite::Missing);
        };
        // Without an early exit, this pass is vectorised.
        if doubles.iter().fold(true, |finite, x| finite & x.is_finite()) {
            return None;
        }
        let kind = |&x: &f64| match x {
            _ if is_na(x) => Some(NonFinite::Missing),
            _ if x.is_nan() => Some(NonFinite::NotANumber),
            _ => x.is_infinite().then_some(NonFinite::Infinite),
        };
        doubles.iter().filter_map(kind).max()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::NA;

    #[test]
    fn sparse_and_dense_forms_agree() {
        let stored = Pattern::from_columns(3, [vec![0, 2], vec![1]]);
        let sparse = Matrix::sparse(&stored, vec![1.0, 0.0, 3.0]);
        let dense = Matrix::new(3, 2, vec![1.0, 0.0, 0.0, 0.0, 3.0, 0.0]);
        assert_eq!(sparse.dense(&Run::default()).unwrap(), dense);
        assert_eq!(sparse.pattern(), dense.pattern());
        assert_eq!(sparse.submatrix(&[1, 0], &[1]), Matrix::new(2, 1, vec![3.0, 0.0]));
        assert_eq!(sparse.entries_in(&sparse.pattern()), vec![1.0, 3.0].into());
    }

    #[test]
    fn missing_values_come_before_nan_and_infinity() {
        let kind = |values: &[f64]| Matrix::new(1, values.len(), values).non_finite();
        assert_eq!(kind(&[1.0]), None);
        assert_eq!(kind(&[f64::INFINITY, f64::NAN]), Some(NonFinite::NotANumber));
        assert_eq!(kind(&[f64::NAN, NA, f64::INFINITY]), Some(NonFinite::Missing));
    }
}
