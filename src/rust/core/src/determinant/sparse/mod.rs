//! The determinant of a sparse irreducible block, by [`crate::factor::sparse`].
//!
//! A rounded value takes these steps in turn, until its error is small enough.
//!
//! | step | when |
//! | --- | --- |
//! | Cholesky or else LU, in doubles, with the comparison bound | always |
//! | the bound by selected inversion | always |
//! | both again in double-double | within the budget, or for integers |
//! | all again, with the largest entries on the diagonal | unless Cholesky worked |
//! | `exact` | for integers, and also if they may be zero or below 2^53 |

mod exact;
mod floating;
mod layout;
mod residues;
mod singular;
#[cfg(test)]
mod tests;

use super::{Method, Request};
use crate::answer::{Accuracy, Estimate, Goal, Value, Verdict};
use crate::factor::budget::affordable;
use crate::factor::sparse as multifrontal;
use crate::matrix::Matrix;
use crate::run::Run;
use crate::Result;
use floating::{Check, Pass, Precision};
use layout::Layout;

/// Double-double is cheap through so many products, as for a dense matrix of order 200.
const CHEAP_THROUGH_PRODUCTS: f64 = 2.7e6;

/// Entries that are not integers get it through so many.
const TWOFOLD_THROUGH_PRODUCTS: f64 = 1e9;

/// The bounds take every rounding at its worst, and are usually this many times too high. So dear
/// precision is spared within this factor of `tol`, if a logarithm needs no warning.
const USUAL_EXCESS: f64 = 1000.0;

/// With its sharper check, sparse elimination may take this many times its own products.
const DENSE_ADVANTAGE: f64 = 6.0;

/// A matrix with its symbolic analysis.
pub struct Sparse<'a> {
    matrix: &'a Matrix<'a>,
    layout: Layout<'a>,
}

impl<'a> Sparse<'a> {
    /// For a square matrix that stores no zero, and has a cell for each row in some order.
    pub fn new(matrix: &'a Matrix<'a>, run: &Run) -> Result<Self> {
        Ok(Self { matrix, layout: Layout::usual(matrix, run)? })
    }

    /// Whether so much fills in that the dense form is quicker, and there is room for that.
    pub fn is_better_dense(&self, run: &Run) -> bool {
        let order = self.matrix.rows as f64;
        let bytes_each = if self.matrix.doubles().is_some() { 64.0 } else { 256.0 };
        DENSE_ADVANTAGE * self.layout.plan.size.products > order.powi(3) / 6.0
            && bytes_each * order * order <= run.max_bytes()
    }

    /// The products in one elimination.
    fn products(&self) -> f64 {
        self.layout.methods()[0].triangles() as f64 * self.layout.plan.size.products
    }

    pub fn determinant(mut self, request: Request, run: &Run) -> Result<Value> {
        let tol = match request {
            Request { method: Method::Lu, .. } => {
                let value = self.first_pass(Check::Nothing, run)?.estimate.value;
                return Ok(Value::Near(Estimate::exactly(value)));
            }
            Request { accuracy: Accuracy::Exact, .. } => {
                return exact::determinant(&self.layout, run)
            }
            Request { accuracy: Accuracy::Within(tol), .. } => tol,
        };
        let (integer, products) = (self.matrix.is_unrounded_integer(), self.products());
        let excess = match products {
            ..=CHEAP_THROUGH_PRODUCTS => 1.0,
            ..=TWOFOLD_THROUGH_PRODUCTS => USUAL_EXCESS,
            _ => f64::MAX,
        };
        let suffices = |estimate: &Estimate| {
            let error = estimate.relative_error();
            error <= tol || (request.log && error / excess <= tol && estimate.log_is_within(tol))
        };
        let mut best = self.first_pass(Check::Until(&suffices), run)?;
        if integer && !best.is_nonzero && !exact::proves_nonzero(&self.layout, run)? {
            return exact::determinant(&self.layout, run);
        }
        let twofold = integer || products <= TWOFOLD_THROUGH_PRODUCTS;
        affordable(self.refine(&mut best, twofold, &suffices, run))?;
        let best = best.estimate;
        let is_large = || Goal { tol: 1.0, integer }.verdict(&best) == Verdict::Near;
        match !integer || (suffices(&best) && is_large()) {
            true => Ok(Value::Near(best)),
            false => exact::determinant(&self.layout, run),
        }
    }

    /// In doubles.
    fn first_pass(&mut self, check: Check, run: &Run) -> Result<Pass> {
        loop {
            match floating::pass(&self.layout, Precision::Double, check, run)? {
                Some(pass) => return Ok(pass),
                None => self.layout = Layout::matched(self.matrix, run)?,
            }
        }
    }

    /// Makes the later passes until the `best` so far suffices.
    fn refine(
        &self,
        best: &mut Pass,
        twofold: bool,
        suffices: &dyn Fn(&Estimate) -> bool,
        run: &Run,
    ) -> Result<()> {
        let improve = |best: &mut Pass, layout: &Layout, precision: Precision| -> Result<()> {
            if !suffices(&best.estimate) && (twofold || precision == Precision::Double) {
                let pass = floating::pass(layout, precision, Check::Until(suffices), run)?;
                let is_better = |pass: &Pass| {
                    pass.estimate.fraction() < best.estimate.fraction()
                        || (precision == Precision::Twofold && best.estimate.fraction() >= 1.0)
                };
                *best = pass.filter(is_better).unwrap_or(*best);
            }
            Ok(())
        };
        improve(best, &self.layout, Precision::Twofold)?;
        let is_definite = best.method == multifrontal::Method::Cholesky;
        if suffices(&best.estimate) || is_definite || self.layout.is_matched() {
            return Ok(());
        }
        let matched = Layout::matched(self.matrix, run)?;
        improve(best, &matched, Precision::Double)?;
        improve(best, &matched, Precision::Twofold)
    }
}
