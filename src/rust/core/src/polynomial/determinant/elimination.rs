//! Elimination on the polynomials themselves, for matrices whose minors stay small.
//!
//! While a pivot divides its own row or column, ordinary Gaussian elimination stays among the
//! polynomials, and the determinant is the product of the pivots. From the first that does not,
//! it is Bareiss's (1968): each entry is a minor, and the last pivot divides each update.
//!
//! The sizes of the minors cannot be known beforehand. So the cost is projected anew before each
//! step, from how the entries have grown.

use std::mem::take;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::costs::{term_product, POLYNOMIAL_UPDATE};
use super::matrix::PolynomialMatrix;
use super::size::{describe_estimate, product, Growth};
use crate::minors::Semiring;
use crate::polynomial::{Packing, Polynomial, Polynomials};
use crate::run::{Cost, Run};
use crate::{Error, ErrorKind, Result};

const WHAT: &str = "This elimination";
/// The first steps say little of the growth. It counts only once this much time is at stake, or
/// this part of the other method's.
const TRIAL_SECONDS: f64 = 0.15;
const TRIAL_FRACTION: f64 = 1.0 / 32.0;

pub enum Outcome {
    /// The columns are linearly dependent.
    Singular,
    /// For a square matrix, its determinant.
    Regular(Polynomial),
    /// Another method will be quicker.
    Abandoned,
}

/// For a square or tall matrix. `rival` is the time that another method would take. If that is
/// infinite, work that heads past the limits is refused.
pub fn eliminate(matrix: PolynomialMatrix, rival: f64, run: &Run) -> Result<Outcome> {
    if matrix.entries.len() as f64 * matrix.order() as f64 / 3.0 * POLYNOMIAL_UPDATE > rival {
        return Ok(Outcome::Abandoned);
    }
    match Elimination::new(matrix, run).and_then(|it| it.finish(matrix.packing, rival, run)) {
        Err(error) if error.kind == ErrorKind::TooLarge && rival.is_finite() => {
            Ok(Outcome::Abandoned)
        }
        outcome => outcome,
    }
}

struct Elimination {
    /// What is left of the matrix.
    columns: Vec<Vec<Polynomial>>,
    /// With room for the product of two minors.
    packing: Packing,
    ring: Polynomials,
    /// The pivots that divided their lines.
    factors: Vec<Polynomial>,
    /// Bareiss's last pivot.
    divisor: Option<Polynomial>,
    odd: bool,
}

/// The entries that are left and not zero: their number, and their mean size.
#[derive(Clone, Copy)]
struct Census {
    count: f64,
    terms: f64,
    bits: f64,
}

impl Elimination {
    fn new(matrix: PolynomialMatrix, run: &Run) -> Result<Self> {
        let (rows, cols, packing) =
            (matrix.pattern.rows(), matrix.order(), matrix.packing.widened());
        run.admit_bytes(WHAT, rows as f64 * cols as f64 * size_of::<Polynomial>() as f64)?;
        let mut columns = vec![vec![Polynomial::default(); rows]; cols];
        for ((row, col), entry) in matrix.cells() {
            columns[col][row] = entry.repacked(matrix.packing, &packing);
        }
        let ring = Polynomials { words: packing.words(), signed: true };
        Ok(Self { columns, packing, ring, factors: Vec::new(), divisor: None, odd: false })
    }

    fn finish(mut self, packing: &Packing, rival: f64, run: &Run) -> Result<Outcome> {
        let (mut spent, mut last) = (0.0, self.census());
        for step in 1..=self.columns.len() {
            let Some((row, col)) = self.choose_pivot() else { return Ok(Outcome::Singular) };
            let now = self.census();
            let next = self.project(now, now, step).0[0].seconds;
            let growing = spent + next > TRIAL_SECONDS.min(rival * TRIAL_FRACTION);
            let (steps, terms) = self.project(if growing { last } else { now }, now, step);
            let cost = steps.into_iter().fold(Cost::default(), |sum, step| sum + step);
            if cost.seconds > rival || spent > rival {
                return Ok(Outcome::Abandoned);
            }
            run.admit(&describe_estimate(terms), cost)?;
            self.step(row, col, next, run)?;
            (spent, last) = (spent + next, now);
        }
        let sign = self.ring.constant(if self.odd { -1 } else { 1 }.into());
        let factors = self.factors.into_iter().chain(self.divisor).chain([sign]).collect();
        Ok(Outcome::Regular(product(factors, &self.ring, run)?.repacked(&self.packing, packing)))
    }

    fn census(&self) -> Census {
        let entries = self.columns.iter().flatten().filter(|entry| !entry.is_zero());
        let (count, terms, bits) = entries.fold((0.0, 0.0, 0.0), |(count, terms, bits), entry| {
            (count + 1.0, terms + entry.len() as f64, bits + entry.rough_bits())
        });
        Census { count, terms: terms / count, bits: bits / count }
    }

    /// The cost of each step from this one on, and the terms of the last pivot, if the entries go on
    /// growing as they have since the step before.
    fn project(&self, last: Census, now: Census, step: usize) -> (Vec<Cost>, f64) {
        let terms = Growth::new(last.terms, now.terms, step);
        let bits = |later| now.bits + (now.bits - last.bits).max(0.0) * later as f64;
        let (rows, cols) = (self.columns[0].len(), self.columns.len());
        let density = now.count / (rows as f64 * cols as f64);
        // Bareiss's update is two products and a division.
        let products = if self.divisor.is_some() { 4.0 } else { 1.0 };
        let cost = |later: usize| {
            let cells = density * (rows - later - 1) as f64 * (cols - later - 1) as f64;
            let (terms, bits) = (terms.after(later), bits(later));
            let each = POLYNOMIAL_UPDATE + products * terms * terms * term_product(bits, bits);
            let term_bytes = self.ring.bytes_per_term() as f64 + bits / 8.0;
            Cost::new(
                if cells > 0.0 { cells * each } else { 0.0 },
                (cells + 1.0) * terms * term_bytes,
            )
        };
        ((0..cols).map(cost).collect(), terms.after(cols - 1))
    }

    /// A short entry that fills in few others (Markowitz 1957), and of the lowest degree among
    /// those, since that is the likeliest to divide the rest. `None` if a column is zero.
    fn choose_pivot(&self) -> Option<(usize, usize)> {
        let mut in_row = vec![0; self.columns[0].len()];
        for column in &self.columns {
            in_row
                .iter_mut()
                .zip(column)
                .for_each(|(count, it)| *count += usize::from(!it.is_zero()));
        }
        let mut best = None;
        for (col, column) in self.columns.iter().enumerate() {
            let entries = column.iter().enumerate().filter(|it| !it.1.is_zero());
            let others = entries.clone().count().checked_sub(1)?;
            let rated = entries.map(|(row, entry)| {
                let work = entry.len() * (1 + others * (in_row[row] - 1));
                (work, entry.terms().next().map(|term| term.0), entry.rough_bits() as u64, row, col)
            });
            best = rated.chain(best).min();
        }
        best.map(|(.., row, col)| (row, col))
    }

    fn step(&mut self, row: usize, col: usize, seconds: f64, run: &Run) -> Result<()> {
        self.odd ^= (row + col) % 2 == 1;
        let mut down = self.columns.remove(col);
        let pivot = down.remove(row);
        let mut across: Vec<_> = self.columns.iter_mut().map(|column| column.remove(row)).collect();
        let ordinary = self.divisor.is_none()
            && (self.divide_line(&mut down, &pivot, run)?
                || self.divide_line(&mut across, &pivot, run)?);
        let (packing, ring, divisor) = (&self.packing, &self.ring, &self.divisor);
        let unit = ring.unit();
        let scale = if ordinary { &unit } else { &pivot };
        let held = AtomicUsize::new(0);
        run.for_each(seconds, self.columns.iter_mut().zip(&across), |(column, top), run| {
            for (entry, left) in column.iter_mut().zip(&down) {
                if (ordinary || entry.is_zero()) && (top.is_zero() || left.is_zero()) {
                    continue;
                }
                run.check()?;
                let mut sum = ring.sum(run);
                sum.add_product(&take(entry), scale, false)?;
                sum.add_product(left, top, true)?;
                *entry = sum.finish()?;
                if let Some(divisor) = divisor {
                    let inexact = || Error::new(ErrorKind::Internal, "A minor left a remainder.");
                    *entry = entry.divide(divisor, packing, run)?.ok_or_else(inexact)?;
                }
            }
            let bytes = column.iter().map(|entry| ring.heap_bytes(entry)).sum();
            let total = bytes + held.fetch_add(bytes, Relaxed);
            run.admit_bytes(WHAT, total as f64)
        })?;
        match ordinary {
            true => self.factors.push(pivot),
            false => self.divisor = Some(pivot),
        }
        Ok(())
    }

    /// Divides every entry by the pivot, if all allow it.
    fn divide_line(
        &self,
        line: &mut Vec<Polynomial>,
        pivot: &Polynomial,
        run: &Run,
    ) -> Result<bool> {
        let quotients =
            line.iter().map(|entry| entry.divide(pivot, &self.packing, run).transpose());
        let Some(quotients) = quotients.collect::<Option<Result<Vec<_>>>>() else {
            return Ok(false);
        };
        *line = quotients?;
        Ok(true)
    }
}
