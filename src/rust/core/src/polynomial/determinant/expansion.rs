//! Expansion by minors on polynomials, which can give up when it has spent what it was allowed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fastrand::Rng;

use super::costs::{term_product, MINOR, PLANNING_A_CELL};
use super::matrix::PolynomialMatrix;
use super::size::Growth;
use crate::matching::Block;
use crate::minors::{Plan, Semiring, Term};
use crate::polynomial::{Polynomial, Polynomials, SECONDS_PER_PRODUCT};
use crate::run::{Cost, Run};
use crate::{Error, ErrorKind, Result};

/// Minors are sampled only at steps that have this many, so that the sample costs little beside them.
const SAMPLED_FROM_WIDTH: f64 = 200.0;
/// Sampling may take this part of the expansion's own time, and no more than this long.
const SAMPLING_FRACTION: f64 = 1.0 / 20.0;
const MAX_SAMPLING_SECONDS: f64 = 0.4;
/// A step is too large only if each of this many minors says so.
const WITNESSES: usize = 3;

/// A step of an expansion that would pass the limit on memory.
pub struct Excess {
    pub bytes: f64,
    /// What the result would have, if the minors went on growing so.
    pub terms: f64,
}

pub struct Expansion<'a> {
    matrix: PolynomialMatrix<'a>,
    signed: bool,
    plan: Plan,
}

impl<'a> Expansion<'a> {
    pub fn plan(matrix: PolynomialMatrix<'a>, signed: bool, run: &Run) -> Result<Self> {
        Ok(Self { matrix, signed, plan: Plan::new(matrix.pattern, run)? })
    }

    /// Whether planning is sure to be wasted. If each line of a square matrix has d cells, the first
    /// d steps alone reach 2^d minors.
    pub fn is_slower_than(matrix: PolynomialMatrix, seconds: f64) -> bool {
        let mut in_row = vec![0; matrix.order()];
        matrix.pattern.cells().for_each(|(row, _)| in_row[row] += 1);
        let in_cols = (0..matrix.order()).map(|col| matrix.pattern.column(col).len());
        let fewest = in_cols.chain(in_row).min().unwrap_or(0) as f64;
        seconds < (fewest.exp2() * MINOR).max(matrix.entries.len() as f64 * PLANNING_A_CELL)
    }

    /// If no minor vanishes, and each is a single term.
    pub fn least_cost(&self) -> Cost {
        self.plan.cost(MINOR, size_of::<Polynomial>() as f64)
    }

    /// The time if a typical minor has this many terms, with coefficients of this many bits.
    pub fn seconds(&self, terms: f64, bits: f64) -> f64 {
        let entry_terms = self.matrix.term_count() as f64 / self.matrix.entries.len() as f64;
        let each = entry_terms * terms * term_product(self.matrix.entry_bits(), bits);
        self.plan.cost(MINOR + each, 0.0).seconds
    }

    /// Finds a few random minors of each order, to learn early that all of them could not be held.
    /// They are the true minors, so whatever cancels or vanishes is allowed for.
    pub fn foresee_excess(&self, run: &Run) -> Result<Option<Excess>> {
        let (order, ring) = (self.matrix.order(), self.matrix.ring(self.signed));
        let (mut rng, mut spent, mut at_stake) =
            (Rng::with_seed(1), 0.0, self.least_cost().seconds);
        let mut before = 1.0;
        for step in (2..order).filter(|&step| self.plan.width(step) >= SAMPLED_FROM_WIDTH) {
            let mut least = Excess { bytes: f64::INFINITY, terms: f64::INFINITY };
            for witness in 1..=WITNESSES {
                let (lines, width) = self.plan.random_minor(step, &mut rng);
                let allowed = MAX_SAMPLING_SECONDS.min(at_stake * SAMPLING_FRACTION) - spent;
                let Some((minor, seconds)) = self.minor(&lines, allowed, run)? else {
                    return Ok(None);
                };
                spent += seconds;
                least.bytes = least.bytes.min(width * ring.heap_bytes(&minor) as f64);
                least.terms = least.terms.min(minor.len() as f64);
                if run.admit_bytes("", least.bytes).is_ok() {
                    at_stake += width * least.terms * SECONDS_PER_PRODUCT;
                    break;
                } else if witness == WITNESSES {
                    let terms = Growth::new(before, least.terms, step).after(order - step);
                    return Ok(Some(Excess { terms, ..least }));
                }
            }
            before = least.terms.max(before);
        }
        Ok(None)
    }

    /// With the time that it took, if that is within `seconds`.
    fn minor(&self, lines: &Block, seconds: f64, run: &Run) -> Result<Option<(Polynomial, f64)>> {
        let part = self.matrix.submatrix(lines);
        let planning = part.view(self.matrix.packing).entries.len() as f64 * PLANNING_A_CELL;
        if planning > seconds {
            return Ok(None);
        }
        let expansion = Expansion::plan(part.view(self.matrix.packing), self.signed, run)?;
        let found = unless_too_large(expansion.expand(seconds - planning, run))?;
        Ok(found.map(|(minor, seconds)| (minor, planning + seconds)))
    }

    pub fn compute(&self, run: &Run) -> Result<Polynomial> {
        Ok(self.expand(f64::INFINITY, run)?.0)
    }

    /// `None` if it would take more than about `seconds`, or pass a limit.
    pub fn attempt(&self, seconds: f64, run: &Run) -> Result<Option<Polynomial>> {
        Ok(unless_too_large(self.expand(seconds, run))?.map(|found| found.0))
    }

    /// Also the seconds that were counted against a finite allowance.
    fn expand(&self, seconds: f64, run: &Run) -> Result<(Polynomial, f64)> {
        let ring = Metered { ring: self.matrix.ring(self.signed), seconds, nanoseconds: 0.into() };
        let sum = self.plan.expand(&ring, self.matrix.entries, MINOR, run)?.unwrap_or_default();
        Ok((sum, 1e-9 * ring.nanoseconds.into_inner() as f64))
    }
}

fn unless_too_large<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind == ErrorKind::TooLarge => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Polynomials that add up the predicted time of their products.
struct Metered {
    ring: Polynomials,
    seconds: f64,
    nanoseconds: AtomicU64,
}

impl Semiring for Metered {
    type Value = Polynomial;

    fn unit(&self) -> Polynomial {
        self.ring.unit()
    }

    fn reduce(&self, terms: &[Term<'_, Polynomial>], run: &Run) -> Result<Option<Polynomial>> {
        if self.seconds.is_finite() {
            let seconds = terms.iter().map(|Term { entry, minor, .. }| {
                let products = entry.len() as f64 * minor.len() as f64;
                MINOR + products * term_product(entry.rough_bits(), minor.rough_bits())
            });
            let own = (1e9 * seconds.sum::<f64>()) as u64;
            if self.nanoseconds.fetch_add(own, Relaxed) as f64 + own as f64 > 1e9 * self.seconds {
                return Err(Error::too_large("Another method will be quicker."));
            }
        }
        self.ring.reduce(terms, run)
    }

    fn heap_bytes(&self, value: &Polynomial) -> usize {
        self.ring.heap_bytes(value)
    }
}
