//! Gaussian elimination on factored fractions, given up as soon as a pivot has a long factor.
//!
//! The minors of Cauchy, Vandermonde and many covariance matrices are products of short factors,
//! though their expansions have n! terms. Elimination then finds those factors in n^3 small steps.
//! On other matrices it stops in the second or third column.
//!
//! Each row is reduced by the nearest one above it (Neville's elimination), not by the pivot row.
//! Where neighbouring rows are nearly proportional, as in AR(1), one pass then clears nearly all.

use rustc_hash::FxHashSet;

use super::costs::SECONDS_PER_UPDATE;
use super::Fraction;
use crate::matrix::Pattern;
use crate::polynomial::Algebra;
use crate::run::Cost;
use crate::{ErrorKind, Result};

const WHAT: &str = "This elimination";
/// A pivot's factors may have this many terms, or as many as those of an entry.
const SHORT_FACTOR: usize = 3;
/// A Cauchy matrix with scaled rows and columns has 4. With many more, no minor will factor.
const MOST_UNKNOWNS_PER_ROW: usize = 6;

pub struct Eliminated {
    pub determinant: Fraction,
    /// By rows, if it was asked for and there is one.
    pub inverse: Option<Vec<Vec<Fraction>>>,
}

/// `None` if the matrix does not suit the method.
pub fn eliminate(
    pattern: &Pattern,
    entries: &[Fraction],
    invert: bool,
    algebra: Algebra,
) -> Result<Option<Eliminated>> {
    let factors = entries.iter().flat_map(|entry| &entry.factors);
    let unknowns: FxHashSet<u32> =
        factors.flat_map(|it| &it.0.degrees).map(|it| it.unknown).collect();
    if unknowns.len() > MOST_UNKNOWNS_PER_ROW * (pattern.rows() + 1) {
        return Ok(None);
    }
    let attempts: &[Attempt] = match invert {
        true => &[Attempt::Inverse],
        false => &[Attempt::ShortRows, Attempt::ShortColumns, Attempt::ShortPivots],
    };
    for &attempt in attempts {
        match Rows::new(pattern, entries, attempt, algebra).and_then(Rows::reduce) {
            // Expansion may yet be within the limits, and otherwise says why not.
            Err(error) if error.kind == ErrorKind::TooLarge => break,
            Ok(None) => {}
            outcome => return outcome,
        }
    }
    Ok(None)
}

/// What must stay short. The other entries of a Vandermonde matrix swell if it is reduced one way,
/// and stay products the other way. So for a determinant, both ways are tried strictly first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    ShortRows,
    ShortColumns,
    ShortPivots,
    /// As for short pivots, by Gauss and Jordan's method. Its steps are the inverses of the leading
    /// blocks, which factor if the whole does. The partial sums of a back substitution do not.
    Inverse,
}

struct Rows<'a> {
    /// Beside those of the identity, if the inverse is wanted.
    rows: Vec<Vec<Fraction>>,
    attempt: Attempt,
    longest_allowed: usize,
    bytes: f64,
    algebra: Algebra<'a>,
}

impl<'a> Rows<'a> {
    fn new(
        pattern: &Pattern,
        entries: &[Fraction],
        attempt: Attempt,
        algebra: Algebra<'a>,
    ) -> Result<Self> {
        let order = pattern.rows();
        let width = if attempt == Attempt::Inverse { 2 * order } else { order };
        let bytes = (order * width) as f64 * algebra.bytes(&Fraction::zero())
            + entries.iter().map(|entry| algebra.bytes(entry)).sum::<f64>();
        algebra.run.admit_bytes(WHAT, bytes)?;
        let unit = |row, col| if col == order + row { Fraction::one() } else { Fraction::zero() };
        let row =
            |row| algebra.run.check().map(|()| (0..width).map(|col| unit(row, col)).collect());
        let mut rows: Vec<Vec<Fraction>> = (0..order).map(row).collect::<Result<_>>()?;
        for ((row, col), entry) in pattern.cells().zip(entries) {
            let (row, col) = if attempt == Attempt::ShortColumns { (col, row) } else { (row, col) };
            rows[row][col] = entry.clone();
        }
        let longest_allowed =
            entries.iter().map(Fraction::longest_factor).fold(SHORT_FACTOR, usize::max);
        Ok(Self { rows, attempt, longest_allowed, bytes, algebra })
    }

    fn reduce(mut self) -> Result<Option<Eliminated>> {
        let invert = self.attempt == Attempt::Inverse;
        let strict = matches!(self.attempt, Attempt::ShortRows | Attempt::ShortColumns);
        let (order, algebra) = (self.rows.len(), self.algebra);
        let updates = (order as f64).powi(3) * if invert { 1.0 } else { 1.0 / 3.0 };
        let job = algebra.run.job(WHAT, Cost::seconds(updates * SECONDS_PER_UPDATE))?;
        let (mut determinant, longest_allowed) = (Fraction::one(), self.longest_allowed);
        let is_long = |entry: &Fraction| entry.longest_factor() > longest_allowed;
        for col in 0..order {
            let live: Vec<usize> =
                (col..order).filter(|&row| !self.rows[row][col].is_zero()).collect();
            let Some(&first) = live.first() else {
                return Ok(Some(Eliminated { determinant: Fraction::zero(), inverse: None }));
            };
            if col + 1 < order && live.iter().any(|&row| is_long(&self.rows[row][col])) {
                return Ok(None);
            }
            for pair in live.windows(2).rev() {
                self.clear(pair[1], pair[0], col)?;
                if strict && col + 2 < order && self.rows[pair[1]].iter().any(is_long) {
                    return Ok(None);
                }
            }
            self.rows.swap(col, first);
            for row in (0..col).filter(|_| invert) {
                self.clear(row, col, col)?;
            }
            determinant =
                algebra.times(&determinant, &self.rows[col][col])?.negated_if(first != col);
            job.advance(1.0 / order as f64)?;
        }
        let solved = |(at, row): (usize, &Vec<Fraction>)| {
            algebra.run.check()?;
            row[order..].iter().map(|it| algebra.over(it, &row[at])).collect()
        };
        let inverse =
            invert.then(|| self.rows.iter().enumerate().map(solved).collect::<Result<_>>());
        Ok(Some(Eliminated { determinant, inverse: inverse.transpose()? }))
    }

    /// Makes `row` zero in column `col`, by adding a multiple of the row `by`, which starts there.
    fn clear(&mut self, row: usize, by: usize, col: usize) -> Result<()> {
        let algebra = self.algebra;
        let entry = std::mem::replace(&mut self.rows[row][col], Fraction::zero());
        if entry.is_zero() {
            return Ok(());
        }
        let multiple = -algebra.over(&entry, &self.rows[by][col])?;
        for at in col + 1..self.rows[row].len() {
            if self.rows[by][at].is_zero() {
                continue;
            }
            algebra.run.check()?;
            let old = std::mem::replace(&mut self.rows[row][at], Fraction::zero());
            self.bytes -= algebra.bytes(&old);
            self.rows[row][at] =
                algebra.sum(&[old, algebra.times(&multiple, &self.rows[by][at])?])?;
            self.bytes += algebra.bytes(&self.rows[row][at]);
        }
        algebra.run.admit_bytes(WHAT, self.bytes)
    }
}
