//! Determinants, permanents and cofactors of a matrix of fractions, all factored.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use num_rational::BigRational;

use super::blocks::Submatrix;
use super::cleared::Cleared;
use super::elimination::{eliminate, Eliminated};
use super::Fraction;
use crate::answer::{Accuracy, Answer};
use crate::determinant::{minors, Arrangement};
use crate::matrix::{Matrix, Pattern};
use crate::polynomial::Algebra;
use crate::run::Cost;
use crate::Result;

const WHAT: &str = "These minors";
const INVERSE: &str = "This inverse";

/// The packing must hold the determinant once the denominators are cleared. Elimination needs
/// twice those degrees.
pub struct FractionMatrix {
    pub pattern: Pattern,
    /// In the order of the pattern's cells. None is zero.
    pub entries: Vec<Fraction>,
}

impl FractionMatrix {
    pub fn determinant(&self, algebra: Algebra) -> Result<Fraction> {
        self.by_blocks(Submatrix::entire(&self.pattern), true, algebra)
    }

    /// For any shape.
    pub fn permanent(&self, algebra: Algebra) -> Result<Fraction> {
        if self.pattern.rows() == self.pattern.cols() {
            return self.by_blocks(Submatrix::entire(&self.pattern), false, algebra);
        }
        Cleared::new(&self.pattern, self.entries.clone(), algebra)?.value(false, algebra)
    }

    /// The determinant without one row and one column.
    pub fn minor(&self, row: usize, col: usize, algebra: Algebra) -> Result<Fraction> {
        self.by_blocks(Submatrix::entire(&self.pattern).without(row, col), true, algebra)
    }

    /// All of them, column by column.
    pub fn cofactors(&self, algebra: Algebra) -> Result<Vec<Fraction>> {
        let order = self.pattern.rows();
        algebra.run.admit_bytes(WHAT, (order as f64).powi(2) * algebra.bytes(&Fraction::zero()))?;
        match self.eliminated(algebra)? {
            Some(Eliminated { determinant, inverse: Some(inverse) }) => {
                let scaled =
                    |it| algebra.run.check().and_then(|()| algebra.times(it, &determinant));
                inverse.iter().flatten().map(scaled).collect()
            }
            _ => self.cofactors_directly(algebra),
        }
    }

    /// Column by column, given the `determinant`, which is not zero.
    pub fn inverse(&self, determinant: &Fraction, algebra: Algebra) -> Result<Vec<Fraction>> {
        let order = self.pattern.rows();
        let mut bytes = (order as f64).powi(2) * algebra.bytes(&Fraction::zero());
        algebra.run.admit_bytes(INVERSE, bytes)?;
        let mut inverse = vec![Fraction::zero(); order * order];
        for (lines, part) in Submatrix::entire(&self.pattern).connected_parts() {
            let part = Self { entries: part.pick(&self.entries), pattern: part.pattern };
            let size = lines.rows.len();
            let own = part.inverse_by_rows((size == order).then_some(determinant), algebra)?;
            bytes += own.iter().map(|it| algebra.bytes(it)).sum::<f64>();
            algebra.run.admit_bytes(INVERSE, bytes)?;
            for (at, entry) in own.into_iter().enumerate() {
                inverse[lines.rows[at % size] * order + lines.cols[at / size]] = entry;
            }
        }
        Ok(inverse)
    }

    fn inverse_by_rows(&self, known: Option<&Fraction>, algebra: Algebra) -> Result<Vec<Fraction>> {
        if let Some(Eliminated { inverse: Some(inverse), .. }) = self.eliminated(algebra)? {
            return Ok(inverse.into_iter().flatten().collect());
        }
        let determinant = known.map_or_else(|| self.determinant(algebra), |it| Ok(it.clone()))?;
        // Every entry will spell out the determinant, or most of it.
        let cells = (self.pattern.rows() as f64).powi(2);
        algebra.run.admit_bytes(INVERSE, cells * algebra.bytes(&determinant))?;
        let entry = |it| algebra.run.check().and_then(|()| algebra.over(it, &determinant));
        self.cofactors_directly(algebra)?.iter().map(entry).collect()
    }

    fn is_numeric(&self) -> bool {
        self.entries.iter().all(|entry| entry.factors.is_empty())
    }

    fn eliminated(&self, algebra: Algebra) -> Result<Option<Eliminated>> {
        match self.is_numeric() {
            true => Ok(None),
            false => eliminate(&self.pattern, &self.entries, true, algebra),
        }
    }

    fn cofactors_directly(&self, algebra: Algebra) -> Result<Vec<Fraction>> {
        if !self.is_numeric() {
            return self.cofactors_one_by_one(algebra);
        }
        let order = self.pattern.rows();
        let mut numbers = vec![BigRational::default(); order * order];
        for ((row, col), entry) in self.pattern.cells().zip(&self.entries) {
            numbers[col * order + row] = entry.constant.clone();
        }
        let numbers = Matrix::new(order, order, numbers);
        let reduced = |answer| {
            let Answer::Exact(value) = answer else { panic!("an exact value was asked for") };
            algebra.run.check().map(|()| value.re.reduced().into())
        };
        let cofactors = minors(&numbers, Arrangement::Cofactors, Accuracy::Exact, algebra.run)?;
        cofactors.into_iter().map(reduced).collect()
    }

    /// A cell above the diagonal that differs from its mirror image. It must be square.
    pub fn asymmetry(&self, algebra: Algebra) -> Result<Option<(usize, usize)>> {
        for ((row, col), entry) in self.pattern.cells().zip(&self.entries) {
            algebra.run.check()?;
            match self.pattern.index(col, row) {
                Some(mirror) if algebra.equal(entry, &self.entries[mirror])? => {}
                _ => return Ok(Some((row.min(col), row.max(col)))),
            }
        }
        Ok(None)
    }

    fn by_blocks(&self, square: Submatrix, signed: bool, algebra: Algebra) -> Result<Fraction> {
        let Some((blocks, odd)) = square.blocks(algebra.run)? else { return Ok(Fraction::zero()) };
        let mut product = Fraction::one().negated_if(signed && odd);
        for block in &blocks {
            let value = of_block(&block.pattern, block.pick(&self.entries), signed, algebra)?;
            product = algebra.times(&product, &value)?;
            if product.is_zero() {
                break;
            }
        }
        Ok(product)
    }

    pub(super) fn cofactors_one_by_one(&self, algebra: Algebra) -> Result<Vec<Fraction>> {
        let (order, symmetric) = (self.pattern.rows(), self.asymmetry(algebra)?.is_none());
        let cleared = Cleared::new(&self.pattern, self.entries.clone(), algebra)?;
        let wanted = |&(row, col): &(usize, usize)| !symmetric || row <= col;
        let all = (0..order).flat_map(|col| (0..order).map(move |row| (row, col)));
        let cells: Vec<_> = all.filter(wanted).collect();
        // No minor's size is known beforehand, so the first stands for the rest.
        let started = Instant::now();
        let first = cleared.minor(0, 0, algebra)?;
        let count = cells.len() as f64;
        let cost =
            Cost::new(started.elapsed().as_secs_f64() * count, algebra.bytes(&first) * count);
        let (job, held) = (algebra.run.job(WHAT, cost)?, AtomicU64::new(0));
        let found = algebra.run.map(cost.seconds, cells.len(), |index, run| {
            let (algebra, (row, col)) = (Algebra { run, ..algebra }, cells[index]);
            let minor =
                if index == 0 { first.clone() } else { cleared.minor(row, col, algebra)? };
            let bytes = algebra.bytes(&minor) as u64;
            run.admit_bytes(WHAT, (held.fetch_add(bytes, Relaxed) + bytes) as f64)?;
            job.advance(1.0 / count)?;
            Ok(minor.negated_if((row + col) % 2 == 1))
        })?;
        let mut cofactors = vec![Fraction::zero(); order * order];
        for ((row, col), cofactor) in cells.into_iter().zip(found) {
            if symmetric {
                cofactors[row * order + col] = cofactor.clone();
            }
            cofactors[col * order + row] = cofactor;
        }
        Ok(cofactors)
    }
}

fn of_block(
    pattern: &Pattern,
    mut entries: Vec<Fraction>,
    signed: bool,
    algebra: Algebra,
) -> Result<Fraction> {
    if entries.len() == 1 {
        return Ok(entries.remove(0));
    }
    // Where most entries are numbers, pivots stay short and yet modular methods are far quicker.
    let symbolic = entries.iter().filter(|entry| !entry.factors.is_empty()).count();
    if signed && 2 * symbolic >= pattern.rows().pow(2) {
        if let Some(eliminated) = eliminate(pattern, &entries, false, algebra)? {
            return Ok(eliminated.determinant);
        }
    }
    Cleared::new(pattern, entries, algebra)?.value(signed, algebra)
}
